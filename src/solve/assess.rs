//! The whole verdict on a given design: its paths and its reliability.

use crate::control::Control;
use crate::error::Result;
use crate::model::{Design, Problem};
use crate::reliability::{Estimate, ReliabilityOptions, System, Verdict, judge};
use crate::seed::Seed;
use crate::verify;

#[derive(Debug)]
pub struct Assessment {
    pub verdict: Verdict,
    /// What keeps the design from being surely feasible.
    pub faults: Vec<String>,
    pub estimate: Estimate,
}

pub fn assess(problem: &Problem, design: &Design, options: &ReliabilityOptions, seed: u64) -> Result<Assessment> {
    options.validate()?;
    let mut faults = verify::faults(problem, design)?;
    let mut verdict = if faults.is_empty() { Verdict::Feasible } else { Verdict::Infeasible };
    let to_decide = problem.p_min.filter(|_| faults.is_empty());
    let estimate = judge(&System::of(problem, design), options, to_decide, Seed::new(seed), &Control::default())?;
    let reliability = estimate.reliability;
    match problem.p_min.map(|p_min| (estimate.verdict(p_min), p_min)) {
        None | Some((Verdict::Feasible, _)) => {}
        Some((Verdict::Infeasible, p_min)) => {
            verdict = Verdict::Infeasible;
            // Near 1, the reliability itself can print as the threshold.
            let digits =
                if reliability < p_min { reliability.to_string() } else { format!("1 - {:e}", estimate.unreliability) };
            faults.push(format!("the reliability {digits} is below p_min {p_min}"));
        }
        Some((Verdict::Undecided, p_min)) => {
            verdict = if faults.is_empty() { Verdict::Undecided } else { verdict };
            faults.push(format!(
                "the reliability {reliability} is too uncertain to be sure of p_min {p_min}: {}",
                estimate.why_undecided()
            ));
        }
    }
    Ok(Assessment { verdict, faults, estimate })
}
