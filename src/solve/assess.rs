//! The whole verdict on a given design: its paths and its reliability.

use crate::error::Result;
use crate::model::{Design, Problem};
use crate::reliability::{Estimate, ReliabilityOptions, System, evaluate_one};
use crate::seed::Seed;
use crate::verify;

/// What is wrong with the design, if anything, and its reliability.
pub fn assess(problem: &Problem, design: &Design, options: &ReliabilityOptions) -> Result<(Vec<String>, Estimate)> {
    options.validate()?;
    let mut faults = verify::faults(problem, design)?;
    let estimate = evaluate_one(&System::of(problem, design), options, Seed::new(0))?;
    if let Some(p_min) = problem.p_min.filter(|&p_min| !estimate.surely_reaches(p_min)) {
        let verdict = if estimate.reliability < p_min {
            "is below"
        } else {
            "is too uncertain, without more replications, to be sure of"
        };
        faults.push(format!("the reliability {} {verdict} p_min {p_min}", estimate.reliability));
    }
    Ok((faults, estimate))
}
