//! Failures by length, shared risks, parallel links and sources.

mod answers;
mod enumeration;
mod runs;

use crate::support::*;

fn with_inputs() -> Folder {
    let folder = Folder::new();
    folder.command("cp").args(["-r", &format!("{PROJECT}/tests/failures/."), "."]).run().ok();
    folder
}

#[track_caller]
fn assert_near(value: f64, wanted: f64, share: f64, what: &str) {
    assert!((value - wanted).abs() <= share * wanted + 1e-15, "{what}: {value}, and not {wanted}");
}
