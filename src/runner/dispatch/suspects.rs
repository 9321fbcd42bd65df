//! The cases that were under way when a computing process died.
//!
//! Each is then on trial: its batches run alone on their ranks, so that another death is surely its own. If it
//! passes and is there at further deaths, its tasks may only be too large together, so ever fewer share a rank.

use rustc_hash::FxHashMap;

#[derive(Default)]
struct Suspect {
    deaths: u32,
    is_on_trial: bool,
}

#[derive(Default)]
pub struct Suspects(FxHashMap<usize, Suspect>);

impl Suspects {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn accuse(&mut self, case: usize) {
        let suspect = self.0.entry(case).or_default();
        suspect.deaths += u32::from(!std::mem::replace(&mut suspect.is_on_trial, true));
    }

    pub fn acquit(&mut self, case: usize) {
        self.0.entry(case).and_modify(|suspect| suspect.is_on_trial = false);
    }

    pub fn is_on_trial(&self, case: usize) -> bool {
        self.0.get(&case).is_some_and(|suspect| suspect.is_on_trial)
    }

    /// How many batches a rank with so many threads may run, while one of them is of this case.
    pub fn width(&self, case: usize, threads: usize) -> usize {
        match self.0.get(&case) {
            None => threads,
            Some(suspect) if suspect.is_on_trial => 1,
            Some(suspect) => threads.checked_shr(suspect.deaths - 1).unwrap_or(0).max(1),
        }
    }
}
