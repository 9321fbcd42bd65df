//! The choice between the exact methods and sampling.

use rayon::prelude::*;

use super::risks::{Wanted, sum_over_states};
use super::sampling::sample;
use super::{Estimate, Exact, Method, ReliabilityOptions, SamplingPlan, Scenario, System, Threshold, compound};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::model::Pair;
use crate::seed::Seed;

pub enum Prepared {
    /// No blocks of replications are left to draw.
    Exact(Vec<Estimate>),
    Sampled(SamplingPlan),
}

pub(super) fn too_wide(options: &ReliabilityOptions) -> Error {
    Error::Failed(format!(
        "the network is too wide for the exact method within {} MB; use method auto, rvr-rare or crude, or raise memory_budget",
        options.budget_bytes() >> 20
    ))
}

/// `None` if the network is to be sampled in blocks.
fn at_once(
    system: &System,
    scenarios: &[Scenario],
    options: &ReliabilityOptions,
    threshold: Option<Threshold>,
    seed: Seed,
    control: &Control,
) -> Result<Option<Vec<Estimate>>> {
    if !system.is_plain() {
        let circuit = compound::circuit(system, scenarios, options);
        let estimate = |(index, &scenario): (usize, &Scenario)| {
            let p_min = threshold.and_then(|threshold| threshold.in_scenario(index));
            let wanted = Wanted { options, p_min, only_weakest: true, seed, control };
            compound::weakest(
                system,
                scenario,
                &compound::estimates(system, scenario, circuit.as_ref(), wanted)?,
                wanted,
            )
        };
        return scenarios.par_iter().enumerate().map(estimate).collect::<Result<_>>().map(Some);
    }
    let exact = options.tries_exact().then(|| Exact::build(system, scenarios, options.budget_bytes())).flatten();
    if exact.is_none() && options.method == Method::Exact {
        return Err(too_wide(options));
    }
    Ok(exact.map(|exact| exact.estimates(system, scenarios)))
}

/// Computes the values, or else says which blocks of replications are needed.
pub fn prepare(
    system: &System,
    scenarios: &[Scenario],
    options: &ReliabilityOptions,
    threshold: Option<Threshold>,
    seed: Seed,
    control: &Control,
) -> Result<Prepared> {
    if let Some(estimates) = at_once(system, scenarios, options, threshold, seed, control)? {
        return Ok(Prepared::Exact(estimates));
    }
    let plan = SamplingPlan::new(system, scenarios, options, threshold, seed, control);
    Ok(if plan.blocks() == 0 { Prepared::Exact(plan.finish([])) } else { Prepared::Sampled(plan) })
}

/// One estimate for each scenario, on this process's threads. Where each site or pair is judged by itself, it is
/// that of the weakest.
pub fn evaluate(
    system: &System,
    scenarios: &[Scenario],
    options: &ReliabilityOptions,
    threshold: Option<Threshold>,
    seed: Seed,
    control: &Control,
) -> Result<Vec<Estimate>> {
    Ok(at_once(system, scenarios, options, threshold, seed, control)?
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

/// For a search: the reliability by the exact methods whatever `options.method` is, and the steps that it took.
/// `None` if the network is too wide. Under many risks it is bounds, within `options.target_error` if that is set.
pub fn judge_exactly(
    system: &System,
    options: &ReliabilityOptions,
    p_min: Option<f64>,
    control: &Control,
) -> Option<(Estimate, usize)> {
    let own = Scenario::default();
    if system.is_plain() {
        let exact = Exact::build(system, &[own], options.budget_bytes())?;
        return Some((exact.estimates(system, &[own])[0], exact.transitions()));
    }
    let options = &ReliabilityOptions { method: Method::Auto, ..*options };
    let (circuit, seed) = (compound::circuit(system, &[own], options)?, Seed::new(0));
    let wanted = Wanted { options, p_min, only_weakest: true, seed, control };
    let (estimates, listed) = sum_over_states(system, own, &circuit, wanted);
    Some((compound::weakest(system, own, &estimates, wanted).ok()?, circuit.steps() * listed.div_ceil(8)))
}

/// The reliability of each site or pair that the system's target names, by the problem's node numbers. A site comes
/// as a pair with itself. Empty under a target for all terminals together.
pub fn evaluate_each(
    system: &System,
    options: &ReliabilityOptions,
    seed: Seed,
    control: &Control,
) -> Result<Vec<(Pair, Estimate)>> {
    let Some(pairs) = &system.each else { return Ok(Vec::new()) };
    let own = Scenario::default();
    let wanted = Wanted { options, p_min: None, only_weakest: false, seed, control };
    let estimates = compound::estimates(system, own, compound::circuit(system, &[own], options).as_ref(), wanted)?;
    Ok(pairs.iter().map(|&pair| system.original_pair(pair)).zip(estimates).collect())
}
