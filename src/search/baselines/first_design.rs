//! What a time limit does to a construction, which has no design to return until it ends.

use std::time::Duration;

use crate::control::Control;
use crate::error::{Error, NoDesign, Result};

/// A construction may overrun by this much, so that a small problem gets a design under any limit.
const GRACE: Duration = Duration::from_millis(200);

/// The control for a construction, or the error if it is too late to begin one.
pub fn construction_control(control: &Control) -> Result<Control> {
    let mut own = control.clone();
    own.deadline = control.deadline.and_then(|deadline| deadline.checked_add(GRACE));
    if own.should_stop() { Err(unfinished()) } else { Ok(own) }
}

pub fn unfinished() -> Error {
    NoDesign::OutOfTime.because("the search was stopped before it had built its first design")
}
