//! Names the build after its sources, so that each stored design can say which program made it.

use std::path::{Path, PathBuf};

fn files_under(path: &Path) -> Vec<PathBuf> {
    let Ok(entries) = path.read_dir() else { return vec![path.to_owned()] };
    let is_visible = |entry: &std::fs::DirEntry| !entry.file_name().to_string_lossy().starts_with('.');
    entries.flatten().filter(is_visible).flat_map(|entry| files_under(&entry.path())).collect()
}

fn main() {
    println!("cargo::rerun-if-changed=src");
    println!("cargo::rustc-check-cfg=cfg(hdf5_has_lock_option)");
    if std::env::var_os("DEP_HDF5_VERSION_1_12_1").is_some() {
        println!("cargo::rustc-cfg=hdf5_has_lock_option");
    }
    let mut files = files_under(Path::new("src"));
    files.sort();
    // FNV-1a, since the standard hasher may differ between compilers.
    let bytes = files.iter().flat_map(|file| std::fs::read(file).unwrap_or_default());
    let hash =
        bytes.fold(0xcbf2_9ce4_8422_2325, |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    println!("cargo::rustc-env=SURVNET_SOURCES={:010x}", hash >> 24);
}
