//! The choice between the exact methods and sampling.

use super::sampling::sample;
use super::{Estimate, Exact, Method, ReliabilityOptions, SamplingPlan, Scenario, System, Threshold};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::seed::Seed;

pub enum Prepared {
    Exact(Vec<Estimate>),
    Sampled(SamplingPlan),
}

/// `None` if the network is to be sampled.
fn exactly(system: &System, scenarios: &[Scenario], options: &ReliabilityOptions) -> Result<Option<Vec<Estimate>>> {
    let exact = options.tries_exact().then(|| Exact::build(system, scenarios, options.budget_bytes())).flatten();
    if exact.is_none() && options.method == Method::Exact {
        return Err(Error::Failed(format!(
            "the network is too wide for the exact method within {} MB; use method auto, rvr-rare or crude, or raise memory_budget",
            options.budget_bytes() >> 20
        )));
    }
    Ok(exact.map(|exact| exact.estimates(system, scenarios)))
}

/// Computes the exact values, or else says which blocks of replications are needed.
pub fn prepare(
    system: &System,
    scenarios: &[Scenario],
    options: &ReliabilityOptions,
    threshold: Option<Threshold>,
    seed: Seed,
    control: &Control,
) -> Result<Prepared> {
    if let Some(estimates) = exactly(system, scenarios, options)? {
        return Ok(Prepared::Exact(estimates));
    }
    let plan = SamplingPlan::new(system, scenarios, options, threshold, seed, control);
    Ok(if plan.blocks() == 0 { Prepared::Exact(plan.finish([])) } else { Prepared::Sampled(plan) })
}

/// One estimate for each scenario, on this process's threads.
pub fn evaluate(
    system: &System,
    scenarios: &[Scenario],
    options: &ReliabilityOptions,
    threshold: Option<Threshold>,
    seed: Seed,
    control: &Control,
) -> Result<Vec<Estimate>> {
    Ok(exactly(system, scenarios, options)?
        .unwrap_or_else(|| sample(system, scenarios, options, threshold, seed, control)))
}

/// The reliability under the network's own probabilities, sampled for long enough to decide on `p_min`.
pub fn judge(
    system: &System,
    options: &ReliabilityOptions,
    p_min: Option<f64>,
    seed: Seed,
    control: &Control,
) -> Result<Estimate> {
    let threshold = p_min.map(|p_min| Threshold { scenario: 0, p_min });
    Ok(evaluate(system, &[Scenario::default()], options, threshold, seed, control)?[0])
}

/// The reliability under the network's own probabilities.
pub fn evaluate_one(system: &System, options: &ReliabilityOptions, seed: Seed) -> Result<Estimate> {
    judge(system, options, None, seed, &Control::default())
}
