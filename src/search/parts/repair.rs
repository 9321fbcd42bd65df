//! Buying the paths that a design lacks, by cheapest flow augmentations.
//!
//! What takes a `Feasibility` heeds its control. Once that says stop, a repair fails and nothing more is dropped.

use super::feasibility::Feasibility;
use crate::control::Control;
use crate::error::{NoDesign, Result};
use crate::graph::{Adjacency, Candidates, DisjointPaths};
use crate::model::{Demand, Pair, pair};
use crate::seed::{Draw, Rng, scramble};

/// Link costs as a randomised step sees them.
#[derive(Debug, Clone, Copy, Default)]
pub struct Prices<'a> {
    pub forbidden: &'a [Pair],
    /// Each cost rises by a share up to this one, fixed by the salt.
    pub noise: f64,
    pub salt: u64,
}

impl Prices<'_> {
    pub fn noisy(noise: f64, rng: &mut Rng) -> Self {
        Self { forbidden: &[], noise, salt: rng.bits() }
    }

    #[inline]
    pub fn of(&self, u: usize, v: usize, cost: f64) -> f64 {
        let link = pair(u, v);
        if self.forbidden.contains(&link) {
            return f64::INFINITY;
        }
        let unit = (scramble(self.salt ^ ((link.0 as u64) << 32 | link.1 as u64)) >> 32) as f64 / (1u64 << 32) as f64;
        cost * (1.0 + self.noise * unit)
    }
}

/// Gives one pair its paths. Returns false if the candidates do not allow it, or once the control says stop.
pub fn satisfy(
    design: &mut Adjacency,
    graph: &Candidates,
    flow: &mut DisjointPaths,
    demand: Demand,
    prices: Prices,
    control: &Control,
) -> bool {
    flow.reset(demand.u, demand.v);
    buy_missing(design, graph, flow, demand.paths, prices, control)
}

/// The same for a flow that has its ends.
pub fn buy_missing(
    design: &mut Adjacency,
    graph: &Candidates,
    flow: &mut DisjointPaths,
    paths: usize,
    prices: Prices,
    control: &Control,
) -> bool {
    for _ in flow.grow(design, paths)..paths {
        loop {
            if control.should_stop() {
                return false;
            }
            if let Some(bought) = flow.buy_path(design, graph, f64::INFINITY, |u, v, cost| prices.of(u, v, cost)) {
                bought.into_iter().for_each(|(u, v)| _ = design.add(u, v));
                break;
            }
            let Some((u, v)) = graph.truncated.then(|| flow.far_link(design, graph)).flatten() else { return false };
            design.push(u, v);
        }
    }
    true
}

/// Gives every pair its paths. Returns false if the candidates do not allow it.
pub fn repair(design: &mut Adjacency, graph: &Candidates, feasibility: &mut Feasibility, prices: Prices) -> bool {
    while let Some(demand) = feasibility.violation(design) {
        let Feasibility { flow, control, .. } = feasibility;
        if control.should_stop() || !satisfy(design, graph, flow, demand, prices, control) {
            return false;
        }
    }
    design.prune(&graph.terminal);
    true
}

/// Takes the nodes in the given order, and gives each its paths to the nearest earlier one.
pub fn construct(
    graph: &Candidates,
    feasibility: &mut Feasibility,
    order: &[usize],
    paths: impl Fn(usize, usize) -> usize,
    prices: Prices,
) -> Result<Adjacency> {
    let mut design = Adjacency::new(graph.node_count());
    let mut placed = vec![false; graph.node_count()];
    let Feasibility { flow, control, .. } = feasibility;
    for (place, &node) in order.iter().enumerate().take_while(|_| !control.should_stop()) {
        let near = graph.arcs(node).iter().map(|arc| arc.0).find(|&other| placed[other]);
        if let Some(other) = near.or(order[..place].last().copied()) {
            satisfy(&mut design, graph, flow, Demand::new(node, other, paths(node, other)), prices, control);
        }
        placed[node] = true;
    }
    if !repair(&mut design, graph, feasibility, prices) {
        return Err(NoDesign::NoneFound.because("the candidate links do not connect all terminals"));
    }
    Ok(design)
}

/// Drops the key-paths that no pair needs, dearest first. `levels` spares the test for most.
pub fn drop_redundant(
    design: &mut Adjacency,
    graph: &Candidates,
    feasibility: &mut Feasibility,
    terminal: &[bool],
    levels: &[usize],
    kept: &[Pair],
) {
    let has_spare = |design: &Adjacency, path: &[usize]| {
        [path[0], path[path.len() - 1]].iter().all(|&end| design.degree(end) > levels[end])
    };
    let mut paths = design.key_paths(terminal);
    paths.retain(|path| has_spare(design, path) && !kept.contains(&pair(path[0], path[1])));
    paths.sort_by_cached_key(|path| std::cmp::Reverse(graph.path_cost(path).to_bits()));
    for path in paths {
        if feasibility.control.should_stop() {
            break;
        }
        if has_spare(design, &path) {
            design.remove_path(&path);
            if feasibility.violation(design).is_some() {
                design.add_path(&path);
            }
        }
    }
    design.prune(terminal);
}
