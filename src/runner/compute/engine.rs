//! A rank's side of its computing process: it knows what is under way, and starts a new process after a death.

use std::sync::Arc;
use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

use super::process::Process;
use crate::runner::clock::AwakeClock;
use crate::runner::frame::encode;
use crate::runner::protocol::{Assignment, Report};

/// How long a cancelled process has to hand in what it has finished.
const TIME_TO_CANCEL: Duration = Duration::from_secs(1);
const MOST_FALSE_STARTS: usize = 3;

pub struct Engine {
    rank: usize,
    threads: usize,
    longest_silence: Duration,
    work: Arc<[u8]>,
    process: Option<Process>,
    running: Vec<Assignment>,
    /// Processes started since one last got as far as taking tasks. Their deaths are no case's fault.
    false_starts: usize,
    clock: AwakeClock,
    heard_at: Duration,
    cancelled_at: Option<Duration>,
}

impl Engine {
    pub fn new(rank: usize, threads: usize, longest_silence: Duration) -> Self {
        Self {
            rank,
            threads,
            longest_silence,
            work: Arc::default(),
            process: None,
            running: Vec::new(),
            false_starts: 0,
            clock: AwakeClock::start(),
            heard_at: Duration::ZERO,
            cancelled_at: None,
        }
    }

    /// `work` is the encoded plan.
    pub fn load(&mut self, work: Arc<[u8]>) {
        self.work = work;
    }

    pub fn start(&mut self, assignment: Assignment) {
        self.process.iter().for_each(|process| process.send(encode(&assignment)));
        self.running.push(assignment);
    }

    pub fn has_free_thread(&self) -> bool {
        self.running.len() < self.threads
    }

    /// For good. What had finished is still reported, until `has_ended`.
    pub fn cancel(&mut self) {
        self.cancelled_at.get_or_insert(self.clock.now());
        self.process.iter_mut().for_each(|process| process.input = None);
    }

    pub fn has_ended(&self) -> bool {
        self.process.is_none()
    }

    /// Waits up to `patience` for something to report.
    pub fn next(&mut self, patience: Duration) -> Option<Report> {
        let now = self.clock.now();
        let Some(process) = &self.process else {
            if self.running.is_empty() || self.cancelled_at.is_some() {
                std::thread::sleep(patience);
                return None;
            }
            return self.start_process().err().map(|cause| self.give_up(format!("cannot be started: {cause}")));
        };
        let cause = match process.reports.recv_timeout(patience) {
            Ok(report) => return self.hear(report, now),
            Err(RecvTimeoutError::Disconnected) => self.process.take()?.cause_of_death(),
            Err(RecvTimeoutError::Timeout) => {
                let limit = self.cancelled_at.map_or(self.heard_at + self.longest_silence, |at| at + TIME_TO_CANCEL);
                self.process.take_if(|_| now > limit)?.kill();
                format!("was silent for {} s", self.longest_silence.as_secs())
            }
        };
        match self.false_starts {
            _ if self.cancelled_at.is_some() || self.running.is_empty() => None,
            0 => Some(Report::Died { lost: self.running.drain(..).map(|lost| lost.id).collect(), cause }),
            MOST_FALSE_STARTS.. => Some(self.give_up(format!("{cause}, before it took any task"))),
            _ => None,
        }
    }

    fn start_process(&mut self) -> std::io::Result<()> {
        let process = Process::start(self.rank, self.threads)?;
        process.send(Arc::clone(&self.work));
        self.running.iter().for_each(|assignment| process.send(encode(assignment)));
        (self.process, self.heard_at) = (Some(process), self.clock.now());
        self.false_starts += 1;
        Ok(())
    }

    fn hear(&mut self, report: Report, now: Duration) -> Option<Report> {
        (self.heard_at, self.false_starts) = (now, 0);
        match report {
            Report::Alive => return None,
            Report::Broken(_) => self.cancel(),
            Report::Done { id, .. } => {
                let place = self.running.iter().position(|assignment| assignment.id == id)?;
                self.running.swap_remove(place);
            }
            Report::Died { .. } | Report::WantsToStop | Report::Stopped => {}
        }
        Some(report)
    }

    fn give_up(&mut self, cause: String) -> Report {
        self.cancel();
        Report::Broken(format!("its computing process {cause}"))
    }
}
