//! When a lower bound proves a heuristic's design optimal.

use super::PRECISION;
use crate::model::{Design, Problem};

/// Whether the gap is mere rounding. It must be so beside the design's cheapest part too, or else one huge cost
/// that every design pays would make any design optimal. With whole costs it must be under a unit.
pub fn meets_bound(problem: &Problem, design: &Design, bound: f64) -> bool {
    let steiner = design.nodes().into_iter().map(|v| &problem.network.nodes[v]).filter(|node| !node.terminal);
    let links = problem.built_links(design).into_iter().map(|link| link.cost);
    let parts: Vec<f64> = links.chain(steiner.map(|node| node.cost)).filter(|&cost| cost > 0.0).collect();
    let unit = if parts.iter().all(|part| part.fract() == 0.0) { 0.5 } else { f64::INFINITY };
    let rounding =
        parts.iter().fold(unit.min(PRECISION * parts.iter().sum::<f64>()), |room, part| room.min(1e-3 * part));
    // The terminals' cost may have rounded a gap away.
    let hidden = f64::EPSILON * problem.terminal_cost();
    parts.is_empty() || (problem.cost(design) - bound).abs() + hidden <= rounding
}
