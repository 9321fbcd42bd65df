//! The randomised construction: a random short pair gets a random path from a candidate list, on
//! which the links already bought cost nothing. Algorithm 2 of Laborde et al., Figure 2 of Cancela et al.

use super::Rerouter;
use super::routes::Routes;
use crate::control::Control;
use crate::error::{NoDesign, Result};
use crate::graph::{DisjointPaths, Yen};
use crate::model::Disjoint;
use crate::search::baselines::first_design::{construction_control, unfinished};
use crate::search::parts::{Prices, satisfy};
use crate::seed::{Draw, Rng};

#[derive(Debug, Clone, Copy)]
pub enum CandidateList {
    /// Yen's k shortest paths.
    Shortest(usize),
    /// The shortest path, the shortest that is disjoint from it, and so on.
    Disjoint(usize),
}

/// The share of the time left after which each pair takes its shortest path, so as to finish in time.
const UNHURRIED_SHARE: f64 = 0.5;
/// The clock is read once for so many pairs that are opened.
const CLOCK_PAIRS: usize = 4096;

pub fn construct(rerouter: &mut Rerouter, list: CandidateList, rng: &mut Rng, control: &Control) -> Result<Routes> {
    let (graph, pairs) = (rerouter.graph, rerouter.pairs);
    let (unhurried, own_control) = (control.share(UNHURRIED_SHARE), construction_control(control)?);
    let mut routes = Routes::new(graph.node_count(), pairs.slot_count(), control);
    rerouter.router.heed(&own_control);
    rerouter.begin(&routes, &[]);
    for first in (0..pairs.count()).step_by(CLOCK_PAIRS) {
        if own_control.should_stop() {
            return Err(unfinished());
        }
        rerouter.short.open_empty(first..pairs.count().min(first + CLOCK_PAIRS));
    }
    let (mut yen, mut disjoint) = (Yen::default(), Vec::<Vec<usize>>::new());
    let mut hurried = false;
    while let Some(pair) = rerouter.short.pick(rng) {
        hurried = hurried || unhurried.should_stop();
        let ends = rerouter.short.ends(pair);
        rerouter.ban_own_paths(&routes, pair);
        // Drawing the rank first spares the paths behind it. A list that falls short is drawn from again.
        let (CandidateList::Shortest(k) | CandidateList::Disjoint(k)) = list;
        let rank = if hurried { 0 } else { rng.below(k) };
        let length = match list {
            CandidateList::Shortest(_) => yen.search(&mut rerouter.router, &mut rerouter.design, ends, rank + 1),
            CandidateList::Disjoint(_) => disjoint_list(rerouter, ends, rank + 1, &mut disjoint),
        };
        if rerouter.router.is_stopped() {
            return Err(unfinished());
        } else if length > 0 {
            let rank = if rank < length { rank } else { rng.below(length) };
            let path = if matches!(list, CandidateList::Shortest(_)) { yen.path(rank) } else { &disjoint[rank] };
            rerouter.accept(&routes, pair, path, false);
        } else if !rerouter.short.start_over(pair) {
            route_by_flow(rerouter, &routes, pair, &own_control)?;
        }
    }
    rerouter.router.heed(control);
    routes.apply(&rerouter.patch(&routes));
    Ok(routes)
}

fn disjoint_list(
    rerouter: &mut Rerouter,
    (from, to): (usize, usize),
    wanted: usize,
    paths: &mut Vec<Vec<usize>>,
) -> usize {
    paths.clear();
    while paths.len() < wanted && rerouter.router.route(&mut rerouter.design, from, to, f64::INFINITY).is_some() {
        paths.push(rerouter.router.path.clone());
        rerouter.router.ban_path(&paths[paths.len() - 1]);
    }
    paths.len()
}

/// A first path can block every second one although two disjoint ones exist. A flow cannot be trapped so.
fn route_by_flow(rerouter: &mut Rerouter, routes: &Routes, pair: usize, control: &Control) -> Result<()> {
    let (graph, demand) = (rerouter.graph, rerouter.short.demand(pair));
    let mut flow = DisjointPaths::new(graph.node_count(), Disjoint::Node);
    if !satisfy(&mut rerouter.design.adjacency(), graph, &mut flow, demand, Prices::default(), control) {
        if control.should_stop() {
            return Err(unfinished());
        }
        return Err(NoDesign::NoneFound.because(format!(
            "{} cannot have {} disjoint paths",
            graph.network.link_name(demand.ends()),
            demand.paths
        )));
    }
    let mut nodes = Vec::new();
    flow.drain_paths(&mut nodes);
    nodes.split_inclusive(|&node| node == demand.v).for_each(|path| rerouter.accept(routes, pair, path, false));
    Ok(())
}
