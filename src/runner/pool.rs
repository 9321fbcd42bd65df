//! A rank's threads. The main thread only feeds them, so it alone calls MPI and is always quick to answer.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use super::scheduler::Batch;
use super::tasks::Tasks;
use crate::control::Control;

pub struct Pool {
    tasks: Arc<Tasks>,
    control: Control,
    sender: Sender<Vec<u8>>,
    receiver: Receiver<Vec<u8>>,
    pub busy: usize,
}

impl Pool {
    pub fn new(tasks: Tasks, control: &Control) -> Self {
        let (sender, receiver) = channel();
        Self { tasks: Arc::new(tasks), control: control.clone(), sender, receiver, busy: 0 }
    }

    pub fn free(&self) -> usize {
        rayon::current_num_threads().saturating_sub(self.busy)
    }

    pub fn start(&mut self, batch: Batch) {
        self.busy += 1;
        let (tasks, control, sender) = (Arc::clone(&self.tasks), self.control.clone(), self.sender.clone());
        control.running.fetch_add(1, Relaxed);
        rayon::spawn(move || {
            let frames = tasks.run(&batch, &control);
            control.running.fetch_sub(1, Relaxed);
            // The receiver is gone only once the run has failed.
            drop(sender.send(frames));
        });
    }

    /// The records of the batches that have ended, waiting up to `patience` for the first.
    pub fn collect(&mut self, patience: Duration) -> Option<Vec<u8>> {
        let first = self.receiver.recv_timeout(patience).ok()?;
        let batches: Vec<Vec<u8>> = [first].into_iter().chain(self.receiver.try_iter()).collect();
        self.busy -= batches.len();
        Some(batches.concat())
    }
}
