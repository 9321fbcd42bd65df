//! When an exact method gives up: at its budget, once it is about sure to exceed that, or at the deadline.

use crate::control::Control;

/// Up to this size a build takes some milliseconds, and always ends.
pub const SMALL_BYTES: usize = 1 << 20;
/// A forecast ends a build from this multiple of the budget on: early, and once it rests on a share of the budget.
const LEEWAY: [f64; 2] = [4.0, 1.5];
const SETTLED_SHARE: usize = 32;

#[derive(Debug, Clone, Copy)]
pub struct Limit<'a> {
    pub bytes: usize,
    pub control: &'a Control,
    /// Not where the user will take only an exact value.
    pub trusts_forecasts: bool,
}

impl<'a> Limit<'a> {
    pub fn new(bytes: usize, control: &'a Control) -> Self {
        Self { bytes, control, trusts_forecasts: true }
    }

    /// Whether a build that has taken so many bytes may go on.
    pub fn allows(&self, bytes: usize) -> bool {
        bytes <= self.bytes && (bytes <= SMALL_BYTES || !self.control.should_stop())
    }

    /// Whether a build that has taken `bytes`, and at this rate will take `forecast`, is not worth finishing.
    pub fn rules_out(&self, bytes: usize, forecast: f64) -> bool {
        let leeway = LEEWAY[usize::from(bytes > self.bytes / SETTLED_SHARE)];
        self.trusts_forecasts && bytes > SMALL_BYTES && forecast > leeway * self.bytes as f64
    }
}
