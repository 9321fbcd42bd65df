//! Crude Monte Carlo, one replication to a bit and 512 at a time.

use multiversion::multiversion;

use super::kernel::Kernel;
use crate::seed::scramble;

const WORDS: usize = 8;
type Bits = [u64; WORDS];

/// How many of `count` replications part the terminals. `failure` holds the whole kernel's
/// components, nodes first, and `stream` is a random start.
#[multiversion(targets("x86_64+avx512f+avx512dq", "x86_64+avx2"))]
pub fn count_failures(kernel: &Kernel, failure: &[f64], count: u64, stream: u64) -> u64 {
    count_portably(kernel, failure, count, stream)
}

#[inline(always)]
pub fn count_portably(kernel: &Kernel, failure: &[f64], count: u64, mut stream: u64) -> u64 {
    // Near links first, so that one sweep reaches most nodes.
    let mut rank = vec![usize::MAX; kernel.len()];
    kernel.reached(&[]).into_iter().enumerate().for_each(|(place, v)| rank[v] = place);
    let mut links: Vec<(usize, usize, usize)> = kernel.links().collect();
    links.sort_by_key(|&(u, v, _)| rank[u].min(rank[v]));

    let (mut works, mut reached) = (vec![[0; WORDS]; failure.len()], vec![[0; WORDS]; kernel.len()]);
    let mut failures = 0;
    for first in (0..count).step_by(64 * WORDS) {
        for (bits, &chance) in works.iter_mut().zip(failure) {
            *bits = draw_working(chance, &mut stream);
        }
        reached.fill([0; WORDS]);
        reached[kernel.root()] = works[kernel.root()];
        while sweep(links.iter(), &works, &mut reached) && sweep(links.iter().rev(), &works, &mut reached) {}
        let mut all = [u64::MAX; WORDS];
        for terminal in (0..kernel.len()).filter(|&v| kernel.is_terminal(v)) {
            all = std::array::from_fn(|word| all[word] & reached[terminal][word]);
        }
        for (word, connected) in all.into_iter().enumerate() {
            let in_use = (count - first).saturating_sub(64 * word as u64).min(64);
            failures += u64::from((u128::from(!connected) & ((1 << in_use) - 1)).count_ones());
        }
    }
    failures
}

/// Compares a random fraction in each bit position with `failure`, one binary digit at a time.
#[inline(always)]
fn draw_working(mut failure: f64, stream: &mut u64) -> Bits {
    const STRIDE: u64 = 0x9e37_79b9_7f4a_7c15;
    let (mut works, mut undecided) = ([u64::MAX; WORDS], [u64::MAX; WORDS]);
    while failure > 0.0 && undecided.iter().fold(0, |any, word| any | word) != 0 {
        let digit = if failure >= 0.5 { u64::MAX } else { 0 };
        failure = 2.0 * failure - (digit & 1) as f64;
        for word in 0..WORDS {
            let differs = scramble(stream.wrapping_add(STRIDE.wrapping_mul(word as u64)));
            works[word] &= !(undecided[word] & differs & digit);
            undecided[word] &= !differs;
        }
        *stream = stream.wrapping_add(STRIDE.wrapping_mul(WORDS as u64));
    }
    works
}

/// Returns whether any node was reached in any further replication.
#[inline(always)]
fn sweep<'a>(links: impl Iterator<Item = &'a (usize, usize, usize)>, works: &[Bits], reached: &mut [Bits]) -> bool {
    let mut changed = [0; WORDS];
    for &(u, v, link) in links {
        let (at_u, at_v) = (reached[u], reached[v]);
        let crossing: Bits = std::array::from_fn(|i| (at_u[i] ^ at_v[i]) & works[link][i] & works[u][i] & works[v][i]);
        reached[u] = std::array::from_fn(|i| at_u[i] | crossing[i]);
        reached[v] = std::array::from_fn(|i| at_v[i] | crossing[i]);
        changed = std::array::from_fn(|i| changed[i] | crossing[i]);
    }
    changed != [0; WORDS]
}
