//! The threads of a computing process, which prepare each case once.

use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use rustc_hash::FxHashMap;

use crate::control::Control;
use crate::runner::protocol::{Assignment, Report};
use crate::runner::tasks::{Preparation, Tasks};

/// Beside those in use. Cases are handed out in order, so a rank seldom returns to an old one.
const IDLE_CASES: usize = 2;

#[derive(Default)]
struct Cases {
    /// The latest first.
    prepared: Vec<(usize, Arc<Preparation>)>,
    /// The batches of cases that a thread is preparing. They hold no thread: rayon lets a waiting thread take other
    /// tasks, so threads that waited for one another could deadlock.
    waiting: FxHashMap<usize, Vec<Assignment>>,
}

pub struct Pool {
    tasks: Tasks,
    control: Control,
    cases: Mutex<Cases>,
    tell: Arc<dyn Fn(Report) + Send + Sync>,
}

impl Pool {
    pub fn new(tasks: Tasks, tell: Arc<dyn Fn(Report) + Send + Sync>) -> Arc<Self> {
        Arc::new(Self { tasks, control: Control::default(), cases: Mutex::default(), tell })
    }

    fn cases(&self) -> MutexGuard<'_, Cases> {
        self.cases.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn start(self: &Arc<Self>, assignment: Assignment) {
        self.control.running.fetch_add(1, SeqCst);
        let (case, mut cases) = (assignment.batch.case(), self.cases());
        let known = cases.prepared.iter().position(|entry| entry.0 == case).map(|place| cases.prepared.remove(place));
        let mut room = if assignment.is_trial { 0 } else { IDLE_CASES };
        cases.prepared.retain(|(_, preparation)| {
            Arc::strong_count(preparation) > 1 || room.checked_sub(1).inspect(|&left| room = left).is_some()
        });
        if let Some(entry) = known {
            self.run(assignment, Arc::clone(&entry.1));
            return cases.prepared.insert(0, entry);
        }
        let waiting = cases.waiting.entry(case).or_default();
        waiting.push(assignment);
        if waiting.len() == 1 {
            let pool = Arc::clone(self);
            rayon::spawn(move || pool.prepare(case));
        }
    }

    fn prepare(self: Arc<Self>, case: usize) {
        let preparation = Arc::new(self.tasks.prepare(case));
        let mut cases = self.cases();
        for assignment in cases.waiting.remove(&case).unwrap_or_default() {
            self.run(assignment, Arc::clone(&preparation));
        }
        cases.prepared.insert(0, (case, preparation));
    }

    fn run(self: &Arc<Self>, Assignment { id, batch, .. }: Assignment, preparation: Arc<Preparation>) {
        let pool = Arc::clone(self);
        rayon::spawn(move || {
            let frames = pool.tasks.run(&batch, &preparation, &pool.control);
            drop(preparation);
            (pool.tell)(Report::Done { id, frames });
            pool.control.running.fetch_sub(1, SeqCst);
        });
    }

    /// Returns once every batch has been answered with the tasks that it had finished.
    pub fn cancel(&self) {
        self.control.cancel.store(true, Relaxed);
        while self.control.running.load(SeqCst) > 0 {
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}
