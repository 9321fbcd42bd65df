//! Cut generation: solve, add the rows that the solution violates, and solve again. This is the loop on the
//! linear relaxation, which also rules out most links. `proof_loop` goes on with the integer model.

use rustc_hash::FxHashSet;

use super::columns::DesignColumns;
use super::dual_bound::DualBound;
use super::highs::{Highs, Status};
use super::linear::{LinearModel, Row, Sense};
use super::precision::Scale;
use crate::control::Control;
use crate::error::Result;
use crate::model::Problem;

/// A row must be violated by this much to be added.
pub const VIOLATION: f64 = 1e-4;
/// The relaxation ends once this many rounds in a row have hardly raised its bound.
const STALLED_ROUNDS: usize = 40;
/// A cut leaves the relaxation after this many rounds without a dual value.
const IDLE_ROUNDS: usize = 8;

pub trait Separator {
    /// Valid rows that the point violates.
    fn separate(&mut self, point: &[f64], control: &Control) -> Result<Vec<Row>>;
}

pub struct CutLoop<'a> {
    pub problem: &'a Problem,
    pub columns: &'a DesignColumns,
    pub model: LinearModel,
    pub separators: Vec<Box<dyn Separator + 'a>>,
    pub control: &'a Control,
}

impl CutLoop<'_> {
    pub(super) fn separate(&mut self, points: &[Vec<f64>]) -> Result<Vec<Row>> {
        let (mut rows, mut seen) = (Vec::new(), FxHashSet::default());
        for point in points {
            let unpaid =
                self.columns.links_at_steiner_nodes().filter(|&(link, node)| point[link] > point[node] + VIOLATION);
            rows.extend(unpaid.map(|(link, node)| Row::new([(node, 1.0), (link, -1.0)], Sense::AtLeast, 0.0)));
            for separator in &mut self.separators {
                rows.extend(separator.separate(point, self.control)?);
            }
        }
        let key = |row: &Row| {
            row.terms
                .iter()
                .fold(row.value.to_bits(), |key, term| crate::seed::scramble(key ^ term.0 as u64) ^ term.1.to_bits())
        };
        rows.retain(|row| seen.insert(key(row)));
        Ok(rows)
    }

    /// A guess at the optimum that is never far too high: from the cheapest link of each terminal that needs one.
    pub(super) fn least_size(&self) -> f64 {
        let cost = |column: usize| self.model.columns[column].cost;
        let open = (0..self.model.columns.len()).filter(|&column| self.model.columns[column].upper > 0.0);
        let cheapest = open.map(cost).filter(|&cost| cost > 0.0).reduce(f64::min).unwrap_or(0.0);
        let levels = self.problem.levels();
        let own = |v: usize| self.columns.incident[v].iter().copied().map(cost).reduce(f64::min).unwrap_or(0.0);
        (0..levels.len()).map(|v| own(v) * levels[v] as f64).sum::<f64>().max(cheapest)
    }

    /// The best bound of any round, without the terminals' own cost, and infinite if the model has no solution.
    /// Stops early once it reaches `enough`. The cuts that matter stay in the model.
    ///
    /// The scale follows the bound up from below, so that the links that decide it are never lost beside
    /// dearer ones that it does without.
    pub fn relax(&mut self, enough: f64) -> Result<DualBound> {
        let (mut size, mut best) = (self.least_size(), DualBound::default());
        let mut solver = Highs::new(&self.model, false, Scale::for_size(size))?;
        let (fixed_rows, mut idle) = (self.model.rows.len(), Vec::new());
        let mut stalled = 0;
        while stalled < STALLED_ROUNDS && !self.control.should_stop() {
            let answer = solver.solve(self.control)?;
            match answer.status {
                Status::Optimal => {}
                Status::Infeasible => return Ok(DualBound { value: f64::INFINITY, ..Default::default() }),
                Status::Stopped => break,
            }
            let bound = DualBound::new(&self.model, &answer.row_duals);
            let has_risen = bound.value > best.value * (1.0 + 1e-6);
            if bound.value >= best.value * (1.0 - 1e-12) {
                best = bound;
            }
            if best.value >= enough {
                break;
            }
            let (scale, bought) = (Scale::for_size(size), self.model.columns.iter().zip(&answer.points[0]));
            if bought.into_iter().any(|(column, &amount)| amount > 1e-7 && scale.cuts_down(column.cost)) {
                size = answer.bound.max(4.0 * size);
                solver = Highs::new(&self.model, false, Scale::for_size(size))?;
                continue;
            }
            stalled = if has_risen { 0 } else { stalled + 1 };
            let rows = self.separate(&answer.points)?;
            if rows.is_empty() {
                break;
            }
            idle.iter_mut()
                .zip(&answer.row_duals[fixed_rows..])
                .for_each(|(rounds, &dual)| *rounds = if dual == 0.0 { *rounds + 1 } else { 0 });
            // Only after progress, so that the same cuts cannot come and go for ever.
            if has_risen {
                let dropped: Vec<usize> =
                    (0..idle.len()).filter(|&cut| idle[cut] >= IDLE_ROUNDS).map(|cut| fixed_rows + cut).collect();
                solver.delete_rows(&dropped)?;
                dropped.into_iter().rev().for_each(|row| drop(self.model.rows.remove(row)));
                idle.retain(|&rounds| rounds < IDLE_ROUNDS);
            }
            solver.add_rows(&rows)?;
            idle.resize(idle.len() + rows.len(), 0);
            self.model.rows.extend(rows);
        }
        Ok(best)
    }
}
