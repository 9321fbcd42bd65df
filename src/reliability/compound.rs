//! Reliability beyond the papers' model: under shared risks, and for each site or pair by itself.

use rayon::prelude::*;

use super::circuit::Circuit;
use super::evaluate::{judge, no_exact_value};
use super::risks::{Wanted, count_crudely, sample_wide, sum_over_states};
use super::{Confidence, Estimate, Exact, Method, ReliabilityOptions, Scenario, System};
use crate::control::Control;
use crate::error::{Result, refuse};
use crate::model::Pair;

/// A pilot run of this many draws must see this many failures of a pair for crude sampling to suit it.
const PILOT: (u64, f64) = (65_536, 20.0);

/// The exact evaluation, where the options ask for one and the network is narrow enough.
pub fn circuit(
    system: &System,
    scenarios: &[Scenario],
    options: &ReliabilityOptions,
    control: &Control,
) -> Option<Circuit> {
    options.tries_exact().then(|| Circuit::build(system, scenarios, options.exact_limit(control))).flatten()
}

/// One for each of the system's pairs, or else one for all its terminals.
pub fn estimates(
    system: &System,
    scenario: Scenario,
    circuit: Option<&Circuit>,
    wanted: Wanted,
) -> Result<Vec<Estimate>> {
    match (circuit, &system.each, wanted.options.method) {
        (Some(circuit), ..) => Ok(sum_over_states(system, scenario, circuit, wanted).0),
        (_, _, Method::Rvr) if !system.risks.is_empty() => {
            refuse!("rvr does not take shared risks; use method auto, rvr-rare or crude")
        }
        (_, Some(pairs), _) => of_wide_pairs(&system.in_scenario(scenario), pairs, wanted),
        (_, None, Method::Exact) => Err(no_exact_value(wanted.options, wanted.control)),
        (_, None, _) => Ok(vec![sample_wide(system, scenario, wanted)]),
    }
}

/// Those that fail often share one crude run. Each of the others gets the method that suits it.
fn of_wide_pairs(system: &System, pairs: &[Pair], wanted: Wanted) -> Result<Vec<Estimate>> {
    let mut options = *wanted.options;
    let overtime = wanted.control.overtime();
    let limit = options.exact_limit(&overtime);
    let has_tree = || Exact::within(&system.narrowed(pairs[0]), &[Scenario::default()], limit).is_some();
    let mut is_common = vec![options.method == Method::Crude; pairs.len()];
    if options.method == Method::Auto && !has_tree() {
        options.memory_budget = Some(0);
        let pilot = ReliabilityOptions { replications: Some(PILOT.0), target_error: None, ..options };
        let seen =
            count_crudely(system, pairs, Wanted { options: &pilot, seed: wanted.seed.derive("choice", 0), ..wanted });
        is_common = seen.iter().map(|own| own.unreliability * PILOT.0 as f64 >= PILOT.1).collect();
        if wanted.only_weakest && is_common.contains(&true) {
            is_common.fill(true);
        }
    }
    // Those for which no time is left join the crude run.
    let heeds_clock = options.method == Method::Auto && !options.fixes_count();
    let own = |(&pair, &is_common): (&Pair, &bool)| {
        let judged = || judge(&system.narrowed(pair), &options, wanted.p_min, wanted.seed, wanted.control);
        (!(is_common || heeds_clock && overtime.should_stop())).then(judged).transpose()
    };
    let own: Vec<Option<Estimate>> = pairs.par_iter().zip(&is_common).map(own).collect::<Result<_>>()?;
    let shared = if own.contains(&None) { count_crudely(system, pairs, wanted) } else { Vec::new() };
    Ok(own.into_iter().enumerate().map(|(index, own)| own.unwrap_or_else(|| shared[index])).collect())
}

/// The place of the highest unreliability.
pub fn weakest_place(estimates: &[Estimate]) -> usize {
    (0..estimates.len())
        .rev()
        .max_by(|&a, &b| estimates[a].unreliability.total_cmp(&estimates[b].unreliability))
        .unwrap_or(0)
}

/// The highest unreliability of all, with bounds that hold for it. A sampled one is sampled afresh, since the
/// highest of many samples is too high.
pub fn weakest(system: &System, scenario: Scenario, estimates: &[Estimate], wanted: Wanted) -> Result<Estimate> {
    let place = weakest_place(estimates);
    let mut found = estimates[place];
    let Some(pairs) = system.each.as_ref().filter(|_| estimates.iter().any(|own| own.method != Method::Exact)) else {
        return Ok(found);
    };
    if found.replications > 0 {
        let alone = system.in_scenario(scenario).narrowed(pairs[place]);
        found = judge(&alone, wanted.options, wanted.p_min, wanted.seed.derive("weakest", 0), wanted.control)?;
    }
    let raise = |own: Confidence, other: &Estimate| {
        let other = other.confidence();
        Confidence {
            interval: [own.interval[0], own.interval[1].max(other.interval[1])],
            limits: [own.limits[0], own.limits[1].max(other.limits[1])],
        }
    };
    let confidence = estimates.iter().fold(found.confidence(), raise);
    let loosest = if estimates.iter().any(|own| own.replications > 0) { Method::Crude } else { Method::Bounds };
    let is_loose = found.method == Method::Exact && confidence != found.confidence();
    Ok(Estimate { confidence: Some(confidence), method: if is_loose { loosest } else { found.method }, ..found })
}
