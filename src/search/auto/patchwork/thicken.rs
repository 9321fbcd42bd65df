//! A quick way to a design that is reliable enough, for when there is no time to reach the threshold by patches.

use crate::graph::Adjacency;
use crate::model::Pair;
use crate::search::auto::move_tables::SearchSpace;

const NEAREST: usize = 8;

/// Cheapest first, the links between near terminals that have fewer than `degree` links each. Then each terminal
/// that is still short gets more, at last from hubs. It takes O(t log t).
pub fn links_up_to(SearchSpace { graph, tables, .. }: SearchSpace, design: &Adjacency, degree: usize) -> Vec<Pair> {
    let near = |&u: &usize| {
        tables.near_terminals[u].iter().take(NEAREST + degree).map(move |&v| (graph.cost(u, v).to_bits(), u, v))
    };
    let short = graph.terminals.iter().filter(|&&v| design.degree(v) < degree);
    let mut candidates: Vec<(u64, usize, usize)> =
        short.flat_map(near).filter(|link| f64::from_bits(link.0).is_finite()).collect();
    candidates.sort_unstable();
    let (mut thicker, mut added) = (design.clone(), Vec::new());
    for leeway in [0, degree, graph.node_count()] {
        for &(_, u, v) in &candidates {
            if thicker.degree(u) < degree && thicker.degree(v) < degree + leeway && thicker.add(u, v) {
                added.push((u, v));
            }
        }
    }
    added
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Candidates;
    use crate::search::auto::move_tables::MoveTables;
    use crate::testing::tiny_problem;

    #[test]
    fn sites_that_only_reach_hubs_get_their_links() {
        let links = Vec::from_iter((4..60).flat_map(|site| (0..4).map(move |hub| (hub, site, 1.0 + hub as f64))));
        let problem = &tiny_problem(60, &Vec::from_iter(0..60), &links, 2);
        let graph = &Candidates::new(&problem.network, false);
        let space = SearchSpace { problem, graph, tables: &MoveTables::new(problem, graph) };
        let mut design = Adjacency::from_links(60, (4..60).flat_map(|site| [(0, site), (1, site)]));
        links_up_to(space, &design, 3).into_iter().for_each(|(u, v)| design.push(u, v));
        assert!((0..60).all(|node| design.degree(node) >= 3));
    }
}
