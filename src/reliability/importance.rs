//! Answers for a planner: which components and risks matter, and how the network is likeliest to fail.

use super::compound::weakest_place;
use super::cuts::system_cuts;
use super::kernel::Kernel;
use super::reduction::Reduction;
use super::risks::{RiskImportance, likeliest_states, rank_risks};
use super::sampling::Cover;
use super::{Component, Exact, ReliabilityOptions, Scenario, System, evaluate_each};
use crate::control::Control;
use crate::error::Result;
use crate::model::Pair;
use crate::reliability::chance::Chance;
use crate::seed::Seed;

/// In a network that is too wide for the exact methods, cuts are listed until the rest weighs at most this share.
const UNLISTED_SHARE: f64 = 0.01;
/// The transitions that the importances may take over all states of the risks.
const WORK: usize = 100_000_000;

/// How the importances were found.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Basis {
    Exact,
    /// Exactly, in the likeliest states of the risks.
    States,
    /// By a first-order sum over the likeliest cuts, and for risks by sampling.
    Cuts,
}

#[derive(Debug, Clone)]
pub struct Analysis {
    /// Where each site or pair is judged by itself, the weakest, which all else is about.
    pub weakest: Option<Pair>,
    /// Birnbaum's importance dR/dp of the nodes and links, highest first.
    pub importance: Vec<(Component, f64)>,
    /// The risks that hold part of the network, the greatest saving first.
    pub risks: Vec<RiskImportance>,
    pub basis: Basis,
    /// Minimal cuts with the chance that all their members fail, likeliest first.
    pub cuts: Vec<(Vec<Component>, f64)>,
    /// dR/dp when all links improve together.
    pub link_sensitivity: f64,
    /// dR/dp when all Steiner nodes improve together.
    pub node_sensitivity: f64,
}

pub fn analyse(system: &System, cut_count: usize, options: &ReliabilityOptions, seed: Seed) -> Result<Analysis> {
    if let Some(pairs) = &system.each {
        let (names, estimates): (Vec<_>, Vec<_>) =
            evaluate_each(system, options, seed, &Default::default())?.into_iter().unzip();
        let place = weakest_place(&estimates);
        let own = analyse(&system.narrowed(pairs[place]), cut_count, options, seed)?;
        return Ok(Analysis { weakest: Some(names[place]), ..own });
    }
    let (values, basis) = importance(system, options.budget_bytes());
    let (risks, are_exact) = rank_risks(system, options.budget_bytes());
    let (nodes, links) = values.split_at(system.node_count());
    let per_strand = |(link, value): (&crate::model::Link, &f64)| match link.reliable {
        true => 0.0,
        false => value * f64::from(link.strands) * (1.0 - link.reliability).powi(link.strands as i32 - 1),
    };
    let mut ranked: Vec<(Component, f64)> =
        values.iter().enumerate().filter_map(|(number, &value)| Some((system.component(number)?, value))).collect();
    ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
    Ok(Analysis {
        weakest: None,
        importance: ranked,
        risks,
        basis: if basis == Basis::Exact && !are_exact { Basis::States } else { basis },
        cuts: system_cuts(system, cut_count),
        link_sensitivity: system.links.iter().zip(links).map(per_strand).sum::<f64>() + 0.0,
        node_sensitivity: (0..nodes.len()).filter(|&v| system.is_steiner(v)).map(|v| nodes[v]).sum::<f64>() + 0.0,
    })
}

/// dR/dp of each link for all terminals together, in the order in which the system was given them.
pub fn link_importance(system: &System, budget: usize) -> Vec<f64> {
    let values = importance(system, budget).0.into_iter().enumerate().skip(system.node_count());
    values.filter(|entry| system.component(entry.0).is_some()).map(|entry| entry.1).collect()
}

fn importance(system: &System, budget: usize) -> (Vec<f64>, Basis) {
    let table = system.table(Scenario::default());
    let Some(exact) = Exact::general(system, budget) else {
        return (first_order_slopes(system).into_iter().map(|slope| slope.clamp(0.0, 1.0)).collect(), Basis::Cuts);
    };
    let (states, is_complete) = likeliest_states(system, (WORK / (exact.transitions() + 8 * table.len())).min(4096));
    let mut slopes = vec![0.0; table.len()];
    for (risks, chance) in states {
        let (down, mut own) = (system.members_of(risks), table.clone());
        down.iter().for_each(|&member| own[member] = Chance::IMPOSSIBLE);
        let mut own = exact.slopes(own);
        down.iter().for_each(|&member| own[member] = 0.0);
        slopes.iter_mut().zip(own).for_each(|(total, slope)| *total += chance * slope.clamp(0.0, 1.0));
    }
    (slopes, if is_complete { Basis::Exact } else { Basis::States })
}

/// As if no two cuts ever failed at once, and no risk.
fn first_order_slopes(system: &System) -> Vec<f64> {
    let (reduction, mut table) = (Reduction::new(system, |_| false), system.table(Scenario::default()));
    reduction.run(&mut table);
    let failure: Vec<f64> = table.iter().map(|chance| chance.fails[0].min(1.0)).collect();
    let mut slopes = vec![0.0; table.len()];
    reduction.required().unwrap_or_default().iter().for_each(|&value| slopes[value] = 1.0);
    let cover = Cover::new(&Kernel::glued(&reduction.kernels), &failure, UNLISTED_SHARE, 1.0, &Control::default());
    for cut in cover.cuts.iter().filter(|cut| cut.chance > 0.0) {
        cut.decided.failed.iter().for_each(|&member| slopes[member] += cut.chance / failure[member]);
    }
    reduction.pass_back(&table, &mut slopes);
    slopes
}
