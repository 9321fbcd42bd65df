//! A model's linear relaxation in the solver, which sees only the columns and the cuts that have mattered lately.
//! The other columns are priced by the duals, so every bound holds for the whole model.

use super::dual_bound::{DualBound, Range};
use super::highs::{Answer, Highs, Status};
use super::linear::{LinearModel, Row};
use super::precision::Scale;
use crate::control::Control;
use crate::error::Result;

const ABSENT: usize = usize::MAX;
/// The most columns that enter at once.
const ENTERING: usize = 300;

pub struct Relaxation {
    solver: Highs,
    pub scale: Scale,
    /// The model's column at each place in the solver, and the other way round.
    loaded: Vec<usize>,
    places: Vec<usize>,
    /// The model's first rows, which stay.
    fixed_rows: usize,
    /// For each row and column in the solver, the solves since it last mattered.
    idle_rows: Vec<usize>,
    idle_columns: Vec<usize>,
    /// The narrower ranges of a branch.
    ranges: Vec<Range>,
    /// Whether columns may leave.
    sifts: bool,
    /// Which of the first columns enter only if there is no solution without them. Bounds count them all the same.
    is_held_back: Vec<bool>,
    /// Roughly the entries read so far, which unlike time is the same in every run.
    pub work: u64,
}

impl Relaxation {
    /// With `first_columns`, the others enter as they are needed.
    pub fn new(model: &LinearModel, scale: Scale, first_columns: Option<Vec<usize>>) -> Result<Self> {
        let mut relaxation = Self {
            solver: Highs::new(&LinearModel::default(), false, scale)?,
            scale,
            loaded: Vec::new(),
            places: Vec::new(),
            fixed_rows: model.rows.len(),
            idle_rows: Vec::new(),
            idle_columns: Vec::new(),
            ranges: Vec::new(),
            sifts: first_columns.is_some(),
            is_held_back: Vec::new(),
            work: 0,
        };
        if relaxation.sifts {
            relaxation.solver.expect_many_changes()?;
        }
        relaxation.load(model, first_columns.unwrap_or_else(|| (0..model.columns.len()).collect()))?;
        Ok(relaxation)
    }

    /// Starts afresh at another scale, with the same columns.
    pub fn restart(&mut self, model: &LinearModel, scale: Scale) -> Result<()> {
        let fresh = Self::new(model, scale, self.sifts.then(|| self.loaded.clone()))?;
        let old = std::mem::replace(self, Self { fixed_rows: self.fixed_rows, work: self.work, ..fresh });
        self.is_held_back = old.is_held_back;
        self.narrow(model, &old.ranges)
    }

    pub fn hold_back(&mut self, is_held_back: Vec<bool>) {
        self.is_held_back = is_held_back;
    }

    /// Lets the columns that were held back enter, until no more would lower the optimum.
    pub fn release(&mut self, model: &LinearModel, control: &Control) -> Result<()> {
        self.is_held_back.clear();
        loop {
            let (_, bound) = self.solve(model, control)?;
            if !self.price(model, &bound)? {
                return Ok(());
            }
        }
    }

    fn load(&mut self, model: &LinearModel, mut columns: Vec<usize>) -> Result<()> {
        self.places.resize(model.columns.len(), ABSENT);
        columns.retain(|&column| self.places[column] == ABSENT);
        columns.sort_unstable();
        columns.dedup();
        if columns.is_empty() {
            return Ok(());
        }
        let (first, mut entries) = (self.loaded.len(), vec![Vec::new(); columns.len()]);
        columns.iter().enumerate().for_each(|(offset, &column)| self.places[column] = first + offset);
        for (index, row) in model.rows[..self.idle_rows.len()].iter().enumerate() {
            self.work += row.terms.len() as u64 / 4;
            for &(column, weight) in &row.terms {
                if let Some(own) = entries.get_mut(self.places[column].wrapping_sub(first)) {
                    own.push((index, weight));
                }
            }
        }
        self.solver.add_columns(columns.iter().map(|&column| &model.columns[column]), &entries)?;
        self.loaded.extend(columns);
        self.idle_columns.resize(self.loaded.len(), 0);
        Ok(())
    }

    /// Hands the model's new rows to the solver, with the free columns that they need.
    fn catch_up(&mut self, model: &LinearModel) -> Result<()> {
        let rows = &model.rows[self.idle_rows.len()..];
        let columns = rows.iter().flat_map(|row| &row.terms).map(|term| term.0);
        self.load(model, columns.filter(|&column| !model.columns[column].integer).collect())?;
        let seen = |row: &Row| {
            let terms = row.terms.iter().map(|&(column, weight)| (self.places[column], weight));
            Row::new(terms.filter(|term| term.0 != ABSENT), row.sense, row.value)
        };
        self.idle_rows.resize(model.rows.len(), 0);
        if rows.is_empty() { Ok(()) } else { self.solver.add_rows(&rows.iter().map(seen).collect::<Vec<_>>()) }
    }

    /// Replaces the ranges of the last branch. Of two for one column, the later counts.
    pub fn narrow(&mut self, model: &LinearModel, ranges: &[Range]) -> Result<()> {
        self.load(model, ranges.iter().map(|range| range.column).collect())?;
        let former = std::mem::replace(&mut self.ranges, ranges.to_vec());
        let whole = former.into_iter().map(|range| Range::whole(model, range.column));
        whole.chain(ranges.iter().copied()).try_for_each(|range| self.set(range))
    }

    fn set(&mut self, range: Range) -> Result<()> {
        self.solver.set_range(self.places[range.column], range.lower, range.upper)
    }

    /// After the model has closed columns.
    pub fn close(&mut self, model: &LinearModel) -> Result<()> {
        let closed = self.loaded.clone().into_iter().filter(|&column| model.columns[column].upper == 0.0);
        closed.map(|column| Range::whole(model, column)).try_for_each(|range| self.set(range))
    }

    pub fn range(&self, model: &LinearModel, column: usize) -> Range {
        self.ranges.iter().rfind(|range| range.column == column).copied().unwrap_or(Range::whole(model, column))
    }

    /// HiGHS at times fails from an old basis, and the model is then lost.
    fn recover(&mut self, model: &LinearModel) -> Result<()> {
        self.restart(model, self.scale)?;
        self.catch_up(model)
    }

    fn run(&mut self, control: &Control) -> Result<Answer> {
        let answer = self.solver.solve(control)?;
        self.work += (answer.iterations + 20) * (4 * self.idle_rows.len() + self.loaded.len()) as u64;
        Ok(answer)
    }

    /// The answer's point has all the model's columns. An infeasible answer holds for the whole model.
    pub fn solve(&mut self, model: &LinearModel, control: &Control) -> Result<(Answer, DualBound)> {
        self.catch_up(model)?;
        let mut answer = self.run(control).or_else(|_| self.recover(model).and_then(|()| self.run(control)))?;
        while answer.status == Status::Infeasible && self.load_against_infeasibility(model)? {
            answer = self.run(control)?;
        }
        if answer.status != Status::Optimal {
            return Ok((answer, DualBound::default()));
        }
        let bound = DualBound::within(model, &answer.row_duals, &self.ranges);
        let mut point = vec![0.0; model.columns.len()];
        for ((&column, &value), idle) in self.loaded.iter().zip(&answer.points[0]).zip(&mut self.idle_columns) {
            let is_dear = bound.surcharges[column] * self.scale.factor > 1e-3 || model.columns[column].upper == 0.0;
            (point[column], *idle) = (value, if value == 0.0 && is_dear { *idle + 1 } else { 0 });
        }
        for ((row, &dual), idle) in model.rows.iter().zip(&answer.row_duals).zip(&mut self.idle_rows) {
            *idle = if dual == 0.0 { *idle + 1 } else { 0 };
            self.work += if dual == 0.0 { 0 } else { row.terms.len() as u64 };
        }
        answer.points = vec![point];
        Ok((answer, bound))
    }

    fn absent<'a>(&'a self, model: &'a LinearModel) -> impl Iterator<Item = usize> + 'a {
        (0..self.places.len()).filter(|&column| self.places[column] == ABSENT && model.columns[column].upper > 0.0)
    }

    /// Loads the columns that would lower the optimum most. Returns whether there were any.
    pub fn price(&mut self, model: &LinearModel, bound: &DualBound) -> Result<bool> {
        let gain = |column: usize| bound.surcharges.get(column).map_or(0.0, |own| own * self.scale.factor);
        let enters = |&column: &usize| gain(column) < -1e-6 && self.is_held_back.get(column) != Some(&true);
        let mut entering: Vec<usize> = self.absent(model).filter(enters).collect();
        entering.sort_by(|&a, &b| gain(a).total_cmp(&gain(b)));
        entering.truncate(ENTERING);
        let has_any = !entering.is_empty();
        self.load(model, entering).map(|()| has_any)
    }

    /// Loads the cheapest columns that could spoil the solver's proof of infeasibility, or else all that are absent.
    /// Returns `false` if the proof holds without any.
    fn load_against_infeasibility(&mut self, model: &LinearModel) -> Result<bool> {
        let mut absent: Vec<usize> = self.absent(model).collect();
        if absent.is_empty() {
            return Ok(false);
        }
        if let Some(ray) = self.solver.dual_ray()? {
            let proof = DualBound::without_costs(model, &ray, &self.ranges);
            if proof.value > 0.0 {
                return Ok(false);
            }
            let spoils = |column: &usize| proof.surcharges[*column] < -1e-9;
            if absent.iter().any(spoils) {
                absent.retain(spoils);
                absent.sort_by(|&a, &b| model.columns[a].cost.total_cmp(&model.columns[b].cost));
                absent.truncate(ENTERING);
            }
        }
        self.load(model, absent).map(|()| true)
    }

    /// A guess at the optimum with one more range, from a few steps of the solver.
    pub fn probe(&mut self, model: &LinearModel, range: Range, control: &Control) -> Result<f64> {
        const STEPS: i32 = 25;
        self.set(range)?;
        self.solver.limit_iterations(STEPS)?;
        let Ok(answer) = self.run(control) else {
            return self.recover(model).map(|()| f64::NEG_INFINITY);
        };
        self.solver.limit_iterations(i32::MAX)?;
        self.set(self.range(model, range.column))?;
        Ok(if answer.status == Status::Infeasible { f64::INFINITY } else { answer.objective })
    }

    /// Drops the cuts, and unloads the columns, that have not mattered for this many solves. `answer` is the last.
    pub fn tidy(&mut self, model: &mut LinearModel, answer: &Answer, solves: usize) -> Result<()> {
        // Only a row with slack can leave without spoiling the basis.
        let is_idle = |&row: &usize| {
            self.idle_rows[row] >= solves && (answer.row_values[row] - model.rows[row].value).abs() > 1e-7
        };
        let rows: Vec<usize> = (self.fixed_rows..self.idle_rows.len()).filter(is_idle).collect();
        if 16 * rows.len() < self.idle_rows.len() - self.fixed_rows {
            return Ok(());
        }
        self.solver.delete_rows(&rows)?;
        remove(&mut model.rows, &rows);
        remove(&mut self.idle_rows, &rows);
        let is_idle = |&place: &usize| {
            let is_narrowed = self.ranges.iter().any(|range| range.column == self.loaded[place]);
            self.sifts && self.idle_columns[place] >= 4 * solves && !is_narrowed
        };
        let places: Vec<usize> = (0..self.loaded.len()).filter(is_idle).collect();
        self.solver.delete_columns(&places)?;
        places.iter().for_each(|&place| self.places[self.loaded[place]] = ABSENT);
        remove(&mut self.loaded, &places);
        remove(&mut self.idle_columns, &places);
        self.loaded.iter().enumerate().for_each(|(place, &column)| self.places[column] = place);
        Ok(())
    }
}

/// `places` must be ascending.
fn remove<T>(items: &mut Vec<T>, places: &[usize]) {
    let mut place = 0..;
    items.retain(|_| place.next().is_some_and(|place| places.binary_search(&place).is_err()));
}
