//! The sampler that gives the wanted error for the least work.
//!
//! Rare failures need `rvr-rare`, and where many parts fail at once only crude sampling works. But a large sparse
//! network fails often through small cuts that each are rare, and there `rvr-rare` with a coarse cover gives
//! the error of crude sampling many times sooner. Work is counted and not timed, so every run makes the same choice.

use super::sampler::Sampler;
use crate::control::Control;
use crate::reliability::{Method, ReliabilityOptions, Scenario, System};
use crate::seed::Seed;

/// From this unreliability on, crude sampling sees enough failures.
const COMMON_FAILURES: f64 = 0.01;
const CRUDE_PILOT: u64 = 4096;
/// The efforts of the coarse covers that are tried, and the replications that try each.
const COARSE: [f64; 3] = [0.002, 0.02, 0.2];
pub const COARSE_PILOT: u64 = 32;
/// A pilot this precise tells the variance well enough.
pub const TRUSTED_ERROR: f64 = 0.05;

pub struct Choice {
    pub sampler: Sampler,
    /// The user's, or else that of the crude run which the sampler stands in for.
    pub target_error: Option<f64>,
}

pub fn choose(
    system: &System,
    scenario: Scenario,
    options: &ReliabilityOptions,
    seed: Seed,
    control: &Control,
) -> Choice {
    let control = &control.overtime();
    let ready = |method, effort| Sampler::new(system, scenario, method, effort, control);
    let plain = |sampler| Choice { sampler, target_error: options.target_error };
    if options.method != Method::Auto {
        return plain(ready(options.method, options.effort()));
    }
    let crude = ready(Method::Crude, options.effort());
    let seen = crude.sample(CRUDE_PILOT, seed.derive("choice", 0), control).estimate(Method::Crude).unreliability;
    let is_common = seen >= COMMON_FAILURES;
    // The relative variance of one crude draw.
    let variance = (1.0 - seen).max(1.0 / CRUDE_PILOT as f64) / seen;
    let usual_error = (variance / options.replications_for(Method::Crude) as f64).sqrt();
    let target = options.target_error.or(is_common.then_some(usual_error)).filter(|_| options.replications.is_none());
    if let Some(target) = target {
        let size = system.component_count();
        let mut least = if is_common { variance / (target * target) * draw_work(size) } else { cover_work(size, 1.0) };
        let mut best = None;
        for effort in COARSE {
            if cover_work(size, effort) > least / 2.0 || control.should_stop() {
                break;
            }
            let rare = ready(Method::RvrRare, effort);
            let seen = rare.sample(COARSE_PILOT, seed.derive("coarse", 0), control).estimate(Method::RvrRare);
            let error = seen.std_error() / seen.unreliability;
            let work = COARSE_PILOT as f64 * (error / target).powi(2) * replication_work(rare.size);
            if error <= TRUSTED_ERROR && work < least {
                (least, best) = (work, Some(rare));
            }
        }
        if let Some(sampler) = best {
            return Choice { sampler, target_error: Some(target) };
        }
    }
    plain(if is_common { crude } else { ready(Method::RvrRare, options.effort()) })
}

// Work is in about nanoseconds, for a network of `size` nodes and links.

fn draw_work(size: usize) -> f64 {
    0.15 * size as f64
}

/// Of `rvr-rare`, with the pilots that size its run.
fn replication_work(size: usize) -> f64 {
    64.0 * (2.0 * draw_work(size) + 100.0)
}

fn cover_work(size: usize, effort: f64) -> f64 {
    3000.0 * size as f64 + 15.0 * effort * super::cover::most_work(size)
}
