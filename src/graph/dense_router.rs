//! Dijkstra's algorithm on a cost matrix, where the links of a design cost nothing.
//!
//! Free links are followed breadth-first, and most searches end there. Matrix rows are scanned, with
//! vector instructions, only when the free links run out.

use multiversion::multiversion;

use super::{Adjacency, Candidates, Marks};
use crate::model::{Pair, pair};

const BOUGHT: usize = usize::MAX;

#[derive(Debug, Clone)]
pub struct DenseRouter {
    /// Nodes that a path may not enter. The source is exempt.
    pub banned_nodes: Marks,
    pub banned_links: Vec<Pair>,
    /// The last path found, from source to target.
    pub path: Vec<usize>,
    /// Whether that path uses only free links.
    pub path_is_free: bool,
    seen: Marks,
    settled: Vec<usize>,
    distance: Vec<f64>,
    /// The node before, where the last link is free.
    previous: Vec<usize>,
    reach: Vec<f64>,
    /// What settling a node adds to `reach`: its cost, or infinity once it is settled or banned.
    entry: Vec<f64>,
    row: Vec<f64>,
}

impl DenseRouter {
    pub fn new(node_count: usize) -> Self {
        let (marks, zeros) = (Marks::new(node_count), vec![0.0; node_count]);
        Self {
            banned_nodes: marks.clone(),
            banned_links: Vec::new(),
            path: Vec::new(),
            path_is_free: false,
            seen: marks,
            settled: Vec::new(),
            distance: zeros.clone(),
            previous: vec![0; node_count],
            reach: zeros.clone(),
            entry: zeros.clone(),
            row: zeros,
        }
    }

    pub fn clear_bans(&mut self) {
        self.banned_nodes.clear();
        self.banned_links.clear();
    }

    /// Makes the next path node-disjoint from this one.
    #[inline]
    pub fn ban_path(&mut self, path: &[usize]) {
        if let [u, v] = *path {
            self.banned_links.push(pair(u, v));
        }
        for &node in &path[1..path.len() - 1] {
            self.banned_nodes.insert(node);
        }
    }

    /// The cost of the cheapest path, if it is below `bound`. The path is left in `self.path`.
    pub fn route(&mut self, graph: &Candidates, free: &Adjacency, from: usize, to: usize, bound: f64) -> Option<f64> {
        self.seen.clear();
        self.settled.clear();
        let (mut start, mut distance, mut scanned) = (from, 0.0, 0);
        while distance < bound {
            if self.flood(free, start, distance, to) {
                self.trace(graph, from, to);
                self.path_is_free = scanned == 0;
                return Some(distance);
            }
            if bound <= f64::MIN_POSITIVE {
                break;
            }
            if scanned == 0 {
                self.prepare_scans(graph, free);
            }
            (start, distance) = self.scan(graph, scanned);
            scanned = self.settled.len();
        }
        None
    }

    /// Settles everything that free links reach from `start`. Returns whether that includes `to`.
    #[inline]
    fn flood(&mut self, free: &Adjacency, start: usize, distance: f64, to: usize) -> bool {
        let mut next = self.settled.len();
        self.seen.insert(start);
        self.settled.push(start);
        self.previous[start] = BOUGHT;
        while let Some(&u) = self.settled.get(next) {
            next += 1;
            self.distance[u] = distance;
            let has_bans = self.has_banned_link(u);
            for &v in free.neighbours(u) {
                if self.seen.contains(v) || self.banned_nodes.contains(v) || has_bans && self.is_banned(u, v) {
                    continue;
                }
                self.seen.insert(v);
                self.settled.push(v);
                self.previous[v] = u;
                if v == to {
                    return true;
                }
            }
            if u == to {
                return true;
            }
        }
        false
    }

    #[inline]
    fn has_banned_link(&self, node: usize) -> bool {
        self.banned_links.iter().any(|&(u, v)| u == node || v == node)
    }

    fn is_banned(&self, u: usize, v: usize) -> bool {
        self.banned_links.contains(&pair(u, v))
    }

    fn prepare_scans(&mut self, graph: &Candidates, free: &Adjacency) {
        self.reach.fill(f64::INFINITY);
        for (v, entry) in self.entry.iter_mut().enumerate() {
            let paid = graph.node_cost[v] == 0.0 || free.degree(v) > 0;
            *entry = if self.banned_nodes.contains(v) {
                f64::INFINITY
            } else if paid {
                0.0
            } else {
                graph.node_cost[v]
            };
        }
    }

    /// Relaxes the rows of the nodes settled since `first`, and returns the nearest open node.
    fn scan(&mut self, graph: &Candidates, first: usize) -> (usize, f64) {
        for place in first..self.settled.len() {
            let u = self.settled[place];
            self.entry[u] = f64::INFINITY;
            if self.has_banned_link(u) {
                self.row.copy_from_slice(graph.row(u));
                for &(a, b) in self.banned_links.iter().filter(|&&(a, b)| a == u || b == u) {
                    self.row[a ^ b ^ u] = f64::INFINITY;
                }
                relax(&mut self.reach, &self.row, self.distance[u]);
            } else {
                relax(&mut self.reach, graph.row(u), self.distance[u]);
            }
        }
        nearest(&self.reach, &self.entry)
    }

    /// The scans keep no predecessors, so a bought link is found again by its exact sum.
    fn trace(&mut self, graph: &Candidates, from: usize, to: usize) {
        self.path.clear();
        self.path.push(to);
        let mut node = to;
        while node != from {
            let offered =
                |&&u: &&usize| self.distance[u] + graph.cost(node, u) == self.reach[node] && !self.is_banned(u, node);
            node = match self.previous[node] {
                BOUGHT => *self.settled.iter().find(offered).unwrap_or(&from),
                before => before,
            };
            self.path.push(node);
        }
        self.path.reverse();
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn relax(reach: &mut [f64], row: &[f64], distance: f64) {
    for (best, cost) in reach.iter_mut().zip(row) {
        let offer = distance + cost;
        *best = if offer < *best { offer } else { *best };
    }
}

/// The first place with the least sum. The sums are not negative, so they compare as integers.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn nearest(reach: &[f64], entry: &[f64]) -> (usize, f64) {
    let sums = || reach.iter().zip(entry).map(|(a, b)| (a + b).to_bits() as i64);
    let least = sums().fold(i64::MAX, i64::min);
    let place =
        sums().enumerate().fold(usize::MAX, |first, (v, sum)| first.min(if sum == least { v } else { usize::MAX }));
    (place, f64::from_bits(least as u64))
}
