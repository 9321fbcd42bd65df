//! How costs of any size and spread meet a solver whose tolerances are absolute.

use super::PRECISION;
use super::linear::LinearModel;

/// The objective as the solver sees it: scaled to a known size, with costs far above that size cut down.
/// No cost rises, so a bound on this objective holds for the true one.
#[derive(Debug, Clone, Copy)]
pub struct Scale {
    /// A power of two, which loses no digit.
    pub factor: f64,
}

impl Scale {
    /// For an objective that is already of a good size.
    pub const NONE: Self = Self { factor: 1.0 };
    /// The size that the objective is given. HiGHS's tolerances of 1e-6 and less are then 1e-12 of it.
    const SIZE: f64 = (1 << 20) as f64;
    const DEAREST: f64 = 16.0 * Self::SIZE;
    /// A cost that the solver would take for rounding.
    const NEGLIGIBLE: f64 = 1e-9;

    /// For an objective of about this value.
    pub fn for_size(size: f64) -> Self {
        if size > 0.0 {
            Self { factor: libm::scalbn(Self::SIZE, (-1 - libm::ilogb(size)).min(1000)) }
        } else {
            Self::NONE
        }
    }

    /// For an objective of this value, and at least four times the size of the present one.
    pub fn grown_to(self, size: f64) -> Self {
        Self { factor: Self::for_size(size).factor.min(self.factor / 4.0) }
    }

    pub fn apply(self, cost: f64) -> f64 {
        let scaled = (cost * self.factor).min(Self::DEAREST);
        if scaled.abs() < Self::NEGLIGIBLE { 0.0 } else { scaled }
    }

    pub fn cuts_down(self, cost: f64) -> bool {
        cost * self.factor > Self::DEAREST
    }

    /// The integer solver's bound, less ten times what its tolerances can have added.
    pub fn discounted(self, bound: f64) -> f64 {
        bound * (1.0 - 1e-11) - 1e-5 / self.factor
    }
}

/// Whether all columns that fit within `limit` cost whole numbers.
pub fn has_whole_costs(model: &LinearModel, limit: f64) -> bool {
    model.columns.iter().all(|column| column.cost > limit || column.cost.fract() == 0.0)
}

/// What it takes to beat a design, or to prove that nothing does.
#[derive(Debug, Clone, Copy)]
pub struct Target {
    pub cost: f64,
    /// The solver need not look at anything dearer.
    pub cutoff: f64,
    /// A bound that reaches this proves the design optimal. It is under the cutoff by more than the discount.
    pub proven_at: f64,
}

impl Target {
    /// `cost` is infinite while there is no design. With whole costs, a better design is better by 1.
    pub fn new(cost: f64, has_whole_costs: bool) -> Self {
        let under = |share: f64, of_a_unit: f64| {
            let relative = cost * (1.0 - share * PRECISION);
            if has_whole_costs { relative.min(cost * (1.0 + of_a_unit * PRECISION) - 0.99) } else { relative }
        };
        Self { cost, cutoff: under(0.1, 0.2), proven_at: under(0.3, 0.1) }
    }

    /// For any design that costs at most `most`, of which `paid` is not in the model. A proof must pass that sum.
    pub fn within(most: f64, paid: f64, model: &LinearModel) -> Self {
        // Where only free designs fit, any sum under the cheapest column says the same, and gives a scale.
        let cheapest = model.columns.iter().map(|column| column.cost).filter(|&cost| cost > 0.0).reduce(f64::min);
        let left = (most - paid + 4.0 * f64::EPSILON * most).max(cheapest.map_or(1.0, |cost| cost / 2.0));
        let over = |share: f64| left * (1.0 + share * PRECISION);
        Self { cost: over(0.4), cutoff: over(0.3), proven_at: over(0.1) }
    }
}
