//! Rank 0: it hands out tasks, journals their results, computes too, and writes the results file.

use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use super::frame::encode;
use super::ledger::Ledger;
use super::pool::Pool;
use super::progress::Progress;
use super::resume::{Resumed, resume};
use super::scheduler::{Batch, Scheduler};
use super::tasks::Tasks;
use super::transport::World;
use super::worker::{Order, Report};
use crate::console::say;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::experiment::{Manifest, Plan};
use crate::results::{RunInfo, Summary, write_results};

/// What a dead node can lose. A killed process loses nothing that reached rank 0.
const SYNC_EVERY: Duration = Duration::from_secs(5);
const LONGEST_PAUSE: Duration = Duration::from_millis(1);

#[derive(Debug)]
pub struct RunSettings {
    pub output: PathBuf,
    pub fresh: bool,
    pub needs_lock: bool,
    pub stop_at: Option<Instant>,
    pub info: RunInfo,
}

#[derive(Debug)]
pub struct Finished {
    pub manifest: Manifest,
    pub summary: Summary,
}

/// For a run that ends before it begins. Either this or `coordinate` must be called, once.
pub fn dismiss_workers(world: &World) {
    (1..world.size).for_each(|rank| world.send(rank, &encode(&Order::Leave)));
}

/// When this returns, with any result, all other ranks have left.
pub fn coordinate(world: &World, mut plan: Plan, settings: RunSettings, control: &Control) -> Result<Finished> {
    let RunSettings { output, fresh, needs_lock, stop_at, mut info } = settings;
    let started = Instant::now();
    let opened = resume(plan.manifest, &output, fresh, needs_lock).and_then(|mut resumed| {
        if let Resumed::Open(ledger) = &mut resumed {
            ledger.record_start(&info, false)?;
        }
        Ok(resumed)
    });
    let mut ledger = match opened {
        Ok(Resumed::Open(ledger)) => ledger,
        Ok(Resumed::UpToDate(file)) => {
            dismiss_workers(world);
            say(format_args!("{} is up to date", output.display()));
            return Ok(Finished { summary: file.summary()?, manifest: file.manifest });
        }
        Err(error) => {
            dismiss_workers(world);
            return Err(error);
        }
    };
    plan.work.follow(&ledger.manifest);
    if ledger.done > 0 {
        say(format_args!("resuming: {} iterations are done, and {} are left", ledger.done, ledger.remaining()));
    }
    if world.size > 1 {
        (1..world.size).for_each(|rank| world.send(rank, &encode(&Order::Begin)));
        world.broadcast(&mut encode(&plan.work));
    }
    let (scheduler, pool) = (Scheduler::new(&ledger, info.threads), Pool::new(Tasks::new(plan.work, 0), control));
    let outcome =
        Coordinator { world, ledger: &mut ledger, scheduler, pool, control, workers: world.size - 1, error: None }
            .run(stop_at, info.threads);

    info.seconds = started.elapsed().as_secs_f64();
    let journal = ledger.journal.path.clone();
    let kept = |error: Error| {
        Error::Failed(format!(
            "{error}. The finished work is in {}; remove the cause and repeat the command",
            journal.display()
        ))
    };
    outcome.and_then(|()| ledger.record_start(&info, true)).and_then(|()| ledger.journal.sync()).map_err(kept)?;
    if ledger.remaining() > 0 {
        return Err(Error::Stopped(format!(
            "stopped with {} iterations done and {} left; repeat the command to resume",
            ledger.done,
            ledger.remaining()
        )));
    }
    let summary = write_results(&output, &ledger.manifest, &ledger.runs()?, ledger.entries()).map_err(kept)?;
    ledger.journal.remove();
    Ok(Finished { manifest: ledger.manifest, summary })
}

struct Coordinator<'a> {
    world: &'a World,
    ledger: &'a mut Ledger,
    scheduler: Scheduler,
    pool: Pool,
    control: &'a Control,
    /// The ranks that have not been told to leave.
    workers: usize,
    /// The first failure of the journal. The loop still runs, to let the ranks go.
    error: Option<Error>,
}

impl Coordinator<'_> {
    fn run(mut self, stop_at: Option<Instant>, threads: usize) -> Result<()> {
        let mut progress = Progress::new(self.ledger, threads);
        let (mut synced, mut pause) = (Instant::now(), Duration::ZERO);
        let mut is_complete = self.ledger.remaining() == 0;
        while self.workers > 0 || self.pool.busy > 0 || !(is_complete || self.control.cancelled()) {
            if stop_at.is_some_and(|end| Instant::now() >= end) {
                self.control.cancel.store(true, Relaxed);
            }
            self.take_batches(self.pool.free()).into_iter().for_each(|batch| self.pool.start(batch));
            let own = self.pool.collect(pause);
            let mut is_active = own.is_some();
            own.into_iter().for_each(|frames| self.record(&frames));
            // A bounded number of reports, so that this rank's own threads are fed in between.
            for (rank, message) in std::iter::from_fn(|| self.world.poll()).take(16).collect::<Vec<_>>() {
                is_active |= self.answer(rank, &message);
            }
            is_complete = self.ledger.remaining() == 0;
            let longest = if self.world.size > 1 { LONGEST_PAUSE } else { Duration::from_millis(50) };
            pause = if is_active { Duration::ZERO } else { (pause * 2).clamp(Duration::from_micros(100), longest) };
            if synced.elapsed() > SYNC_EVERY {
                self.guard(self.ledger.journal.sync());
                synced = Instant::now();
            }
            progress.update(self.ledger);
        }
        self.error.map_or(Ok(()), Err)
    }

    fn guard<T>(&mut self, result: Result<T>) -> Option<T> {
        result
            .map_err(|error| {
                self.control.cancel.store(true, Relaxed);
                self.error.get_or_insert(error);
            })
            .ok()
    }

    fn record(&mut self, frames: &[u8]) {
        if !frames.is_empty() && self.error.is_none() {
            let searched = self.ledger.record(frames);
            self.guard(searched).into_iter().for_each(|designs| self.scheduler.add_sampling(designs));
        }
    }

    fn take_batches(&mut self, count: usize) -> Vec<Batch> {
        let mut batches = Vec::new();
        while batches.len() < count && !self.control.cancelled() {
            let next = self.scheduler.next(self.ledger);
            let Some(Some(batch)) = self.guard(next) else { break };
            batches.push(batch);
        }
        batches
    }

    /// Returns whether the report brought results.
    fn answer(&mut self, rank: usize, message: &[u8]) -> bool {
        let garbled = |cause| Error::Failed(format!("rank {rank} sent a garbled report: {cause}"));
        let farewell = (Report { free_threads: 0, is_idle: true, wants_to_stop: true }, &[][..]);
        let (report, frames) =
            self.guard(postcard::take_from_bytes::<Report>(message).map_err(garbled)).unwrap_or(farewell);
        self.record(frames);
        if report.wants_to_stop {
            self.control.cancel.store(true, Relaxed);
        }
        let order = if report.is_idle && (self.control.cancelled() || self.ledger.remaining() == 0) {
            self.workers -= 1;
            Order::Leave
        } else if self.control.cancelled() {
            Order::Stop
        } else {
            Order::Run(self.take_batches(report.free_threads))
        };
        self.world.send(rank, &encode(&order));
        !frames.is_empty()
    }
}
