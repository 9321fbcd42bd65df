//! How a time limit is divided, and how it is kept in the steps that cannot look at the clock.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use crate::error::{Error, NoDesign, Result};
use crate::model::Problem;
use crate::reliability::sampling_seconds;

/// The least and the most of a time limit that is kept for the final evaluation and the output.
const CLOSING_SHARES: [f64; 2] = [0.01, 0.25];
const STACK_BYTES: usize = 16 << 20;

/// The seconds by which a limit may be overrun, where there would otherwise be no design.
pub fn grace(limit: f64) -> f64 {
    (0.04 * limit).max(0.2)
}

/// From the size of a sparse design, which has about two and a half nodes and links for each terminal.
pub fn closing_seconds(problem: &Problem, limit: f64) -> f64 {
    let existing = problem.network.listed().iter().filter(|link| link.existing).count();
    let components = (5 * problem.network.terminals().len() / 2).max(2 * existing);
    sampling_seconds(components).clamp(CLOSING_SHARES[0] * limit, CLOSING_SHARES[1] * limit)
}

/// With the stack that the readers need for deeply nested files.
pub fn reader_thread() -> std::thread::Builder {
    std::thread::Builder::new().stack_size(STACK_BYTES)
}

pub fn no_thread(cause: std::io::Error) -> Error {
    Error::Failed(format!("threads cannot be started: {cause}"))
}

/// Runs a step before the search, such as reading a pipe, and waits for it no longer than the limit allows. The step
/// is then left running on its own thread, so this is for a program that is about to exit. The limit must be valid.
pub fn in_time<T: Send + 'static>(
    limit: Option<f64>,
    started: Instant,
    doing: &str,
    step: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    let Some(limit) = limit else { return step() };
    let (sender, receiver) = channel();
    let thread = reader_thread().spawn(move || _ = sender.send(step())).map_err(no_thread)?;
    match receiver.recv_timeout(Duration::from_secs_f64(limit + grace(limit)).saturating_sub(started.elapsed())) {
        Ok(result) => result,
        Err(RecvTimeoutError::Disconnected) if let Err(panic) = thread.join() => std::panic::resume_unwind(panic),
        Err(_) => Err(NoDesign::OutOfTime.because(format!("the time limit of {limit} s ended while {doing}"))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_that_never_ends_is_out_of_time() {
        let (_open, never) = channel::<()>();
        let error = in_time(Some(1e-3), Instant::now(), "reading", move || Ok(never.recv())).unwrap_err();
        assert_eq!(error.no_design(), Some(NoDesign::OutOfTime));
        assert!(error.to_string().starts_with("the time limit of 0.001 s ended while reading"), "{error}");
        assert_eq!(in_time(Some(1e9), Instant::now(), "reading", || Ok(7)), Ok(7));
    }
}
