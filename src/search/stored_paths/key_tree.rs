//! KeyTree (Algorithm 5 of Laborde et al.): replace the key-paths that meet at a key-node by a cheaper tree.
//!
//! Of a pair's node-disjoint paths, only one passes the key-node, so any tree on the same ends will do.

use super::Workers;
use super::first_improvement::Trial;
use super::key_path::ban_all_but;
use crate::graph::{Adjacency, links_of};
use crate::model::Pair;
use crate::search::{MoveRecord, TOLERANCE};
use crate::seed::{Draw, Rng};

/// Returns whether the design became cheaper.
pub fn key_tree_search(design: &mut Adjacency, workers: &mut Workers, rng: &mut Rng, record: &mut MoveRecord) -> bool {
    let graph = workers.first().graph;
    let before = record.improvements;
    loop {
        let used: Vec<usize> = (0..graph.node_count()).filter(|&v| !graph.is_spare(design, v)).collect();
        let mut key_nodes: Vec<usize> =
            used.iter().copied().filter(|&v| !graph.terminal[v] && design.degree(v) > 2).collect();
        let Some((old, new)) = workers
            .first_improvement(&mut key_nodes, rng, record, |trial, &centre| reconnect(trial, design, &used, centre))
        else {
            return record.improvements > before;
        };
        old.into_iter().for_each(|(u, v)| design.remove(u, v));
        new.into_iter().for_each(|(u, v)| design.push(u, v));
    }
}

type Replacement = (Vec<Pair>, Vec<Pair>);

/// GeneralRecConnect: regrows the tree from its centre, attaching its ends in random order.
fn reconnect(mut trial: Trial, design: &Adjacency, used: &[usize], centre: usize) -> Option<(f64, Replacement)> {
    let (graph, router) = (trial.rerouter.graph, &mut trial.rerouter.router);
    let branches: Vec<Vec<usize>> =
        design.neighbours(centre).iter().map(|&next| design.key_path(centre, next, &graph.terminal)).collect();
    let old_cost = graph.node_cost[centre] + branches.iter().map(|branch| graph.path_cost(branch)).sum::<f64>();
    let inner: Vec<usize> = branches.iter().flat_map(|branch| &branch[..branch.len() - 1]).copied().collect();
    let mut ends: Vec<usize> = branches.iter().map(|branch| branch[branch.len() - 1]).collect();
    ends.sort_unstable();
    ends.dedup();
    if ends.contains(&centre) {
        return None;
    }
    trial.rng.shuffle(&mut ends);

    let mut tree = Adjacency::new(graph.node_count());
    let mut kept = graph.terminal.clone();
    ban_all_but(router, used, &inner);
    for &end in &ends {
        router.banned_nodes.remove(end);
        router.route(graph, &tree, centre, end, f64::INFINITY)?;
        router.banned_nodes.insert(end);
        tree.add_path(&router.path);
        kept[end] = true;
    }
    tree.prune(&kept);
    let end_cost: f64 = ends.iter().filter(|&&end| tree.degree(end) > 0).map(|&end| graph.node_cost[end]).sum();
    let saving = old_cost - (graph.design_cost(&tree) - end_cost);
    let old_links = || branches.iter().flat_map(|branch| links_of(branch)).collect();
    (saving > TOLERANCE * (old_cost + end_cost)).then(|| (saving, (old_links(), tree.links().collect())))
}
