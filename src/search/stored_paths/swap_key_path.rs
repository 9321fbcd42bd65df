//! SwapKeyPath (Algorithm 3 of Laborde et al.): drop a key-path, and reroute the paths that used it.

use super::Workers;
use super::first_improvement::Trial;
use super::routes::{Patch, Routes};
use crate::search::{MoveRecord, TOLERANCE};
use crate::seed::Rng;

pub fn swap_key_path_search(routes: &mut Routes, workers: &mut Workers, rng: &mut Rng, record: &mut MoveRecord) {
    let terminal = &workers.first().graph.terminal;
    loop {
        let mut key_paths = routes.design.key_paths(terminal);
        let evaluate = |Trial { rerouter, mut rng, is_moot }: Trial, path: &Vec<usize>| {
            find_substitute(rerouter, routes, path, true, &mut rng, is_moot)
        };
        let Some(patch) = workers.first_improvement(&mut key_paths, rng, record, evaluate) else { return };
        routes.apply(&patch);
    }
}

/// FindSubstituteKeyPath: restores the short pairs in random order by shortest paths, on which the
/// design's links are free, and gives up once that costs as much as the key-path did.
pub fn find_substitute(
    rerouter: &mut super::Rerouter,
    routes: &Routes,
    key_path: &[usize],
    forbid: bool,
    rng: &mut Rng,
    is_moot: &dyn Fn() -> bool,
) -> Option<(f64, Patch)> {
    let graph = rerouter.graph;
    let old_cost = graph.path_cost(key_path);
    let budget = old_cost * (1.0 - TOLERANCE);
    // In a sparse graph, a search must run on to tell a dear path from none.
    let is_complete = graph.network.is_complete();
    rerouter.begin(routes, key_path);
    while let Some(pair) = rerouter.random_short_pair(rng) {
        rerouter.ban_own_paths(routes, pair);
        if forbid {
            rerouter.router.ban_path(key_path);
        }
        let (from, to) = rerouter.pairs.demands[pair].ends();
        let bound = if is_complete { budget - rerouter.spent } else { f64::INFINITY };
        match rerouter.router.route(graph, &rerouter.design, from, to, bound) {
            Some(cost) if rerouter.spent + cost < budget && !is_moot() => {
                let path = std::mem::take(&mut rerouter.router.path);
                rerouter.accept(routes, pair, &path, rerouter.router.path_is_free);
                rerouter.router.path = path;
            }
            None if !is_complete && rerouter.start_over(pair) => {}
            _ => return None,
        }
    }
    (rerouter.spent < budget).then(|| (old_cost - rerouter.spent, rerouter.patch(routes, key_path)))
}
