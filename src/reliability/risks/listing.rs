//! The sum over the likeliest states of the risks, each evaluated exactly. What is left out is a sure bound.

use rayon::prelude::*;

use super::sampled::{count_hits, with_enough_draws};
use super::states::States;
use crate::control::Control;
use crate::reliability::chance::Chance;
use crate::reliability::circuit::Circuit;
use crate::reliability::confidence::Trials;
use crate::reliability::kernel::Kernel;
use crate::reliability::system::SharedRisk;
use crate::reliability::{Confidence, Estimate, Method, ReliabilityOptions, Scenario, System, Verdict};
use crate::seed::Seed;

/// A rest below this share of the unreliability is lost in the rounding.
const NEGLIGIBLE: f64 = 1e-14;
/// Bounds this close are as good as an exact value, once an exact one has proved dear.
const CLOSE: f64 = 1e-6;
/// Where the bounds stay further apart than this, the rest is sampled.
const TOO_WIDE: f64 = 1e-3;
/// The circuit steps that are spent on an exact value, and on close bounds.
const WORK: [usize; 2] = [30_000_000, 1_500_000_000];
/// The states that are listed for each, whatever they cost, and at the most.
const STATES: [[usize; 2]; 2] = [[16, 16_384], [128, 1_000_000]];

/// What is asked of an evaluation.
#[derive(Clone, Copy)]
pub struct Wanted<'a> {
    pub options: &'a ReliabilityOptions,
    pub p_min: Option<f64>,
    /// Of several values, only the highest unreliability needs to be precise.
    pub only_weakest: bool,
    pub seed: Seed,
    pub control: &'a Control,
}

impl Wanted<'_> {
    pub(super) fn is_undecided(&self, estimates: &[Estimate]) -> bool {
        let has = |p_min: f64, verdict| estimates.iter().any(|estimate| estimate.verdict(p_min) == verdict);
        self.p_min.is_some_and(|p_min| has(p_min, Verdict::Undecided) && !has(p_min, Verdict::Infeasible))
    }
}

/// One estimate for each of the circuit's values, and how many states were listed.
pub fn sum_over_states(
    system: &System,
    scenario: Scenario,
    circuit: &Circuit,
    wanted: Wanted,
) -> (Vec<Estimate>, usize) {
    let mut table = system.table(scenario);
    let risks = simplified(system, &mut table);
    let (mut states, mut sums) = (States::new(&risks), vec![(0.0, 0.0); circuit.value_count()]);
    let [cheap, most] = [0, 1].map(|i| (WORK[i] / circuit.steps()).clamp(STATES[i][0], STATES[i][1]));
    let (mut next_look, overtime) = (0, wanted.control.overtime());
    let (rest, scale) = loop {
        let batch = states.next_batch();
        let down: Vec<Vec<usize>> = batch.iter().map(|&state| states.members(state).collect()).collect();
        let values: Vec<_> =
            down.par_chunks(circuit.batch_size()).flat_map_iter(|down| circuit.evaluate(&table, down)).collect();
        for (&state, own) in batch.iter().zip(values.chunks(sums.len())) {
            let chance = states.settle(state, own.iter().all(|value| value.0 == 0.0));
            sums.iter_mut().zip(own).for_each(|(sum, own)| *sum = (sum.0 + chance * own.0, sum.1 + chance * own.1));
        }
        if states.listed() < next_look && !batch.is_empty() {
            continue;
        }
        next_look = states.listed() + states.listed() / 8;
        let pick = if wanted.only_weakest { f64::max } else { f64::min };
        let (rest, scale) = (states.rest(), sums.iter().map(|sum| sum.1).reduce(pick).unwrap_or(0.0));
        let close = wanted.options.target_error.or((states.listed() >= cheap).then_some(CLOSE));
        let is_enough = close.is_some_and(|share| rest <= share * scale)
            && wanted.options.method != Method::Exact
            && !wanted.is_undecided(&bounded(&sums, rest));
        let is_late = || {
            let is_open = || rest > TOO_WIDE * scale || wanted.is_undecided(&bounded(&sums, rest));
            wanted.control.should_stop() && (overtime.should_stop() || !is_open())
        };
        if rest <= NEGLIGIBLE * scale || is_enough || states.listed() >= most || is_late() {
            break (rest, scale);
        }
    };
    let bounds = bounded(&sums, if rest <= NEGLIGIBLE * scale { 0.0 } else { rest });
    let is_wide = rest > wanted.options.target_error.unwrap_or(TOO_WIDE) * scale || wanted.is_undecided(&bounds);
    let listed = states.listed();
    if !is_wide || wanted.options.method == Method::Exact {
        return (bounds, listed);
    }
    let (rest, failure) = (states.into_rest(), table.iter().map(|chance| chance.fails[0]).collect::<Vec<_>>());
    let groups = circuit.groups(system);
    let sampled = with_enough_draws(wanted, &groups, |draws, seed| {
        let hits = count_hits(system, &failure, (&rest, 1.0), &groups, draws, Wanted { seed, ..wanted });
        let estimate = |(hits, sum): (u64, &(f64, f64))| {
            Estimate::of_trials(&[Trials { weight: rest.chance, draws, hits }], sum.1, Method::Crude, draws)
        };
        hits.into_iter().zip(&sums).map(estimate).collect()
    });
    (sampled, listed)
}

fn bounded(sums: &[(f64, f64)], rest: f64) -> Vec<Estimate> {
    let estimate = |&(works, fails): &(f64, f64)| {
        let (middle, ends) = (Estimate::exact(works + 0.5 * rest, fails + 0.5 * rest), [fails, fails + rest]);
        let [interval, limits] = [ends.map(|end| end.min(1.0)); 2];
        let confidence = Some(Confidence { interval, limits });
        if rest == 0.0 { middle } else { Estimate { method: Method::Bounds, confidence, ..middle } }
    };
    sums.iter().map(estimate).collect()
}

/// A risk with one member goes into that member's chance, and risks with the same members become one. Those that
/// part the terminals by themselves come first, since nothing after them needs listing, and then the likeliest.
fn simplified(system: &System, table: &mut [Chance<1>]) -> Vec<SharedRisk> {
    let mut risks = system.risks.clone();
    risks.retain(|risk| {
        let [only] = risk.members[..] else { return true };
        table[only] = table[only].both(&Chance { works: [1.0 - risk.failure], fails: [risk.failure] });
        false
    });
    risks.sort_by(|a, b| a.members.cmp(&b.members));
    risks.dedup_by(|later, kept| {
        let is_same = later.members == kept.members;
        kept.failure += if is_same { (1.0 - kept.failure) * later.failure } else { 0.0 };
        is_same
    });
    let kernel = Kernel::whole(system);
    risks.sort_by_cached_key(|risk| {
        let spares_terminals = risk.members.iter().all(|&member| system.terminal.get(member) != Some(&true));
        let is_survived = || spares_terminals && kernel.survives(|place| risk.members.binary_search(&place).is_ok());
        (system.each.is_some() || is_survived(), std::cmp::Reverse(risk.failure.to_bits()))
    });
    risks
}
