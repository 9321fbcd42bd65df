//! A bound that holds whatever the solver's tolerances did (Neumaier and Shcherbina, 2004).
//!
//! Any prices on the rows, of the right signs, give a bound once each column is put at its cheaper end. So the
//! solver only suggests the prices. The sums are done here, on the true costs, and their rounding is taken off.

use super::linear::{LinearModel, Sense};

#[derive(Debug, Default)]
pub struct DualBound {
    pub value: f64,
    /// What setting each column to 1 adds to the bound, at least. A negative one is counted in it already.
    pub surcharges: Vec<f64>,
}

/// The values that a column may take in one branch.
#[derive(Debug, Clone, Copy)]
pub struct Range {
    pub column: usize,
    pub lower: f64,
    pub upper: f64,
}

impl Range {
    pub fn whole(model: &LinearModel, column: usize) -> Self {
        Self { column, lower: 0.0, upper: model.columns[column].upper }
    }

    /// The whole values under `value` and those over it, each with the step that leads there.
    pub fn halves(self, value: f64) -> [(Self, f64); 2] {
        let (under, over) = (value.floor(), value.floor() + 1.0);
        [(Self { upper: under, ..self }, under - value), (Self { lower: over, ..self }, over - value)]
    }
}

/// A sum that keeps what rounding drops (Neumaier, 1974).
#[derive(Clone, Copy, Default)]
struct Sum {
    total: f64,
    dropped: f64,
    magnitude: f64,
}

impl Sum {
    fn add(&mut self, term: f64) {
        let total = self.total + term;
        let (large, small) = if self.total.abs() >= term.abs() { (self.total, term) } else { (term, self.total) };
        *self = Self { total, dropped: self.dropped + (large - total + small), magnitude: self.magnitude + term.abs() };
    }

    /// Also allows for each term having been rounded once.
    fn at_least(self) -> f64 {
        self.total + self.dropped - 4.0 * f64::EPSILON * self.magnitude
    }
}

impl DualBound {
    /// Every column must have a finite upper bound. Of two ranges for one column, the later counts.
    pub fn within(model: &LinearModel, row_duals: &[f64], ranges: &[Range]) -> Self {
        Self::with_costs(model, row_duals, ranges, 1.0)
    }

    /// A value above 0 shows that the model has no solution (Farkas's lemma).
    pub fn without_costs(model: &LinearModel, row_duals: &[f64], ranges: &[Range]) -> Self {
        Self::with_costs(model, row_duals, ranges, 0.0)
    }

    fn with_costs(model: &LinearModel, row_duals: &[f64], ranges: &[Range], factor: f64) -> Self {
        let (mut value, mut reduced) = (Sum::default(), vec![Sum::default(); model.columns.len()]);
        reduced.iter_mut().zip(&model.columns).for_each(|(sum, column)| sum.add(factor * column.cost));
        for (row, &price) in model.rows.iter().zip(row_duals) {
            let has_right_sign = match row.sense {
                Sense::AtLeast => price > 0.0,
                Sense::AtMost => price < 0.0,
                Sense::Equal => price != 0.0,
            };
            if has_right_sign && price.is_finite() {
                value.add(price * row.value);
                row.terms.iter().for_each(|&(column, weight)| reduced[column].add(-price * weight));
            }
        }
        let surcharges: Vec<f64> = reduced.into_iter().map(Sum::at_least).collect();
        let mut ends: Vec<(f64, f64)> = model.columns.iter().map(|column| (0.0, column.upper)).collect();
        ranges.iter().for_each(|range| ends[range.column] = (range.lower, range.upper));
        surcharges
            .iter()
            .zip(ends)
            .for_each(|(&cost, ends)| value.add(cost * if cost < 0.0 { ends.1 } else { ends.0 }));
        Self { value: value.at_least().max(f64::NEG_INFINITY), surcharges }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::milp::linear::ones;

    #[test]
    fn wrong_prices_weaken_the_bound_but_never_lift_it() {
        // Two of three columns must be bought, so the optimum is 3.
        let mut model = LinearModel::default();
        let columns = [1.0, 2.0, 1e15].map(|cost| model.add_column(String::new(), cost, 1.0, true));
        model.add_row(ones(columns), Sense::AtLeast, 2.0);
        assert!(DualBound::within(&model, &[2.0], &[]).value > 3.0 - 1e-12);
        for price in [-5.0, 0.0, 1.5, 2.0, 7.0, 1e15, 1e16, f64::NAN] {
            let bound = DualBound::within(&model, &[price], &[]);
            assert!(bound.value <= 3.0 && bound.value + bound.surcharges.get(2).unwrap_or(&0.0) <= 1e15 + 1.0);
        }
    }
}
