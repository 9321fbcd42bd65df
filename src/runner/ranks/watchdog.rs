//! Ends the process when its main thread is stuck, as in an MPI call that waits for a frozen rank. The launcher
//! then ends the other ranks.

use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::Duration;

use super::stuck_launcher::end_launcher_if_stuck;
use crate::console::say;
use crate::runner::clock::AwakeClock;
use crate::runner::stop::{Stop, exit_now};

pub struct Watch {
    pub limit: Option<Duration>,
    /// The limit from a stop request on.
    pub after_stop: Duration,
    pub status: u8,
    pub last_words: Option<String>,
}

pub struct Watchdog(Sender<Watch>);

impl Watchdog {
    pub fn start(stop: &Stop, has_launcher: bool, mut watch: Watch) -> std::io::Result<Self> {
        let (stop, (sender, watches)) = (stop.clone(), channel());
        let keep_watch = move || {
            let (mut clock, mut calm_until) = (AwakeClock::start(), Duration::ZERO);
            loop {
                match watches.recv_timeout(Duration::from_millis(250)) {
                    Ok(next) => (watch, clock, calm_until) = (next, AwakeClock::start(), Duration::ZERO),
                    Err(RecvTimeoutError::Disconnected) => return,
                    Err(RecvTimeoutError::Timeout) => {}
                }
                let now = clock.now();
                if !stop.is_requested() {
                    calm_until = now;
                }
                if watch.limit.is_some_and(|limit| now > limit) || now - calm_until > watch.after_stop {
                    watch.last_words.iter().for_each(say);
                    if has_launcher {
                        end_launcher_if_stuck();
                    }
                    exit_now(watch.status);
                }
            }
        };
        std::thread::Builder::new().stack_size(1 << 18).spawn(keep_watch).map(|_| Self(sender))
    }

    /// Replaces the last watch.
    pub fn watch(&self, watch: Watch) {
        drop(self.0.send(watch));
    }
}
