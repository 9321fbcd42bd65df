//! The tasks that are left, cut into batches that are long enough to be worth a message.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::experiment::has_next_stint;
use crate::runner::frame::{HEADER_BYTES, Header, Kind};
use crate::runner::ledger::{Ledger, Timing};
use crate::runner::protocol::Batch;

const BATCH_SECONDS: f64 = 0.05;
const MOST_IN_BATCH: usize = 4096;

/// A design that waits for replications.
struct Sampling {
    case: usize,
    iteration: usize,
    searched: Vec<u8>,
    /// Those not yet handed out.
    blocks: VecDeque<usize>,
}

#[derive(Default)]
pub struct Scheduler {
    /// Cases, with the iterations that are not yet handed out.
    searches: VecDeque<(usize, VecDeque<u32>)>,
    searches_left: usize,
    /// They go first, so few ever wait.
    sampling: VecDeque<Sampling>,
    case_numbers: FxHashMap<u64, usize>,
    /// Of each case's searches and blocks.
    timings: FxHashMap<usize, [Timing; 2]>,
    /// For the cases with a time budget: its seconds, and the last iteration that is planned.
    budgets: FxHashMap<usize, (f64, usize)>,
    /// The threads of all ranks.
    slots: usize,
}

impl Scheduler {
    /// For what the ledger lacks of these cases.
    pub fn new(ledger: &Ledger, cases: impl IntoIterator<Item = usize>, slots: usize) -> Result<Self> {
        let mut scheduler = Self { slots, ..Self::default() };
        for case in cases {
            let mut iterations = VecDeque::new();
            for iteration in ledger.manifest.iterations(case).filter(|&own| !ledger.is_closed((case, own))) {
                let Some(sampling) = ledger.sampling.get(&(case, iteration)) else {
                    iterations.push_back(iteration as u32);
                    continue;
                };
                let blocks = (0..sampling.blocks.len()).filter(|&block| sampling.blocks[block] == 0).collect();
                let searched = ledger.journal.read(sampling.searched)?.payload;
                scheduler.sampling.push_back(Sampling { case, iteration, searched, blocks });
            }
            scheduler.searches_left += iterations.len();
            scheduler.searches.push_back((case, iterations));
            scheduler.case_numbers.insert(ledger.manifest.cases[case].id, case);
            let info = &ledger.manifest.cases[case];
            scheduler
                .budgets
                .extend(info.time_budget.map(|seconds| (case, (seconds, info.iterations.saturating_sub(1)))));
            scheduler.timings.insert(case, [ledger.cases[case].searches, ledger.cases[case].blocks]);
        }
        Ok(scheduler)
    }

    /// Learns from finished tasks how long they take, and which designs now need replications.
    pub fn note(&mut self, mut frames: &[u8]) {
        while let Some((header, size)) = Header::parse(frames) {
            let Some((frame, rest)) = frames.split_at_checked(size) else { return };
            frames = rest;
            let Some(&case) = self.case_numbers.get(&header.case_id) else { continue };
            let iteration = header.iteration as usize;
            let timing = &mut self.timings.entry(case).or_default()[usize::from(header.kind == Kind::Block)];
            *timing = Timing { count: timing.count + 1, seconds: timing.seconds + f64::from(header.seconds) };
            if let Some((budget, last)) = self.budgets.get_mut(&case)
                && matches!(header.kind, Kind::Searched | Kind::Finished)
                && iteration == *last
                && has_next_stint(*budget, iteration, timing.seconds)
            {
                (*last, self.searches_left) = (iteration + 1, self.searches_left + 1);
                self.searches.push_front((case, [*last as u32].into()));
            }
            if header.kind == Kind::Searched {
                let (searched, blocks) = (frame[HEADER_BYTES..].to_vec(), (0..header.block as usize).collect());
                self.sampling.push_back(Sampling { case, iteration, searched, blocks });
            } else if header.kind == Kind::Failed {
                self.sampling.retain(|design| (design.case, design.iteration) != (case, iteration));
            }
        }
    }

    /// Hands out no more of this case.
    pub fn remove(&mut self, case: usize) {
        self.case_numbers.retain(|_, &mut own| own != case);
        self.sampling.retain(|design| design.case != case);
        self.searches.retain(|entry| entry.0 != case);
        self.searches_left = self.searches.iter().map(|entry| entry.1.len()).sum();
    }

    pub fn next(&mut self) -> Option<Batch> {
        let timings = |case| self.timings.get(&case).copied().unwrap_or_default();
        while let Some(Sampling { case, iteration, searched, blocks }) = self.sampling.front_mut() {
            let size = batch_size(timings(*case)[1], blocks.len() * (1 + self.searches_left), self.slots);
            let blocks: Vec<usize> = blocks.drain(..size.min(blocks.len())).collect();
            if !blocks.is_empty() {
                return Some(Batch::Sample { case: *case, iteration: *iteration, searched: searched.clone(), blocks });
            }
            self.sampling.pop_front();
        }
        while let Some((case, left)) = self.searches.front_mut() {
            let size = batch_size(timings(*case)[0], self.searches_left, self.slots).min(left.len());
            if size > 0 {
                self.searches_left -= size;
                let iterations = left.drain(..size).map(|iteration| iteration as usize).collect();
                return Some(Batch::Search { case: *case, iterations, spent: timings(*case)[0].seconds });
            }
            self.searches.pop_front();
        }
        None
    }
}

/// Near the end batches shrink, so that all threads finish together. A case's first tasks go singly.
fn batch_size(timing: Timing, left: usize, slots: usize) -> usize {
    let by_time = timing.mean().map_or(1.0, |mean| BATCH_SECONDS / mean.max(1e-7)) as usize;
    by_time.min(left / (2 * slots)).min(2 * timing.count as usize).clamp(1, MOST_IN_BATCH)
}

#[cfg(test)]
impl Scheduler {
    /// So many iterations of each case.
    pub fn of(iterations: &[u32]) -> Self {
        let searches = iterations.iter().map(|&count| (0..count).collect()).enumerate().collect();
        Self { searches, searches_left: iterations.iter().sum::<u32>() as usize, slots: 1, ..Self::default() }
    }
}
