//! A copy of a config with its inputs, so that a job that waits in a queue runs on what was checked.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs;
use std::path::{Component, Path, PathBuf};

use crate::error::{Error, Result, refuse};
use crate::experiment::Plan;
use crate::formats::{folder_of, write_failure};

/// The hash of each input, by its name in the config.
type Pins = BTreeMap<String, String>;

fn pins_path(config: &Path) -> PathBuf {
    config.with_added_extension("pinned")
}

fn pins(plan: &Plan) -> Pins {
    plan.manifest.inputs.iter().map(|input| (input.file.clone(), input.hash.clone())).collect()
}

/// Returns the path of the config's copy. Each input lies beside it under the name that the config gives, which is
/// where it is looked for first. One with an absolute name stays where it is, and only its hash is kept.
pub fn freeze(config: &Path, plan: &Plan, folder: &Path) -> Result<PathBuf> {
    if fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some()) {
        refuse!("{}: the folder for the copies must be new or empty", folder.display());
    }
    // The config comes first among the paths.
    let inputs = plan.manifest.inputs.iter().map(|input| Path::new(&input.file)).zip(&plan.input_paths[1..]);
    let inputs: Vec<_> = inputs.filter(|(name, _)| name.is_relative()).collect();
    let home = folder.join(nesting(config, inputs.iter().map(|input| input.0)));
    let copy = home.join(config.file_name().unwrap_or_default());
    let pins = serde_json::to_string_pretty(&pins(plan)).unwrap_or_default();
    let write = || -> std::io::Result<()> {
        fs::create_dir_all(&home)?;
        for (name, source) in inputs {
            let target = home.join(name);
            fs::create_dir_all(folder_of(&target))?;
            std::io::copy(&mut fs::File::open(source)?, &mut fs::File::create(target)?)?;
        }
        fs::write(&copy, &plan.manifest.config)?;
        plan.globs.pin_for(&copy)?;
        fs::write(pins_path(&copy), pins)
    };
    write().map_err(|cause| write_failure(folder, cause))?;
    Ok(copy)
}

/// The last folders of the config's own path, as many as a name can climb with `..`.
fn nesting<'a>(config: &Path, names: impl Iterator<Item = &'a Path>) -> PathBuf {
    let climb = |name: &Path| name.components().filter(|&part| part == Component::ParentDir).count();
    let real = fs::canonicalize(folder_of(config)).unwrap_or_default();
    let own = real.ancestors().filter_map(Path::file_name).chain(std::iter::repeat(OsStr::new("_")));
    let folders: Vec<&OsStr> = own.take(names.map(climb).max().unwrap_or(0)).collect();
    folders.into_iter().rev().collect()
}

/// Does nothing unless the config is a copy that `freeze` made.
pub fn ensure_pinned_inputs(config: &Path, plan: &Plan) -> Result<()> {
    let path = pins_path(config);
    if !path.exists() {
        return Ok(());
    }
    let read = || -> std::io::Result<Pins> { Ok(serde_json::from_slice(&fs::read(&path)?)?) };
    let pinned = read().map_err(|cause| Error::Input(format!("{}: cannot be read: {cause}", path.display())))?;
    let found = pins(plan);
    // A file that a config names in two ways is pinned under the first.
    let is_new =
        |&(name, hash): &(&String, &String)| !pinned.contains_key(name) && !pinned.values().any(|own| own == hash);
    let changed = pinned.iter().find(|&(name, hash)| found.get(name) != Some(hash)).or(found.iter().find(is_new));
    match changed {
        Some((name, _)) => {
            refuse!("{name} is not the file that was checked when the job was submitted; submit it again")
        }
        None => Ok(()),
    }
}
