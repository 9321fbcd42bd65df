//! The pairs that need paths. With levels, a pair needs the smaller of its two.

use std::cmp::Reverse;

use crate::model::{Demand, Network, Problem, Requirements};

/// Ordered by their ends, and never held all at once.
pub fn every(requirements: &Requirements) -> Box<dyn Iterator<Item = Demand> + '_> {
    match requirements {
        Requirements::Pairs(demands) => Box::new(demands.iter().copied().filter(|demand| demand.paths > 0)),
        Requirements::Levels(levels) => {
            let nodes: Vec<usize> = (0..levels.len()).filter(|&v| levels[v] > 0).collect();
            let count = nodes.len();
            let places = (0..count).flat_map(move |a| (a + 1..count).map(move |b| (a, b)));
            Box::new(places.map(move |(a, b)| between(levels, nodes[a], nodes[b])))
        }
    }
}

pub fn between(levels: &[usize], u: usize, v: usize) -> Demand {
    Demand::new(u, v, levels[u].min(levels[v]))
}

/// The nodes of at least this level, the highest first.
pub fn ranked(levels: &[usize], least: usize) -> Vec<usize> {
    let mut nodes: Vec<usize> = (0..levels.len()).filter(|&v| levels[v] >= least).collect();
    nodes.sort_by_key(|&v| Reverse(levels[v]));
    nodes
}

pub fn most_paths(requirements: &Requirements) -> usize {
    match requirements {
        Requirements::Pairs(demands) => demands.iter().map(|demand| demand.paths).max().unwrap_or(0),
        Requirements::Levels(levels) => ranked(levels, 1).get(1).map_or(0, |&second| levels[second]),
    }
}

/// Each terminal that is no source and needs paths to the sources, with their number: its level, or else the most
/// that any of its pairs needs.
pub fn sites(problem: &Problem) -> Vec<(usize, usize)> {
    let mut needs = vec![0; problem.node_count()];
    match &problem.requirements {
        Requirements::Levels(levels) => needs.clone_from(levels),
        Requirements::Pairs(demands) => {
            demands.iter().for_each(|own| [own.u, own.v].into_iter().for_each(|v| needs[v] = needs[v].max(own.paths)))
        }
    }
    problem.service.sources.iter().for_each(|&source| needs[source] = 0);
    needs.into_iter().enumerate().filter(|&(_, paths)| paths > 0).collect()
}

/// Such as "2 node-disjoint paths".
pub fn paths(count: usize, by_node: bool) -> String {
    let kind = match (count, by_node) {
        (1, _) => "path",
        (_, true) => "node-disjoint paths",
        (_, false) => "edge-disjoint paths",
    };
    format!("{count} {kind}")
}

/// The start of a message about a pair.
pub fn need(network: &Network, demand: Demand, by_node: bool) -> String {
    format!("{} and {} need {}", network.label(demand.u), network.label(demand.v), paths(demand.paths, by_node))
}
