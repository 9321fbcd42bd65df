//! The hierarchical approach of Balakrishnan, Banciu, Glowacka and Mirchandani (2013). It minimises cost alone.
//!
//! The paper gives the scheme: two starting heuristics, tabu search on the backbone (levels of 2 and
//! more) and on the access trees, and a randomised augmentation between rounds. The details are ours.

mod access;
mod backbone;

use std::sync::Arc;

use access::Access;
use backbone::Backbone;

use super::first_design::construction_control;
use crate::control::Control;
use crate::error::{NoDesign, Result};
use crate::graph::Candidates;
use crate::model::Problem;
use crate::search::features::{Feature, Scope};
use crate::search::interface::{Found, Profile, Search, Setup, Threshold};
use crate::search::keys::{EffortUse, Keys};
use crate::search::parts::TOLERANCE;
use crate::seed::Seed;

const ROUNDS: f64 = 4.0;

/// It runs 4 × `effort` rounds of two tabu searches, which go on while they improve. A backbone step tries up to 40
/// exchanges, each with a repair by shortest paths of O(m log n) and a test of the paths for each key-path that might
/// be spared. An access step builds up to 60 spanning forests, each in about O(m).
#[derive(Debug)]
pub struct Hierarchical {
    problem: Arc<Problem>,
    graph: Candidates,
    rounds: usize,
}

impl Search for Hierarchical {
    fn profile() -> Profile {
        Profile {
            scope: Scope::taking(&[Feature::EdgeDisjoint, Feature::ManyPairs]),
            keys: Keys { effort: EffortUse::Always, ..Keys::NONE },
            threshold: Threshold::Filters,
            iterations: 4,
            is_exact: false,
        }
    }

    fn new(Setup { problem, effort, .. }: Setup) -> Self {
        Self { graph: Candidates::new(&problem.network, false), problem, rounds: (ROUNDS * effort).ceil() as usize }
    }

    fn iterate(&self, seed: Seed, control: &Control, _: bool) -> Result<Found> {
        let (graph, rng) = (&self.graph, &mut seed.rng());
        construction_control(control)?;
        let (mut backbone, mut access) = (Backbone::new(&self.problem, graph, control), Access::new(graph));
        let unconnected = || NoDesign::NoneFound.because("the candidate links do not connect all terminals");
        let mut starts = vec![backbone.by_insertion(rng)?];
        match (!control.should_stop()).then(|| backbone.by_deletion(rng)) {
            Some(Ok(core)) => starts.push(core),
            Some(Err(error)) if error.no_design() != Some(NoDesign::OutOfTime) => return Err(error),
            _ => {}
        }
        let completed = starts.into_iter().filter_map(|core| Some((access.complete(&core)?, core)));
        let (mut best, mut best_core) =
            completed.min_by_key(|(design, _)| graph.design_cost(design).to_bits()).ok_or_else(unconnected)?;
        let construction_cost = graph.design_cost(&best);
        for round in (0..self.rounds).take_while(|_| !control.should_stop()) {
            let start = if round == 0 { best_core.clone() } else { backbone.augmented(&best_core, rng) };
            access.prefer(&best);
            let core = backbone.tabu_search(start, &mut access, rng, control);
            let design = access.tabu_search(&core, rng, control).ok_or_else(unconnected)?;
            if graph.design_cost(&design) < graph.design_cost(&best) * (1.0 - TOLERANCE) {
                (best, best_core) = (design, core);
            }
        }
        Ok(Found::new(&self.problem, best.design(), construction_cost))
    }
}
