//! Lower bounds for a heuristic's design.

use super::Proof;
use super::columns::DesignColumns;
use super::compact::flow_columns;
use super::connectivity::Connectivity;
use super::cut_loop::{CutLoop, Separator};
use super::exact::formulate;
use crate::control::Control;
use crate::error::{Result, refuse};
use crate::graph::{Candidates, SparseRouter, essential_demands};
use crate::limits;
use crate::model::{Demand, Design, Disjoint, Link, Network, Problem, Requirements, Target};

/// The relaxation of the whole model is solved up to these sizes.
const DENSE_LINKS: usize = 6_000;
const SPARSE_LINKS: usize = 30_000;
/// Under a threshold the solver sees only the links that matter, so it takes more.
const THRESHOLD_LINKS: usize = 130_000;
const FLOW_COLUMNS: usize = 100_000;
/// The relaxation on the terminals alone is solved up to this many of them.
const CLOSURE_TERMINALS: usize = 500;
/// Up to this many terminals, the tour of Lee and Rhee's bound is solved and not just relaxed.
const TOUR_TERMINALS: usize = 100;
/// The share of the time for that relaxation where a threshold's follows it.
const CLOSURE_SHARE: f64 = 0.3;
/// Without a deadline, a threshold's search stops at this much work, or at this much for each link if that is more.
const WORK: u64 = 250_000_000;
const WORK_PER_LINK: u64 = 6_000;

pub fn ensure_boundable(problem: &Problem) -> Result<()> {
    if !problem.service.sources.is_empty() && (problem.is_ring() || problem.max_hops.is_some()) {
        refuse!("the lower bound does not take sources on a ring or under a hop limit; leave out lower_bound");
    }
    Ok(())
}

/// Whether the bound comes from branch and cut, which gains from a good design and from all the time that it gets.
pub fn bound_searches(problem: &Problem) -> bool {
    let has_risk_rows = problem.p_min.is_some() && problem.service.target == Target::All && !problem.is_ring();
    has_risk_rows && problem.max_hops.is_none() && problem.network.link_count() <= THRESHOLD_LINKS
}

/// Infinite if no design is feasible. Without a deadline the result is the same in every run.
pub fn lower_bound(problem: &Problem, control: &Control) -> Result<f64> {
    Ok(bound_beside(problem, None, control)?.bound)
}

/// `start` must be feasible, threshold included. It narrows a bound that searches, which may return a cheaper one.
pub fn bound_beside(problem: &Problem, start: Option<Design>, control: &Control) -> Result<Proof> {
    ensure_boundable(problem)?;
    if problem.max_hops.is_some() && flow_columns(problem) > FLOW_COLUMNS {
        return Ok(Proof { design: start, ..bound_beside(&without_hop_limit(problem), None, control)? });
    }
    let (graph, links) = (Candidates::new(&problem.network, false), problem.network.link_count());
    let mut bound = if problem.max_hops.is_some() { 0.0 } else { cheapest_links(problem, &graph) };
    let is_small = links <= if problem.network.is_complete() { DENSE_LINKS } else { SPARSE_LINKS };
    let has_closure = (3..=CLOSURE_TERMINALS).contains(&graph.terminals.len())
        && !graph.truncated
        && problem.max_hops.is_none()
        && problem.service.sources.is_empty();
    // Steiner nodes slow a threshold's rows, so a short search may not get as far as the closure does at once.
    let is_slow = bound_searches(problem) && graph.terminals.len() < graph.node_count();
    if has_closure && (problem.is_ring() || !is_small || is_slow) {
        let share = if bound_searches(problem) { CLOSURE_SHARE } else { 1.0 };
        bound = bound.max(closure_bound(problem, &graph, &control.share(share))?);
    }
    let mut design = start;
    if is_small || problem.max_hops.is_some() || bound_searches(problem) {
        let (columns, model) = DesignColumns::new(problem);
        let mut cut_loop = formulate(problem, &columns, model, false, control)?;
        let work = if control.deadline.is_some() { u64::MAX } else { WORK.max(WORK_PER_LINK * links as u64) };
        cut_loop.most_work = problem.p_min.map(|_| work);
        if bound_searches(problem) {
            let proof = cut_loop.prove(design)?;
            (bound, design) = (bound.max(proof.bound), proof.design);
        } else {
            bound = bound.max(cut_loop.relax(f64::INFINITY)?.0.value);
        }
    }
    Ok(Proof { design, bound: reported_bound(problem, bound), complete: false })
}

/// From a bound on the links and Steiner nodes alone.
pub(super) fn reported_bound(problem: &Problem, bound: f64) -> f64 {
    // The rounding of a long sum must not lift the bound past an optimum that it touches.
    let bound = bound * (1.0 - 1e-13 * (problem.node_count() as f64).sqrt());
    problem.terminal_cost() + if has_whole_optimum(problem) { bound.ceil() } else { bound }
}

/// `false` where there are too many links to look at.
fn has_whole_optimum(problem: &Problem) -> bool {
    let network = &problem.network;
    let mut costs = network.links().map(|link| link.cost).chain(network.nodes.iter().map(|node| node.cost));
    problem.upgrade_factor.is_none() && network.link_count() <= limits::LINKS && costs.all(|cost| cost.fract() == 0.0)
}

/// Where paths may share links, one path is all that remains certain.
fn without_hop_limit(problem: &Problem) -> Problem {
    let is_shared = problem.may_share_some_link();
    let mut requirements = problem.requirements.clone();
    match &mut requirements {
        _ if !is_shared => {}
        Requirements::Levels(levels) => levels.iter_mut().for_each(|level| *level = (*level).min(1)),
        Requirements::Pairs(demands) => demands.iter_mut().for_each(|demand| demand.paths = 1),
    }
    Problem { requirements, max_hops: None, upgrade_factor: None, p_min: None, ..problem.clone() }
}

/// Each terminal needs as many links as its level, and pays at least half of each.
fn cheapest_links(problem: &Problem, graph: &Candidates) -> f64 {
    let levels = problem.levels();
    let own = |v: usize| {
        graph
            .arcs(v)
            .iter()
            .take(if graph.truncated { levels[v].min(20) } else { levels[v] })
            .map(|arc| arc.1 / 2.0)
            .sum::<f64>()
    };
    graph.terminals.iter().map(|&v| own(v)).sum()
}

/// A bound from the terminals alone, joined at their shortest-path distances.
///
/// For a ring it is Lee and Rhee's: the best tour, with the Steiner nodes' costs spread over their links.
/// Otherwise it is the cut relaxation for edge-disjoint paths, with links in any amount. That relaxation
/// has no use for Steiner nodes (Goemans and Bertsimas's parsimonious property, 1993).
fn closure_bound(problem: &Problem, graph: &Candidates, control: &Control) -> Result<f64> {
    let (terminals, is_ring) = (&graph.terminals, problem.is_ring());
    let (mut router, mut links, mut demands) = (SparseRouter::new(graph.node_count()), Vec::new(), Vec::new());
    for (a, &from) in terminals.iter().enumerate() {
        router.reset();
        router.add_source(from);
        let price = |u: usize, v: usize, cost| {
            if !is_ring {
                cost
            } else if u != from && graph.terminal[u] {
                f64::INFINITY
            } else {
                cost + graph.node_cost[v]
            }
        };
        router.settle(graph, f64::INFINITY, price, |_| false);
        for (b, &to) in terminals[..a].iter().enumerate().filter(|&(_, &to)| router.distance(to).is_finite()) {
            links.push(Link::new(a, b, router.distance(to)));
            demands.push(Demand::new(a, b, problem.requirements.between(from, to)));
        }
    }
    let nodes =
        terminals.iter().map(|&v| crate::model::Node { cost: 0.0, ..problem.network.nodes[v].clone() }).collect();
    let requirements = if is_ring {
        Requirements::Levels(vec![2; terminals.len()])
    } else {
        Requirements::from_pairs(demands, terminals.len())
    };
    let closure = Problem {
        network: Network::new(nodes, links, None),
        requirements,
        disjoint: Disjoint::Edge,
        shape: problem.shape,
        p_min: None,
        max_hops: None,
        upgrade_factor: None,
        budget: None,
        service: Default::default(),
    };
    let (columns, mut model) = DesignColumns::new(&closure);
    if !is_ring {
        // No link is needed more often than the highest requirement.
        let most_paths = closure.levels().into_iter().max().unwrap_or(0) as f64;
        model.columns.iter_mut().for_each(|column| column.upper = most_paths);
    }
    let cuts = Connectivity::new(&closure, &columns, essential_demands(&closure), &mut model);
    let separators: Vec<Box<dyn Separator>> = vec![Box::new(cuts)];
    let mut cut_loop = CutLoop {
        problem: &closure,
        columns: &columns,
        model,
        separators,
        risk: None,
        control,
        most_work: None,
        most_cost: None,
    };
    Ok(if is_ring && terminals.len() <= TOUR_TERMINALS {
        cut_loop.prove(None)?.bound
    } else {
        cut_loop.relax(f64::INFINITY)?.0.value
    })
}
