//! The reliability that no design can exceed.

use super::parts::{is_fatal, served_nodes};
use crate::control::Control;
use crate::error::{NoDesign, Result};
use crate::model::{Problem, Target};
use crate::reliability::{Estimate, Method, ReliabilityOptions, System, Verdict, judge_exactly};

/// Up to this many links it is worth trying to solve the whole candidate network exactly.
const EXACT_LINKS: usize = 2000;
const EXACT_MEGABYTES: u32 = 2;

/// Fails if a bound shows that no design reaches the threshold.
pub fn ensure_reachable(problem: &Problem) -> Result<()> {
    let Some(p_min) = problem.p_min else { return Ok(()) };
    let unreachable =
        |reason: String| Err(NoDesign::Impossible.because(format!("p_min {p_min} is unreachable: {reason}")));
    if problem.is_ring()
        && problem.service.sources.is_empty()
        && problem.service.target == Target::All
        && let Some(best) = best_ring(problem).filter(|best| !best.surely_reaches(p_min))
    {
        return unreachable(format!(
            "the best possible reliability of a ring through these terminals is {}",
            best.digits_below(p_min)
        ));
    }
    if let Some(best) = with_every_link(problem, p_min) {
        let value = match best.method {
            Method::Exact => best.digits_below(p_min),
            _ => format!("at most 1 - {:.3e}", best.unreliability_interval()[0]),
        };
        return unreachable(format!("the best possible reliability, with every candidate link, is {value}"));
    }
    let (best, cause) = beyond_design(problem);
    if !best.surely_reaches(p_min) {
        return unreachable(format!(
            "{cause}, so the best possible reliability is at most 1 - {:.3e}",
            best.unreliability
        ));
    }
    Ok(())
}

/// The reliability of the whole candidate network, if that is sure to miss the threshold. A sample proves nothing.
fn with_every_link(problem: &Problem, p_min: f64) -> Option<Estimate> {
    let system = (problem.network.link_count() <= EXACT_LINKS).then(|| System::of(problem, &problem.everything()))?;
    // The loosest bounds that decide will do.
    let options =
        ReliabilityOptions { memory_budget: Some(EXACT_MEGABYTES), target_error: Some(f64::MAX), ..Default::default() };
    let (best, _) = judge_exactly(&system, &options, Some(p_min), &Control::default())?;
    (best.replications == 0 && best.verdict(p_min) == Verdict::Infeasible).then_some(best)
}

/// The chance of the failures that no design survives, and their main cause.
fn beyond_design(problem: &Problem) -> (Estimate, String) {
    let (network, service) = (&problem.network, &problem.service);
    let either = |a: f64, b: f64| a + (1.0 - a) * b;
    let (served, isolation) = (served_nodes(problem), isolation(problem));
    let fails = |&v: &usize| 1.0 - network.nodes[v].reliability;
    let all_sources = service.sources.iter().map(fails).reduce(|all, own| all * own).unwrap_or(0.0);
    let of_group = |group: &[usize]| {
        let weakest = group.iter().copied().rev().max_by(|&a, &b| isolation[a].total_cmp(&isolation[b])).unwrap_or(0);
        let fatal = service.risks.iter().filter(|risk| is_fatal(risk, group, &service.sources));
        let nodes = group.iter().map(fails).fold(0.0, either);
        let risks = fatal.map(|risk| risk.failure).fold(0.0, either);
        ([nodes, risks, all_sources, isolation[weakest]], weakest)
    };
    let total = |causes: &[f64; 4]| causes.iter().copied().fold(0.0, either);
    let groups = served.chunks(if service.target == Target::All { served.len().max(1) } else { 1 }).map(of_group);
    let (causes, weakest) = groups.max_by(|a, b| total(&a.0).total_cmp(&total(&b.0))).unwrap_or_default();
    let cause = match (0..4).max_by(|&a, &b| causes[a].total_cmp(&causes[b])) {
        Some(0) => "terminals can fail".to_owned(),
        Some(1) => "shared risks take a terminal or all sources down".to_owned(),
        Some(2) => "all sources can fail".to_owned(),
        _ => format!("all links of terminal {} can fail", network.id(weakest)),
    };
    (Estimate::exact(causes.iter().map(|own| 1.0 - own).product(), total(&causes)), cause)
}

fn terminals_work(problem: &Problem) -> f64 {
    problem.network.nodes.iter().filter(|node| node.terminal).map(|node| node.reliability).product()
}

/// Where links are alike, the ring with the fewest of them is the most reliable.
fn best_ring(problem: &Problem) -> Option<Estimate> {
    let fails = problem.network.uniform_link_failure()?;
    let links = problem.network.terminals().len() as f64;
    let works = terminals_work(problem) * libm::pow(1.0 - fails, links - 1.0) * (1.0 + (links - 1.0) * fails);
    Some(Estimate::exact(works, (1.0 - works - 1e-15).max(0.0)))
}

/// For each node, at most the chance that all its candidate links fail. In a complete graph only one is worked out.
fn isolation(problem: &Problem) -> Vec<f64> {
    let (network, count) = (&problem.network, problem.node_count());
    // Never rounds down to zero, which would claim that a link cannot fail.
    let both = |a: f64, b: f64| if a > 0.0 && b > 0.0 { (a * b).max(f64::MIN_POSITIVE) } else { 0.0 };
    let unlinked = if problem.upgrade_factor.is_some() { 0.0 } else { 1.0 };
    if network.metric.is_some() {
        let mut isolation = vec![0.0; count];
        if let Some(&u) = served_nodes(problem).first() {
            isolation[u] =
                (0..count).filter_map(|v| network.link(u, v)).map(|link| link.failure()).fold(unlinked, both);
        }
        return isolation;
    }
    let mut isolation = vec![unlinked; count];
    for link in network.listed() {
        (isolation[link.u], isolation[link.v]) =
            (both(isolation[link.u], link.failure()), both(isolation[link.v], link.failure()));
    }
    isolation
}
