//! Hands out the tasks that are left, in batches that are long enough to be worth a message.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::ledger::{DesignKey, Ledger, Timing};
use crate::error::Result;

const BATCH_SECONDS: f64 = 0.05;
const MOST_IN_BATCH: usize = 4096;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub enum Batch {
    Search {
        case: usize,
        iterations: Vec<usize>,
    },
    /// `searched` is the payload of the design's `Searched` record.
    Sample {
        case: usize,
        iteration: usize,
        searched: Vec<u8>,
        blocks: Vec<usize>,
    },
}

pub struct Scheduler {
    case: usize,
    iterations: Box<dyn Iterator<Item = usize>>,
    searches_left: usize,
    /// Designs that wait for replications, with the first block not yet handed out. They go first, so few ever wait.
    sampling: VecDeque<(DesignKey, usize)>,
    /// The threads of all ranks.
    slots: usize,
}

impl Scheduler {
    pub fn new(ledger: &Ledger, slots: usize) -> Self {
        let sampling: VecDeque<_> = ledger.sampling.keys().map(|&key| (key, 0)).collect();
        Self {
            case: 0,
            iterations: Box::new(ledger.manifest.iterations(0)),
            searches_left: ledger.remaining().saturating_sub(sampling.len()),
            sampling,
            slots,
        }
    }

    pub fn add_sampling(&mut self, designs: Vec<DesignKey>) {
        self.sampling.extend(designs.into_iter().map(|key| (key, 0)));
    }

    /// Near the end batches shrink, so that all threads finish together. A case's first tasks go singly.
    fn batch_size(&self, timing: Timing, left: usize) -> usize {
        let by_time = timing.mean().map_or(1.0, |mean| BATCH_SECONDS / mean.max(1e-7)) as usize;
        by_time.min(left / (2 * self.slots)).min(2 * timing.count as usize).clamp(1, MOST_IN_BATCH)
    }

    pub fn next(&mut self, ledger: &Ledger) -> Result<Option<Batch>> {
        while let Some((key @ (case, iteration), first)) = self.sampling.pop_front() {
            let Some(sampling) = ledger.sampling.get(&key) else { continue };
            let size = self.batch_size(ledger.cases[case].blocks, sampling.blocks.len() * (1 + self.searches_left));
            let blocks: Vec<usize> =
                (first..sampling.blocks.len()).filter(|&block| sampling.blocks[block] == 0).take(size).collect();
            if let Some(&last) = blocks.last() {
                self.sampling.push_front((key, last + 1));
                return Ok(Some(Batch::Sample {
                    case,
                    iteration,
                    searched: ledger.journal.read(sampling.searched)?.payload,
                    blocks,
                }));
            }
        }
        while self.case < ledger.cases.len() {
            let (case, size) = (self.case, self.batch_size(ledger.cases[self.case].searches, self.searches_left));
            let is_open = |&iteration: &usize| {
                !ledger.is_closed((case, iteration)) && !ledger.sampling.contains_key(&(case, iteration))
            };
            let iterations: Vec<usize> = self.iterations.by_ref().filter(is_open).take(size).collect();
            if !iterations.is_empty() {
                self.searches_left = self.searches_left.saturating_sub(iterations.len());
                return Ok(Some(Batch::Search { case, iterations }));
            }
            self.case += 1;
            if self.case < ledger.cases.len() {
                self.iterations = Box::new(ledger.manifest.iterations(self.case));
            }
        }
        Ok(None)
    }
}
