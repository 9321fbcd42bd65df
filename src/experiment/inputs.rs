//! Where a config's files are found.

use std::path::{Path, PathBuf};

use super::{Input, Plan};
use crate::error::{Error, Result, refuse};

/// A data folder may keep each collection in a folder of its own.
pub fn subfolders(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut found: Vec<PathBuf> = entries.flat_map(|entry| [entry.path(), entry.path().join("instances")]).collect();
    found.sort();
    found
}

/// `folders` are the config's, and then the data folders.
pub fn looked_in(folders: &[&Path]) -> String {
    let shown =
        |folder: &&Path| format!("{}{}", folder.display(), if folder.is_dir() { "" } else { " (no such folder)" });
    let data: Vec<String> = folders[1..].iter().map(shown).collect();
    if data.is_empty() {
        "beside the config, and neither --data-dir nor SURVNET_DATA is set".to_owned()
    } else {
        format!("beside the config, nor under {}", data.join(" or "))
    }
}

impl Plan {
    /// Finds an input file, and notes its hash.
    pub(super) fn locate(&mut self, places: &[&Path], file: &Path) -> Result<PathBuf> {
        let folders = places.iter().map(PathBuf::from).chain(places[1..].iter().flat_map(|own| subfolders(own)));
        let Some(path) = folders.map(|folder| folder.join(file)).find(|path| path.is_file()) else {
            refuse!("{} is not {}", file.display(), looked_in(places));
        };
        if !self.input_paths.contains(&path) {
            // The folders have an order, but the subfolders of one have none that a user could have meant.
            if !places.iter().any(|folder| folder.join(file) == path) {
                let matches =
                    |folder: &&Path| subfolders(folder).into_iter().map(|own| own.join(file)).collect::<Vec<_>>();
                let peers = places[1..].iter().map(matches).find(|peers| peers.contains(&path));
                let hash = |path: &Path| Input::hash_of(path).ok();
                if let Some(other) =
                    peers.iter().flatten().find(|&own| own.is_file() && *own != path && hash(own) != hash(&path))
                {
                    refuse!(
                        "{} is ambiguous, since {} and {} differ; name its subfolder too",
                        file.display(),
                        path.display(),
                        other.display()
                    );
                }
            }
            let hash = Input::hash_of(&path)
                .map_err(|cause| Error::Input(format!("{}: cannot be read: {cause}", path.display())))?;
            self.manifest.inputs.push(Input { file: file.display().to_string(), hash });
            self.input_paths.push(path.clone());
        }
        Ok(path)
    }
}
