//! Steiner node insertion (Minoux, 1990), priced on the node's few nearest neighbours in the tree.

use super::batch::Change;
use crate::graph::Candidates;
use crate::search::parts::Tree;

const NEIGHBOURS: usize = 6;

/// One node more, if that makes the spanning tree of the tree's nodes cheaper.
pub fn with_node(tree: &Tree, graph: &Candidates, node: usize) -> Option<Change> {
    let near: Vec<(usize, f64)> =
        graph.arcs(node).iter().copied().filter(|arc| tree.holds[arc.0]).take(NEIGHBOURS).collect();
    if near.len() < 3 {
        return None;
    }
    // Only the dearest link between two neighbours can drop out, so those links stand for the tree.
    let mut cost = [[0.0; NEIGHBOURS + 1]; NEIGHBOURS + 1];
    for (a, &(u, own)) in near.iter().enumerate() {
        (cost[a][near.len()], cost[near.len()][a]) = (own, own);
        for (b, &(v, _)) in near[..a].iter().enumerate() {
            cost[a][b] = tree.bottleneck(u, v);
            cost[b][a] = cost[a][b];
        }
    }
    (spanning_cost(&cost, near.len() + 1) + graph.node_cost[node] < spanning_cost(&cost, near.len())).then(|| Change {
        added: vec![node],
        removed: Vec::new(),
        ends: near.iter().map(|arc| arc.0).collect(),
    })
}

/// Prim's algorithm on the first `count` rows.
fn spanning_cost(cost: &[[f64; NEIGHBOURS + 1]], count: usize) -> f64 {
    let (mut reach, mut open, mut total) = (cost[0], (1u32 << count) - 2, 0.0);
    while let Some(next) = (1..count).filter(|v| open >> v & 1 == 1).min_by_key(|&v| reach[v].to_bits()) {
        open &= !(1 << next);
        total += reach[next];
        reach = std::array::from_fn(|v| reach[v].min(cost[next][v]));
    }
    total
}
