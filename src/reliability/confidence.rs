//! Confidence bounds that hold for every sample size. None relies on an estimated variance, which is too small
//! just when a sampler has missed something.
//!
//! With D the Kullback-Leibler divergence, the mean m of n samples from 0 to 1 falls short of its expectation p
//! with chance at most exp(-n D(m, p)) (Hoeffding, 1963). For k hits the sharper Φ(-√(2n D((k + 1)/n, p))) holds
//! (Zubkov and Serov, 2013).

use serde::{Deserialize, Serialize};

/// Normal quantiles, rounded up, for a chance of error on one side of 2.5% and of 0.1%.
const ONE_PART: [f64; 2] = [1.96, 3.091];
/// The same for half those chances.
const TWO_PARTS: [f64; 2] = [2.242, 3.291];
/// And for a third.
const THREE_PARTS: [f64; 2] = [2.395, 3.404];
/// √(-2 ln α) for them.
const ANY_VALUES: [f64; 2] = [2.717, 3.717];

/// Where the unreliability lies, as the sampler that produced an estimate has worked it out.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Confidence {
    /// Two-sided, at 95%.
    pub interval: [f64; 2],
    /// Each one-sided, at 99.9%. Verdicts rest on these.
    pub limits: [f64; 2],
}

/// An estimate of `weight` times the chance of a hit.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Trials {
    pub weight: f64,
    pub draws: u64,
    pub hits: u64,
}

impl Trials {
    pub fn of_share(share: f64, draws: u64) -> Self {
        Self { weight: 1.0, draws, hits: (share * draws as f64).round() as u64 }
    }

    pub fn and(self, other: Self) -> Self {
        Self { draws: self.draws + other.draws, hits: self.hits + other.hits, ..self }
    }

    pub fn mean(self) -> f64 {
        self.weight * (self.hits as f64 / self.draws.max(1) as f64)
    }

    /// With one hit and one miss added, so that it is not 0 when all draws agree.
    pub fn variance(self) -> f64 {
        let chance = (self.hits + 1) as f64 / (self.draws + 2) as f64;
        self.weight * self.weight * chance * (1.0 - chance) / self.draws.max(1) as f64
    }

    fn range(self, z: f64) -> [f64; 2] {
        let (draws, hits) = (self.draws.max(1) as f64, self.hits as f64);
        range([(hits - 1.0) / draws, (hits + 1.0) / draws], draws, z).map(|chance| self.weight * chance)
    }
}

impl Confidence {
    pub const UNKNOWN: Self = Self { interval: [0.0, 1.0], limits: [0.0, 1.0] };

    pub fn certain(value: f64) -> Self {
        Self { interval: [value; 2], limits: [value; 2] }
    }

    /// For the mean of samples from `floor` to 1.
    pub fn of_bounded(mean: f64, count: u64, floor: f64) -> Self {
        let share = if floor < 1.0 { (mean - floor) / (1.0 - floor) } else { 1.0 };
        Self::at(ANY_VALUES, |z| range([share; 2], count as f64, z).map(|share| floor + (1.0 - floor) * share))
    }

    /// For `floor` plus up to three parts.
    pub fn of_trials(parts: &[Trials], floor: f64) -> Self {
        let parts = || parts.iter().filter(|part| part.weight > 0.0);
        Self::at([ONE_PART, ONE_PART, TWO_PARTS, THREE_PARTS][parts().count()], |z| {
            parts().map(|part| part.range(z)).fold([floor; 2], |sum, own| [sum[0] + own[0], sum[1] + own[1]])
        })
    }

    fn at(quantiles: [f64; 2], range: impl Fn(f64) -> [f64; 2]) -> Self {
        // What was sampled can fail, also where its chance underflows.
        let [interval, limits] =
            quantiles.map(range).map(|[low, high]| [low.min(1.0), high.clamp(f64::MIN_POSITIVE, 1.0)]);
        Self { interval, limits }
    }
}

/// The chances below the first share and above the second at which 2n D reaches z².
fn range(shares: [f64; 2], count: f64, z: f64) -> [f64; 2] {
    let most = z * z / (2.0 * count);
    let solve = |share: f64, mut outside: f64| {
        let mut inside = share;
        for _ in 0..50 {
            let middle = 0.5 * (inside + outside);
            *if divergence(share, middle) < most { &mut inside } else { &mut outside } = middle;
        }
        outside
    };
    let [low, high] = shares.map(|share| share.clamp(0.0, 1.0));
    [solve(low, 0.0), solve(high, (high + (2.0 * high * most).sqrt() + 2.0 * most).min(1.0))]
}

fn divergence(share: f64, chance: f64) -> f64 {
    let hits = if share > 0.0 { share * libm::log(share / chance) } else { 0.0 };
    hits + if share < 1.0 { (1.0 - share) * (libm::log1p(-share) - libm::log1p(-chance)) } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn binomial_bounds_err_no_more_often_than_they_say() {
        for draws in [2u64, 7, 50, 400] {
            let bounds: Vec<Confidence> =
                (0..=draws).map(|hits| Confidence::of_trials(&[Trials { weight: 1.0, draws, hits }], 0.0)).collect();
            for chance in (1..300).map(|step| (f64::from(step) / 400.0).powi(2)) {
                let (mut mass, mut wrong) = ((1.0 - chance).powi(draws as i32), [0.0; 4]);
                for (hits, own) in bounds.iter().enumerate() {
                    let misses = [
                        own.interval[0] > chance,
                        own.interval[1] < chance,
                        own.limits[0] > chance,
                        own.limits[1] < chance,
                    ];
                    wrong.iter_mut().zip(misses).filter(|entry| entry.1).for_each(|entry| *entry.0 += mass);
                    mass *= (draws as f64 - hits as f64) / (hits as f64 + 1.0) * chance / (1.0 - chance);
                }
                let allowed = [0.025, 0.025, 0.001, 0.001];
                assert!(wrong.iter().zip(allowed).all(|(own, most)| *own <= most), "{wrong:?} at {draws}, {chance}");
            }
        }
    }
}
