//! The links that join the existing network's pieces and the sites that it misses.

use petgraph::unionfind::UnionFind;

use super::ground::{Addition, Ground};
use crate::graph::{Candidates, SparseRouter};
use crate::model::{Pair, pair};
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

/// Finds the links that lists of near nodes leave out.
#[derive(Debug, Default)]
pub struct FarLinks {
    /// The costs read so far. Once they are many, only a sample of each side is read.
    work: usize,
}

impl FarLinks {
    const FULL_WORK: usize = 10_000_000;

    /// A short link from the first side to the second, by turns to the nearest node across.
    pub fn between(
        &mut self,
        graph: &Candidates,
        inside: &[usize],
        outside: &[usize],
        is_new: impl Fn(usize, usize) -> bool,
    ) -> Option<Pair> {
        let stride = 1 + self.work / Self::FULL_WORK;
        let mut nearest = |from: usize, side: &[usize]| {
            let mut among = |stride: usize| {
                self.work += side.len() / stride;
                let links = side.iter().step_by(stride).map(|&v| (graph.cost(from, v), v));
                let open = links.filter(|&(cost, v)| cost.is_finite() && v != from && is_new(from, v));
                open.min_by_key(|&(cost, v)| (cost.to_bits(), v)).map(|link| link.1)
            };
            among(if side.len() < 1000 { 1 } else { stride }).or_else(|| among(1))
        };
        let mut starts = inside.iter().filter(|_| graph.truncated);
        let (first, mut v) = starts.find_map(|&u| Some((u, nearest(u, outside)?)))?;
        let mut u = nearest(v, inside).unwrap_or(first);
        v = nearest(u, outside).unwrap_or(v);
        u = nearest(v, inside).unwrap_or(u);
        Some((u, v))
    }
}
