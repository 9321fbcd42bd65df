//! SwapKeyPath (Algorithm 3 of Laborde et al.): drop a key-path, and reroute the paths that used it.

use super::Rerouter;
use super::first_improvement::{Neighbourhood, Trial};
use super::obstacles::{is_hopeless_at_first, is_hopeless_by_now};
use super::routes::{Patch, Routes};
use crate::graph::Candidates;
use crate::search::parts::TOLERANCE;
use crate::seed::Rng;

pub struct SwapKeyPath<'a>(pub &'a mut Routes);

impl Neighbourhood for SwapKeyPath<'_> {
    type Neighbour = Vec<usize>;
    type Change = Patch;

    fn neighbours(&mut self, graph: &Candidates) -> Vec<Vec<usize>> {
        self.0.design.key_paths(&graph.terminal)
    }

    fn evaluate(&self, mut trial: Trial, key_path: &Vec<usize>) -> Option<(f64, Patch)> {
        find_substitute(trial.rerouter, self.0, key_path, true, &mut trial.rng, trial.is_moot)
    }

    fn apply(&mut self, patch: Patch) {
        self.0.apply(&patch);
    }
}

/// FindSubstituteKeyPath: restores the short pairs in random order by shortest paths, on which the
/// design's links are free, and gives up once that costs as much as the key-path did.
pub fn find_substitute(
    rerouter: &mut Rerouter,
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
    // `grasp-tree` goes on with the same generator, so it must make every draw.
    let may_skip = forbid && is_complete;
    rerouter.begin(routes, key_path);
    if may_skip && is_hopeless_at_first(rerouter, routes, key_path, old_cost) {
        return None;
    }
    rerouter.vacate_broken(routes);
    while let Some(pair) = rerouter.short.pick(rng) {
        rerouter.ban_own_paths(routes, pair);
        if forbid {
            rerouter.router.ban_path(key_path);
        }
        let (from, to) = rerouter.short.ends(pair);
        let bound = if is_complete { budget - rerouter.spent } else { f64::INFINITY };
        match rerouter.router.route(&mut rerouter.design, from, to, bound) {
            Some(cost) if rerouter.spent + cost < budget && !is_moot() => {
                let (path, is_free) = (std::mem::take(&mut rerouter.router.path), rerouter.router.path_is_free);
                rerouter.accept(routes, pair, &path, is_free);
                rerouter.router.path = path;
                if may_skip && !is_free {
                    if is_hopeless_by_now(rerouter, routes, key_path, old_cost) {
                        return None;
                    }
                    rerouter.obstacles.remember(key_path, (from, to));
                }
            }
            None if !is_complete && rerouter.short.start_over(pair) => {}
            _ => {
                rerouter.obstacles.remember(key_path, (from, to));
                return None;
            }
        }
    }
    (rerouter.spent < budget).then(|| (old_cost - rerouter.spent, rerouter.patch(routes)))
}
