//! Whom a threshold is about.

use crate::model::{Problem, Risk, Target};

/// The sites, the ends of the pairs, or else all terminals. Sorted.
pub fn served_nodes(problem: &Problem) -> Vec<usize> {
    let mut nodes = match &problem.service.target {
        Target::EachPair(pairs) => pairs.iter().flat_map(|&(u, v)| [u, v]).collect(),
        Target::All | Target::EachSite => problem.network.terminals(),
    };
    nodes.retain(|&v| !problem.service.is_source(v));
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}

/// Whether a risk leaves one of the sorted `served` nodes without service in every design.
pub fn is_fatal(risk: &Risk, served: &[usize], sources: &[usize]) -> bool {
    risk.nodes.iter().any(|node| served.binary_search(node).is_ok())
        || !sources.is_empty() && sources.iter().all(|source| risk.nodes.binary_search(source).is_ok())
}
