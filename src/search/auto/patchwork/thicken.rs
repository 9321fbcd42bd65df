//! A quick way to a design that is reliable enough, for when there is no time to reach the threshold by patches.

use super::region::Changes;
use crate::graph::Adjacency;
use crate::search::auto::move_tables::SearchSpace;

const NEAREST: usize = 8;

/// Cheapest first, the links between near terminals that have fewer than `degree` links each. Then each terminal
/// that is still short gets one more. It takes O(t log t).
pub fn links_up_to(SearchSpace { graph, tables, .. }: SearchSpace, design: &Adjacency, degree: usize) -> Changes {
    let near = |&u: &usize| {
        tables.near_terminals[u].iter().take(NEAREST + degree).map(move |&v| (graph.cost(u, v).to_bits(), u, v))
    };
    let short = graph.terminals.iter().filter(|&&v| design.degree(v) < degree);
    let mut candidates: Vec<(u64, usize, usize)> =
        short.flat_map(near).filter(|link| f64::from_bits(link.0).is_finite()).collect();
    candidates.sort_unstable();
    let (mut thicker, mut added) = (design.clone(), Vec::new());
    for leeway in [0, degree] {
        for &(_, u, v) in &candidates {
            if thicker.degree(u) < degree && thicker.degree(v) < degree + leeway && thicker.add(u, v) {
                added.push((u, v));
            }
        }
    }
    Changes { dropped: Vec::new(), added }
}
