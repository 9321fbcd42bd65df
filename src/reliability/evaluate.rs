//! The choice between the exact methods and sampling.
//!
//! Under a deadline the exact methods give way to sampling. Unless the user fixed it, the count is cut beforehand to
//! what the time allows, so the bounds hold as ever. Only an exact value or a verdict may use the control's overtime.

use rayon::prelude::*;

use super::risks::{Wanted, sum_over_states};
use super::sampling::sample;
use super::{Estimate, Exact, Method, ReliabilityOptions, SamplingPlan, Scenario, System, Threshold, compound};
use crate::control::Control;
use crate::error::{Error, NoDesign, Result};
use crate::model::Pair;
use crate::seed::Seed;

/// The share of the time left that the exact methods may take, where sampling can stand in for them.
const EXACT_SHARE: f64 = 0.7;

pub enum Prepared {
    /// No blocks of replications are left to draw. Under shared risks, or for each pair, a value may be sampled.
    Exact(Vec<Estimate>),
    Sampled(SamplingPlan),
}

pub(super) fn no_exact_value(options: &ReliabilityOptions, control: &Control) -> Error {
    if control.should_stop() {
        return NoDesign::OutOfTime
            .because("the exact reliability of the design was not finished; method auto samples it");
    }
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
    let for_exact = control.overtime().share(if options.method == Method::Exact { 1.0 } else { EXACT_SHARE });
    if !system.is_plain() {
        let circuit = compound::circuit(system, scenarios, options, &for_exact);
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
    let exact =
        options.tries_exact().then(|| Exact::within(system, scenarios, options.exact_limit(&for_exact))).flatten();
    if exact.is_none() && options.method == Method::Exact {
        return Err(no_exact_value(options, &for_exact));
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
/// `None` if the network is too wide, or the control stops it. Under many risks it is bounds, within
/// `options.target_error` if that is set.
pub fn judge_exactly(
    system: &System,
    options: &ReliabilityOptions,
    p_min: Option<f64>,
    control: &Control,
) -> Option<(Estimate, usize)> {
    let own = Scenario::default();
    if system.is_plain() {
        let exact = Exact::within(system, &[own], options.exact_limit(control))?;
        return Some((exact.estimates(system, &[own])[0], exact.transitions()));
    }
    let options = &ReliabilityOptions { method: Method::Auto, ..*options };
    let (circuit, seed) = (compound::circuit(system, &[own], options, control)?, Seed::new(0));
    let wanted = Wanted { options, p_min, only_weakest: true, seed, control };
    let (estimates, listed) = sum_over_states(system, own, &circuit, wanted);
    Some((compound::weakest(system, own, &estimates, wanted).ok()?, circuit.steps() * listed.div_ceil(8)))
}

/// For a search: a sample whose standard error is about this share of the unreliability, by the quickest sampler.
pub fn judge_roughly(system: &System, error: f64, seed: Seed, control: &Control) -> Result<Estimate> {
    let options = ReliabilityOptions { memory_budget: Some(0), target_error: Some(error), ..Default::default() };
    judge(system, &options, None, seed, control)
}

/// About how long a sparse design with so many nodes and links takes to be sampled well enough for a verdict.
pub fn sampling_seconds(components: usize) -> f64 {
    8e-6 * components as f64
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
    let estimates =
        compound::estimates(system, own, compound::circuit(system, &[own], options, control).as_ref(), wanted)?;
    Ok(pairs.iter().map(|&pair| system.original_pair(pair)).zip(estimates).collect())
}
