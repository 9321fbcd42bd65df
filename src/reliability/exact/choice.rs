//! The choice between the two exact methods for one kernel, from a prediction of their sizes.

use super::frontier::Diagram;
use super::frontier_order::{narrow_order, predicted_transitions};
use super::limit::{Limit, SMALL_BYTES};
use super::tree::Tree;
use super::tree_order::Elimination;
use crate::reliability::chance::Chance;
use crate::reliability::kernel::Kernel;

/// Up to this many nodes the search for a frontier is quick, and so comes first.
const SMALL_KERNEL: usize = 300;
/// A diagram with this many transitions for each node takes no longer than planning a tree does.
const CHEAP_FRONTIER: f64 = 400.0;
/// A method is tried while its predicted size is within this multiple of the budget. Sparse networks reach
/// far fewer states than predicted.
const OVERESTIMATE: f64 = 100.0;

/// Computes a kernel's chance from a table of probabilities.
#[derive(Debug)]
pub enum KernelCircuit {
    Frontier(Diagram),
    Tree(Tree),
}

enum Plan {
    Frontier(Vec<usize>),
    Tree(Elimination),
}

impl KernelCircuit {
    /// `None` if neither method fits the limit. Without `nodes_fail`, only links branch.
    pub fn cheaper(kernel: &Kernel, nodes_fail: bool, limit: Limit) -> Option<Self> {
        if limit.bytes == 0 {
            return None;
        }
        let hopeless = OVERESTIMATE * limit.bytes as f64 / 8.0;
        let frontier = |worth: f64| {
            // A search that costs several times the largest diagram cannot pay.
            let worth =
                if limit.trusts_forecasts { worth.min((limit.bytes.max(SMALL_BYTES) / 2) as f64) } else { worth };
            let order = narrow_order(kernel, worth, limit.control)?;
            Some((predicted_transitions(kernel, &order, nodes_fail), Plan::Frontier(order)))
        };
        let tree = || {
            Elimination::plan(kernel, nodes_fail, limit.control).map(|plan| (plan.predicted_terms, Plan::Tree(plan)))
        };
        let mut plans = Vec::new();
        if kernel.len() <= SMALL_KERNEL {
            plans.extend(frontier(f64::INFINITY));
            if plans.first().is_none_or(|plan| plan.0 > CHEAP_FRONTIER * kernel.len() as f64) {
                plans.extend(tree());
            }
        } else {
            plans.extend(tree());
            plans.extend(frontier(plans.first().map_or(f64::INFINITY, |plan| 8.0 * plan.0)));
        }
        plans.sort_by(|a, b| a.0.total_cmp(&b.0));
        plans.into_iter().filter(|plan| plan.0 <= hopeless).find_map(|(_, plan)| match plan {
            Plan::Frontier(order) => Diagram::build(kernel, &order, nodes_fail, limit).map(Self::Frontier),
            Plan::Tree(plan) => Tree::build(&plan, limit).map(Self::Tree),
        })
    }

    #[cfg(test)]
    pub fn by_frontier(kernel: &Kernel, nodes_fail: bool, limit: Limit) -> Option<Self> {
        Diagram::build(kernel, &narrow_order(kernel, f64::INFINITY, limit.control)?, nodes_fail, limit)
            .map(Self::Frontier)
    }

    #[cfg(test)]
    pub fn by_tree(kernel: &Kernel, nodes_fail: bool, limit: Limit) -> Option<Self> {
        Tree::build(&Elimination::plan(kernel, nodes_fail, limit.control)?, limit).map(Self::Tree)
    }

    pub fn transitions(&self) -> usize {
        match self {
            Self::Frontier(diagram) => diagram.transitions(),
            Self::Tree(tree) => tree.transitions(),
        }
    }

    pub fn bytes(&self) -> usize {
        match self {
            Self::Frontier(diagram) => diagram.bytes(),
            Self::Tree(tree) => tree.bytes(),
        }
    }

    #[inline(always)]
    pub fn evaluate<const N: usize>(&self, table: &[Chance<N>], scratch: &mut [Vec<[f64; N]>; 2]) -> Chance<N> {
        match self {
            Self::Frontier(diagram) => diagram.evaluate(table, scratch),
            Self::Tree(tree) => tree.evaluate(table),
        }
    }

    /// Adds `weight` times the slope of the unreliability in each value's failure probability.
    pub fn add_slopes(&self, table: &[Chance<1>], weight: f64, slopes: &mut [f64]) {
        match self {
            Self::Frontier(diagram) => diagram.add_slopes(table, weight, slopes),
            Self::Tree(tree) => tree.add_slopes(table, weight, slopes),
        }
    }
}
