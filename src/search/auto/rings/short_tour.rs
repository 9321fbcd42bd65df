//! A good tour of any nodes on their direct links, from which other searches start.

use rustc_hash::FxHashMap;

use super::greedy::greedy_tour;
use super::lin_kernighan::{NEIGHBOURS, Tour};
use crate::control::Control;
use crate::graph::Candidates;
use crate::seed::Rng;

/// Every two of the nodes must have a link. It takes O(t log t), or O(t²) for nodes that are few among the terminals.
pub fn short_tour(graph: &Candidates, nodes: &[usize], control: &Control, rng: &mut Rng) -> Vec<usize> {
    let city: FxHashMap<usize, usize> = nodes.iter().enumerate().map(|(city, &node)| (node, city)).collect();
    let cost = |a: usize, b: usize| graph.cost(nodes[a], nodes[b]);
    let near = |own: usize| {
        let listed = graph.arcs(nodes[own]).iter().filter_map(|&(v, cost)| Some((*city.get(&v)?, cost)));
        let mut near: Vec<(usize, f64)> = listed.take(NEIGHBOURS).collect();
        if near.len() < NEIGHBOURS / 2 {
            near = (0..nodes.len()).filter(|&other| other != own).map(|other| (other, cost(own, other))).collect();
            near.sort_unstable_by_key(|&(other, cost)| (cost.to_bits(), other));
            near = near[..near.len().min(NEIGHBOURS)].to_vec();
        }
        near
    };
    let near = (0..nodes.len()).map(near).collect();
    let mut tour = Tour::new(greedy_tour(&near, cost, rng), near, cost);
    tour.optimise(0, rng, &control.share(0.15).recording(None));
    tour.order.iter().map(|&city| nodes[city]).collect()
}
