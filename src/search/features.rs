//! Which problems an algorithm takes. It lists the features that it handles, so a feature that is new to the
//! model is refused until an algorithm adds it.

use crate::error::{Result, refuse};
use crate::model::{Disjoint, Problem, Requirements, Service, Target};

/// Beyond these, a cost matrix and a stored path for every pair take too much memory.
const MATRIX_NODES: usize = 5000;
const STORED_PAIRS: usize = 1_000_000;

/// A way in which a problem goes beyond node-disjoint paths between node levels, on a network of moderate size.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Feature {
    Ring,
    HopLimit,
    EdgeDisjoint,
    ManyPairs,
    FreePairs,
    ManyNodes,
    Sources,
    SharedRisks,
    EachSite,
    EachPair,
}

/// Each feature of a problem, with the end of the message that refuses it.
fn features_of(problem: &Problem) -> impl Iterator<Item = (Feature, &'static str)> {
    // With no `..`, a new field does not compile until it is considered here.
    let Problem { network, requirements, disjoint, shape: _, p_min, budget: _, max_hops, upgrade_factor: _, service } =
        problem;
    let Service { risks, sources, target } = service;
    // Without a threshold, risks and targets change what is reported of a design, but not which one is best.
    let has_threshold = p_min.is_some();
    let has_levels = matches!(requirements, Requirements::Levels(_));
    let all = [
        (Feature::Sources, !sources.is_empty(), "sources; use auto"),
        (Feature::SharedRisks, has_threshold && !risks.is_empty(), "shared risks under a threshold; use auto"),
        (Feature::EachSite, has_threshold && *target == Target::EachSite, "a threshold for each site; use auto"),
        (
            Feature::EachPair,
            has_threshold && matches!(target, Target::EachPair(_)),
            "a threshold for each pair; use auto",
        ),
        (Feature::Ring, problem.is_ring(), "rings; use auto or ring-modified-2"),
        (Feature::HopLimit, max_hops.is_some(), "hop limits; use auto"),
        (Feature::EdgeDisjoint, *disjoint == Disjoint::Edge, "edge-disjoint paths; use auto or hierarchical"),
        (Feature::ManyPairs, requirements.demand_count() > STORED_PAIRS, "more than a million pairs; use auto"),
        (Feature::FreePairs, !has_levels, "requirements that are not node levels; use auto"),
        (Feature::ManyNodes, network.nodes.len() > MATRIX_NODES, "more than 5000 nodes; use auto"),
    ];
    all.into_iter().filter_map(|(feature, is_present, refusal)| is_present.then_some((feature, refusal)))
}

#[derive(Debug, Clone, Copy)]
pub struct Scope {
    pub takes: &'static [Feature],
    /// A feature that a problem must have, with the end of the message that refuses the others.
    pub needs: Option<(Feature, &'static str)>,
    /// Any further refusal, such as that of a model too large to build.
    pub limit: fn(&Problem) -> Result<()>,
}

impl Scope {
    pub fn taking(takes: &'static [Feature]) -> Self {
        Self { takes, needs: None, limit: |_| Ok(()) }
    }

    /// Refuses a problem that is out of scope, in the name of `algorithm`.
    pub fn check(&self, algorithm: &str, problem: &Problem) -> Result<()> {
        let missing = self.needs.filter(|(needed, _)| features_of(problem).all(|(feature, _)| feature != *needed));
        let unhandled = || features_of(problem).find(|(feature, _)| !self.takes.contains(feature));
        if let Some((_, refusal)) = missing.or_else(unhandled) {
            refuse!("{algorithm} does not take {refusal}");
        }
        (self.limit)(problem)
    }
}
