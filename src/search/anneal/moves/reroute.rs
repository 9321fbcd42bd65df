//! Ruin and recreate: drop a few key-paths near a node, and buy back the paths that are then missing by
//! flow augmentation. It is slow, but works where near neighbours have no links or many paths are needed.

use super::near::neighbour;
use crate::model::{Pair, pair};
use crate::search::anneal::draft::Draft;
use crate::search::feasibility::Feasibility;
use crate::search::repair::Prices;
use crate::seed::{Draw, Rng};

const NOISE: f64 = 0.3;

pub fn reroute(draft: &mut Draft, feasibility: &mut Feasibility, mut node: usize, rng: &mut Rng) -> Option<()> {
    let mut forbidden: Vec<Pair> = Vec::new();
    for _ in 0..1 + rng.below(3) {
        let Some(next) = neighbour(draft, node, rng) else { break };
        if forbidden.is_empty() || rng.chance(0.3) {
            forbidden.push(pair(node, next));
        }
        let far = draft.cut(node, next);
        let near = draft.prune(node, usize::MAX);
        node = if rng.chance(0.5) { near } else { neighbour(draft, far, rng).unwrap_or(near) };
    }
    restore(draft, feasibility, Prices { forbidden: &forbidden, ..Prices::noisy(NOISE, rng) })
}

fn restore(draft: &mut Draft, feasibility: &mut Feasibility, prices: Prices) -> Option<()> {
    while let Some(demand) = feasibility.violation(&draft.links) {
        feasibility.searches += 16;
        let flow = &mut feasibility.flow;
        flow.reset(demand.u, demand.v);
        for _ in flow.grow(&draft.links, demand.paths)..demand.paths {
            let bound = (draft.budget - draft.delta) * (1.0 + prices.noise);
            for (u, v) in flow.buy_path(&draft.links, draft.graph, bound, |u, v, cost| prices.of(u, v, cost))? {
                draft.link(u, v);
            }
        }
    }
    feasibility.searches += 1;
    Some(())
}

/// A threshold needs all terminals connected, which their requirements alone may not.
pub fn join_terminals(draft: &mut Draft, feasibility: &mut Feasibility) {
    while let Some(demand) = feasibility.structure_violation(&draft.links) {
        let mut joined = draft.links.clone();
        if !crate::search::repair::satisfy(&mut joined, draft.graph, &mut feasibility.flow, demand, Prices::default()) {
            break;
        }
        joined.links().for_each(|(u, v)| _ = draft.link(u, v));
    }
    draft.commit();
}
