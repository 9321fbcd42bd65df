//! What a cut of two links adds to the risk.
//!
//! The links that cut in pairs form disjoint classes. A class is a cycle of parts of the design, and fails when two
//! of its links do. With r the odds that a link fails, its risk is Σ log(1 + r) - log(1 + Σ r). Counted from the
//! root's part, that is the sum over its pairs of -log(1 - r r' / ((1 + M + r) (1 + M + r'))), where M is the sum of
//! the odds between the two. A cut around k terminals has at most k - 1 links between its own.

use super::failures::Failures;

pub struct Classes {
    /// By the most links between a cut's two: its least risk, as a multiple of its chance.
    pub factors: Vec<f64>,
    /// Where links are alike, the most cuts of two links that the threshold allows.
    pub most_cuts: Option<f64>,
}

impl Classes {
    pub fn new(failures: &Failures) -> Self {
        let (failure, sites) = (failures.cap, failures.sites().count());
        let pair_risk = |between: usize| {
            let root = failure / (1.0 + between as f64 * failure);
            -libm::log1p(-root * root)
        };
        // The largest class of the worst links that the threshold allows, and its risk.
        let (mut size, mut risk, mut step) = (1, 0.0, pair_risk(0));
        while size <= sites && risk + step <= failures.allowed {
            (risk, step, size) = (risk + step, step + pair_risk(size), size + 1);
        }
        if failures.are_alike {
            // The larger a class, the less each of its cuts adds.
            let pairs = (size * (size - 1) / 2) as f64;
            let most_cuts = if size < 2 { 0.0 } else { (pairs * failures.allowed / risk + 1e-6).floor() };
            let factors = (0..size.max(2) - 1).map(|between| pair_risk(between) / (failure * failure)).collect();
            return Self { factors, most_cuts: Some(most_cuts) };
        }
        // Spreading the same odds over more links only raises a class's risk, so M is under that of `size + 1`.
        let spread = |between: usize| 1.0 + between as f64 * failure / (1.0 - failure);
        Self {
            factors: (0..=size + 1).map(|between| 1.0 / (spread(between) * spread(between))).collect(),
            most_cuts: None,
        }
    }
}
