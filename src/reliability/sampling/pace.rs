//! How many replications fit the time that is left. The count is fixed before the run, from a timed sample that is
//! then discarded, so what the run draws has no say in when it stops.

use std::time::Instant;

use crate::control::{Control, MOMENT};
use crate::reliability::ReliabilityOptions;

/// The share of the time left that a run is sized for. The rest is for its pilots, and for a busy machine.
const TIME_SHARE: f64 = 0.6;

pub struct Pace {
    /// Of one replication. 0 where the clock does not count.
    seconds: f64,
    /// The fewest replications of a run, and the fewest that a thread takes.
    least: u64,
    piece: u64,
}

impl Pace {
    /// `run` draws so many replications.
    pub fn measure(
        options: &ReliabilityOptions,
        control: &Control,
        [least, piece]: [u64; 2],
        run: impl Fn(u64),
    ) -> Self {
        if control.deadline.is_none() || options.fixes_count() {
            return Self { seconds: 0.0, least, piece };
        }
        // The quickest of a few, since one may have been interrupted.
        let (started, mut quickest) = (Instant::now(), f64::INFINITY);
        for _ in (0..3).take_while(|&round| round == 0 || started.elapsed().as_secs_f64() < MOMENT / 2.0) {
            let before = Instant::now();
            run(least);
            quickest = quickest.min(before.elapsed().as_secs_f64());
        }
        Self { seconds: quickest / least as f64, least, piece }
    }

    /// As many of `count` replications as there is time for.
    pub fn affordable(&self, count: u64, control: &Control) -> u64 {
        let threads = |count: u64| (count / self.piece).clamp(1, control.threads_per_task() as u64);
        let seconds = self.seconds * (count / threads(count)) as f64;
        if seconds <= MOMENT || control.has_time(seconds / TIME_SHARE) {
            return count;
        }
        let each = ((TIME_SHARE * control.seconds_left().unwrap_or(0.0)).max(MOMENT) / self.seconds) as u64;
        (each * threads(each)).max(self.least).min(count)
    }
}
