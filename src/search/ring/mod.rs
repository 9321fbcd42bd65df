//! Steiner rings: Lee and Rhee's heuristics, and our own search.

mod backtrack;
mod lee_rhee;
mod lin_kernighan;
mod steiner_ring;
mod three_opt;

pub use lee_rhee::iterate as lee_rhee;
pub use steiner_ring::search;

use crate::error::{Error, NoDesign};

fn no_ring_found() -> Error {
    NoDesign::NoneFound.because("found no ring through all terminals on these candidate links")
}
