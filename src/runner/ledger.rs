//! A journal with its index: which tasks are done, and where their records are. It holds 8 bytes a design.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::frame::{Header, Kind, decode};
use super::journal::Journal;
use crate::error::{Error, Result};
use crate::experiment::Manifest;
use crate::reliability::{SamplingPlan, Tally};
use crate::results::{DesignRecord, Entry, ResultsFile, RunInfo, ScenarioSet};

/// A case's place in the manifest, and an iteration.
pub type DesignKey = (usize, usize);

const FAILED: u64 = 1 << 63;

/// A design whose replications are under way.
#[derive(Debug)]
pub struct Sampling {
    pub searched: u64,
    /// The offset of each block, or 0.
    pub blocks: Vec<u64>,
    missing: usize,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Timing {
    pub count: u64,
    pub seconds: f64,
}

impl Timing {
    pub fn mean(self) -> Option<f64> {
        (self.count > 0).then(|| self.seconds / self.count as f64)
    }

    fn add(&mut self, seconds: f32) {
        *self = Self { count: self.count + 1, seconds: self.seconds + f64::from(seconds) };
    }
}

#[derive(Debug, Clone, Default)]
pub struct CaseLedger {
    /// For each iteration, the offset of its final record, or 0.
    offsets: Vec<u64>,
    pub closed: usize,
    pub searches: Timing,
    pub blocks: Timing,
}

#[derive(Debug)]
pub struct Ledger {
    pub journal: Journal,
    pub manifest: Manifest,
    case_numbers: FxHashMap<u64, usize>,
    pub cases: Vec<CaseLedger>,
    pub sampling: BTreeMap<DesignKey, Sampling>,
    planned: usize,
    pub done: usize,
    pub failed: usize,
    starts: BTreeMap<u32, u64>,
}

/// The manifest that a journal was last run under. `None` if it never got as far as one.
pub fn stored_manifest(journal: &mut Journal) -> Result<Option<Manifest>> {
    let mut last = None;
    journal.scan(|header, offset| last = if header.kind == Kind::Manifest { Some(offset) } else { last })?;
    let parse = |offset| {
        let manifest = serde_json::from_slice(&journal.read(offset)?.payload).ok().filter(Manifest::is_sound);
        manifest.ok_or_else(|| {
            Error::Input(format!(
                "{}: its manifest cannot be read; a newer survnet may have written it",
                journal.path.display()
            ))
        })
    };
    last.map(parse).transpose()
}

impl Ledger {
    /// Indexes what the journal holds. Failed tasks count as not done if they are to be retried.
    pub fn replay(journal: Journal, manifest: Manifest, retry_failed: bool) -> Result<Self> {
        let case_numbers = manifest.cases.iter().enumerate().map(|(number, case)| (case.id, number)).collect();
        let cases = manifest
            .cases
            .iter()
            .map(|case| CaseLedger { offsets: vec![0; case.iterations], ..Default::default() })
            .collect();
        let mut ledger = Self {
            journal,
            planned: manifest.design_count(),
            manifest,
            case_numbers,
            cases,
            sampling: BTreeMap::new(),
            done: 0,
            failed: 0,
            starts: BTreeMap::new(),
        };
        let mut reader = ledger.journal.reader()?;
        reader.scan(|header, offset| {
            if !(retry_failed && header.kind == Kind::Failed) {
                ledger.note(header, offset);
            }
        })?;
        ledger.journal.continue_from(&reader);
        Ok(ledger)
    }

    pub fn is_closed(&self, (case, iteration): DesignKey) -> bool {
        self.cases[case].offsets[iteration] != 0
    }

    pub fn remaining(&self) -> usize {
        self.planned.saturating_sub(self.done + self.failed)
    }

    /// Returns the design that the record is about, if it belongs to the plan.
    fn note(&mut self, header: Header, offset: u64) -> Option<DesignKey> {
        if header.kind == Kind::Start {
            self.starts.insert(header.block, offset);
        }
        let key = (*self.case_numbers.get(&header.case_id)?, header.iteration as usize);
        let case = &mut self.cases[key.0];
        let slot = case.offsets.get_mut(key.1).filter(|slot| **slot == 0 || **slot & FAILED != 0)?;
        if header.kind != Kind::Block && std::mem::take(slot) != 0 {
            (self.failed, case.closed) = (self.failed - 1, case.closed - 1);
        }
        match header.kind {
            Kind::Finished | Kind::Failed => {
                let is_failure = header.kind == Kind::Failed;
                *slot = offset | if is_failure { FAILED } else { 0 };
                *if is_failure { &mut self.failed } else { &mut self.done } += 1;
                case.closed += 1;
                if self.sampling.remove(&key).is_none() {
                    case.searches.add(header.seconds);
                }
            }
            Kind::Searched => {
                case.searches.add(header.seconds);
                self.sampling.insert(
                    key,
                    Sampling {
                        searched: offset,
                        blocks: vec![0; header.block as usize],
                        missing: header.block as usize,
                    },
                );
            }
            Kind::Block => {
                case.blocks.add(header.seconds);
                let sampling = self.sampling.get_mut(&key)?;
                sampling.missing -=
                    usize::from(std::mem::replace(sampling.blocks.get_mut(header.block as usize)?, offset) == 0);
            }
            Kind::Manifest | Kind::Start => {}
        }
        Some(key)
    }

    /// Appends whole frames. Returns the designs that now wait for their replications.
    pub fn record(&mut self, mut frames: &[u8]) -> Result<Vec<DesignKey>> {
        let (mut offset, mut searched) = (self.journal.append(frames)?, Vec::new());
        while let Some((header, size)) = Header::parse(frames) {
            match (header.kind, self.note(header, offset)) {
                (Kind::Searched, Some(key)) => searched.push(key),
                (Kind::Block, Some(key)) => self.close_if_sampled(key)?,
                _ => {}
            }
            (offset, frames) = (offset + size as u64, frames.get(size..).unwrap_or_default());
        }
        Ok(searched)
    }

    /// Once all blocks are in, merges them in order into the design's final record.
    pub fn close_if_sampled(&mut self, key: DesignKey) -> Result<()> {
        let Some(sampling) = self.sampling.get(&key).filter(|sampling| sampling.missing == 0) else { return Ok(()) };
        let (mut record, plan): (DesignRecord, SamplingPlan) = decode(&self.journal.read(sampling.searched)?.payload)?;
        let (mut totals, mut ranks) = (Vec::new(), FxHashSet::default());
        for &offset in &sampling.blocks {
            let frame = self.journal.read(offset)?;
            Tally::merge_into(&mut totals, &decode::<Vec<Tally>>(&frame.payload)?);
            record.seconds += f64::from(frame.header.seconds);
            ranks.insert(frame.header.rank);
        }
        let case = &self.manifest.cases[key.0];
        record.estimates = ScenarioSet::new(&self.manifest.scenarios, case.base).arrange(&plan.finish([&totals]));
        record.sampling_ranks = ranks.len() as u32;
        self.record(&Header::new(Kind::Finished, case.id, key.1).frame_value(&record)).map(drop)
    }

    pub fn record_manifest(&mut self) -> Result<()> {
        self.journal.append(
            &Header::new(Kind::Manifest, 0, 0).frame(&serde_json::to_vec(&self.manifest).unwrap_or_default()),
        )?;
        self.journal.sync()
    }

    /// With `is_update`, it replaces the last one.
    pub fn record_start(&mut self, run: &RunInfo, is_update: bool) -> Result<()> {
        let block = self.starts.keys().next_back().map_or(0, |last| last + u32::from(!is_update));
        self.record(
            &Header { block, ..Header::new(Kind::Start, 0, 0) }.frame(&serde_json::to_vec(run).unwrap_or_default()),
        )
        .map(drop)
    }

    pub fn runs(&self) -> Result<Vec<RunInfo>> {
        self.starts
            .values()
            .map(|&offset| Ok(serde_json::from_slice(&self.journal.read(offset)?.payload).unwrap_or_default()))
            .collect()
    }

    /// Takes over the designs of a results file, and its failures unless they are to be retried.
    pub fn import(&mut self, file: &ResultsFile, retry_failed: bool) -> Result<()> {
        file.runs()?.iter().try_for_each(|run| self.record_start(run, false))?;
        let mut frames = Vec::new();
        for entry in file.entries()? {
            let Entry { case, iteration, result } = entry?;
            let header = |kind| Header::new(kind, file.manifest.cases[case].id, iteration);
            frames.extend(match result {
                Ok(record) => Header { seconds: record.seconds as f32, ..header(Kind::Finished) }.frame_value(&record),
                Err(_) if retry_failed => continue,
                Err(failure) => header(Kind::Failed).frame_value(&failure),
            });
            if frames.len() > 1 << 20 {
                self.record(&std::mem::take(&mut frames))?;
            }
        }
        self.record(&frames).map(drop)
    }

    /// What is done or has failed, ordered by case and iteration.
    pub fn entries(&self) -> impl Iterator<Item = Result<Entry>> + '_ {
        let places = self.cases.iter().enumerate().flat_map(|(case, own)| {
            own.offsets.iter().enumerate().map(move |(iteration, &offset)| (case, iteration, offset))
        });
        places.filter(|&(.., offset)| offset != 0).map(|(case, iteration, offset)| {
            let payload = self.journal.read(offset & !FAILED)?.payload;
            Ok(Entry {
                case,
                iteration,
                result: if offset & FAILED == 0 { Ok(decode(&payload)?) } else { Err(decode(&payload)?) },
            })
        })
    }

    /// The seconds that the rest would take one thread. A case that has not started is taken to be like the others.
    pub fn seconds_of_work_left(&self) -> Option<f64> {
        let spent = |case: &CaseLedger| Timing {
            count: case.closed as u64,
            seconds: case.searches.seconds + case.blocks.seconds,
        };
        let overall = self
            .cases
            .iter()
            .map(spent)
            .fold(Timing::default(), |all, own| Timing {
                count: all.count + own.count,
                seconds: all.seconds + own.seconds,
            })
            .mean()?;
        let left = |(number, case): (usize, &CaseLedger)| {
            self.manifest.iterations(number).len().saturating_sub(case.closed) as f64
                * spent(case).mean().unwrap_or(overall)
        };
        Some(self.cases.iter().enumerate().map(left).sum())
    }
}
