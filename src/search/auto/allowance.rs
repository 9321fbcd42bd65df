//! How much work a search may do.

use crate::control::Control;

/// How much an iteration does, unless its deadline comes first.
#[derive(Debug, Clone, Copy)]
pub struct Allowance<'a> {
    pub effort: f64,
    pub control: &'a Control,
}

impl Allowance<'_> {
    /// How many rounds to do, where `usual` is an effort of 1.
    pub fn rounds(&self, usual: f64) -> u64 {
        (usual * self.effort).ceil() as u64
    }
}
