//! A bar on a terminal, and plain lines elsewhere, as under `mpirun` or in a Slurm log.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use super::ledger::Ledger;
use crate::console::say;

pub struct Progress {
    bar: Option<ProgressBar>,
    total: usize,
    threads: usize,
    started: Instant,
    next: Instant,
}

impl Progress {
    pub fn new(ledger: &Ledger, threads: usize) -> Self {
        let total = ledger.manifest.design_count();
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} iterations, {msg}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = std::io::stderr()
            .is_terminal()
            .then(|| ProgressBar::new(total as u64).with_style(style))
            .filter(|bar| !bar.is_hidden());
        Self { bar, total, threads, started: Instant::now(), next: Instant::now() }
    }

    pub fn update(&mut self, ledger: &Ledger) {
        if Instant::now() < self.next {
            return;
        }
        self.total = ledger.done + ledger.failed + ledger.remaining();
        let left = ledger
            .seconds_of_work_left()
            .and_then(|seconds| Duration::try_from_secs_f64(seconds / self.threads as f64).ok());
        let message = format!(
            "{} failed, {}",
            ledger.failed,
            left.map_or_else(|| "starting".to_owned(), |left| format!("about {} left", HumanDuration(left)))
        );
        let pause = match &self.bar {
            Some(bar) => {
                bar.set_length(self.total as u64);
                bar.set_position((ledger.done + ledger.failed) as u64);
                bar.set_message(message);
                Duration::from_millis(100)
            }
            None => {
                say(format_args!("progress: {}/{} iterations, {message}", ledger.done + ledger.failed, self.total));
                // Ever rarer, so that a run of days leaves a short log.
                (self.started.elapsed() / 5).clamp(Duration::from_secs(5), Duration::from_secs(600))
            }
        };
        self.next = Instant::now() + pause;
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
