//! Rows that every design within the threshold meets. docs/exact.md has the arguments.
//!
//! A design's risk is -log R. Each family here bounds it from below by a sum over cuts, gives each cut a column for
//! its share, and holds the sum within what `p_min` allows. Columns and rows are made as the points need them.

mod budget;
mod classes;
mod cut_chance;
mod failures;
mod sides;
mod single_cuts;
mod split_columns;
mod splits;
mod stars;
mod support;

pub use single_cuts::single_cuts;

use super::columns::DesignColumns;
use super::linear::{LinearModel, Row, Sense, ones};
use crate::model::Problem;
use failures::Failures;
use splits::Splits;
use stars::Stars;
use support::Support;

pub struct RiskCuts<'a> {
    columns: &'a DesignColumns,
    failures: Failures,
    splits: Option<Splits>,
    stars: Option<Stars>,
}

impl<'a> RiskCuts<'a> {
    /// `None` where the risks of different cuts do not add up, or there are none.
    pub fn new(problem: &Problem, columns: &'a DesignColumns, model: &mut LinearModel) -> Option<Self> {
        let failures = Failures::new(problem, columns)?;
        // A node's number of links is often the best thing to branch on.
        for own in &columns.incident {
            let degree = model.add_column(String::new(), 0.0, own.len() as f64, true);
            model.add_row(ones(own.iter().copied()).chain([(degree, -1.0)]), Sense::Equal, 0.0);
        }
        let stars = Stars::new(&failures, model);
        let splits = match failures.fewest_links {
            ..=2 => Some(Splits::of_pairs(&failures, model)),
            _ => stars.as_ref().and_then(|stars| Splits::beside_stars(&failures, stars)),
        };
        Some(Self { columns, failures, splits, stars })
    }

    /// Valid rows that the point violates. They may have new columns, which are 0 in the point. The rows of the
    /// last call must be in the model by now, or else never be added.
    pub fn separate(&mut self, point: &[f64], anchors: &[usize], model: &mut LinearModel) -> Vec<Row> {
        let support = Support::new(self.columns, point, anchors);
        let mut rows = Vec::new();
        if let Some(splits) = &mut self.splits {
            rows.extend(splits.separate(&self.failures, &support, model));
        }
        if let Some(stars) = &self.stars {
            rows.extend(stars.separate(&self.failures, &support, model));
        }
        rows
    }
}
