//! The most likely minimal cuts, in order, by Lawler's partition of minimum-cut problems.

use super::flow::{Decided, Flow, UNBREAKABLE, ranks};
use super::kernel::Kernel;
use crate::graph::Queue;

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
pub fn likeliest_cuts(kernel: &Kernel, failure: &[f64], wanted: usize) -> Vec<Vec<usize>> {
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

pub fn cut_probability(cut: &[usize], failure: &[f64]) -> f64 {
    cut.iter().map(|&place| failure[place]).product()
}
