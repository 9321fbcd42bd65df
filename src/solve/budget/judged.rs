//! A design with its cost and reliability, and the thresholds around it.

use crate::control::Control;
use crate::error::Result;
use crate::model::{Design, Problem};
use crate::reliability::{Estimate, Method, ReliabilityOptions, System, judge, judge_exactly};
use crate::search::Found;
use crate::seed::Seed;

/// A design counts as more reliable from this share of the smaller of the two chances on.
const STEP: f64 = 1e-9;
const QUICK_STEPS: usize = 200_000;

#[derive(Debug, Clone)]
pub struct Judged {
    pub found: Found,
    pub cost: f64,
    pub estimate: Estimate,
}

impl Judged {
    /// Exactly where that fits, since a sampler that the user chose may not tell near designs apart.
    pub fn new(problem: &Problem, found: Found, judged_by: &ReliabilityOptions, control: &Control) -> Result<Self> {
        let design = problem.with_existing_links(found.design);
        let options = ReliabilityOptions { memory_budget: judged_by.memory_budget, ..Default::default() };
        let estimate = judge(&System::of(problem, &design), &options, None, Seed::new(0), control)?;
        Ok(Self { cost: problem.cost(&design), found: Found { design, ..found }, estimate })
    }

    /// Another design in its place, with the engine's steps. `None` if that has no quick and exact value.
    pub fn with_design(&self, problem: &Problem, design: Design, control: &Control) -> Option<(Self, usize)> {
        let options = ReliabilityOptions { memory_budget: Some(4), ..Default::default() };
        let (estimate, steps) = judge_exactly(&System::of(problem, &design), &options, None, control)?;
        let own = Self { cost: problem.cost(&design), found: Found { design, ..self.found.clone() }, estimate };
        (steps <= QUICK_STEPS && own.is_exact() && !control.should_stop()).then_some((own, steps))
    }

    pub fn is_exact(&self) -> bool {
        self.estimate.method == Method::Exact
    }

    /// The logarithm of the risk, -log R. Costs change about evenly with it.
    pub fn level(&self) -> f64 {
        let Estimate { reliability, unreliability, .. } = self.estimate;
        let risk = if unreliability < 0.5 { -libm::log1p(-unreliability) } else { -libm::log(reliability) };
        libm::log(risk.clamp(f64::MIN_POSITIVE, 700.0))
    }

    pub fn beats(&self, other: &Self) -> bool {
        (self.level(), self.cost) < (other.level(), other.cost)
    }

    /// About the highest threshold that it meets. `None` if it never works.
    pub fn threshold_met(&self) -> Option<f64> {
        Some(1.0 - self.estimate.unreliability_interval()[1] - f64::EPSILON).filter(|&p_min| p_min > 0.0)
    }

    /// About the lowest threshold that it misses. `None` if no number under 1 can say that.
    pub fn threshold_missed(&self) -> Option<f64> {
        let Estimate { reliability, unreliability, .. } = self.estimate;
        let above = reliability * (1.0 + 2.0 * f64::EPSILON) + STEP * reliability.min(unreliability);
        Some(above.max(1e-300)).filter(|&p_min| p_min < 1.0)
    }
}

/// The inverse of `Judged::level`, up to the last threshold under 1.
pub fn threshold_at(level: f64) -> f64 {
    libm::exp(-libm::exp(level)).min(1.0 - f64::EPSILON)
}
