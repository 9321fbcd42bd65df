//! How a caller stops, times and shares cores with a computation.

mod trace;
mod watch;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

pub use trace::{Milestone, Trace};
pub use watch::{Progress, Watch};

/// An overrun of this many seconds matters to no time limit.
pub const MOMENT: f64 = 0.05;

#[derive(Debug, Clone, Default)]
pub struct Control {
    /// Once set, the result is no longer wanted.
    pub cancel: Arc<AtomicBool>,
    /// When to return the best result so far.
    pub deadline: Option<Instant>,
    /// How many tasks share the thread pool right now.
    pub running: Arc<AtomicUsize>,
    /// The seconds past the deadline for which work may go on, if a result would be lost without it.
    grace: f64,
    clock_decided: Arc<AtomicBool>,
    trace: Option<Arc<Trace>>,
}

impl Control {
    pub fn cancelled(&self) -> bool {
        self.cancel.load(Relaxed)
    }

    pub fn should_stop(&self) -> bool {
        self.cancelled() || !self.has_time(0.0)
    }

    /// Whether more than this many seconds are left.
    pub fn has_time(&self, seconds: f64) -> bool {
        let enough = self.seconds_left().is_none_or(|left| left > seconds);
        if !enough {
            self.clock_decided.store(true, Relaxed);
        }
        enough
    }

    /// From 0 to 1: the share of the work that is done or, where that lags, the share of the time since
    /// `started` that is gone. `reserve` is the seconds to leave for what follows.
    pub fn progress(&self, by_work: f64, started: Instant, reserve: f64) -> f64 {
        /// So that a slow start does not hand a search with ample time over to the clock.
        const LEEWAY: f64 = 0.02;
        let Some(left) = self.seconds_left().filter(|_| !self.cancelled()) else {
            return if self.cancelled() { 1.0 } else { by_work };
        };
        let spent = started.elapsed().as_secs_f64().max(1e-9);
        let by_clock = 1.0 - (1.0 - spent / (spent + (left - reserve).max(0.0))) / (1.0 - LEEWAY);
        if by_clock > by_work {
            self.clock_decided.store(true, Relaxed);
        }
        by_work.max(by_clock)
    }

    /// Whether the result depends on the clock, and so may differ from run to run.
    pub fn clock_decided(&self) -> bool {
        self.clock_decided.load(Relaxed)
    }

    /// A control for one task, which has its own time limit and its own record of the clock.
    pub fn for_task(&self, seconds: Option<f64>) -> Self {
        Self { clock_decided: Arc::default(), ..self.within(seconds) }
    }

    pub fn seconds_left(&self) -> Option<f64> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()).as_secs_f64())
    }

    /// The same control, ending after `seconds` at the latest.
    pub fn within(&self, seconds: Option<f64>) -> Self {
        let end = seconds.and_then(|s| Instant::now().checked_add(Duration::try_from_secs_f64(s.max(0.0)).ok()?));
        Self { deadline: self.deadline.into_iter().chain(end).min(), ..self.clone() }
    }

    /// The same control, with these seconds of `overtime`.
    pub fn with_grace(&self, seconds: f64) -> Self {
        Self { grace: seconds, ..self.clone() }
    }

    /// The control for work without which a result would be lost. It ends after the grace, and no sooner than
    /// a moment from now, so that small jobs never notice the clock.
    pub fn overtime(&self) -> Self {
        let (grace, soonest) = (Duration::from_secs_f64(self.grace), Instant::now() + Duration::from_secs_f64(MOMENT));
        Self { deadline: self.deadline.map(|end| (end + grace).max(soonest)), grace: 0.0, ..self.clone() }
    }

    /// For work that is brief, and without which there is no result.
    pub fn without_deadline(&self) -> Self {
        Self { deadline: None, ..self.clone() }
    }

    /// The same control, with only a share of the time that is left.
    pub fn share(&self, share: f64) -> Self {
        self.within(self.seconds_left().map(|left| left * share))
    }

    /// How many threads one task can use without taking a core from another.
    pub fn threads_per_task(&self) -> usize {
        (rayon::current_num_threads() / self.running.load(Relaxed).max(1)).max(1)
    }
}
