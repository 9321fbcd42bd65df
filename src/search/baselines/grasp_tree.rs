//! The backbone GRASP of Cancela, Robledo and Rubino. It minimises cost alone.
//!
//! The paper does not spell out its tree algorithm. Ours grows the tree as Takahashi and Matsuyama do:
//! each pair that used the key-path is attached by a shortest path, on which the design and the tree
//! so far are free.

use std::sync::Arc;

use super::first_design::construction_control;
use super::stored_paths::{CandidateList, PairTable, Rerouter, construct, find_substitute};
use crate::control::Control;
use crate::error::Result;
use crate::graph::CostRows;
use crate::model::Problem;
use crate::search::features::{Feature, Scope};
use crate::search::interface::{Found, Profile, Search, Setup, Threshold};
use crate::search::keys::Keys;
use crate::seed::Seed;

/// The construction takes O(p k n²), and a pass over the key-paths O(p n³) at worst. Passes repeat until none improves.
#[derive(Debug)]
pub struct GraspTree {
    problem: Arc<Problem>,
    costs: CostRows,
    pairs: PairTable,
    k: usize,
}

impl Search for GraspTree {
    fn profile() -> Profile {
        Profile {
            scope: Scope::taking(&[Feature::FreePairs]),
            keys: Keys { k: Some(10), ..Keys::NONE },
            threshold: Threshold::Filters,
            iterations: 100,
            is_exact: false,
        }
    }

    fn new(Setup { problem, k, .. }: Setup) -> Self {
        Self { costs: CostRows::new(&problem.network), pairs: PairTable::new(&problem), problem, k }
    }

    fn iterate(&self, seed: Seed, control: &Control, _: bool) -> Result<Found> {
        let (graph, rng) = (&self.costs.graph, &mut seed.rng());
        construction_control(control)?;
        let mut rerouter = Rerouter::new(&self.costs, &self.pairs, control);
        let mut routes = construct(&mut rerouter, CandidateList::Disjoint(self.k), rng, control)?;
        let construction_cost = graph.design_cost(&routes.design);
        let mut improved = true;
        while std::mem::take(&mut improved) {
            for key_path in routes.design.key_paths(&graph.terminal).into_iter().take_while(|_| !control.should_stop())
            {
                // An earlier replacement in this pass may have branched off it.
                let is_intact = routes.design.has(key_path[0], key_path[1])
                    && routes.design.key_path(key_path[0], key_path[1], &graph.terminal).starts_with(&key_path);
                if is_intact
                    && let Some((_, tree)) = find_substitute(&mut rerouter, &routes, &key_path, false, rng, &|| false)
                {
                    routes.apply(&tree);
                    improved = true;
                }
            }
        }
        Ok(Found::new(&self.problem, routes.design.design(), construction_cost))
    }
}
