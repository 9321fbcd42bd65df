//! A ring is one cycle that holds every terminal, and no other link.

use super::graph::{FAR, Graph};
use crate::model::Network;

pub fn fault(network: &Network, graph: &Graph) -> Option<String> {
    let on_ring: Vec<usize> =
        (0..graph.node_count()).filter(|&v| network.nodes[v].terminal || graph.degree(v) > 0).collect();
    if let Some(&v) = on_ring.iter().find(|&&v| graph.degree(v) != 2) {
        return Some(format!("node {} has {} links, but on a ring it needs 2", network.label(v), graph.degree(v)));
    }
    let distance = graph.distances(*on_ring.first()?, FAR, |_| true);
    let apart = on_ring.iter().find(|&&v| distance[v] == FAR)?;
    Some(format!("nodes {} and {} are on different rings", network.label(on_ring[0]), network.label(*apart)))
}
