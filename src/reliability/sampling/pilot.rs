//! Pilot runs, which choose the number of replications. They are then discarded: a run that stopped on its own
//! results would be biased, and its bounds would not hold.

use super::choice::{COARSE_PILOT, Choice, TRUSTED_ERROR};
use super::pace::Pace;
use super::sampler::Sampler;
use super::tally::Tally;
use crate::control::Control;
use crate::reliability::{Estimate, Method, ReliabilityOptions, Verdict};
use crate::seed::Seed;

/// A run has at least this many times the replications of its pilot.
const PILOT_SHARE: u64 = 8;

/// Enough for the target error, and to decide on `p_min` where the user has fixed no count, as far as there is time.
pub fn replications(
    Choice { sampler, target_error }: &Choice,
    options: &ReliabilityOptions,
    p_min: Option<f64>,
    seed: Seed,
    control: &Control,
) -> u64 {
    let timed = |count| _ = sampler.sample(count, seed.derive("pace", 0), control);
    let pace = Pace::measure(options, control, sampler.batch_sizes(), timed);
    let usual = options.replications_for(sampler.method);
    let count = target_error.map_or(usual, |target| for_error(sampler, target, usual, &pace, seed, control));
    let count = pace.affordable(count, control);
    match p_min.filter(|_| options.replications.is_none()) {
        Some(p_min) => for_verdict(sampler, p_min, count, &pace, seed.derive("verdict", 0), &control.overtime()),
        None => count,
    }
}

/// The estimates of a pilot that about doubles each time, from `first` replications until it has had `last`.
fn growing(sampler: &Sampler, first: u64, last: u64, seed: Seed, control: &Control) -> impl Iterator<Item = Estimate> {
    let (mut total, mut had) = (Tally::default(), 0);
    (0..).map_while(move |round| {
        let count = if had == 0 { first } else { Some(had.min(1 << 20)).filter(|_| had < last)? };
        (total, had) = (total.merge(sampler.sample(count, seed.derive("pilot", round), control)), had + count);
        (!control.cancelled()).then(|| total.estimate(sampler.method))
    })
}

fn for_error(sampler: &Sampler, target: f64, limit: u64, pace: &Pace, seed: Seed, control: &Control) -> u64 {
    const MARGIN: f64 = 1.3;
    let smallest = match sampler.method {
        Method::RvrRare if sampler.effort < 1.0 => COARSE_PILOT,
        Method::RvrRare => 200,
        _ => 2_000,
    };
    let error = |seen: &Estimate| seen.std_error() / seen.unreliability;
    let has_time_for = |count: u64| pace.affordable(count, control) == count;
    if !has_time_for(2 * smallest) {
        return smallest.min(limit);
    }
    for seen in growing(sampler, smallest, limit / PILOT_SHARE, seed, control) {
        if error(&seen) <= TRUSTED_ERROR.max(target) {
            let count = seen.replications as f64 * MARGIN * (error(&seen) / target).powi(2);
            return (count as u64).max(smallest).min(limit);
        }
        if !has_time_for(PILOT_SHARE * seen.replications) {
            break;
        }
    }
    limit
}

/// The most replications that are spent on a verdict: some seconds, unless the usual count takes longer.
pub fn most_for_verdict(method: Method, size: usize) -> u64 {
    let usual = ReliabilityOptions::default().replications_for(method);
    let component_draws = if method == Method::Crude { 20_000_000_000 } else { 400_000_000 };
    (component_draws / size.max(1) as u64).clamp(4 * usual, 256 * usual)
}

fn for_verdict(sampler: &Sampler, p_min: f64, least: u64, pace: &Pace, seed: Seed, control: &Control) -> u64 {
    let most = most_for_verdict(sampler.method, sampler.size).max(least);
    let mut had = 0;
    for seen in growing(sampler, least.div_ceil(PILOT_SHARE), most / PILOT_SHARE, seed, control) {
        had = seen.replications;
        // The upper bound shrinks no faster than the count grows.
        let is_hopeless = seen.confidence().limits[1] - seen.unreliability > 4.0 * (1.0 - p_min) * (most / had) as f64
            && seen.unreliability <= 4.0 * (1.0 - p_min);
        if seen.verdict(p_min) != Verdict::Undecided || is_hopeless {
            break;
        }
        let next = (2 * had * PILOT_SHARE).min(most);
        let affordable = pace.affordable(next, control);
        if affordable < next {
            return affordable.max(least);
        }
    }
    (had * PILOT_SHARE).clamp(least, most)
}
