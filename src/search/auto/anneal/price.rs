//! The price of risk: an augmented Lagrangian whose multiplier follows the threshold.

#[derive(Debug, Clone)]
pub struct RiskPrice {
    /// The estimated risk at which the threshold is just met.
    pub target: f64,
    /// The marginal price at the target, as a share of the design's cost for each share of the target.
    multiplier: f64,
    /// How fast the marginal price rises with the risk, as a multiple of the multiplier.
    pub stiffness: f64,
    pub scale: f64,
}

impl RiskPrice {
    pub fn new(target: f64, cost: f64) -> Self {
        Self { target, multiplier: 0.2, stiffness: 1.0, scale: cost }
    }

    /// Flat far below the target, quadratic around it, then linear, and logarithmic far above it.
    #[inline]
    pub fn of(&self, risk: f64) -> f64 {
        let excess = risk / self.target - 1.0;
        let near = excess.clamp(-1.0 / self.stiffness, (2.0 / self.stiffness).min(1.0));
        let slope = 1.0 + self.stiffness * near;
        let beyond = if excess > 1.0 { 1.0 + libm::log(excess) } else { excess } - near;
        self.scale * self.multiplier * (near * (1.0 + slope) / 2.0 + slope * beyond)
    }

    /// `push` is the logarithm of the factor by which the multiplier rises.
    pub fn adapt(&mut self, push: f64) {
        self.multiplier = (self.multiplier * libm::exp(push)).clamp(3e-3, 1e3);
    }
}
