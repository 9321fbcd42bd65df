//! The running totals behind a sampled estimate.

use serde::{Deserialize, Serialize};

use crate::reliability::confidence::{Confidence, Trials};
use crate::reliability::{Estimate, Method};

/// What some replications have shown. The unreliability is at least `floor`, the part that is known exactly.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub enum Tally {
    #[default]
    Empty,
    /// Samples from `floor` to 1, with their mean and summed squared deviations.
    Values { count: u64, mean: f64, squares: f64, floor: f64 },
    /// The rest of the unreliability is the sum of two parts.
    Hits { count: u64, parts: [Trials; 2], floor: f64 },
}

impl Tally {
    /// Of `floor + scale * sample()`.
    pub(super) fn of(count: u64, floor: f64, scale: f64, mut sample: impl FnMut() -> f64) -> Self {
        // Deviations from the first value keep their digits when all values are close.
        let origin = sample();
        let (mut sum, mut squares) = (0.0, 0.0);
        for _ in 1..count {
            let deviation = sample() - origin;
            sum += deviation;
            squares += deviation * deviation;
        }
        let (mean, squares) = (origin + sum / count as f64, (squares - sum * sum / count as f64).max(0.0));
        Self::Values { count, mean: floor + scale * mean, squares: scale * scale * squares, floor }
    }

    pub(super) fn of_failures(count: u64, failures: u64) -> Self {
        let mean = failures as f64 / count as f64;
        Self::Values { count, mean, squares: failures as f64 * (1.0 - mean), floor: 0.0 }
    }

    /// Adds a block's tallies, one for each scenario, to the totals.
    pub fn merge_into(totals: &mut Vec<Self>, block: &[Self]) {
        totals.resize(block.len(), Self::default());
        totals.iter_mut().zip(block).for_each(|(total, &tally)| *total = total.merge(tally));
    }

    /// Not associative in the last bits, so blocks are always merged in order.
    pub(super) fn merge(self, other: Self) -> Self {
        match (self, other) {
            (
                Self::Values { count, mean, squares, floor },
                Self::Values { count: more, mean: theirs, squares: added, .. },
            ) => {
                let (gap, share) = (theirs - mean, more as f64 / (count + more) as f64);
                let squares = squares + added + gap * gap * share * count as f64;
                Self::Values { count: count + more, mean: mean + gap * share, squares, floor }
            }
            (Self::Hits { count, parts, floor }, Self::Hits { count: more, parts: added, .. }) => {
                Self::Hits { count: count + more, parts: [0, 1].map(|part| parts[part].and(added[part])), floor }
            }
            (Self::Empty, _) => other,
            (Self::Values { .. } | Self::Hits { .. }, _) => self,
        }
    }

    /// The parts and the floor, for a sampler that counts hits.
    pub(in crate::reliability) fn into_trials(self) -> (Vec<Trials>, f64) {
        match self {
            Self::Empty => (Vec::new(), 0.0),
            Self::Values { count, mean, .. } => (vec![Trials::of_share(mean, count)], 0.0),
            Self::Hits { parts, floor, .. } => (parts.to_vec(), floor),
        }
    }

    pub(super) fn estimate(self, method: Method) -> Estimate {
        let (replications, mean, variance, confidence) = match self {
            Self::Empty => (0, 1.0, 0.0, Some(Confidence::UNKNOWN)),
            Self::Values { count, mean, squares, floor } => {
                let confidence = (method != Method::Crude).then(|| Confidence::of_bounded(mean, count, floor));
                (count, mean, squares / (count as f64 * (count as f64 - 1.0)).max(1.0), confidence)
            }
            Self::Hits { count, parts, floor } => return Estimate::of_trials(&parts, floor, method, count),
        };
        let unreliability = mean.clamp(0.0, 1.0);
        Estimate { reliability: 1.0 - unreliability, unreliability, variance, replications, method, confidence }
    }
}
