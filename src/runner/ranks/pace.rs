//! How often ranks show that they live, and how long silence may last.

use std::time::Duration;

/// Over all ranks. The more ranks, the rarer each one's.
const HEARTBEATS_A_SECOND: f64 = 100.0;

#[derive(Debug, Clone, Copy)]
pub struct Pace {
    pub heartbeat: Duration,
    /// After this, a rank's tasks go to the others. A mistake costs only work that is done twice.
    pub silence: Duration,
}

impl Pace {
    pub fn new(ranks: usize, timeout: Option<Duration>) -> Self {
        let timeout = timeout.unwrap_or(Duration::from_secs(15)).min(Duration::from_secs(u32::MAX.into()));
        let heartbeat =
            (timeout / 4).min(Duration::from_secs(1)).max(Duration::from_secs_f64(ranks as f64 / HEARTBEATS_A_SECOND));
        Self { heartbeat, silence: timeout.max(4 * heartbeat) }
    }

    /// For silences that are answered by ending a process, where a mistake costs more.
    pub fn long_silence(self) -> Duration {
        (4 * self.silence).max(Duration::from_secs(15))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn heartbeats_stay_under_a_fixed_rate_at_any_size() {
        for ranks in [2, 100, 101, 5000, 1_000_000] {
            for timeout in [None, Some(Duration::ZERO), Some(Duration::MAX)] {
                let pace = Pace::new(ranks, timeout);
                assert!(ranks as f64 / pace.heartbeat.as_secs_f64() < 100.001);
                assert!(pace.silence >= 4 * pace.heartbeat && pace.long_silence() > pace.silence);
            }
        }
    }
}
