//! The most likely minimal cuts, in order, by Lawler's partition of minimum-cut problems.

use super::flow::{Decided, Flow, UNBREAKABLE, ranks};
use super::kernel::Kernel;
use super::risks::likeliest_states;
use super::{Component, Scenario, System};
use crate::graph::Queue;

/// The states of the risks in which cuts are sought.
const RISK_STATES: usize = 32;
/// Arc visits after which the list ends early. It is still a correct beginning.
const WORK: usize = 600_000_000;

/// The cuts that part `terminal` from all terminals of lower rank, with some places decided.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Branch {
    terminal: usize,
    decided: Decided,
    /// What the lightest cut adds to the failed places.
    rest: Vec<usize>,
}

/// Up to `wanted` cuts, each a sorted list of places in `failure`. None if the graph is already split.
fn likeliest_cuts(kernel: &Kernel, failure: &[f64], wanted: usize) -> Vec<Vec<usize>> {
    let mut found: Vec<Vec<usize>> = Vec::new();
    if !kernel.survives(|_| false) {
        return found;
    }
    let terminals = kernel.scattered_terminals();
    let (rank, mut flow, mut queue) = (ranks(kernel, &terminals), Flow::new(kernel, failure), Queue::default());
    let offer = |flow: &mut Flow, queue: &mut Queue<Branch>, terminal: usize, decided: Decided| {
        if let Some(rest) = flow.run(terminal, &rank, &decided, 1e-9, UNBREAKABLE) {
            let weight = decided.failed.iter().chain(&rest).map(|&place| flow.weight(place)).sum();
            queue.push(weight, Branch { terminal, decided, rest });
        }
    };
    terminals[1..].iter().for_each(|&terminal| offer(&mut flow, &mut queue, terminal, Decided::default()));
    let (mut patience, most_work) = (100 * wanted + terminals.len(), flow.work + WORK);
    while found.len() < wanted
        && flow.work < most_work
        && patience > 0
        && let Some((_, branch)) = queue.pop()
    {
        patience -= 1;
        let mut cut = [&branch.decided.failed[..], &branch.rest].concat();
        cut.sort_unstable();
        let is_needed = |&kept: &usize| kernel.survives(|place| place != kept && cut.binary_search(&place).is_ok());
        if !found.contains(&cut) && cut.iter().all(is_needed) {
            found.push(cut);
        }
        for decided in branch.decided.branches(&branch.rest) {
            if !found.iter().any(|cut| cut.iter().all(|member| decided.failed.contains(member))) {
                offer(&mut flow, &mut queue, branch.terminal, decided);
            }
        }
    }
    found
}

/// The likeliest minimal cuts of nodes, links and risks, with their chances. A terminal that can fail is one by
/// itself. Cuts with several risks are sought only among the likeliest states of the risks.
pub fn system_cuts(system: &System, wanted: usize) -> Vec<(Vec<Component>, f64)> {
    let (kernel, failure) = (Kernel::whole(system), system.failures(Scenario::default()));
    let breaks = |risks: &[usize], others: &[usize]| {
        let down = [&system.members_of(risks.iter().copied())[..], others].concat();
        down.iter().any(|&own| system.terminal.get(own) == Some(&true)) || !kernel.survives(|own| down.contains(&own))
    };
    let mut cuts: Vec<(Vec<usize>, Vec<usize>)> =
        system.terminals().into_iter().filter(|&v| failure[v] > 0.0).map(|v| (Vec::new(), vec![v])).collect();
    let mut sets: Vec<Vec<usize>> = likeliest_states(system, RISK_STATES).0.into_iter().map(|state| state.0).collect();
    let singles = (0..system.risks.len()).map(|risk| vec![risk]);
    sets.extend(singles.filter(|set| !sets.contains(set) && breaks(set, &[])).collect::<Vec<_>>());
    for risks in sets {
        let (down, mut own) = (system.members_of(risks.iter().copied()), failure.clone());
        down.iter().for_each(|&member| own[member] = 1.0);
        let is_enough = !risks.is_empty() && breaks(&risks, &[]);
        for mut cut in if is_enough { vec![Vec::new()] } else { likeliest_cuts(&kernel, &own, wanted) } {
            cut.retain(|member| !down.contains(member));
            let is_spare = |all: &[usize], breaks: &dyn Fn(&[usize]) -> bool| {
                (0..all.len()).any(|left| breaks(&[&all[..left], &all[left + 1..]].concat()))
            };
            let is_minimal = risks.is_empty()
                || !is_spare(&risks, &|fewer| breaks(fewer, &cut)) && !is_spare(&cut, &|fewer| breaks(&risks, fewer));
            let entry = (risks.clone(), cut);
            cuts.extend((is_minimal && !cuts.contains(&entry)).then_some(entry));
        }
    }
    let describe = |(risks, others): (Vec<usize>, Vec<usize>)| {
        let risks = risks.iter().map(|&risk| (Component::Risk(system.risks[risk].number), system.risks[risk].failure));
        let members = risks.chain(others.iter().filter_map(|&own| Some((system.component(own)?, failure[own]))));
        let (members, chances): (Vec<Component>, Vec<f64>) = members.unzip();
        (members, chances.iter().product())
    };
    let mut cuts: Vec<(Vec<Component>, f64)> = cuts.into_iter().map(describe).collect();
    cuts.sort_by(|a, b| b.1.total_cmp(&a.1));
    cuts.truncate(wanted);
    cuts
}
