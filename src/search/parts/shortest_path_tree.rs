//! The shortest-path heuristic (Takahashi and Matsuyama, 1980).

use crate::graph::{Candidates, SparseRouter};

/// Adds to `chosen` the nearest missing terminal with its path, until none is missing or in reach.
pub fn attach_terminals(
    graph: &Candidates,
    router: &mut SparseRouter,
    chosen: &mut [bool],
    price: impl Fn(usize, usize, f64) -> f64,
) {
    router.reset();
    (0..chosen.len()).filter(|&v| chosen[v]).for_each(|v| router.add_source(v));
    let mut missing = graph.terminals.iter().filter(|&&v| !chosen[v]).count();
    while missing > 0
        && let Some(terminal) = router.settle(
            graph,
            f64::INFINITY,
            |u, v, cost| price(u, v, cost) + graph.node_cost[v],
            |v| graph.terminal[v] && !chosen[v],
        )
    {
        missing -= 1;
        for node in router.path_back(terminal) {
            if !std::mem::replace(&mut chosen[node], true) {
                router.add_source(node);
            }
        }
    }
}
