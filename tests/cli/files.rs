//! Files as other programs write them, from the command line.

mod exports;
mod meanings;
mod output;
mod tools;

use crate::support::*;

fn with_exports() -> Folder {
    let folder = Folder::new();
    for entry in std::fs::read_dir(format!("{PROJECT}/tests/samples/exports")).unwrap() {
        folder.copy_in(&format!("tests/samples/exports/{}", entry.unwrap().file_name().display()));
    }
    folder
}

#[track_caller]
fn assert_near(got: &serde_json::Value, right: f64, what: &str) {
    assert!((number(got) - right).abs() <= 1e-9 * right, "{what}: {got}, not {right}");
}
