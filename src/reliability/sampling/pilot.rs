//! Pilot runs, which choose the sampler and the number of replications. They are then discarded: a run that
//! stopped on its own results would be biased, and its bounds would not hold.

use super::sampler::Sampler;
use super::tally::Tally;
use crate::control::Control;
use crate::reliability::{Estimate, Method, ReliabilityOptions, Scenario, System, Verdict};
use crate::seed::Seed;

/// From this unreliability on, crude sampling is the quickest.
const COMMON_FAILURES: f64 = 0.01;
const CRUDE_PILOT: u64 = 4096;
/// A run has at least this many times the replications of its pilot.
const PILOT_SHARE: u64 = 8;

pub fn choose(
    system: &System,
    scenario: Scenario,
    options: &ReliabilityOptions,
    seed: Seed,
    control: &Control,
) -> Sampler {
    let ready = |method| Sampler::new(system, scenario, method, options.effort(), control);
    if options.method != Method::Auto {
        return ready(options.method);
    }
    let crude = ready(Method::Crude);
    let seen = crude.sample(CRUDE_PILOT, seed.derive("choice", 0)).estimate(Method::Crude);
    if seen.unreliability >= COMMON_FAILURES { crude } else { ready(Method::RvrRare) }
}

/// Enough for the target error, and to decide on `p_min` where the user has fixed no count.
pub fn replications(
    sampler: &Sampler,
    options: &ReliabilityOptions,
    p_min: Option<f64>,
    seed: Seed,
    control: &Control,
) -> u64 {
    let usual = options.replications_for(sampler.method);
    let count = options.target_error.map_or(usual, |target| for_error(sampler, target, usual, seed, control));
    match p_min.filter(|_| options.replications.is_none()) {
        Some(p_min) => for_verdict(sampler, p_min, count, seed.derive("verdict", 0), control),
        None => count,
    }
}

/// The estimates of a pilot that about doubles each time, from `first` replications until it has had `last`.
fn growing(sampler: &Sampler, first: u64, last: u64, seed: Seed) -> impl Iterator<Item = Estimate> {
    let (mut total, mut had) = (Tally::default(), 0);
    (0..).map_while(move |round| {
        let count = if had == 0 { first } else { Some(had.min(1 << 20)).filter(|_| had < last)? };
        (total, had) = (total.merge(sampler.sample(count, seed.derive("pilot", round))), had + count);
        Some(total.estimate(sampler.method))
    })
}

fn for_error(sampler: &Sampler, target: f64, limit: u64, seed: Seed, control: &Control) -> u64 {
    /// A pilot this precise tells the variance well enough.
    const TRUSTED_ERROR: f64 = 0.05;
    const MARGIN: f64 = 1.3;
    let smallest = if sampler.method == Method::RvrRare { 200 } else { 2_000 };
    let error = |seen: &Estimate| seen.std_error() / seen.unreliability;
    let mut pilot = growing(sampler, smallest, limit / PILOT_SHARE, seed).take_while(|_| !control.cancelled());
    pilot.find(|seen| error(seen) <= TRUSTED_ERROR.max(target)).map_or(limit, |seen| {
        ((seen.replications as f64 * MARGIN * (error(&seen) / target).powi(2)) as u64).max(smallest).min(limit)
    })
}

/// The most replications that are spent on a verdict: some seconds, unless the usual count takes longer.
pub fn most_for_verdict(method: Method, size: usize) -> u64 {
    let usual = ReliabilityOptions::default().replications_for(method);
    let component_draws = if method == Method::Crude { 20_000_000_000 } else { 400_000_000 };
    (component_draws / size.max(1) as u64).clamp(4 * usual, 256 * usual)
}

fn for_verdict(sampler: &Sampler, p_min: f64, least: u64, seed: Seed, control: &Control) -> u64 {
    let most = most_for_verdict(sampler.method, sampler.size).max(least);
    let mut had = 0;
    for seen in growing(sampler, least.div_ceil(PILOT_SHARE), most / PILOT_SHARE, seed) {
        had = seen.replications;
        // The upper bound shrinks no faster than the count grows.
        let is_hopeless = seen.confidence().limits[1] - seen.unreliability > 4.0 * (1.0 - p_min) * (most / had) as f64
            && seen.unreliability <= 4.0 * (1.0 - p_min);
        if seen.verdict(p_min) != Verdict::Undecided || is_hopeless {
            break;
        }
        if control.should_stop() {
            return least;
        }
    }
    (had * PILOT_SHARE).clamp(least, most)
}
