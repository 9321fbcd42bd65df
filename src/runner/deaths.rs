//! Which cases were under way when the whole job died, as when Slurm ends one for its memory.
//!
//! The file beside the journal always holds the counts as they would be after a death now. A case counts only
//! until one of its tasks finishes. A death may be nobody's fault, so a count only ever changes the order of work.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::ledger::Ledger;

/// With so many deaths, a case waits until all others are done.
const POSTPONED_AT: u32 = 2;

/// Deaths by the label of a case.
type Counts = BTreeMap<String, u32>;

pub struct Deaths {
    path: PathBuf,
    labels: Vec<String>,
    earlier: Counts,
    has_finished_a_task: Vec<bool>,
    noted: Counts,
}

/// A change of the file, for the thread that may wait for the disk.
pub struct Note(PathBuf, Counts);

impl Note {
    /// Nothing but the order of work depends on it, so a failure is passed over.
    pub fn write(&self) {
        drop(match self.1.is_empty() {
            true => std::fs::remove_file(&self.0),
            false => std::fs::write(&self.0, serde_json::json!(self.1).to_string()),
        });
    }
}

impl Deaths {
    pub fn read(output: &Path, ledger: &Ledger, fresh: bool) -> Self {
        let path = output.with_added_extension("under-way");
        let noted: Counts =
            std::fs::read(&path).ok().and_then(|text| serde_json::from_slice(&text).ok()).unwrap_or_default();
        let labels: Vec<String> = ledger.manifest.cases.iter().map(|case| case.label.clone()).collect();
        let open = (0..labels.len())
            .filter(|&case| !fresh && ledger.cases[case].closed < ledger.manifest.iterations(case).len());
        let earlier = open.filter_map(|case| Some((labels[case].clone(), *noted.get(&labels[case])?))).collect();
        Self { path, has_finished_a_task: vec![false; labels.len()], labels, earlier, noted }
    }

    pub fn of(&self, case: usize) -> u32 {
        self.earlier.get(&self.labels[case]).copied().unwrap_or(0)
    }

    /// The cases to run together, and those to run afterwards one by one, the least suspect first.
    pub fn order(&self) -> (Vec<usize>, Vec<usize>) {
        let (usual, mut postponed): (Vec<_>, Vec<_>) =
            (0..self.labels.len()).partition(|&case| self.of(case) < POSTPONED_AT);
        postponed.sort_by_key(|&case| self.of(case));
        (usual, postponed)
    }

    /// Whether it has also ended a job after it was postponed.
    pub fn is_convicted(&self, case: usize) -> bool {
        self.of(case) > POSTPONED_AT
    }

    pub fn clear(&mut self, case: usize) {
        if !std::mem::replace(&mut self.has_finished_a_task[case], true) {
            self.earlier.remove(&self.labels[case]);
        }
    }

    /// `None` if the file is right as it is.
    pub fn note(&mut self, under_way: BTreeSet<usize>) -> Option<Note> {
        let mut counts = self.earlier.clone();
        for case in under_way.into_iter().filter(|&case| !self.has_finished_a_task[case]) {
            *counts.entry(self.labels[case].clone()).or_default() += 1;
        }
        (counts != self.noted).then(|| {
            self.noted = counts.clone();
            Note(self.path.clone(), counts)
        })
    }

    /// For when nothing is under way.
    pub fn note_at_rest(&mut self, is_complete: bool) -> Option<Note> {
        if is_complete {
            self.earlier.clear();
        }
        self.note(BTreeSet::new())
    }
}
