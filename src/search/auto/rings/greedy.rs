//! The first tour: the cheapest links between near cities that form paths, and then those paths one after another.

use petgraph::unionfind::UnionFind;

use super::lin_kernighan::Near;
use crate::graph::Adjacency;
use crate::seed::{Draw, Rng};

const NOISE: f64 = 0.05;
/// The costs to read in all for joining the paths. Beyond that, each looks at only some of the others.
const JOINING_WORK: usize = 30_000_000;

/// In O(t log t).
pub fn greedy_tour(near: &Near, cost: impl Fn(usize, usize) -> f64, rng: &mut Rng) -> Vec<usize> {
    let count = near.len();
    let arcs = near.iter().enumerate().flat_map(|(u, own)| own.iter().map(move |&(v, cost)| (u, v, cost)));
    let mut links: Vec<(u64, u32, u32)> =
        arcs.map(|(u, v, cost)| ((cost * (1.0 + NOISE * rng.unit())).to_bits(), u as u32, v as u32)).collect();
    links.sort_unstable();
    let (mut paths, mut groups) = (Adjacency::new(count), UnionFind::new(count));
    for (u, v) in links.into_iter().map(|(_, u, v)| (u as usize, v as usize)) {
        if paths.degree(u) < 2 && paths.degree(v) < 2 && groups.union(u, v) {
            paths.push(u, v);
        }
    }
    let mut ends: Vec<usize> = (0..count).filter(|&city| paths.degree(city) < 2).collect();
    let looked_at = (2 * JOINING_WORK / ends.len()).max(1);
    let (mut order, mut is_visited) = (Vec::with_capacity(count), vec![false; count]);
    let mut next = rng.pick(&ends);
    while let Some(city) = next {
        order.push(city);
        is_visited[city] = true;
        next = paths.neighbours(city).iter().copied().find(|&other| !is_visited[other]).or_else(|| {
            let last = ends.split_off(ends.len().saturating_sub(looked_at + 2));
            let first = ends.len();
            ends.extend(last.into_iter().filter(|&end| !is_visited[end]));
            ends[first..].iter().copied().min_by_key(|&end| cost(city, end).to_bits()).or_else(|| {
                ends.retain(|&end| !is_visited[end]);
                ends.last().copied()
            })
        });
    }
    order
}
