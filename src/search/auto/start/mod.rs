//! The first design of a search. It has the required paths, and on a large network it is quick and already good.

mod block_cover;
mod fans;
mod flows;
#[cfg(test)]
mod tests;
mod tour;
mod twin;

pub use flows::by_flows;

use super::allowance::Allowance;
use super::move_tables::SearchSpace;
use crate::control::Control;
use crate::error::Result;
use crate::graph::{Adjacency, Blocks};
use crate::model::Design;
use crate::search::interface::{Found, Setup};
use crate::search::parts::Feasibility;
use crate::seed::Rng;
use crate::verify;

/// Beyond these, the annealing cannot make up for a random start, and a flow for each terminal takes too long.
const MANY_TERMINALS: usize = 300;
const MANY_NODES: usize = 2500;
/// The share of the time that flows may take, where a dearer design can be had without them.
const FLOW_SHARE: f64 = 0.6;
/// The seconds past the deadline for which a design is still completed, since any other start is far dearer.
const GRACE: f64 = 0.3;

pub fn is_large(space: SearchSpace) -> bool {
    space.graph.terminals.len() > MANY_TERMINALS || !space.tables.is_metric && space.graph.node_count() > MANY_NODES
}

/// For a problem in which no pair needs more than two paths. It takes O(m log n), and connects all terminals.
pub fn for_two_paths(space: SearchSpace, allowance: Allowance, rng: &mut Rng) -> Result<Found> {
    let quick = tour::through(space, &space.graph.terminals, allowance.control, rng).map(|order| Design::ring(&order));
    let design = quick.unwrap_or_else(|| block_cover::cheapest_first(space.graph).design());
    let design = useful_part(space, space.problem.with_existing_links(design));
    let links = Adjacency::from_links(space.graph.node_count(), design.links.iter().copied());
    match Feasibility::new(space.problem).violation(&links) {
        None => Ok(Found::constructed(space.problem, design)),
        Some(_) => by_flows(space.problem, space.graph, allowance.control, rng),
    }
}

/// For any problem but a ring or one with a hop limit.
pub fn for_any_paths(space: SearchSpace, setup: &Setup, allowance: Allowance, rng: &mut Rng) -> Result<Found> {
    let (problem, graph) = (space.problem, space.graph);
    if !is_large(space) {
        return by_flows(problem, graph, &allowance.control.without_deadline(), rng);
    }
    let (control, overtime) = (&allowance.control.share(FLOW_SHARE), &allowance.control.with_grace(GRACE).overtime());
    let by_tours = |rng: &mut Rng| tour::powers(space, allowance.control, rng);
    let by_fans = |control, rng: &mut Rng| {
        let links = fans::takes(space).then(|| fans::design(space, control, rng))??;
        Some(useful_part(space, links.design()))
    };
    let demanding = problem.levels().into_iter().filter(|&level| level > 2).count();
    let mut quick = None;
    if 2 * demanding > graph.terminals.len() {
        let toured = by_tours(rng);
        let fanned = by_fans(if toured.is_some() { control } else { overtime }, rng);
        quick = toured.into_iter().chain(fanned).min_by(|a, b| problem.cost(a).total_cmp(&problem.cost(b)));
    }
    let quick =
        quick.or_else(|| twin::design(space, setup, allowance, overtime, rng)).or_else(|| by_fans(overtime, rng));
    let found = quick.map(|design| Found::constructed(problem, design));
    found.map_or_else(|| by_flows(problem, graph, control, rng), Ok).or_else(|error| {
        let is_out_of_time = control.should_stop() && !control.cancelled();
        is_out_of_time.then(|| Found::constructed(problem, last_resort(space, allowance.control, rng))).ok_or(error)
    })
}

/// A design that needs no flow.
fn last_resort(space: SearchSpace, control: &Control, rng: &mut Rng) -> Design {
    let problem = space.problem;
    let is_covered = problem.levels().into_iter().all(|level| level <= 2) && problem.p_min.is_none();
    let by_blocks = || {
        let design = useful_part(space, block_cover::cheapest_first(space.graph).design());
        verify::faults(problem, &design).is_ok_and(|faults| faults.is_empty()).then_some(design)
    };
    tour::powers(space, control, rng).or_else(|| is_covered.then(by_blocks)?).unwrap_or_else(|| all_links(space))
}

/// Every listed link that can matter. No design of them has more paths, or is more reliable.
pub fn all_links(space: SearchSpace) -> Design {
    let from = |u: usize| space.graph.arcs(u).iter().map(move |arc| (u, arc.0));
    let kept = useful_part(space, Design::new((0..space.graph.node_count()).flat_map(from)));
    let upgraded = if space.problem.upgrade_factor.is_some() { kept.links.clone() } else { Vec::new() };
    kept.with_upgrades(upgraded)
}

/// Without Steiner leaves, and without what the terminals do not reach.
fn useful_part(SearchSpace { problem, graph, .. }: SearchSpace, design: Design) -> Design {
    let mut links = Adjacency::from_links(graph.node_count(), design.links);
    links.prune(&graph.terminal);
    let (mut blocks, sources) = (Blocks::new(graph.node_count()), &problem.service.sources);
    blocks.explore_merged(&links, if sources.is_empty() { &graph.terminals } else { sources });
    Design::new(links.links().filter(|link| blocks.reached(link.0)))
}
