//! The price of risk: an augmented Lagrangian whose multiplier follows the threshold.

use crate::search::knob;

#[derive(Debug, Clone)]
pub struct RiskPrice {
    /// The estimated risk at which the threshold is just met.
    pub target: f64,
    /// The marginal price at the target, as a share of the design's cost for each share of the target.
    multiplier: f64,
    stiffness: f64,
    scale: f64,
}

impl RiskPrice {
    pub fn new(target: f64, cost: f64, terminals: usize) -> Self {
        Self {
            target,
            multiplier: 0.2,
            stiffness: knob("MU", 0.05) * (terminals as f64).powf(knob("MUP", 0.5)),
            scale: cost,
        }
    }

    /// Flat far below the target, quadratic around it, and logarithmic far above it.
    #[inline]
    pub fn of(&self, risk: f64) -> f64 {
        let excess = risk / self.target - 1.0;
        let near = excess.clamp(-self.multiplier / self.stiffness, 1.0);
        let far = if excess > 1.0 { (self.multiplier + self.stiffness) * excess.ln() } else { 0.0 };
        self.scale * (near * (self.multiplier + 0.5 * self.stiffness * near) + far)
    }

    /// `above` is the share of the recent steps that were over the target.
    pub fn adapt(&mut self, above: f64, rate: f64, cost: f64) {
        self.multiplier = (self.multiplier * (rate * (2.0 * above - 1.0)).exp()).clamp(1e-3, 1e3);
        self.scale = cost;
    }
}
