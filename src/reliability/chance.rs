//! A probability and its complement, for `N` scenarios at once.
//!
//! Both are only ever built from sums and products, so neither loses digits near zero. The lanes are
//! independent and nothing is fused, so every instruction set gives the same bits.

use std::array::from_fn;

#[derive(Debug, Clone, Copy)]
pub struct Chance<const N: usize> {
    pub works: [f64; N],
    pub fails: [f64; N],
}

impl Chance<1> {
    /// The chances of working and of failing.
    #[inline(always)]
    pub fn single(self) -> (f64, f64) {
        (self.works[0], self.fails[0])
    }
}

impl<const N: usize> Chance<N> {
    pub const CERTAIN: Self = Self { works: [1.0; N], fails: [0.0; N] };
    pub const IMPOSSIBLE: Self = Self { works: [0.0; N], fails: [1.0; N] };

    #[inline(always)]
    pub fn both(&self, other: &Self) -> Self {
        Self {
            works: from_fn(|i| self.works[i] * other.works[i]),
            fails: from_fn(|i| self.fails[i] + self.works[i] * other.fails[i]),
        }
    }

    #[inline(always)]
    pub fn either(&self, other: &Self) -> Self {
        Self {
            works: from_fn(|i| self.works[i] + self.fails[i] * other.works[i]),
            fails: from_fn(|i| self.fails[i] * other.fails[i]),
        }
    }

    /// The chance that both work, given that one does. Where neither can, it is 0.
    #[inline(always)]
    pub fn both_given_either(&self, other: &Self) -> Self {
        let either = self.either(other).works;
        let given =
            |i: usize, chance: f64, otherwise: f64| if either[i] > 0.0 { chance / either[i] } else { otherwise };
        Self {
            works: from_fn(|i| given(i, self.works[i] * other.works[i], 0.0)),
            fails: from_fn(|i| given(i, self.works[i] * other.fails[i] + self.fails[i] * other.works[i], 1.0)),
        }
    }
}
