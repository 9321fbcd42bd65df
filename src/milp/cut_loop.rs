//! Cut generation: solve, add the rows that the solution violates, and solve again. First on the
//! linear relaxation, which also rules out most links, and then on the integer model.

use rustc_hash::FxHashSet;

use super::Proof;
use super::columns::DesignColumns;
use super::highs::{Highs, Status};
use super::linear::{LinearModel, Row, Sense};
use super::threshold;
use crate::control::Control;
use crate::error::Result;
use crate::graph::Adjacency;
use crate::model::{Design, Problem, Shape};
use crate::verify;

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

/// The optimum of the last linear program.
#[derive(Debug, Default)]
pub struct Relaxation {
    /// Without the terminals' own cost, as are all bounds in this module.
    pub bound: f64,
    reduced_costs: Vec<f64>,
}

impl CutLoop<'_> {
    fn separate(&mut self, points: &[Vec<f64>]) -> Result<Vec<Row>> {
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

    /// Stops early once the bound reaches `enough`. The cuts that matter stay in the model.
    pub fn relax(&mut self, enough: f64) -> Result<Relaxation> {
        let (mut solver, mut relaxation) = (Highs::new(&self.model, false)?, Relaxation::default());
        let (fixed_rows, mut idle) = (self.model.rows.len(), Vec::new());
        let mut stalled = 0;
        while stalled < STALLED_ROUNDS && !self.control.should_stop() {
            let answer = solver.solve(self.control)?;
            if answer.status == Status::Stopped {
                break;
            }
            let has_risen = answer.bound > relaxation.bound * (1.0 + 1e-6);
            stalled = if has_risen { 0 } else { stalled + 1 };
            relaxation = Relaxation { bound: answer.bound, reduced_costs: answer.reduced_costs };
            let rows = if answer.bound < enough { self.separate(&answer.points)? } else { Vec::new() };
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
        Ok(relaxation)
    }

    /// Searches for a design that is cheaper than `best`, which must be feasible.
    pub fn prove(&mut self, mut best: Option<Design>) -> Result<Proof> {
        let constant = self.problem.terminal_cost();
        let whole_costs = self.model.columns.iter().all(|column| column.cost.fract() == 0.0);
        let cost_of = |design: &Option<Design>| {
            design.as_ref().map_or(f64::INFINITY, |design| self.problem.cost(design) - constant)
        };
        let cutoff_of = |cost: f64| if whole_costs && cost < 1e7 { cost - 0.99 } else { cost * (1.0 - 1e-8) };
        let mut cost = cost_of(&best);
        let relaxation = self.relax(cutoff_of(cost))?;
        let mut bound = relaxation.bound;
        for (column, reduced) in self.model.columns.iter_mut().zip(&relaxation.reduced_costs) {
            if column.integer && relaxation.bound + reduced > cutoff_of(cost) + 1e-7 * cost {
                column.upper = 0.0;
            }
        }
        while bound < cutoff_of(cost) && !self.control.should_stop() {
            let mut solver = Highs::new(&self.model, true)?;
            if cost.is_finite() {
                solver.set_cutoff(cutoff_of(cost))?;
            }
            let mut answer = solver.solve(self.control)?;
            bound = bound.max(answer.bound);
            answer.points.dedup();
            for point in &answer.points {
                let design = self.decode(point);
                let design_cost = self.problem.cost(&design) - constant;
                let rows = self.separate(std::slice::from_ref(point))?;
                if design_cost >= cost {
                    self.model.rows.extend(rows);
                    continue;
                }
                let is_wired = verify::faults(self.problem, &design)?.is_empty();
                if is_wired && threshold::is_met(self.problem, &design)? {
                    (cost, best) = (design_cost, Some(design));
                } else if rows.is_empty() {
                    self.model.rows.push(threshold::exclusion(
                        self.problem,
                        self.columns,
                        &self.model,
                        design,
                        is_wired,
                        self.control,
                    )?);
                }
                self.model.rows.extend(rows);
            }
        }
        let complete = bound >= cutoff_of(cost);
        Ok(Proof { design: best, bound: constant + if complete { cost } else { bound.max(0.0) }, complete })
    }

    fn decode(&self, point: &[f64]) -> Design {
        let links = || self.columns.links.iter().enumerate().filter(|&(index, _)| point[index] > 0.5);
        let upgraded =
            links().filter(|&(index, _)| self.columns.upgraded[index].is_some_and(|column| point[column] > 0.5));
        let mut design =
            Design::new(links().map(|(_, link)| link.ends())).with_upgrades(upgraded.map(|(_, link)| link.ends()));
        // A second ring of Steiner nodes alone satisfies every cut, and serves nothing.
        if self.problem.shape == Shape::Ring {
            let graph = Adjacency::from_links(self.problem.node_count(), design.links.iter().copied());
            let reached: Vec<Vec<usize>> =
                self.problem.network.terminals().into_iter().map(|terminal| graph.hops_from(terminal)).collect();
            design.links.retain(|link| reached.iter().any(|hops| hops[link.0] != usize::MAX));
        }
        design
    }
}
