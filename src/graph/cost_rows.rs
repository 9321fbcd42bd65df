//! The candidate links with a row of costs for each node.
//!
//! A large matrix takes longer to fill than a short time limit allows, so its rows are filled when they are first read.

use std::sync::OnceLock;

use super::Candidates;
use crate::model::Network;

/// Up to this many nodes, the whole matrix takes a few milliseconds.
const EAGER_NODES: usize = 1200;

#[derive(Debug)]
pub struct CostRows {
    pub graph: Candidates,
    /// Empty where the graph has the matrix.
    rows: Vec<OnceLock<Vec<f64>>>,
}

impl CostRows {
    pub fn new(network: &Network) -> Self {
        let count = network.nodes.len();
        let is_eager = count <= EAGER_NODES;
        Self {
            graph: Candidates::new(network, is_eager),
            rows: vec![OnceLock::new(); if is_eager { 0 } else { count }],
        }
    }

    /// The costs from one node to all, infinite where there is no link.
    #[inline]
    pub fn row(&self, u: usize) -> &[f64] {
        self.rows.get(u).map_or_else(|| self.graph.row(u), |row| row.get_or_init(|| self.fill(u)))
    }

    #[inline]
    pub fn cost(&self, u: usize, v: usize) -> f64 {
        if self.rows.is_empty() { self.graph.cost(u, v) } else { self.row(u)[v] }
    }

    #[cold]
    fn fill(&self, u: usize) -> Vec<f64> {
        if self.graph.truncated {
            return (0..self.rows.len()).map(|v| self.graph.cost(u, v)).collect();
        }
        let mut row = vec![f64::INFINITY; self.rows.len()];
        self.graph.arcs(u).iter().for_each(|&(v, cost)| row[v] = cost);
        row
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::{Kind, Recipe};

    #[test]
    fn rows_that_are_filled_late_hold_the_networks_costs() {
        for kind in [Kind::Points, Kind::Grid] {
            let network = Recipe { kind, nodes: EAGER_NODES + 25, ..Default::default() }.generate().unwrap().network;
            let costs = CostRows::new(&network);
            for u in [0, 613, EAGER_NODES + 24] {
                let cost = |v| network.link(u, v).map_or(f64::INFINITY, |link| link.cost);
                assert_eq!(costs.row(u), Vec::from_iter((0..network.nodes.len()).map(cost)));
            }
            assert_eq!(costs.rows.iter().filter_map(OnceLock::get).count(), 3);
        }
    }
}
