//! Answers for a planner: which components matter, and how the network is likeliest to fail.

use super::cuts::{cut_probability, likeliest_cuts};
use super::kernel::Kernel;
use super::reduction::Reduction;
use super::sampling::Cover;
use super::{Component, Exact, Scenario, System};
use crate::control::Control;

/// In a network that is too wide for the exact methods, cuts are listed until the rest weighs at most this share.
const UNLISTED_SHARE: f64 = 0.01;

#[derive(Debug, Clone)]
pub struct Analysis {
    /// Birnbaum's importance dR/dp, highest first.
    pub importance: Vec<(Component, f64)>,
    /// Whether the importances are exact, or a first-order sum over the likeliest cuts.
    pub exact: bool,
    /// Minimal cuts with the chance that all their members fail, likeliest first.
    pub cuts: Vec<(Vec<Component>, f64)>,
    /// dR/dp when all links improve together.
    pub link_sensitivity: f64,
    /// dR/dp when all Steiner nodes improve together.
    pub node_sensitivity: f64,
}

pub fn analyse(system: &System, cut_count: usize, budget: usize) -> Analysis {
    let failure = system.failures(Scenario::default());
    let (values, exact) = importance(system, budget);
    let (nodes, links) = values.split_at(system.node_count());
    let per_strand = |(link, value): (&crate::model::Link, &f64)| match link.reliable {
        true => 0.0,
        false => value * f64::from(link.strands) * (1.0 - link.reliability).powi(link.strands as i32 - 1),
    };
    let mut ranked: Vec<(Component, f64)> =
        values.iter().enumerate().map(|(number, &value)| (system.component(number), value)).collect();
    ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
    let describe = |cut: &Vec<usize>| {
        (cut.iter().map(|&number| system.component(number)).collect(), cut_probability(cut, &failure))
    };
    Analysis {
        importance: ranked,
        exact,
        cuts: system_cuts(system, &failure, cut_count).iter().map(describe).collect(),
        link_sensitivity: system.links.iter().zip(links).map(per_strand).sum::<f64>() + 0.0,
        node_sensitivity: nodes
            .iter()
            .zip(&system.terminal)
            .filter(|(_, terminal)| !**terminal)
            .map(|(value, _)| value)
            .sum::<f64>()
            + 0.0,
    }
}

/// dR/dp of each link, in the order in which the system was given them.
pub fn link_importance(system: &System, budget: usize) -> Vec<f64> {
    importance(system, budget).0.split_off(system.node_count())
}

fn importance(system: &System, budget: usize) -> (Vec<f64>, bool) {
    let exact = Exact::general(system, budget).map(|exact| exact.slopes(system));
    let is_exact = exact.is_some();
    let slopes = exact.unwrap_or_else(|| first_order_slopes(system));
    (slopes.into_iter().map(|slope| slope.clamp(0.0, 1.0)).collect(), is_exact)
}

/// As if no two cuts ever failed at once.
fn first_order_slopes(system: &System) -> Vec<f64> {
    let (reduction, mut table) = (Reduction::new(system, |_| false), system.table(Scenario::default()));
    reduction.run(&mut table);
    let failure: Vec<f64> = table.iter().map(|chance| chance.fails[0].min(1.0)).collect();
    let mut slopes = vec![0.0; table.len()];
    reduction.required().unwrap_or_default().iter().for_each(|&value| slopes[value] = 1.0);
    let cover = Cover::new(&Kernel::glued(&reduction.kernels), &failure, UNLISTED_SHARE, &Control::default());
    for cut in cover.cuts.iter().filter(|cut| cut.chance > 0.0) {
        cut.decided.failed.iter().for_each(|&member| slopes[member] += cut.chance / failure[member]);
    }
    reduction.pass_back(&table, &mut slopes);
    slopes
}

/// A terminal that can fail is a cut by itself.
fn system_cuts(system: &System, failure: &[f64], wanted: usize) -> Vec<Vec<usize>> {
    let mut cuts = likeliest_cuts(&Kernel::whole(system), failure, wanted);
    cuts.extend((0..system.node_count()).filter(|&v| system.terminal[v] && failure[v] > 0.0).map(|v| vec![v]));
    cuts.sort_by(|a, b| cut_probability(b, failure).total_cmp(&cut_probability(a, failure)));
    cuts.truncate(wanted);
    cuts
}
