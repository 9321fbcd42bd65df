//! A row that holds a sum of columns within a limit, and gains columns as they are needed.

use super::support::Support;
use crate::milp::linear::{LinearModel, Sense};

#[derive(Debug, Clone, Copy)]
pub struct Budget {
    row: usize,
    pub limit: f64,
}

impl Budget {
    pub fn new(limit: f64, model: &mut LinearModel) -> Self {
        model.add_row([], Sense::AtMost, limit);
        Self { row: model.rows.len() - 1, limit }
    }

    pub fn add_column(self, weight: f64, model: &mut LinearModel) -> usize {
        let column = model.add_column(String::new(), 0.0, self.limit / weight, false);
        self.charge(column, weight, model);
        column
    }

    /// The column must be new to the solver.
    pub fn charge(self, column: usize, weight: f64, model: &mut LinearModel) {
        model.rows[self.row].terms.push((column, weight));
    }

    /// Whether the point has no room for `more`. While it has, rows that only raise these columns change nothing.
    pub fn is_exceeded_by(self, more: f64, support: &Support, model: &LinearModel) -> bool {
        let spent: f64 =
            model.rows[self.row].terms.iter().map(|&(column, weight)| weight * support.value(column)).sum();
        spent + more > self.limit * (1.0 + 1e-7)
    }
}
