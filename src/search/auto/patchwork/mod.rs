//! Iterated local search on one small patch of the design after another, for one or two paths under a threshold.
//!
//! A step takes the same time on a design of any size. The search minimises cost plus a price on risk, and the price
//! adapts so that the design stays at the threshold. Only the reliability engine decides whether it meets it.

mod course;
mod patch;
mod price;
mod region;
mod stand_in;
mod thicken;
mod tiles;
mod whole;
mod worker;

use course::Course;
#[cfg(test)]
pub use patch::MOVES;
pub use whole::TILED_TERMINALS;

use super::allowance::Allowance;
use super::move_tables::SearchSpace;
use crate::model::{Requirements, Target};
use crate::reliability::ReliabilityOptions;
use crate::search::interface::Found;
use crate::seed::Rng;

/// In steps of a walk.
const WORK_PER_TERMINAL: f64 = 110_000.0;

pub fn takes(SearchSpace { problem, graph, tables }: SearchSpace) -> bool {
    let service = &problem.service;
    let is_plain = tables.risks.is_empty() && service.sources.is_empty() && service.target == Target::All;
    let has_levels = matches!(problem.requirements, Requirements::Levels(_))
        && graph.terminals.iter().all(|&v| (1..=2).contains(&tables.least_degree[v]));
    // No move here finds a way through several Steiner nodes.
    let needs_no_detours = tables.is_metric || graph.terminals.len() == graph.node_count();
    is_plain
        && has_levels
        && needs_no_detours
        && problem.max_hops.is_none()
        && !problem.is_ring()
        && problem.upgrade_factor.is_none()
}

/// Improves a design that has the required paths and connects all terminals, and adds the moves' records. The result
/// is the cheapest confirmed design, or else the most reliable one seen. Returns whether it is confirmed.
pub fn search(
    space: SearchSpace,
    judged_by: &ReliabilityOptions,
    found: &mut Found,
    allowance: Allowance,
    rng: &mut Rng,
) -> bool {
    let mut course = Course::new(space, judged_by, &found.design, allowance.control);
    course.approach(rng);
    course.refine(allowance.rounds(WORK_PER_TERMINAL * space.graph.terminals.len() as f64), rng);
    course.reinforce(rng);
    course.hand_over(found)
}
