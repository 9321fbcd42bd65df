//! KeyPath (Algorithm 4 of Laborde et al.): replace a key-path by the shortest path between its ends
//! through its own nodes and the unused Steiner nodes.

use super::Workers;
use super::first_improvement::Trial;
use crate::graph::{Adjacency, DenseRouter};
use crate::model::pair;
use crate::search::{MoveRecord, TOLERANCE};
use crate::seed::Rng;

/// Returns whether the design became cheaper.
pub fn key_path_search(design: &mut Adjacency, workers: &mut Workers, rng: &mut Rng, record: &mut MoveRecord) -> bool {
    let graph = workers.first().graph;
    let (nothing_free, before) = (Adjacency::new(graph.node_count()), record.improvements);
    loop {
        let used: Vec<usize> = (0..graph.node_count()).filter(|&v| !graph.is_spare(design, v)).collect();
        let evaluate = |trial: Trial, path: &Vec<usize>| {
            let (router, from, to) = (&mut trial.rerouter.router, path[0], path[path.len() - 1]);
            ban_all_but(router, &used, path);
            // A direct link that the design already has is another path, and cannot count twice.
            if design.has(from, to) {
                router.banned_links.push(pair(from, to));
            }
            // The ends are paid for, but the router counts the far one.
            let old_cost = graph.path_cost(path);
            router.route(graph, &nothing_free, from, to, old_cost + graph.node_cost[to]).filter(|_| from != to)?;
            let saving = old_cost - graph.path_cost(&router.path);
            (saving > TOLERANCE * old_cost).then(|| (saving, (path.clone(), router.path.clone())))
        };
        let Some((old, new)) = workers.first_improvement(&mut design.key_paths(&graph.terminal), rng, record, evaluate)
        else {
            return record.improvements > before;
        };
        design.remove_path(&old);
        design.add_path(&new);
    }
}

pub(super) fn ban_all_but(router: &mut DenseRouter, used: &[usize], allowed: &[usize]) {
    router.clear_bans();
    for &node in used {
        router.banned_nodes.insert(node);
    }
    allowed.iter().for_each(|&node| router.banned_nodes.remove(node));
}
