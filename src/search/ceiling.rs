//! The reliability that no design can exceed.

use crate::error::{NoDesign, Result};
use crate::model::Problem;
use crate::reliability::{Estimate, Exact, Scenario, System};

/// Up to this many links it is worth trying to solve the whole candidate network exactly.
const EXACT_LINKS: usize = 2000;
const EXACT_BYTES: usize = 2 << 20;

/// Fails if a bound shows that no design reaches the threshold.
pub fn ensure_reachable(problem: &Problem) -> Result<()> {
    let Some(p_min) = problem.p_min else { return Ok(()) };
    let unreachable =
        |reason: String| Err(NoDesign::Impossible.because(format!("p_min {p_min} is unreachable: {reason}")));
    if problem.is_ring()
        && let Some(best) = best_ring(problem).filter(|best| !best.surely_reaches(p_min))
    {
        return unreachable(format!(
            "the best possible reliability of a ring through these terminals is {}",
            best.reliability
        ));
    }
    if problem.network.link_count() <= EXACT_LINKS {
        let (system, own) = (System::of(problem, &problem.everything()), [Scenario::default()]);
        let whole = Exact::build(&system, &own, EXACT_BYTES).map(|exact| exact.estimates(&system, &own)[0]);
        if let Some(best) = whole.filter(|best| !best.surely_reaches(p_min)) {
            return unreachable(format!(
                "the best possible reliability, with every candidate link, is {}",
                best.reliability
            ));
        }
    }
    let (terminal, isolation) = weakest_terminal(problem);
    let works = terminals_work(problem);
    let best = Estimate::exact(works * (1.0 - isolation), 1.0 - works + works * isolation);
    if !best.surely_reaches(p_min) {
        let cause = if works < 1.0 {
            "terminals can fail".to_owned()
        } else {
            format!("all links of terminal {} can fail", problem.network.id(terminal))
        };
        return unreachable(format!(
            "{cause}, so the best possible reliability is at most 1 - {:.3e}",
            best.unreliability
        ));
    }
    Ok(())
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

/// The terminal that is likeliest to lose all its candidate links, and that chance.
fn weakest_terminal(problem: &Problem) -> (usize, f64) {
    let network = &problem.network;
    let terminals = network.terminals();
    // Never rounds down to zero, which would claim that a link cannot fail.
    let both = |a: f64, b: f64| if a > 0.0 && b > 0.0 { (a * b).max(f64::MIN_POSITIVE) } else { 0.0 };
    let mut isolation = vec![if problem.upgrade_factor.is_some() { 0.0 } else { 1.0 }; problem.node_count()];
    if network.metric.is_some() {
        let links = (0..problem.node_count()).filter_map(|v| network.link(terminals[0], v));
        return (terminals[0], links.map(|link| link.failure()).fold(isolation[0], both));
    }
    for link in network.listed() {
        (isolation[link.u], isolation[link.v]) =
            (both(isolation[link.u], link.failure()), both(isolation[link.v], link.failure()));
    }
    terminals
        .into_iter()
        .map(|v| (v, isolation[v]))
        .fold((0, -1.0), |worst, next| if next.1 > worst.1 { next } else { worst })
}
