//! The first routing. Where many pairs share a hop limit, good designs lead through a few hubs, and rerouting
//! some pairs never moves a hub. So the hubs are searched for here, by whole constructions.

use super::routing::{Paths, Routing};
use crate::control::Control;
use crate::error::Result;
use crate::graph::Candidates;
use crate::model::{Demand, Problem};
use crate::search::parts::Prices;
use crate::seed::{Draw, Rng};

pub struct Start<'a> {
    pub routing: Routing<'a>,
    pub paths: Vec<Paths>,
}

/// The cheapest of one plain construction and up to `tries` around hubs.
pub fn cheapest<'a>(
    problem: &'a Problem,
    graph: &'a Candidates,
    demands: &[Demand],
    tries: u64,
    control: &Control,
    rng: &mut Rng,
) -> Result<Start<'a>> {
    let mut best = construct(problem, graph, demands, &[], rng)?;
    let (mut hubs, mut hubs_cost) = (Vec::new(), f64::INFINITY);
    for _ in (0..tries).take_while(|_| !control.should_stop()) {
        let changed = changed_hubs(&hubs, graph.node_count(), rng);
        let start = construct(problem, graph, demands, &changed, rng)?;
        if start.routing.cost < hubs_cost * (1.0 + 0.03 * rng.unit()) {
            (hubs, hubs_cost) = (changed, start.routing.cost);
        }
        if start.routing.cost < best.routing.cost {
            best = start;
        }
    }
    Ok(best)
}

/// One hub more, one fewer, or one replaced.
fn changed_hubs(hubs: &[usize], nodes: usize, rng: &mut Rng) -> Vec<usize> {
    let (mut hubs, change, node) = (hubs.to_vec(), rng.below(4), rng.below(nodes));
    hubs.retain(|&hub| hub != node);
    if change == 0 || hubs.is_empty() {
        hubs.insert(rng.below(hubs.len() + 1), node);
    } else if change == 1 && hubs.len() > 1 {
        hubs.remove(rng.below(hubs.len()));
    } else {
        let place = rng.below(hubs.len());
        hubs[place] = node;
    }
    hubs
}

/// Routes the first hub's demands, then the next one's, and so on. Links that touch no hub seem dearer.
fn construct<'a>(
    problem: &'a Problem,
    graph: &'a Candidates,
    demands: &[Demand],
    hubs: &[usize],
    rng: &mut Rng,
) -> Result<Start<'a>> {
    let mut routing = Routing::new(problem, graph);
    routing.upgrade_markup = if rng.chance(0.5) { 1.0 } else { 100.0 };
    routing.hubs = hubs.to_vec();
    let mut order: Vec<usize> = (0..demands.len()).collect();
    rng.shuffle(&mut order);
    let rank = |node: usize| hubs.iter().position(|&hub| hub == node).unwrap_or(hubs.len());
    order.sort_by_key(|&index| {
        let (a, b) = (rank(demands[index].u), rank(demands[index].v));
        (a.max(b) == hubs.len(), a.min(b))
    });
    let mut paths = vec![Paths::new(); demands.len()];
    for index in order {
        paths[index] = routing
            .route(demands[index], Prices::noisy(0.2, rng), false)
            .map_or_else(|| routing.any_paths(demands[index]), Ok)?;
        routing.book(&paths[index], true);
    }
    routing.hubs.clear();
    Ok(Start { routing, paths })
}
