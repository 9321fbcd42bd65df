//! The links that join the existing network's pieces and the sites that it misses.

use petgraph::unionfind::UnionFind;

use super::far_links::FarLinks;
use super::ground::{Addition, Ground};
use crate::graph::SparseRouter;
use crate::model::pair;
use crate::seed::{Draw, Rng};

/// The shortest-path heuristic, in O(m log n) in practice. `None` if the candidates do not allow it.
pub fn join(ground: &Ground) -> Option<Addition> {
    let (graph, count) = (ground.graph, ground.graph.node_count());
    let (mut router, mut is_joined, mut links) = (SparseRouter::new(count), vec![false; count], Vec::new());
    let mut missing = (0..count).filter(|&v| ground.levels[v] > 0).count();
    let (mut reached, mut far_links) = (ground.roots.clone(), FarLinks::default());
    loop {
        while let Some(node) = reached.pop() {
            if !std::mem::replace(&mut is_joined[node], true) {
                missing -= usize::from(ground.levels[node] > 0);
                router.add_source(node);
                reached.extend(ground.existing.neighbours(node));
            }
        }
        if missing == 0 {
            return Some(ground.addition(links));
        }
        let is_wanted = |v: usize| ground.levels[v] > 0 && !is_joined[v];
        let price = |_, v: usize, cost: f64| cost + graph.entry_cost(&ground.existing, v);
        reached = match router.settle(graph, f64::INFINITY, price, is_wanted) {
            Some(terminal) => router.path_back(terminal),
            None => {
                let (wanted, joined): (Vec<usize>, Vec<usize>) =
                    (0..count).filter(|&v| is_wanted(v) || is_joined[v]).partition(|&v| is_wanted(v));
                let (u, v) = far_links.between(graph, &joined, &wanted, |_, _| true)?;
                vec![u, v]
            }
        };
        links.extend(reached.windows(2).map(|ends| pair(ends[0], ends[1])));
    }
}

/// A random part of a design's new links that just joins what the whole design joins.
pub fn random_joining(ground: &Ground, design: &Addition, rng: &mut Rng) -> Addition {
    let (mut pieces, mut links) = (UnionFind::new(ground.graph.node_count()), design.links.clone());
    let among_roots = ground.roots.windows(2).map(|two| (two[0], two[1]));
    ground.existing.links().chain(among_roots).for_each(|(u, v)| _ = pieces.union(u, v));
    rng.shuffle(&mut links);
    ground.addition(links.into_iter().filter(|&(u, v)| pieces.union(u, v)))
}
