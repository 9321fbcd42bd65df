//! What all iterations on one problem share, and the choice of algorithm.

use std::sync::Arc;

use super::anneal::Landscape;
use super::stored_paths::PairTable;
use super::{Algorithm, MoveRecord, SearchSettings, auto, grasp_tree, grasp_vnd, hierarchical, ring};
use crate::control::Control;
use crate::error::Result;
use crate::graph::Candidates;
use crate::model::{Design, Problem};
use crate::reliability::ReliabilityOptions;
use crate::seed::Seed;

/// The result of one iteration. It has the required paths, but may miss the reliability threshold.
#[derive(Debug, Clone, PartialEq)]
pub struct Found {
    pub design: Design,
    pub construction_cost: f64,
    pub moves: Vec<MoveRecord>,
}

#[derive(Debug)]
pub struct Searcher {
    pub problem: Arc<Problem>,
    pub(super) settings: SearchSettings,
    /// How the result will be judged, which decides the margin that a search must keep.
    pub(super) judged_by: ReliabilityOptions,
    pub(super) graph: Candidates,
    pub(super) pairs: std::sync::OnceLock<PairTable>,
    pub(super) landscape: std::sync::OnceLock<Landscape>,
}

impl Searcher {
    /// The settings must have passed their check for this problem. The exact algorithms start from `auto`.
    pub fn new(problem: Arc<Problem>, settings: &SearchSettings, judged_by: &ReliabilityOptions) -> Self {
        let needs_matrix = !settings.algorithm.aims_at_threshold() && settings.algorithm != Algorithm::Hierarchical;
        let graph = Candidates::new(&problem.network, needs_matrix);
        Self {
            problem,
            settings: settings.clone(),
            judged_by: *judged_by,
            graph,
            pairs: Default::default(),
            landscape: Default::default(),
        }
    }

    pub(super) fn pairs(&self) -> &PairTable {
        self.pairs.get_or_init(|| PairTable::new(&self.problem))
    }

    pub(super) fn landscape(&self) -> &Landscape {
        self.landscape.get_or_init(|| Landscape::new(&self.problem, &self.graph))
    }

    /// With `fill_time`, an algorithm whose effort can vary spends the time up to the control's deadline.
    pub fn iterate(&self, seed: Seed, control: &Control, fill_time: bool) -> Result<Found> {
        let rng = &mut seed.rng();
        let mut found = match self.settings.algorithm {
            Algorithm::Auto | Algorithm::Exact | Algorithm::Benders => auto::iterate(self, rng, control, fill_time),
            Algorithm::GraspVnd => grasp_vnd::iterate(self, rng, control),
            Algorithm::GraspTree => grasp_tree::iterate(self, rng, control),
            Algorithm::Hierarchical => hierarchical::iterate(self, rng, control),
            Algorithm::RingBasic | Algorithm::RingModified1 | Algorithm::RingModified2 => {
                ring::lee_rhee(self, rng, control)
            }
        }?;
        found.construction_cost += self.problem.terminal_cost();
        found.design = self.problem.with_existing_links(found.design);
        Ok(found)
    }
}
