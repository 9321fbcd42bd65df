//! Sampling of the states of the risks that were not listed.

use rayon::prelude::*;

use super::Wanted;
use super::states::{Rest, States};
use crate::model::Pair;
use crate::reliability::confidence::Trials;
use crate::reliability::kernel::Kernel;
use crate::reliability::sampling::{Lanes, Pace, WIDTH, choose_sampler};
use crate::reliability::{Estimate, Method, Scenario, System};
use crate::seed::{Draw, Seed};

/// Threads take this many draws at a time.
const CHUNK: u64 = 16_384;
/// A pilot has this share of the draws of the run that it sizes.
const PILOT_SHARE: u64 = 8;
/// How many times the usual draws a verdict or a target error may take.
const MOST_GROWTH: u64 = 16;
/// A replication of `rvr-rare` stands beside this many crude draws, as in their default counts.
const DRAWS_PER_REPLICATION: u64 = 100;

/// For a network that is too wide for the exact methods. Its usual sampler covers the state with no risk down.
pub fn sample_wide(system: &System, scenario: Scenario, wanted: Wanted) -> Estimate {
    let ((calm, rest), failure) = (all_but_calm(system), system.failures(scenario));
    let sampler =
        choose_sampler(&system.without_risks(), scenario, wanted.options, wanted.seed, wanted.control).sampler;
    let groups = [system.terminals()];
    let scale = if sampler.method == Method::Crude { 1 } else { DRAWS_PER_REPLICATION };
    let mut options = *wanted.options;
    options.replications = options.replications.map(|count| count.saturating_mul(scale));
    with_enough_draws(Wanted { options: &options, ..wanted }, &groups, |draws, seed| {
        let replications = draws.div_ceil(scale);
        let (mut parts, floor) = sampler.sample(replications, seed, wanted.control).into_trials();
        parts.iter_mut().for_each(|part| part.weight *= calm);
        let hits = count_hits(system, &failure, (&rest, 1.0), &groups, draws, Wanted { seed, ..wanted })[0];
        parts.push(Trials { weight: rest.chance, draws, hits });
        vec![Estimate::of_trials(&parts, calm * floor, sampler.method, replications)]
    })[0]
}

/// Pilot runs find the number of draws, and are then discarded.
pub fn with_enough_draws(
    wanted: Wanted,
    groups: &[Vec<usize>],
    run: impl Fn(u64, Seed) -> Vec<Estimate>,
) -> Vec<Estimate> {
    let roots = groups.chunk_by(|a, b| a[0] == b[0]).count() as u64;
    let usual = (1_000_000 / roots).max(100_000);
    let (mut draws, most) = wanted.options.replications.map_or((usual, MOST_GROWTH * usual), |count| (count, count));
    let pilot = |draws: u64| run(draws.div_ceil(PILOT_SHARE), wanted.seed.derive("pilot", draws));
    let pace = Pace::measure(wanted.options, wanted.control, [4 * WIDTH as u64, CHUNK], |draws| {
        _ = run(draws, wanted.seed.derive("pace", 0))
    });
    draws = pace.affordable(draws, wanted.control);
    if let Some(target) = wanted.options.target_error {
        let error = |seen: &Estimate| seen.std_error() / seen.unreliability;
        let (seen, pick) = (pilot(draws.min(usual)), if wanted.only_weakest { f64::min } else { f64::max });
        let growth = (seen.iter().map(error).reduce(pick).unwrap_or(0.0) / target).powi(2);
        draws = ((1.3 * growth * (draws.min(usual) / PILOT_SHARE) as f64) as u64).max(CHUNK).min(most);
        draws = pace.affordable(draws, wanted.control);
    }
    let overtime = wanted.control.overtime();
    while draws < most && wanted.p_min.is_some() && !overtime.should_stop() && wanted.is_undecided(&pilot(draws)) {
        let more = (4 * draws).min(most);
        draws = pace.affordable(more, &overtime).max(draws);
        if draws < more {
            break;
        }
    }
    run(draws, wanted.seed)
}

/// For each group of nodes, in how many of the draws they do not all work and reach its first. That share of the draws
/// comes from the rest, and the others have no risk down. Draws that are cancelled count as failures.
pub fn count_hits(
    system: &System,
    failure: &[f64],
    (rest, share): (&Rest, f64),
    groups: &[Vec<usize>],
    draws: u64,
    Wanted { seed, control, .. }: Wanted,
) -> Vec<u64> {
    let mut kernel = Kernel::whole(system);
    kernel.steiner = (0..kernel.len()).map(Some).collect();
    let chunk = |index: u64| {
        let (mut rng, mut lanes) = (seed.derive("risks", index).rng(), Lanes::new(&kernel, failure.len()));
        let (mut stream, mut hits, count) = (rng.bits(), vec![0; groups.len()], CHUNK.min(draws - index * CHUNK));
        if control.cancelled() {
            return vec![count; groups.len()];
        }
        for first in (0..count).step_by(WIDTH) {
            let in_use = (count - first).min(WIDTH as u64) as usize;
            lanes.draw(failure, &mut stream);
            for lane in 0..in_use {
                if rest.chance > 0.0 && rng.chance(share) {
                    rest.draw(&mut rng, |member| lanes.set(member, lane, false));
                }
            }
            for (number, group) in groups.iter().enumerate() {
                if number == 0 || group[0] != groups[number - 1][0] {
                    lanes.spread_from(group[0]);
                }
                hits[number] += lanes.count_parted(group, in_use);
            }
        }
        hits
    };
    let add = |a: Vec<u64>, b: Vec<u64>| a.iter().zip(b).map(|(a, b)| a + b).collect();
    (0..draws.div_ceil(CHUNK)).into_par_iter().map(chunk).reduce(|| vec![0; groups.len()], add)
}

/// Crude sampling of many pairs in one run, under the network's own probabilities.
pub fn count_crudely(system: &System, pairs: &[Pair], wanted: Wanted) -> Vec<Estimate> {
    let (rest, failure) = (all_but_calm(system).1, system.failures(Scenario::default()));
    let groups: Vec<Vec<usize>> = pairs.iter().map(|&(u, v)| vec![u, v]).collect();
    with_enough_draws(wanted, &groups, |draws, seed| {
        let hits = count_hits(system, &failure, (&rest, rest.chance), &groups, draws, Wanted { seed, ..wanted });
        let estimate = |hits| Estimate::of_trials(&[Trials { weight: 1.0, draws, hits }], 0.0, Method::Crude, draws);
        hits.into_iter().map(estimate).collect()
    })
}

/// The chance that no risk is down, and the other states.
fn all_but_calm(system: &System) -> (f64, Rest<'_>) {
    let mut states = States::new(&system.risks);
    let calm = states.next_batch()[0];
    (states.settle(calm, false), states.into_rest())
}
