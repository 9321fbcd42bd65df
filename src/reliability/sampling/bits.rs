//! Whether a component works, in 512 replications at once. Each bit position compares a random fraction with the
//! chance of failure, one binary digit at a time.

use crate::seed::scramble;

pub const WORDS: usize = 8;
pub type Bits = [u64; WORDS];

const STRIDE: u64 = 0x9e37_79b9_7f4a_7c15;

#[inline(always)]
fn next_bits(stream: &mut u64) -> Bits {
    let start = *stream;
    *stream = start.wrapping_add(STRIDE.wrapping_mul(WORDS as u64));
    std::array::from_fn(|word| scramble(start.wrapping_add(STRIDE.wrapping_mul(word as u64))))
}

struct Comparison {
    works: Bits,
    undecided: Bits,
}

impl Comparison {
    const OPEN: Self = Self { works: [u64::MAX; WORDS], undecided: [u64::MAX; WORDS] };

    #[inline(always)]
    fn is_open(&self) -> bool {
        self.undecided.iter().fold(0, |any, word| any | word) != 0
    }

    /// `digit` has the chance's next digit in every bit, and `differs` is where the fraction's is another.
    #[inline(always)]
    fn step(&mut self, digit: u64, differs: Bits) {
        self.works = std::array::from_fn(|i| self.works[i] & !(self.undecided[i] & differs[i] & digit));
        self.undecided = std::array::from_fn(|i| self.undecided[i] & !differs[i]);
    }
}

#[inline(always)]
pub fn draw_working(mut failure: f64, stream: &mut u64) -> Bits {
    let mut comparison = Comparison::OPEN;
    while failure > 0.0 && comparison.is_open() {
        let digit = if failure >= 0.5 { u64::MAX } else { 0 };
        failure = 2.0 * failure - (digit & 1) as f64;
        comparison.step(digit, next_bits(stream));
    }
    comparison.works
}

/// Eight SFC64 generators side by side. They need no 64-bit product, which AVX2 lacks.
pub struct Bulk {
    a: Bits,
    b: Bits,
    c: Bits,
    counter: u64,
}

impl Bulk {
    #[inline(always)]
    pub fn new(stream: &mut u64) -> Self {
        Self { a: next_bits(stream), b: next_bits(stream), c: next_bits(stream), counter: 1 }
    }

    #[inline(always)]
    fn next_bits(&mut self) -> Bits {
        let Self { a, b, c, counter } = *self;
        let bits: Bits = std::array::from_fn(|i| a[i].wrapping_add(b[i]).wrapping_add(counter));
        self.a = std::array::from_fn(|i| b[i] ^ b[i] >> 11);
        self.b = std::array::from_fn(|i| c[i].wrapping_add(c[i] << 3));
        self.c = std::array::from_fn(|i| c[i].rotate_left(24).wrapping_add(bits[i]));
        self.counter += 1;
        bits
    }

    /// The chance is cut to 64 binary digits, which no number of draws could show.
    #[inline(always)]
    pub fn draw_working(&mut self, failure: f64) -> Bits {
        let (mut digits, mut comparison) = ((failure * (1u128 << 64) as f64) as u64, Comparison::OPEN);
        while digits != 0 && comparison.is_open() {
            comparison.step((digits as i64 >> 63) as u64, self.next_bits());
            digits <<= 1;
        }
        comparison.works
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// NumPy's `SFC64` gives these from the state [1, 2, 3, 1].
    #[test]
    fn each_word_of_the_bulk_generator_is_sfc64() {
        let mut bulk = Bulk { a: [1; WORDS], b: [2; WORDS], c: [3; WORDS], counter: 1 };
        let words: Vec<u64> = (0..20).map(|_| bulk.next_bits()[WORDS - 1]).collect();
        assert_eq!([words[0], words[1], words[19]], [4, 31, 14_795_018_124_788_897_094]);
    }

    #[test]
    fn bulk_draws_fail_with_their_chance() {
        let (mut bulk, rounds) = (Bulk::new(&mut 7), 4000);
        for failure in [0.0, 1e-30, 1e-4, 0.05, 0.5, 0.999, 1.0] {
            let failed: u32 = (0..rounds).flat_map(|_| bulk.draw_working(failure)).map(u64::count_zeros).sum();
            let mean = failure * (rounds * 64 * WORDS) as f64;
            let allowed = 4.0 * (mean * (1.0 - failure)).sqrt() + 0.5;
            assert!((f64::from(failed) - mean).abs() < allowed, "{failed} failures at {failure}");
        }
    }
}
