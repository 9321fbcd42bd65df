//! The nodes by their nearest terminal, and the shortest paths between terminals whose cells touch (Mehlhorn, 1988).

use rustc_hash::FxHashMap;

use crate::graph::{Candidates, SparseRouter};
use crate::model::Pair;

const NONE: usize = usize::MAX;

/// The cheapest way from one cell's terminal straight into another cell, and on to that one's.
#[derive(Debug, Clone, Copy)]
pub struct Crossing {
    /// Cells are numbered as the terminals are ordered.
    pub cells: Pair,
    pub cost: f64,
    link: (usize, usize),
}

#[derive(Debug)]
pub struct Cells {
    router: SparseRouter,
    cell: Vec<usize>,
    /// Cheapest first.
    pub crossings: Vec<Crossing>,
}

impl Cells {
    /// It takes O(m log n).
    pub fn new(graph: &Candidates) -> Self {
        let (mut router, mut number_of) = (SparseRouter::new(graph.node_count()), vec![NONE; graph.node_count()]);
        for (number, &terminal) in graph.terminals.iter().enumerate() {
            router.add_source(terminal);
            number_of[terminal] = number;
        }
        router.settle(graph, f64::INFINITY, |_, v, cost| cost + graph.node_cost[v], |_| false);
        let cell: Vec<usize> = router.nearest_sources().iter().map(|own| own.map_or(NONE, |v| number_of[v])).collect();
        let mut cheapest: FxHashMap<Pair, Crossing> = FxHashMap::default();
        for u in 0..graph.node_count() {
            for &(v, cost) in graph.arcs(u).iter().filter(|arc| cell[u] < cell[arc.0] && cell[arc.0] != NONE) {
                let own = Crossing {
                    cells: (cell[u], cell[v]),
                    cost: router.distance(u) + cost + router.distance(v),
                    link: (u, v),
                };
                let known = cheapest.entry(own.cells).or_insert(own);
                *known = if own.cost < known.cost { own } else { *known };
            }
        }
        let mut crossings: Vec<Crossing> = cheapest.into_values().collect();
        crossings.sort_unstable_by_key(|crossing| (crossing.cost.to_bits(), crossing.cells));
        Self { router, cell, crossings }
    }

    /// `None` for a node that reaches no terminal.
    pub fn of(&self, node: usize) -> Option<usize> {
        Some(self.cell[node]).filter(|&cell| cell != NONE)
    }

    pub fn path(&self, crossing: &Crossing) -> Vec<usize> {
        let (u, v) = crossing.link;
        self.router.path_back(u).into_iter().rev().chain(self.router.path_back(v)).collect()
    }
}
