//! Every generator is seeded by a hash of what it is for, so no result depends on who computes it, or when.

use rand::SeedableRng;
use serde::{Deserialize, Serialize};

pub type Rng = rand_pcg::Pcg64Mcg;

/// Raise this when the same seed gives other results: a resumed run refuses to mix two schemes.
pub const SCHEME: u32 = 1;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Seed([u8; 32]);

impl Seed {
    pub fn new(value: u64) -> Self {
        Self([0; 32]).derive("root", value)
    }

    /// An independent seed for one use. The whole state is hashed, since related PCG seeds correlate.
    pub fn derive(&self, purpose: &str, index: u64) -> Self {
        let mut hasher = blake3::Hasher::new_keyed(&self.0);
        hasher.update(&index.to_le_bytes()).update(purpose.as_bytes());
        Self(hasher.finalize().into())
    }

    pub fn rng(&self) -> Rng {
        Rng::from_seed(std::array::from_fn(|i| self.0[i]))
    }
}

/// Scrambles a number with the SplitMix64 finaliser, for labels and keys in hot loops.
#[inline]
pub fn scramble(value: u64) -> u64 {
    let mut x = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

/// A generator for one of many small jobs, where `Seed::derive` would cost more than the job.
pub fn quick_rng(base: u64, index: usize) -> Rng {
    let low = scramble(base ^ scramble(index as u64));
    Rng::new(u128::from(scramble(low)) << 64 | u128::from(low))
}

/// The draws that results depend on. They use only the generator's raw output, because `rand`'s own
/// range sampling and shuffles change between its versions.
pub trait Draw {
    fn bits(&mut self) -> u64;

    /// Uniform in `0..bound`, to within `bound / 2^64`.
    #[inline]
    fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.bits()) * bound as u128) >> 64) as usize
    }

    /// Uniform in `[0, 1)`.
    #[inline]
    fn unit(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1u64 << 53) as f64
    }

    #[inline]
    fn chance(&mut self, probability: f64) -> bool {
        self.unit() < probability
    }

    #[inline]
    fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.below(items.len())).copied()
    }

    /// An index drawn in proportion to its weight.
    fn roulette(&mut self, weights: &[f64]) -> usize {
        let mut left = self.unit() * weights.iter().sum::<f64>();
        let reached = |weight: &f64| {
            left -= weight;
            left < 0.0
        };
        weights.iter().position(reached).unwrap_or(0)
    }

    fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}

impl Draw for Rng {
    #[inline]
    fn bits(&mut self) -> u64 {
        rand::Rng::next_u64(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn draws_keep_their_golden_values() {
        let mut rng = Seed::new(2021).derive("search", 3).rng();
        let mut order = [0, 1, 2, 3, 4];
        rng.shuffle(&mut order);
        assert_eq!(
            (order, rng.below(1000), rng.bits()),
            ([4, 3, 1, 0, 2], 317, 1_042_180_397_311_460_982),
            "a change here needs a new SCHEME"
        );
    }
}
