//! The part of a plan that the ranks get.

use serde::{Deserialize, Serialize};

use super::{Manifest, Seeds};
use crate::model::{Instance, ProblemOptions};
use crate::reliability::{ReliabilityOptions, Scenario};
use crate::search::SearchSettings;
use crate::seed::Seed;
use crate::solve::SearchLimits;

/// What a rank needs to compute one case.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Case {
    pub id: u64,
    pub content: u64,
    pub instance: usize,
    pub options: ProblemOptions,
    pub search: SearchSettings,
    pub effort: SearchLimits,
    pub master_seed: Option<u64>,
    pub time_budget: Option<f64>,
}

/// All that the ranks need. Rank 0 sends it to them, so they read no file and cannot see another version.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Work {
    pub instances: Vec<Instance>,
    pub cases: Vec<Case>,
    pub seeds: Seeds,
    pub reliability: ReliabilityOptions,
    pub scenarios: Vec<Scenario>,
}

impl Work {
    pub fn seed(&self, case: usize, iteration: usize) -> Seed {
        self.seeds.of(self.cases[case].master_seed, self.cases[case].content, iteration)
    }

    /// Takes over the ids, seeds and scenarios that a resumed run goes on with. Returns a note if some now merge links.
    pub fn follow(&mut self, manifest: &Manifest) -> Option<String> {
        self.scenarios.clone_from(&manifest.scenarios);
        let mut merged = 0;
        for (case, info) in self.cases.iter_mut().zip(&manifest.cases) {
            (case.id, case.content) = (info.id, info.content);
            merged += usize::from(
                !std::mem::replace(&mut case.options.merge_parallel, info.merges_parallel()) && info.merges_parallel(),
            );
        }
        (merged > 0).then(|| {
            format!(
                "in {merged} of the cases parallel links are merged into one path, as in the first release, so \
                 that its designs still hold; for a new run that keeps them apart, set merge_parallel = false"
            )
        })
    }
}
