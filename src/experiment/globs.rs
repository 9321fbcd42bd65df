//! Patterns in place of file names.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use glob::{MatchOptions, Pattern};
use serde_json::Value;

use super::inputs::{looked_in, subfolders};
use super::sweep::Axes;
use crate::error::{Error, Result, refuse};

const FILE_KEYS: [&str; 5] = ["file", "links", "requirements", "terminals_file", "risks"];
/// What a run leaves beside its config.
const NO_INPUTS: [&str; 6] = ["toml", "h5", "journal", "partial", "pinned", "globs"];

/// The names that each pattern stands for.
#[derive(Debug, Default)]
pub struct Globs(BTreeMap<String, Vec<String>>);

fn record_path(config: &Path) -> PathBuf {
    config.with_added_extension("globs")
}

impl Globs {
    /// Empty, but for a frozen copy of a config, whose patterns stand for what they matched when it was made.
    pub fn pinned_for(config: &Path) -> Result<Self> {
        let path = record_path(config);
        let read = || -> std::io::Result<_> { Ok(serde_json::from_slice(&std::fs::read(&path)?)?) };
        let unreadable = |cause| Error::Input(format!("{}: cannot be read: {cause}", path.display()));
        if path.exists() { read().map(Self).map_err(unreadable) } else { Ok(Self::default()) }
    }

    pub fn pin_for(&self, config: &Path) -> std::io::Result<()> {
        if self.0.is_empty() {
            Ok(())
        } else {
            std::fs::write(record_path(config), serde_json::to_vec_pretty(&self.0)?)
        }
    }

    /// Replaces each pattern by its matches.
    pub fn expand(&mut self, axes: &mut Axes, folders: &[&Path]) -> Result<()> {
        for (_, values) in axes.iter_mut().filter(|axis| FILE_KEYS.contains(&axis.0.as_str())) {
            for value in std::mem::take(values) {
                let Some(pattern) = value.as_str().filter(|name| name.contains(['*', '?', '['])) else {
                    values.push(value);
                    continue;
                };
                if !self.0.contains_key(pattern) {
                    self.0.insert(pattern.to_owned(), matches(pattern, folders)?);
                }
                values.extend(self.0[pattern].iter().cloned().map(Value::from));
            }
        }
        Ok(())
    }
}

/// From the first place that has any, in sorted order. A file that has the pattern for its name comes before all.
fn matches(pattern: &str, folders: &[&Path]) -> Result<Vec<String>> {
    let places: Vec<Vec<PathBuf>> = (folders.iter().map(|&folder| vec![folder.to_owned()]))
        .chain(folders[1..].iter().map(|folder| subfolders(folder)))
        .collect();
    if places.iter().flatten().any(|folder| folder.join(pattern).is_file()) {
        return Ok(vec![pattern.to_owned()]);
    }
    if let Err(cause) = Pattern::new(pattern) {
        refuse!("{pattern} is neither a file nor a valid pattern: {}", cause.msg);
    }
    for place in places {
        let names: BTreeSet<String> = place.iter().flat_map(|folder| matches_in(folder, pattern)).collect();
        if !names.is_empty() {
            return Ok(names.into_iter().collect());
        }
    }
    refuse!("{pattern} matches no file {}", looked_in(folders))
}

fn matches_in(folder: &Path, pattern: &str) -> Vec<String> {
    let Ok(folder) = Path::new(".").join(folder).canonicalize() else { return Vec::new() };
    let whole = Path::new(&Pattern::escape(&folder.to_string_lossy())).join(pattern);
    let paths = glob::glob_with(&whole.to_string_lossy(), MatchOptions::new()).into_iter().flatten().flatten();
    let is_input = |path: &PathBuf| {
        path.is_file()
            && !path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
            && !path.extension().is_some_and(|own| NO_INPUTS.iter().any(|extension| own == *extension))
    };
    let name = |path: PathBuf| {
        let relative = path.strip_prefix(&folder).ok().filter(|_| Path::new(pattern).is_relative());
        relative.unwrap_or(&path).display().to_string()
    };
    paths.filter(is_input).map(name).collect()
}
