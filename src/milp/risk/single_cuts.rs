//! No one cut, of any number of links and Steiner nodes, may fail more often than the whole design.

use super::failures::{allowed_risk, links_to_reach, required_links};
use crate::milp::columns::DesignColumns;
use crate::milp::connectivity::{Capacities, Connectivity};
use crate::milp::linear::LinearModel;
use crate::model::{Demand, Disjoint, Problem, Target};

/// Covers the rounding of the logarithms, and is well above the solver's tolerance for a whole number.
const LENIENCY: f64 = 1e-4;

/// A part counts for its share of the -log chance that a cut needs, and the shares in a cut must add up to 1.
/// `None` where the required paths see to that.
pub fn single_cuts<'a>(
    problem: &Problem,
    columns: &'a DesignColumns,
    model: &mut LinearModel,
) -> Option<Connectivity<'a>> {
    let (allowed, service) = (allowed_risk(problem)?, &problem.service);
    let needed = Some(-libm::log(-libm::expm1(-allowed))).filter(|&needed| needed > 1e-9)?;
    let share = |failure: f64| (-libm::log(failure) / needed + LENIENCY).min(1.0);
    let of_node = |(v, node): (usize, &crate::model::Node)| {
        let can_fail = !node.terminal && !service.is_source(v) && node.reliability < 1.0;
        can_fail.then(|| share(1.0 - node.reliability))
    };
    let nodes: Vec<Option<f64>> = problem.network.nodes.iter().enumerate().map(of_node).collect();
    let mut links: Vec<f64> = columns.links.iter().map(|link| share(link.failure())).collect();
    // Links that are alike come in whole numbers, so their share can be rounded down.
    let best = columns.links.iter().map(|link| link.failure()).fold(1.0, f64::min);
    if nodes.iter().all(Option::is_none) && columns.links.iter().all(|link| link.failure() == best) {
        links.fill(1.0 / links_to_reach(best, allowed) as f64);
    }
    let paths = required_links(problem) as f64;
    let node_paths = if problem.path_disjointness() == Disjoint::Node && has_every_pair(problem) { paths } else { 0.0 };
    if links.iter().all(|own| own * paths >= 1.0) && nodes.iter().flatten().all(|own| own * node_paths >= 1.0) {
        return None;
    }
    let terminals = problem.network.terminals();
    let root = *service.sources.first().or(terminals.first())?;
    let sites = terminals.into_iter().filter(|&v| v != root && !service.is_source(v));
    let demands = match &service.target {
        Target::EachPair(pairs) => pairs.iter().map(|&(u, v)| Demand::new(u, v, 1)).collect(),
        Target::All | Target::EachSite => sites.map(|site| Demand::new(root, site, 1)).collect(),
    };
    let capacities = Capacities { links, nodes, counts_upgrades: true, joined: service.sources.clone() };
    Some(Connectivity::weighted(columns, demands, capacities, model))
}

fn has_every_pair(problem: &Problem) -> bool {
    let terminals = problem.network.terminals().len();
    problem.requirements.demand_count() == terminals * (terminals - 1) / 2
}
