//! A column for each split of the terminals that has needed one, and the sums that these are held within.

use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::sides::Split;
use super::support::Support;
use crate::milp::linear::{LinearModel, Sense};

pub struct SplitColumns {
    /// The weight in `risk` of a split with 1, 2, 3... sites. The last serves for all larger ones.
    factors: Vec<f64>,
    risk: Budget,
    /// Limits their plain sum.
    count: Option<Budget>,
    /// Columns that belong to another family of rows too.
    shared: FxHashMap<Split, usize>,
    own: FxHashMap<Split, usize>,
    /// Columns that no row needs any more, by the place of their factor.
    spare: FxHashMap<usize, Vec<usize>>,
}

impl SplitColumns {
    pub fn new(factors: Vec<f64>, risk: Budget, count: Option<Budget>, shared: FxHashMap<Split, usize>) -> Self {
        Self { factors, risk, count, shared, own: Default::default(), spare: Default::default() }
    }

    fn kind(&self, split: Split) -> usize {
        split.1.min(self.factors.len()) - 1
    }

    pub fn factor(&self, split: Split) -> f64 {
        self.factors[self.kind(split)]
    }

    pub fn value(&self, split: Split, support: &Support) -> f64 {
        self.shared.get(&split).or(self.own.get(&split)).map_or(0.0, |&column| support.value(column))
    }

    /// Whether the point has room to raise each of these columns by so much.
    pub fn has_room(&self, rises: &[(Split, f64)], support: &Support, model: &LinearModel) -> bool {
        let more_risk = rises.iter().map(|&(split, rise)| rise * self.factor(split)).sum();
        let more_cuts = rises.iter().map(|own| own.1).sum();
        let is_over = |budget: Budget, more| budget.is_exceeded_by(more, support, model);
        !is_over(self.risk, more_risk) && !self.count.is_some_and(|count| is_over(count, more_cuts))
    }

    pub fn column(&mut self, split: Split, model: &mut LinearModel) -> usize {
        if let Some(&column) = self.shared.get(&split) {
            return column;
        }
        let kind = self.kind(split);
        *self.own.entry(split).or_insert_with(|| {
            self.spare.get_mut(&kind).and_then(Vec::pop).unwrap_or_else(|| {
                let column = self.risk.add_column(self.factors[kind], model);
                self.count.into_iter().for_each(|count| count.charge(column, 1.0, model));
                column
            })
        })
    }

    /// Keeps the model from growing without end in a long search.
    pub fn reclaim(&mut self, model: &LinearModel) {
        if self.own.len() < 3 * model.rows.len() {
            return;
        }
        let mut is_needed = vec![false; model.columns.len()];
        let cuts = model.rows.iter().filter(|row| row.sense == Sense::AtLeast);
        cuts.flat_map(|row| &row.terms).for_each(|term| is_needed[term.0] = true);
        let mut idle: Vec<(Split, usize)> = self.own.extract_if(|_, column| !is_needed[*column]).collect();
        idle.sort_unstable();
        for (split, column) in idle {
            self.spare.entry(self.kind(split)).or_default().push(column);
        }
    }
}
