//! A quick way to a more reliable design, for when there is no time to reach the threshold by steps.
//!
//! An *ear* is a new link between two nodes of the design, its feet, or a path between two through unused nodes.

use crate::graph::{SparseRouter, links_of};
use crate::model::Pair;
use crate::search::auto::draft::Draft;

/// A Steiner node's own cut parts no terminals, and only stands for the cuts through it.
const STEINER_WEIGHT: f64 = 0.05;

/// The links of up to `count` ears: those that cost least for the weakness of a foot, and one for each such foot. It
/// takes O(m log n).
pub fn most_useful(draft: &Draft, count: usize) -> Vec<Pair> {
    let (graph, design) = (draft.graph, &draft.links);
    let mut router = SparseRouter::new(graph.node_count());
    let mut weakness = vec![0.0; graph.node_count()];
    for &v in &draft.members {
        router.add_source(v);
        let isolated: f64 = design.neighbours(v).iter().map(|&w| draft.link_odds(v, w)).product();
        weakness[v] = (isolated * if graph.terminal[v] { 1.0 } else { STEINER_WEIGHT }).max(1e-100);
    }
    router.settle(graph, f64::INFINITY, |_, v, cost| cost + graph.node_cost[v], |_| false);
    let (feet, mut ears) = (router.nearest_sources(), Vec::new());
    for u in 0..graph.node_count() {
        for &(v, cost) in graph.arcs(u) {
            let Some((own, other)) = feet[u].zip(feet[v]) else { continue };
            // From the weaker foot, which is no hub, so its list of neighbours is short.
            if (weakness[own], own) > (weakness[other], other) && !design.has(u, v) {
                let price = (router.distance(u) + cost + router.distance(v)) / (weakness[own] + weakness[other]);
                ears.push((price.to_bits(), own, u, v));
            }
        }
    }
    ears.sort_unstable();
    let (mut links, mut has_ear) = (Vec::new(), vec![false; graph.node_count()]);
    for (_, _, u, v) in ears.into_iter().filter(|ear| !std::mem::replace(&mut has_ear[ear.1], true)).take(count) {
        let path: Vec<usize> = router.path_back(u).into_iter().rev().chain(router.path_back(v)).collect();
        links.extend(links_of(&path));
    }
    links
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Candidates;
    use crate::model::Design;
    use crate::search::auto::move_tables::{MoveTables, SearchSpace};
    use crate::testing::tiny_problem;

    #[test]
    fn the_weak_terminal_gets_its_ear_before_a_cheaper_one_is_built() {
        let ring = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (0, 5), (0, 2), (2, 4), (0, 4), (1, 5)];
        let offers = [(3, 6, 5.0), (0, 6, 5.0), (1, 4, 4.0)];
        let links = Vec::from_iter(ring.iter().map(|&(u, v)| (u, v, 1.0)).chain(offers));
        let mut problem = tiny_problem(7, &[0, 1, 2, 3, 4, 5], &links, 2);
        problem.network.set_link_reliability(0.99);
        problem.p_min = Some(0.9999);
        let (problem, graph) = (&problem, &Candidates::new(&problem.network, false));
        let space = SearchSpace { problem, graph, tables: &MoveTables::new(problem, graph) };
        let draft = Draft::new(space, &Design::new(ring));
        assert_eq!(Design::new(most_useful(&draft, 1)).links, [(0, 6), (3, 6)]);
        assert_eq!(Design::new(most_useful(&draft, 9)).links, [(0, 6), (1, 4), (3, 6)]);
    }
}
