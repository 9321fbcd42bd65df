//! Branch and cut, for a threshold. Its rows and columns differ from branch to branch, and the integer solver takes
//! none while it runs, so the tree is kept here. The branch with the lowest bound is always next.
//!
//! The two halves of a branch share no point, and a whole point is accepted or cut off. So the search ends.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::cut_loop::{CutLoop, Patience, Tightened};
use super::dual_bound::{DualBound, Range};
use super::precision::{Scale, Target};
use super::pseudo_costs::PseudoCosts;
use super::relaxation::Relaxation;
use super::threshold::GROWTH_TRIES;
use crate::error::Result;
use crate::model::Design;

const IN_A_BRANCH: Patience = Patience { rounds: 1, rise: 5e-4, idle_solves: 12, is_thorough: false, share: 1.0 };

struct Branch {
    ranges: Vec<Range>,
    /// How far its last range moved that column from the parent's point. Upward is positive.
    step: f64,
}

impl CutLoop<'_> {
    /// Improves `best`, and returns the bound. That is under the target if the time or the work ran out, or if the
    /// solver got into numerical trouble.
    pub(super) fn branch(&mut self, lp: &mut Relaxation, root: &DualBound, best: &mut Option<Design>) -> Result<f64> {
        let (mut target, mut costs) = (self.target(best.as_ref()), PseudoCosts::default());
        // Bounds are never negative, so their bits sort as they do.
        let mut open = BinaryHeap::from([(Reverse(root.value.to_bits()), 0)]);
        let mut branches = vec![Branch { ranges: Vec::new(), step: 0.0 }];
        self.close_dear_columns(lp, root, target)?;
        while let Some((Reverse(bits), number)) = open.pop() {
            let (inherited, ranges) = (f64::from_bits(bits), std::mem::take(&mut branches[number].ranges));
            if inherited >= target.proven_at || self.is_spent(lp) {
                return Ok(inherited);
            }
            if lp.scale.cuts_down(4.0 * inherited) {
                lp.restart(&self.model, Scale::for_size(inherited))?;
            }
            if ranges.iter().any(|range| range.lower > self.model.columns[range.column].upper) {
                continue;
            }
            lp.narrow(&self.model, &ranges)?;
            let (mut last_design, mut is_first) = (None, true);
            loop {
                let Tightened { bound, point } = self.tighten(lp, target.proven_at, IN_A_BRANCH)?;
                let bound = bound.value.max(inherited);
                if let Some(range) = ranges.last().filter(|_| std::mem::take(&mut is_first)) {
                    costs.record(range.column, branches[number].step, bound.min(target.cost) - inherited);
                }
                if bound >= target.proven_at {
                    break;
                }
                let Some(point) = point else { return Ok(inherited) };
                if let Some(column) = costs.choose(&self.model, lp, &point, (bound, target.cost), self.control)? {
                    for (half, step) in lp.range(&self.model, column).halves(point[column]) {
                        open.push((Reverse(bound.to_bits()), branches.len()));
                        branches.push(Branch { ranges: [&ranges[..], &[half]].concat(), step });
                    }
                    break;
                }
                // The same design twice in a row is cut off by a row of its own. A third time is the solver's fault.
                let design = self.columns.decode(self.problem, &point);
                let times = last_design.take().filter(|(last, _)| *last == design).map_or(1, |(_, times)| times + 1);
                if times > 3 {
                    return Ok(inherited);
                }
                last_design = Some((design, times));
                lp.work += self.judging_work();
                // A design that the engine cannot decide takes nothing from the bound so far.
                let Ok(better) = self.judge(&point, target, times > 1) else { return Ok(inherited) };
                if let Some(better) = better {
                    target = self.target(Some(&better));
                    *best = Some(better);
                    self.close_dear_columns(lp, root, target)?;
                }
            }
        }
        Ok(f64::INFINITY)
    }

    /// An exclusion asks the engine about many links.
    fn judging_work(&self) -> u64 {
        (200 * self.columns.links.len().min(GROWTH_TRIES) * self.problem.node_count()) as u64
    }

    fn close_dear_columns(&mut self, lp: &mut Relaxation, root: &DualBound, target: Target) -> Result<()> {
        self.rule_out(root, target);
        let columns = &self.model.columns;
        self.model.rows.iter_mut().for_each(|row| row.terms.retain(|term| columns[term.0].upper > 0.0));
        lp.close(&self.model)
    }
}
