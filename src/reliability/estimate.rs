//! A reliability with its uncertainty, and the running totals behind a sampled one.

use serde::{Deserialize, Serialize};

use super::Method;

/// A sampled design is accepted on its one-sided 99.9% confidence bound.
pub const ACCEPTANCE_Z: f64 = 3.09;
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
    /// Absent where the other fields imply it.
    #[serde(skip)]
    pub(crate) confidence: Option<Confidence>,
}

/// Where the unreliability lies, as the sampler that produced an estimate has worked it out.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Confidence {
    /// Two-sided, at 95%.
    pub interval: [f64; 2],
    /// Each one-sided, at 99.9%. Verdicts rest on these.
    pub limits: [f64; 2],
}

impl Estimate {
    pub(crate) fn exact(works: f64, fails: f64) -> Self {
        // The smaller of the two sums is the more accurate, and keeps the other within 0 and 1.
        let (reliability, unreliability) = if fails < works { (1.0 - fails, fails) } else { (works, 1.0 - works) };
        Self { reliability, unreliability, variance: 0.0, replications: 0, method: Method::Exact, confidence: None }
    }

    /// The standard error of both the reliability and the unreliability.
    pub fn std_error(&self) -> f64 {
        self.variance.sqrt()
    }

    /// The 95% confidence interval of the unreliability.
    pub fn unreliability_interval(&self) -> [f64; 2] {
        self.interval(1.96)
    }

    /// Wilson's interval for crude sampling, which stays honest when no failure was seen.
    fn interval(&self, z: f64) -> [f64; 2] {
        let (mut centre, mut half) = (self.unreliability, z * self.std_error());
        if self.method == Method::Crude {
            let extra = z * z / self.replications as f64;
            half = (centre * (1.0 - centre) * extra + extra * extra / 4.0).sqrt() / (1.0 + extra);
            centre = (centre + extra / 2.0) / (1.0 + extra);
        }
        [(centre - half).max(0.0), (centre + half).min(1.0)]
    }

    /// Whether the threshold is met: by the exact value, or by a sampled one's confidence bound.
    pub(crate) fn surely_reaches(&self, p_min: f64) -> bool {
        let worst = self.interval(ACCEPTANCE_Z)[1];
        // 1 - p_min is itself rounded, so a design exactly at the threshold needs a little room.
        let room = if p_min < 1.0 { f64::EPSILON / 2.0 } else { 0.0 };
        worst * (1.0 - ROUNDING) <= 1.0 - p_min + room && self.reliability > 0.0
    }
}

/// The count, mean and summed squared deviations of sampled unreliabilities.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    count: u64,
    mean: f64,
    squares: f64,
}

impl Tally {
    pub(super) fn of(count: u64, mut sample: impl FnMut() -> f64) -> Self {
        // Deviations from the first value keep their digits when all values are close.
        let origin = sample();
        let (mut sum, mut squares) = (0.0, 0.0);
        for _ in 1..count {
            let deviation = sample() - origin;
            sum += deviation;
            squares += deviation * deviation;
        }
        Self { count, mean: origin + sum / count as f64, squares: (squares - sum * sum / count as f64).max(0.0) }
    }

    pub(super) fn of_failures(count: u64, failures: u64) -> Self {
        let mean = failures as f64 / count as f64;
        Self { count, mean, squares: failures as f64 * (1.0 - mean) }
    }

    /// The tally of `offset + scale * value`.
    pub(super) fn scaled(self, offset: f64, scale: f64) -> Self {
        Self { mean: offset + scale * self.mean, squares: scale * scale * self.squares, ..self }
    }

    /// Adds a block's tallies, one for each scenario, to the totals.
    pub fn merge_into(totals: &mut Vec<Self>, block: &[Self]) {
        totals.resize(block.len(), Self::default());
        totals.iter_mut().zip(block).for_each(|(total, &tally)| *total = total.merge(tally));
    }

    /// Not associative in the last bits, so blocks are always merged in order.
    pub(super) fn merge(self, other: Self) -> Self {
        if self.count == 0 || other.count == 0 {
            return if self.count == 0 { other } else { self };
        }
        let count = self.count + other.count;
        let (gap, share) = (other.mean - self.mean, other.count as f64 / count as f64);
        Self {
            count,
            mean: self.mean + gap * share,
            squares: self.squares + other.squares + gap * gap * share * self.count as f64,
        }
    }

    pub(super) fn estimate(self, method: Method) -> Estimate {
        let unreliability = self.mean.clamp(0.0, 1.0);
        let variance = self.squares / (self.count as f64 * (self.count as f64 - 1.0)).max(1.0);
        Estimate {
            reliability: 1.0 - unreliability,
            unreliability,
            variance,
            replications: self.count,
            method,
            confidence: None,
        }
    }
}
