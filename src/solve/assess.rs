//! The whole verdict on a given design: its paths, its cost and its reliability.

use crate::control::Control;
use crate::error::Result;
use crate::model::{Design, Link, Problem};
use crate::reliability::{Estimate, ReliabilityOptions, System, Verdict, judge};
use crate::seed::Seed;
use crate::{limits, verify};

/// The verdict on a given design.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Assessment {
    /// On its paths, the budget and its reliability together.
    pub verdict: Verdict,
    /// What keeps the design from being surely feasible.
    pub faults: Vec<String>,
    /// Its reliability.
    pub estimate: Estimate,
    /// With the existing links, which count whether or not the given design lists them.
    pub(crate) design: Design,
}

pub fn assess(
    problem: &Problem,
    design: &Design,
    options: &ReliabilityOptions,
    seed: u64,
    control: &Control,
) -> Result<Assessment> {
    options.validate()?;
    let design = problem.with_existing_links(design.clone());
    let mut faults = verify::faults(problem, &design)?;
    if let Some((budget, most_cost)) = problem.budget.zip(problem.most_cost()) {
        let cost = problem.cost(&design);
        faults.extend((cost > most_cost).then(|| format!("the cost {cost} is over the budget {budget}")));
    }
    let mut verdict = if faults.is_empty() { Verdict::Feasible } else { Verdict::Infeasible };
    let to_decide = problem.p_min.filter(|_| faults.is_empty());
    let estimate = judge(&System::of(problem, &design), options, to_decide, Seed::new(seed), control)?;
    let reliability = estimate.reliability;
    match problem.p_min.map(|p_min| (estimate.verdict(p_min), p_min)) {
        None | Some((Verdict::Feasible, _)) => {}
        Some((Verdict::Infeasible, p_min)) => {
            verdict = Verdict::Infeasible;
            faults.push(format!("the reliability {} is below p_min {p_min}", estimate.digits_below(p_min)));
        }
        Some((Verdict::Undecided, p_min)) => {
            verdict = if faults.is_empty() { Verdict::Undecided } else { verdict };
            faults.push(format!(
                "the reliability {reliability} is too uncertain to be sure of p_min {p_min}: {}",
                estimate.why_undecided()
            ));
        }
    }
    Ok(Assessment { verdict, faults, estimate, design })
}

/// What is judged where no design is given.
pub fn whole_network(problem: &Problem) -> Result<Design> {
    let network = &problem.network;
    // Where a network has links of its own, the other pairs are only on offer.
    if !network.listed().is_empty() {
        return Ok(Design::new(network.listed().iter().map(Link::ends)));
    }
    limits::at_most(network.link_count(), limits::LINKS, "links")
        .map_err(|error| error.at("without --design every pair is a link"))?;
    Ok(Design::new(network.links().map(|link| link.ends())))
}
