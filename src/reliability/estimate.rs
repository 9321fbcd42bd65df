//! A reliability with its uncertainty, and what it says about a threshold.

use serde::{Deserialize, Serialize};

use super::confidence::Trials;
use super::{Confidence, Method};

/// The rounding of an exact value, relative to the unreliability or the reliability.
const ROUNDING: f64 = 1e-13;

/// The reliability of one network under one set of probabilities.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The probability that all terminals work and are connected.
    pub reliability: f64,
    /// Its complement, computed directly so that tiny values keep their digits.
    pub unreliability: f64,
    /// The variance of the mean; 0 for an exact value.
    pub variance: f64,
    /// 0 for an exact value.
    pub replications: u64,
    /// The method that produced the value, which is never `Auto`.
    pub method: Method,
    /// Absent where the other fields imply it. It is no part of the type's serialized form.
    #[serde(skip)]
    pub(crate) confidence: Option<Confidence>,
}

/// Whether a design meets what is asked of it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It does: exactly, or by a sampled reliability's 99.9% bound.
    Feasible,
    /// It does not, by the same standard.
    Infeasible,
    /// Its sampled reliability is too near the threshold to tell.
    Undecided,
}

impl Verdict {
    /// The name in JSON.
    pub fn name(self) -> &'static str {
        ["feasible", "infeasible", "undecided"][self as usize]
    }
}

impl Estimate {
    /// For a message. Near 1, a reliability that misses the threshold could print as the threshold.
    pub(crate) fn digits_below(&self, p_min: f64) -> String {
        if self.reliability < p_min { self.reliability.to_string() } else { format!("1 - {:e}", self.unreliability) }
    }

    pub(crate) fn exact(works: f64, fails: f64) -> Self {
        // The smaller of the two sums is the more accurate, and keeps the other within 0 and 1.
        let (reliability, unreliability) = if fails < works { (1.0 - fails, fails) } else { (works, 1.0 - works) };
        Self { reliability, unreliability, variance: 0.0, replications: 0, method: Method::Exact, confidence: None }
    }

    /// An unreliability of `floor` plus the parts.
    pub(super) fn of_trials(parts: &[Trials], floor: f64, method: Method, replications: u64) -> Self {
        let sum = |value: fn(Trials) -> f64| parts.iter().copied().map(value).sum::<f64>();
        let (unreliability, variance) = ((floor + sum(Trials::mean)).clamp(0.0, 1.0), sum(Trials::variance));
        let confidence = Some(Confidence::of_trials(parts, floor));
        Self { reliability: 1.0 - unreliability, unreliability, variance, replications, method, confidence }
    }

    /// The standard error of both the reliability and the unreliability.
    pub fn std_error(&self) -> f64 {
        self.variance.sqrt()
    }

    /// The 95% confidence interval of the unreliability. For `Method::Bounds` it is sure.
    pub fn unreliability_interval(&self) -> [f64; 2] {
        self.confidence().interval
    }

    pub(crate) fn minutes_down_a_year(&self) -> f64 {
        self.unreliability * crate::model::MINUTES_A_YEAR
    }

    pub(super) fn confidence(&self) -> Confidence {
        let (value, draws) = (self.unreliability, self.replications);
        self.confidence.unwrap_or_else(|| match self.method {
            Method::Auto | Method::Exact => Confidence::certain(value),
            Method::Crude => Confidence::of_trials(&[Trials::of_share(value, draws)], 0.0),
            Method::Rvr => Confidence::of_bounded(value, draws, 0.0),
            // Without its own bounds, as in a version 1 file, the value certifies nothing.
            Method::RvrRare | Method::Bounds => Confidence::UNKNOWN,
        })
    }

    /// By the exact value, or by a sampled one's confidence bounds.
    pub(crate) fn verdict(&self, p_min: f64) -> Verdict {
        let reaches = |unreliability: f64| {
            if p_min < 0.5 {
                let reliability =
                    if unreliability == self.unreliability { self.reliability } else { 1.0 - unreliability };
                return reliability * (1.0 + ROUNDING) >= p_min;
            }
            // 1 - p_min is itself rounded, so a design exactly at the threshold needs a little room.
            let room = (f64::EPSILON / 2.0).min(0.01 * (1.0 - p_min));
            unreliability * (1.0 - ROUNDING) <= 1.0 - p_min + room
        };
        match self.confidence().limits.map(reaches) {
            [_, true] => Verdict::Feasible,
            [true, false] => Verdict::Undecided,
            [false, false] => Verdict::Infeasible,
        }
    }

    /// For a message about an undecided verdict.
    pub(crate) fn why_undecided(&self) -> String {
        let ([low, high], count) = (self.confidence().limits, self.replications);
        if self.method == Method::Bounds {
            return format!("the likeliest states of the risks put the unreliability between {low:e} and {high:e}");
        }
        let advice = match self.method {
            Method::Rvr | Method::Crude if self.unreliability < 0.01 => "use method auto, or more replications",
            _ => "use more replications, or a larger memory_budget for an exact value",
        };
        format!(
            "{count} replications of {} put the unreliability between {low:.3e} and {high:.3e}; {advice}",
            self.method.name()
        )
    }

    pub(crate) fn surely_reaches(&self, p_min: f64) -> bool {
        self.verdict(p_min) == Verdict::Feasible
    }
}
