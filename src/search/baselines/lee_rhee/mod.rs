//! The three heuristics of Lee and Rhee (1996). An iteration differs from another only in its first node.

mod ring;
mod three_opt;

use std::sync::Arc;

use ring::Ring;

use super::first_design::construction_control;
use crate::control::Control;
use crate::error::Result;
use crate::graph::CostRows;
use crate::model::{Design, Problem};
use crate::search::features::{Feature, Scope};
use crate::search::interface::{Found, Profile, Search, Setup, Threshold};
use crate::search::keys::Keys;
use crate::search::parts::no_ring_found;
use crate::seed::{Draw, Seed};

pub type Basic = LeeRhee<false, false>;
pub type Modified1 = LeeRhee<true, false>;
pub type Modified2 = LeeRhee<true, true>;

/// The first ring takes O(n²). A pass of 3-opt takes O(n³), placing the Steiner nodes O(n²), and shortening a leg
/// O(t m log n). They repeat until none improves.
#[derive(Debug)]
pub struct LeeRhee<const STARTS_WITH_STEINER: bool, const SHORTENS_LEGS: bool> {
    problem: Arc<Problem>,
    costs: CostRows,
}

impl<const STARTS_WITH_STEINER: bool, const SHORTENS_LEGS: bool> Search
    for LeeRhee<STARTS_WITH_STEINER, SHORTENS_LEGS>
{
    fn profile() -> Profile {
        let scope = Scope {
            needs: Some((Feature::Ring, "problems other than rings; set problem to ring, or use auto")),
            ..Scope::taking(&[Feature::Ring, Feature::EdgeDisjoint, Feature::ManyPairs, Feature::FreePairs])
        };
        Profile { scope, keys: Keys::NONE, threshold: Threshold::Filters, iterations: 20, is_exact: false }
    }

    fn new(Setup { problem, .. }: Setup) -> Self {
        Self { costs: CostRows::new(&problem.network), problem }
    }

    fn iterate(&self, seed: Seed, control: &Control, _: bool) -> Result<Found> {
        let (graph, own_control) = (&self.costs.graph, construction_control(control)?);
        let mut ring = Ring::new(&self.costs);
        ring.nearest_neighbour(seed.rng().pick(&graph.terminals).unwrap_or(0), STARTS_WITH_STEINER, &own_control)?;
        let construction_cost = ring.length();
        ring.descend(control);
        while SHORTENS_LEGS && !control.should_stop() && ring.shorten_one_leg(control) {
            ring.descend(control);
        }
        let design = Design::ring(&ring.nodes);
        if design.links.len() < 3 || design.links.iter().any(|&(u, v)| graph.cost(u, v).is_infinite()) {
            return Err(no_ring_found());
        }
        Ok(Found::new(&self.problem, design, construction_cost))
    }
}
