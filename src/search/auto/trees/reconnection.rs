//! Key-path exchange and key-node elimination (Verhoeven, Severens and Aarts, 1996; Uchoa and Werneck, 2012):
//! take a part out of the tree, and join the pieces by shortest paths.

use super::batch::Change;
use crate::graph::{Candidates, SparseRouter};
use crate::search::parts::{TOLERANCE, Tree};

/// In a large tree a piece searches only from its nodes next to the gap in the tree's order: so many that a pass has
/// about `PASS_SOURCES`, and at least `FEWEST_SOURCES`.
const PASS_SOURCES: usize = 2_000_000;
const FEWEST_SOURCES: usize = 60;

/// A cheaper tree, without the key-path above `node` or without `node` itself.
pub fn cheaper_around(tree: &Tree, graph: &Candidates, router: &mut SparseRouter, node: usize) -> Option<Change> {
    let is_key = graph.terminal[node] || tree.links.degree(node) > 2;
    if !is_key || node == tree.order[0] {
        return None;
    }
    let upward = tree.links.key_path(node, tree.parent[node], &graph.terminal);
    let top = upward[upward.len() - 2];
    let mut removed = upward[1..upward.len() - 1].to_vec();
    let mut saved = graph.path_cost(&upward);
    let exchanged = rejoin(tree, graph, router, top, &[node], &removed, saved);
    if exchanged.is_some() || graph.terminal[node] {
        return exchanged;
    }
    let mut lower_ends = Vec::new();
    for &child in tree.links.neighbours(node).iter().filter(|&&next| next != tree.parent[node]) {
        let path = tree.links.key_path(node, child, &graph.terminal);
        saved += graph.path_cost(&path);
        removed.extend(&path[..path.len() - 1]);
        lower_ends.push(path[path.len() - 1]);
    }
    rejoin(tree, graph, router, top, &lower_ends, &removed, saved + graph.node_cost[node])
}

/// The pieces are the subtrees of `lower_ends`, and all that is not below `top`. The smallest group of
/// pieces searches for the nearest other one, so the work depends on the small pieces alone.
fn rejoin(
    tree: &Tree,
    graph: &Candidates,
    router: &mut SparseRouter,
    top: usize,
    lower_ends: &[usize],
    removed: &[usize],
    saved: f64,
) -> Option<Change> {
    if saved == 0.0 {
        return None;
    }
    let upper = lower_ends.len();
    let stretches = |piece: usize| match lower_ends.get(piece) {
        Some(&end) => [&tree.order[tree.rank[end]..][..tree.size[end]], &[]],
        None => [&tree.order[..tree.rank[top]], &tree.order[tree.rank[top] + tree.size[top]..]],
    };
    let most = (PASS_SOURCES / tree.order.len()).max(FEWEST_SOURCES);
    let sources = |piece: usize| match stretches(piece) {
        [below, _] if piece < upper => [&below[..below.len().min(most)], &[]],
        [before, after] => [&before[before.len().saturating_sub(most)..], &after[..after.len().min(most)]],
    };
    let mut ends = [lower_ends, &[tree.parent[top]]].concat();
    let mut group: Vec<usize> = (0..=upper).collect();
    let (mut bought, mut budget): (Vec<(usize, usize)>, f64) = (Vec::new(), saved * (1.0 - TOLERANCE));
    for _ in 0..upper {
        let pieces = |own: usize| group.iter().enumerate().filter(move |entry| *entry.1 == own).map(|entry| entry.0);
        let own = group
            .iter()
            .copied()
            .min_by_key(|&own| pieces(own).flat_map(stretches).map(<[usize]>::len).sum::<usize>())?;
        let group_of = |v: usize| {
            let piece = if !tree.holds[v] {
                None
            } else if tree.is_below(v, top) {
                lower_ends.iter().position(|&end| tree.is_below(v, end))
            } else {
                Some(upper)
            };
            piece.or_else(|| bought.iter().find(|entry| entry.0 == v).map(|entry| entry.1)).map(|piece| group[piece])
        };
        router.reset();
        let own_nodes = pieces(own)
            .flat_map(sources)
            .flatten()
            .copied()
            .chain(bought.iter().filter(|entry| group[entry.1] == own).map(|entry| entry.0));
        own_nodes.for_each(|v| router.add_source(v));
        let price = |_, v: usize, cost: f64| {
            // The group's nodes that are no sources are no way on either, and would be bought again.
            if most < tree.order.len() && tree.holds[v] && group_of(v) == Some(own) {
                f64::INFINITY
            } else if graph.node_cost[v] > 0.0 && group_of(v).is_none() {
                cost + graph.node_cost[v]
            } else {
                cost
            }
        };
        let end = router.settle(graph, budget, price, |v| group_of(v).is_some_and(|other| other != own))?;
        let (other, path) = (group_of(end)?, router.path_back(end));
        budget -= router.distance(end);
        ends.extend([end, path[path.len() - 1]].into_iter().filter(|&v| tree.holds[v]));
        bought.extend(path[1..path.len() - 1].iter().map(|&v| (v, own)));
        group.iter_mut().filter(|member| **member == other).for_each(|member| *member = own);
    }
    Some(Change { added: bought.into_iter().map(|entry| entry.0).collect(), removed: removed.to_vec(), ends })
}
