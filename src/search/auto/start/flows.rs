//! The randomised construction by flows, which takes every problem.

use crate::control::Control;
use crate::error::{NoDesign, Result};
use crate::graph::{Adjacency, Candidates};
use crate::model::{Demand, Design, Problem};
use crate::search::interface::Found;
use crate::search::parts::{Feasibility, Prices, construct, satisfy};
use crate::seed::{Draw, Rng};

/// Gives the terminals their paths in random order. Each path that is bought takes O(m log n).
pub fn by_flows(problem: &Problem, graph: &Candidates, control: &Control, rng: &mut Rng) -> Result<Found> {
    let feasibility = &mut Feasibility::new(problem);
    feasibility.control = control.clone();
    let design = if let Some(sites) = &feasibility.sites {
        join_sites(sites.demands.clone(), graph, feasibility, rng)?
    } else {
        let mut order = graph.terminals.clone();
        rng.shuffle(&mut order);
        let paths = |u, v| problem.requirements.between(u, v);
        construct(graph, feasibility, &order, paths, Prices::noisy(0.2, rng))?
    };
    Ok(Found::new(problem, Design::new(design.links()), graph.design_cost(&design)))
}

fn join_sites(
    mut demands: Vec<Demand>,
    graph: &Candidates,
    feasibility: &mut Feasibility,
    rng: &mut Rng,
) -> Result<Adjacency> {
    rng.shuffle(&mut demands);
    let (mut design, prices) = (Adjacency::new(graph.node_count()), Prices::noisy(0.2, rng));
    let Feasibility { flow, control, .. } = feasibility;
    if !demands
        .into_iter()
        .all(|demand| !control.should_stop() && satisfy(&mut design, graph, flow, demand, prices, control))
    {
        return Err(NoDesign::NoneFound.because("the candidate links do not connect all sites to the sources"));
    }
    design.prune(&graph.terminal);
    Ok(design)
}
