//! Time as a process that waits for others should count it.

use std::time::{Duration, Instant};

const LONGEST_STEP: Duration = Duration::from_millis(500);

/// Counts only while it is read often, so that a job that was suspended as a whole finds nobody silent.
pub struct AwakeClock {
    read_at: Instant,
    total: Duration,
}

impl AwakeClock {
    pub fn start() -> Self {
        Self { read_at: Instant::now(), total: Duration::ZERO }
    }

    pub fn now(&mut self) -> Duration {
        let last = std::mem::replace(&mut self.read_at, Instant::now());
        self.total += (self.read_at - last).min(LONGEST_STEP);
        self.total
    }
}

/// How long to sleep between polls: not at all while things happen, and ever longer while nothing does.
#[derive(Default)]
pub struct Backoff(Duration);

impl Backoff {
    pub fn next(&mut self, is_active: bool, longest: Duration) -> Duration {
        self.0 = if is_active { Duration::ZERO } else { (self.0 * 3 / 2).max(Duration::from_micros(30)).min(longest) };
        self.0
    }
}
