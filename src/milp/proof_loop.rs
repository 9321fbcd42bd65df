//! The loop on the integer model: solve, judge each design that the solver met, cut it off, and solve again. Under a
//! threshold, `branching` goes first, and leaves this loop only what it cannot finish.
//!
//! The first round that ends in a design accepts it or cuts off its point. A second cuts off the design itself,
//! whatever the other columns hold. A third is the solver's fault, and an error. So the loop ends.

use rustc_hash::FxHashMap;

use super::cut_loop::{CutLoop, VIOLATION};
use super::dual_bound::DualBound;
use super::highs::{Highs, Status};
use super::linear::{Row, Sense, ones};
use super::precision::{Scale, Target, has_whole_costs};
use super::{Proof, threshold};
use crate::error::{Error, Result};
use crate::model::Design;
use crate::verify;

/// The scale is that of the best design, unless that costs more than this many times the bound.
const HEADROOM: f64 = 64.0;

impl CutLoop<'_> {
    /// Searches for a design that is cheaper than `best`, which must be feasible. Costs are the model's, so the
    /// bound leaves out what every design pays, and a complete proof's is a little under its design's cost.
    pub fn prove(&mut self, mut best: Option<Design>) -> Result<Proof> {
        let mut target = self.target(best.as_ref());
        self.rule_out(&DualBound::default(), target);
        let (relaxation, mut lp) = self.relax(target.proven_at)?;
        let (mut bound, mut size) = (relaxation.value, relaxation.value.max(self.least_size()));
        if self.risk.is_some() && self.problem.max_hops.is_none() && bound < target.proven_at {
            // If the linear solver fails for good, the root's bound still holds.
            bound = self.branch(&mut lp, &relaxation, &mut best).unwrap_or(bound);
            target = self.target(best.as_ref());
        }
        let mut endings: FxHashMap<Option<Vec<usize>>, usize> = FxHashMap::default();
        // The integer solver counts no work, so it has no part where that is limited.
        while bound < target.proven_at && self.most_work.is_none() && !self.control.should_stop() {
            self.rule_out(&relaxation, target);
            let (asked, scale) = (target, Scale::for_size(target.cost.min(HEADROOM * size)));
            let mut solver = Highs::new(&self.model, true, scale)?;
            if asked.cutoff.is_finite() {
                solver.set_cutoff(asked.cutoff)?;
            }
            let mut answer = solver.solve(self.control)?;
            answer.points.dedup();
            let last = answer.points.last().map(|point| self.columns.encode(&self.columns.decode(self.problem, point)));
            let times = *endings.entry(last).and_modify(|times| *times += 1).or_insert(1);
            for (place, point) in answer.points.iter().enumerate() {
                let has_returned = times > 1 && place + 1 == answer.points.len();
                if let Some(better) = self.judge(point, target, has_returned)? {
                    target = self.target(Some(&better));
                    best = Some(better);
                }
            }
            // The solver knows nothing of what lies past its cutoff.
            let reached = scale.discounted(answer.bound.min(asked.cutoff));
            if answer.status == Status::Stopped {
                bound = if reached < target.proven_at { bound.max(reached) } else { bound };
                break;
            }
            (bound, size) = (bound.max(reached), size.max(reached));
            if bound < target.proven_at && times > 2 {
                return Err(Error::Failed(
                    "HiGHS returned to a design that was cut off, so no optimum can be proven; use auto".to_owned(),
                ));
            }
        }
        Ok(Proof { design: best, bound: bound.min(target.proven_at).max(0.0), complete: bound >= target.proven_at })
    }

    fn cost(&self, design: &Design) -> f64 {
        self.columns.encode(design).into_iter().map(|column| self.model.columns[column].cost).sum()
    }

    pub(super) fn target(&self, best: Option<&Design>) -> Target {
        let cost = match (best, self.most_cost) {
            (None, Some(most)) => return Target::within(most, self.problem.terminal_cost(), &self.model),
            (Some(_), Some(_)) => 0.0,
            (best, None) => best.map_or(f64::INFINITY, |design| self.cost(design)),
        };
        Target::new(cost, has_whole_costs(&self.model, cost))
    }

    /// Closes the columns that no better design has.
    pub(super) fn rule_out(&mut self, relaxation: &DualBound, target: Target) {
        for (index, column) in self.model.columns.iter_mut().enumerate().filter(|(_, column)| column.integer) {
            let with_it = relaxation.value + relaxation.surcharges.get(index).map_or(0.0, |own| own.max(0.0));
            if with_it.max(column.cost) > target.cutoff {
                column.upper = 0.0;
            }
        }
    }

    /// Returns the point's design if it is feasible and better. Otherwise adds rows that cut it off.
    pub(super) fn judge(&mut self, point: &[f64], target: Target, has_returned: bool) -> Result<Option<Design>> {
        let design = self.columns.decode(self.problem, point);
        let mut rows = self.separate(point, true)?;
        let is_cut_off = !has_returned && rows.iter().any(|row| row.violation(point) > VIOLATION);
        let mut better = None;
        let is_over_budget = self.most_cost.is_some_and(|most| self.problem.cost(&design) > most);
        if is_over_budget || self.cost(&design) >= target.cost {
            rows.extend((!is_cut_off).then(|| self.too_dear(&design, target)));
        } else {
            let is_wired = verify::faults(self.problem, &design)?.is_empty();
            if is_wired && threshold::is_met(self.problem, &design)? {
                better = Some(design);
            } else if !is_cut_off {
                // No ring holds a whole other one. The exclusion alone would let this one come back beside a
                // cycle of Steiner nodes.
                if self.problem.is_ring() {
                    let links = self.columns.encode(&design).into_iter();
                    rows.push(not_all(links.filter(|&column| column < self.columns.links.len()).collect()));
                }
                rows.push(threshold::exclusion(
                    self.problem,
                    self.columns,
                    &self.model,
                    design,
                    is_wired,
                    self.control,
                ));
            }
        }
        self.model.rows.extend(rows);
        Ok(better)
    }

    /// Forbids the design's dearest parts together: as few of them as cost too much by themselves.
    fn too_dear(&self, design: &Design, target: Target) -> Row {
        let cost = |column: usize| self.model.columns[column].cost;
        let (mut parts, mut total) = (self.columns.encode(design), 0.0);
        parts.sort_by(|&a, &b| cost(b).total_cmp(&cost(a)));
        parts.retain(|&column| {
            let is_needed = total <= target.cutoff;
            total += cost(column);
            is_needed
        });
        not_all(parts)
    }
}

fn not_all(columns: Vec<usize>) -> Row {
    let most = columns.len() as f64 - 1.0;
    Row::new(ones(columns), Sense::AtMost, most)
}
