//! The choice between the exact method and sampling.

use rayon::prelude::*;

use super::{Estimate, Exact, Method, ReliabilityOptions, SamplingPlan, Scenario, System, Tally};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::seed::Seed;

pub enum Prepared {
    Exact(Vec<Estimate>),
    Sampled(SamplingPlan),
}

/// Computes the exact values, or else says which blocks of replications are needed.
pub fn prepare(
    system: &System,
    scenarios: &[Scenario],
    options: &ReliabilityOptions,
    seed: Seed,
    control: &Control,
) -> Result<Prepared> {
    if options.tries_exact()
        && let Some(exact) = Exact::build(system, scenarios, options.budget_bytes())
    {
        return Ok(Prepared::Exact(exact.estimates(system, scenarios)));
    }
    if options.method == Method::Exact {
        return Err(Error::Failed(format!(
            "the network is too wide for the exact method within {} MB; use method auto, rvr-rare or crude, or raise memory_budget",
            options.budget_bytes() >> 20
        )));
    }
    Ok(Prepared::Sampled(SamplingPlan::new(system, scenarios, options, seed, control)))
}

/// One estimate for each scenario, on this process's threads.
pub fn evaluate(
    system: &System,
    scenarios: &[Scenario],
    options: &ReliabilityOptions,
    seed: Seed,
) -> Result<Vec<Estimate>> {
    let control = Control::default();
    Ok(match prepare(system, scenarios, options, seed, &control)? {
        Prepared::Exact(estimates) => estimates,
        Prepared::Sampled(plan) => {
            let run = |block| plan.run_block(system, scenarios, seed, block, &control);
            plan.finish(&(0..plan.blocks()).into_par_iter().map(run).collect::<Vec<Vec<Tally>>>())
        }
    })
}

/// The reliability under the network's own probabilities.
pub fn evaluate_one(system: &System, options: &ReliabilityOptions, seed: Seed) -> Result<Estimate> {
    Ok(evaluate(system, &[Scenario::default()], options, seed)?[0])
}
