//! Cut generation: solve, add the rows that the solution violates, and solve again. This is the loop on the
//! linear relaxation, which also rules out most links. `proof_loop` goes on with the integer model.

use rustc_hash::FxHashSet;

use super::anchors::anchors;
use super::columns::DesignColumns;
use super::dual_bound::DualBound;
use super::highs::Status;
use super::linear::{LinearModel, Row, Sense};
use super::precision::Scale;
use super::relaxation::Relaxation;
use super::risk::RiskCuts;
use crate::control::Control;
use crate::error::Result;
use crate::model::Problem;

/// A row must be violated by this much to be added.
pub const VIOLATION: f64 = 1e-4;
/// Under a threshold, the solver starts with this many links of each node.
const FIRST_LINKS: usize = 6;

/// When to stop adding cuts.
#[derive(Debug, Clone, Copy)]
pub struct Patience {
    /// After this many rounds in a row that raised the bound by less than the share `rise`.
    pub rounds: usize,
    pub rise: f64,
    /// A cut leaves after this many solves without a dual value.
    pub idle_solves: usize,
    /// Whether every round runs every separator.
    pub is_thorough: bool,
    /// The most that it takes of the time that is left, and of all the work.
    pub share: f64,
}

const TO_THE_END: Patience = Patience { rounds: 40, rise: 1e-6, idle_solves: 8, is_thorough: true, share: 1.0 };
/// A threshold has cuts without end, and branching soon gains more than they do.
const BEFORE_BRANCHING: Patience = Patience { rounds: 8, rise: 1e-4, idle_solves: 4, is_thorough: true, share: 1.0 };
const AMONG_TERMINALS: Patience = Patience { share: 0.25, ..BEFORE_BRANCHING };

pub struct Tightened {
    /// The best of any round. Infinite if there is no solution.
    pub bound: DualBound,
    /// The last optimum, unless the bound was enough or the solver was stopped.
    pub point: Option<Vec<f64>>,
}

pub trait Separator {
    /// Valid rows that the point violates. An unused node goes on the side of its anchor.
    fn separate(&mut self, point: &[f64], anchors: &[usize], control: &Control) -> Result<Vec<Row>>;
}

pub struct CutLoop<'a> {
    pub problem: &'a Problem,
    pub columns: &'a DesignColumns,
    pub model: LinearModel,
    pub separators: Vec<Box<dyn Separator + 'a>>,
    pub risk: Option<RiskCuts<'a>>,
    pub control: &'a Control,
    /// The most work for the linear solver, as `Relaxation` counts it.
    pub most_work: Option<u64>,
    /// With it, the first design whose whole cost is within it ends a search.
    pub most_cost: Option<f64>,
}

impl CutLoop<'_> {
    /// Unless it `is_thorough`, the flows are run only if no quicker search finds a row.
    pub(super) fn separate(&mut self, point: &[f64], is_thorough: bool) -> Result<Vec<Row>> {
        let anchors = anchors(self.columns, point, self.risk.is_some());
        let unpaid =
            self.columns.links_at_steiner_nodes().filter(|&(link, node)| point[link] > point[node] + VIOLATION);
        let mut rows: Vec<Row> =
            unpaid.map(|(link, node)| Row::new([(node, 1.0), (link, -1.0)], Sense::AtLeast, 0.0)).collect();
        rows.extend(self.risk.iter_mut().flat_map(|risk| risk.separate(point, &anchors, &mut self.model)));
        if is_thorough || rows.is_empty() {
            for separator in &mut self.separators {
                rows.extend(separator.separate(point, &anchors, self.control)?);
            }
        }
        if self.risk.is_some() {
            rows.retain(|row| row.violation(point) > 1e-6);
            rows.iter_mut().for_each(|row| row.terms.retain(|term| self.model.columns[term.0].upper > 0.0));
        }
        let mut seen = FxHashSet::default();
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

    fn is_over_work(&self, lp: &Relaxation, share: f64) -> bool {
        self.most_work.is_some_and(|most| lp.work as f64 > share * most as f64)
    }

    pub(super) fn is_spent(&self, lp: &Relaxation) -> bool {
        self.is_over_work(lp, 1.0) || self.control.should_stop()
    }

    /// For each link, whether it waits until the terminals have their cuts. A threshold's rows are many, and points
    /// slip past each through Steiner nodes. Where all terminals can be linked directly, those gain little in the end.
    fn late_links(&self) -> Vec<bool> {
        let mut is_late = vec![false; self.columns.links.len()];
        self.columns.links_at_steiner_nodes().for_each(|(link, _)| is_late[link] = true);
        let terminals = self.problem.network.terminals().len();
        let direct_links = is_late.iter().filter(|&&own| !own).count();
        if self.risk.is_none() || terminals < 3 || 2 * direct_links < terminals * (terminals - 1) {
            is_late.fill(false);
        }
        is_late
    }

    /// The bound, without the terminals' own cost, and infinite if the model has no solution. Stops early once it
    /// reaches `enough`. The cuts that matter stay in the model.
    pub fn relax(&mut self, enough: f64) -> Result<(DualBound, Relaxation)> {
        let is_late = self.late_links();
        let first_columns = self.risk.as_ref().map(|_| {
            let others = self.columns.links.len()..self.model.columns.len();
            self.columns.cheapest_links(FIRST_LINKS).into_iter().filter(|&link| !is_late[link]).chain(others).collect()
        });
        let scale = Scale::for_size(self.least_size());
        let mut lp = Relaxation::new(&self.model, scale, first_columns)?;
        if is_late.contains(&true) {
            lp.hold_back(is_late);
            self.tighten(&mut lp, enough, AMONG_TERMINALS)?;
            // The direct links may be far dearer than any that the optimum has.
            if lp.scale.factor != scale.factor {
                lp.restart(&self.model, scale)?;
            }
            lp.release(&self.model, self.control)?;
        }
        let patience = if self.risk.is_some() { BEFORE_BRANCHING } else { TO_THE_END };
        Ok((self.tighten(&mut lp, enough, patience)?.bound, lp))
    }

    /// The scale follows the bound up from below, so that the links that decide it are never lost beside
    /// dearer ones that it does without.
    pub(super) fn tighten(&mut self, lp: &mut Relaxation, enough: f64, patience: Patience) -> Result<Tightened> {
        let (mut best, mut highest, mut stalled) = (DualBound::default(), 0.0, 0);
        let own_time = self.control.share(patience.share);
        for round in (1..).take_while(|_| !own_time.should_stop()) {
            let (mut answer, bound) = lp.solve(&self.model, self.control)?;
            match answer.status {
                Status::Optimal => {}
                Status::Infeasible => best = DualBound { value: f64::INFINITY, ..Default::default() },
                Status::Stopped => break,
            }
            let Some(point) = answer.points.pop().filter(|_| answer.status == Status::Optimal) else { break };
            let is_last = bound.value >= enough || self.is_over_work(lp, patience.share);
            let has_entered = !is_last && lp.price(&self.model, &bound)?;
            if bound.value >= best.value * (1.0 - 1e-12) {
                best = bound;
            }
            if is_last {
                break;
            }
            let mut bought = self.model.columns.iter().zip(&point).filter(|(_, amount)| **amount > 1e-7);
            if bought.any(|(column, _)| lp.scale.cuts_down(column.cost)) {
                lp.restart(&self.model, lp.scale.grown_to(answer.bound))?;
                continue;
            }
            // Only an optimum over all columns gives a good bound, so every other round waits for one.
            if has_entered && (round % 2 == 0 || stalled >= patience.rounds || answer.bound >= enough) {
                continue;
            }
            let has_risen = answer.bound > highest * (1.0 + patience.rise);
            (highest, stalled) = if has_risen { (answer.bound, 0) } else { (highest, stalled + 1) };
            // Only after progress, so that the same cuts cannot come and go for ever.
            if has_risen {
                lp.tidy(&mut self.model, &answer, patience.idle_solves)?;
            }
            let is_thorough = patience.is_thorough || round == 1;
            let rows = if stalled < patience.rounds { self.separate(&point, is_thorough)? } else { Vec::new() };
            if rows.is_empty() && !has_entered {
                return Ok(Tightened { bound: best, point: Some(point) });
            }
            self.model.rows.extend(rows);
        }
        Ok(Tightened { bound: best, point: None })
    }
}
