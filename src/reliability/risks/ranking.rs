//! Which risks matter.

use rayon::prelude::*;

use super::states::States;
use crate::control::Control;
use crate::reliability::circuit::Circuit;
use crate::reliability::exact::Limit;
use crate::reliability::kernel::Kernel;
use crate::reliability::sampling::count_failures;
use crate::reliability::{Scenario, System};

/// The circuit steps that the ranking may take.
const WORK: usize = 400_000_000;
/// In a network that is too wide for the exact methods, the draws with each risk up and down.
const DRAWS: u64 = 65_536;

#[derive(Debug, Clone, Copy)]
pub struct RiskImportance {
    /// Its place among the problem's risks.
    pub risk: usize,
    /// How much the unreliability rises while it is down.
    pub importance: f64,
    /// How much the unreliability would fall without it.
    pub saving: f64,
}

/// About `count` sets of risks, by their places in the system, each with the chance that just those are down. Also
/// says whether those are all.
pub fn likeliest_states(system: &System, count: usize) -> (Vec<(Vec<usize>, f64)>, bool) {
    let (mut states, mut listed) = (States::new(&system.risks), Vec::new());
    while listed.is_empty() || listed.len() < count && states.rest() > 0.0 {
        for state in states.next_batch() {
            let chance = states.settle(state, false);
            listed.push((states.down(state).collect(), chance));
        }
    }
    (listed, states.rest() == 0.0)
}

/// The greatest saving first. Also says whether the values are exact.
pub fn rank_risks(system: &System, budget: usize) -> (Vec<RiskImportance>, bool) {
    if system.risks.is_empty() {
        return (Vec::new(), true);
    }
    let (own, table) = (Scenario::default(), system.table(Scenario::default()));
    let circuit = Circuit::build(system, &[own], Limit::new(budget, &Control::default()));
    let affordable = circuit.as_ref().map_or(1, |circuit| WORK / circuit.steps() / system.risks.len());
    let (states, is_complete) = likeliest_states(system, affordable.min(4096));
    let (kernel, covered) = (Kernel::whole(system), states.iter().map(|state| state.1).sum::<f64>());
    let by_sampling = |down: &Vec<usize>| {
        let mut failure = system.failures(own);
        down.iter().for_each(|&member| failure[member] = 1.0);
        let terminals_work: f64 = system.terminals().iter().map(|&v| 1.0 - failure[v]).product();
        count_failures(&kernel, &failure, 1.0 - terminals_work, DRAWS, 0) as f64 / DRAWS as f64
    };
    let rank = |(place, risk): (usize, &crate::reliability::system::SharedRisk)| {
        let others = |set: &[usize]| system.members_of(set.iter().copied().filter(|&other| other != place));
        let up_and_down =
            |state: &(Vec<usize>, f64)| [others(&state.0), [&others(&state.0)[..], &risk.members].concat()];
        let down: Vec<Vec<usize>> = states.iter().flat_map(up_and_down).collect();
        let fails: Vec<f64> = match &circuit {
            Some(circuit) => circuit.evaluate(&table, &down).into_iter().map(|value| value.1).collect(),
            None => down.iter().map(by_sampling).collect(),
        };
        let rise: f64 = states.iter().zip(fails.chunks(2)).map(|(state, own)| state.1 * (own[1] - own[0])).sum();
        let importance = (rise / covered.max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        RiskImportance { risk: risk.number, importance, saving: risk.failure * importance }
    };
    let mut ranked: Vec<RiskImportance> = system.risks.par_iter().enumerate().map(rank).collect();
    ranked.sort_by(|a, b| b.saving.total_cmp(&a.saving));
    (ranked, is_complete && circuit.is_some())
}
