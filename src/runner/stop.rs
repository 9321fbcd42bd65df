//! The request to stop early: a signal, the wall time, or word from another rank.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM, SIGUSR1};

use crate::error::Error;

pub const STOP_SIGNALS: [i32; 3] = [SIGUSR1, SIGTERM, SIGINT];
/// The exit status of a run that can be resumed.
pub const STOPPED: u8 = 75;
/// After a stop request, how long planning and the final write may go on.
pub const SHORT_GRACE: Duration = Duration::from_secs(3);
/// And how long the disk has to take the last results.
pub const LONG_GRACE: Duration = Duration::from_secs(25);

pub fn stopped(when: &str) -> Error {
    Error::Stopped(format!("stopped {when}; repeat the command to resume"))
}

#[derive(Debug, Clone, Default)]
pub struct Stop {
    flag: Arc<AtomicBool>,
    deadline: Option<Instant>,
    noticed: Arc<OnceLock<Instant>>,
}

impl Stop {
    /// A second Ctrl-C ends the process at once.
    pub fn on_signal_or_after(wall_time: Option<Duration>) -> std::io::Result<Self> {
        let stop = Self { deadline: wall_time.and_then(|time| Instant::now().checked_add(time)), ..Self::default() };
        signal_hook::flag::register_conditional_shutdown(SIGINT, STOPPED.into(), Arc::clone(&stop.flag))?;
        for signal in STOP_SIGNALS {
            signal_hook::flag::register(signal, Arc::clone(&stop.flag))?;
        }
        Ok(stop)
    }

    pub fn request(&self) {
        self.flag.store(true, Relaxed);
    }

    pub fn is_requested(&self) -> bool {
        self.flag.load(Relaxed) || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Counted from the first such call after the request.
    pub fn is_older_than(&self, grace: Duration) -> bool {
        self.is_requested() && self.noticed.get_or_init(Instant::now).elapsed() >= grace
    }
}

/// Ends the process without the exit handlers of HDF5 and HiGHS, which another thread may still be using.
pub fn exit_now(status: u8) -> ! {
    // SAFETY: it only ends the process.
    unsafe { libc::_exit(status.into()) }
}
