//! Designs whose replications are under way.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{DesignKey, Ledger};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::reliability::{Prepared, Tally, prepare};
use crate::results::{DesignRecord, Entry, Failure, Outcome, ScenarioSet, judge_anew};
use crate::runner::frame::{Header, Kind};
use crate::solve::threshold_to_decide;

const REPLANNED_AT_ONCE: usize = 256;

#[derive(Debug)]
pub struct Sampling {
    pub searched: u64,
    /// The offset of each block, or 0.
    pub blocks: Vec<u64>,
    pub(super) missing: usize,
}

impl Sampling {
    pub(super) fn unplanned(searched: u64) -> Self {
        Self { searched, blocks: Vec::new(), missing: 1 }
    }
}

impl Ledger {
    /// Once all blocks are in, merges them in order into the design's final record.
    pub(super) fn close_if_sampled(&mut self, key: DesignKey) -> Result<()> {
        let Some(sampling) = self.sampling.get(&key).filter(|sampling| sampling.missing == 0) else { return Ok(()) };
        let mixed = || Error::Failed("replications cannot be merged; are all ranks the same build?".to_owned());
        let (case, searched) = (&self.manifest.cases[key.0], self.journal.read(sampling.searched)?);
        let (mut record, plan) = (searched.design(case)?, searched.sampling_plan().ok_or_else(mixed)?);
        let (mut totals, mut ranks) = (Vec::new(), FxHashSet::default());
        for &offset in &sampling.blocks {
            let frame = self.journal.read(offset)?;
            Tally::merge_into(&mut totals, &frame.tallies().ok_or_else(mixed)?);
            record.seconds += f64::from(frame.header.seconds);
            ranks.insert(frame.header.rank);
        }
        record.sampling_ranks = ranks.len() as u32;
        let estimates = ScenarioSet::new(&self.manifest.scenarios, case.base).arrange(&plan.finish([&totals]));
        let record = record.judged(estimates, case.p_min, case.algorithm);
        self.record(&Header::new(Kind::Finished, case.id, key.1).frame_value(&record)).map(drop)
    }

    /// For a run that resumes. A design that other samplers began on, or in other scenarios, is kept, and its sampling is planned anew.
    pub fn resume_sampling(&mut self) -> Result<()> {
        let mut outdated = Vec::new();
        for (&key, sampling) in &self.sampling {
            let searched = self.journal.read(sampling.searched)?;
            let mut blocks = sampling.blocks.iter().filter(|&&offset| offset != 0);
            let is_current = |&offset: &u64| self.journal.read(offset).is_ok_and(|block| block.tallies().is_some());
            let is_planned = !sampling.blocks.is_empty() && searched.sampling_plan().is_some();
            if !is_planned || self.is_surplus(key) || !blocks.all(is_current) {
                outdated.push((key, sampling.searched));
            }
        }
        for batch in outdated.chunks(REPLANNED_AT_ONCE) {
            let read = |&(key, offset): &(DesignKey, u64)| {
                Ok((key, self.journal.read(offset)?.design(&self.manifest.cases[key.0])?))
            };
            let designs = batch.iter().map(read).collect::<Result<Vec<_>>>()?;
            let frames: Vec<Vec<u8>> =
                designs.into_par_iter().map(|(key, record)| self.planned_anew(key, record)).collect();
            self.record(&frames.concat())?;
        }
        let waiting: Vec<DesignKey> = self.sampling.keys().copied().collect();
        waiting.into_iter().try_for_each(|key| self.close_if_sampled(key))
    }

    fn planned_anew(&self, (number, iteration): DesignKey, record: DesignRecord) -> Vec<u8> {
        let (manifest, case) = (&self.manifest, &self.manifest.cases[number]);
        let (header, record) =
            (|kind| Header::new(kind, case.id, iteration), DesignRecord { estimates: Vec::new(), ..record });
        // The ranks have no tasks for what is only kept.
        if self.is_surplus((number, iteration)) {
            let judged = judge_anew(Entry { case: number, iteration, result: Ok(record) }, manifest);
            return judged
                .into_iter()
                .flat_map(|entry| entry.result)
                .flat_map(|own| header(Kind::Finished).frame_value(&own))
                .collect();
        }
        let scenarios = ScenarioSet::new(&manifest.scenarios, case.base);
        let prepared = prepare(
            &manifest.system(number, &record.links),
            &scenarios.list,
            &manifest.reliability,
            scenarios.threshold(threshold_to_decide(case.p_min, case.algorithm, manifest.reliability.method)),
            manifest.seed(number, iteration).derive("reliability", 0),
            &Control::default(),
        );
        match prepared {
            Ok(Prepared::Exact(estimates)) => header(Kind::Finished).frame_value(&record.judged(
                scenarios.arrange(&estimates),
                case.p_min,
                case.algorithm,
            )),
            Ok(Prepared::Sampled(plan)) => {
                Header { block: plan.blocks() as u32, ..header(Kind::Searched) }.frame_value(&(record, plan))
            }
            Err(error) => {
                header(Kind::Failed).frame_value(&Failure { outcome: Outcome::Error, message: error.to_string() })
            }
        }
    }
}
