//! Wilcoxon's signed-rank test, Friedman's test, and Holm's correction.

use statrs::distribution::{ChiSquared, ContinuousCDF};

/// Up to this many differences other than zero, the normal approximation is too poor to use.
const ALWAYS_EXACT: usize = 13;
/// Without ties and zeros, the distribution is counted up to this size, as SciPy does.
const EXACT_WITHOUT_TIES: usize = 50;

/// Ranks from 1, with equal values sharing their mean rank, and the sum of t³ - t over the groups of t equal values.
fn ranks<T: PartialOrd>(values: &[T]) -> (Vec<f64>, f64) {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].partial_cmp(&values[b]).unwrap_or(std::cmp::Ordering::Equal));
    let (mut ranks, mut ties, mut before) = (vec![0.0; values.len()], 0.0, 0.0);
    for group in order.chunk_by(|&a, &b| values[a] == values[b]) {
        let size = group.len() as f64;
        group.iter().for_each(|&place| ranks[place] = before + (size + 1.0) / 2.0);
        (ties, before) = (ties + size * size * size - size, before + size);
    }
    (ranks, ties)
}

#[derive(Debug, Clone, Copy)]
pub struct SignedRanks {
    /// The rank sums of the negative and of the positive differences.
    pub sums: [f64; 2],
    pub p_value: f64,
    pub is_exact: bool,
}

/// Two-sided. Zeros are dropped.
pub fn wilcoxon(differences: &[f64]) -> SignedRanks {
    let signed: Vec<f64> = differences.iter().copied().filter(|&difference| difference != 0.0).collect();
    let (ranks, ties) = ranks(&signed.iter().map(|difference| difference.abs()).collect::<Vec<_>>());
    let mut sums = [0.0; 2];
    signed.iter().zip(&ranks).for_each(|(&difference, rank)| sums[usize::from(difference > 0.0)] += rank);
    let (count, smaller) = (signed.len() as f64, f64::min(sums[0], sums[1]));
    let is_plain = ties == 0.0 && signed.len() == differences.len();
    let is_exact = signed.len() <= if is_plain { EXACT_WITHOUT_TIES } else { ALWAYS_EXACT };
    let p_value = if is_exact {
        2.0 * chance_of_at_most(&ranks, smaller)
    } else {
        let variance = count * (count + 1.0) * (2.0 * count + 1.0) / 24.0 - ties / 48.0;
        libm::erfc((count * (count + 1.0) / 4.0 - smaller) / (2.0 * variance).sqrt())
    };
    SignedRanks { sums, p_value: p_value.min(1.0), is_exact }
}

/// That the ranks sum to at most `limit`, when a fair coin decides whether each counts.
fn chance_of_at_most(ranks: &[f64], limit: f64) -> f64 {
    // Doubled, shared ranks are whole numbers too.
    let mut chances = vec![0.0; (2.0 * limit) as usize + 1];
    chances[0] = 1.0;
    for rank in ranks.iter().map(|rank| (2.0 * rank) as usize) {
        for sum in (0..chances.len()).rev() {
            chances[sum] = (chances[sum] + sum.checked_sub(rank).map_or(0.0, |rest| chances[rest])) / 2.0;
        }
    }
    chances.iter().sum()
}

#[derive(Debug, Clone)]
pub struct Friedman {
    pub blocks: usize,
    pub statistic: f64,
    pub p_value: f64,
    pub mean_ranks: Vec<f64>,
}

/// With the correction for ties. Each block has one value for each treatment. It needs two blocks and three treatments.
pub fn friedman<T: PartialOrd>(blocks: &[Vec<T>]) -> Option<Friedman> {
    let treatments = blocks.get(1).map(Vec::len).filter(|&count| count > 2)?;
    let (mut sums, mut all_ties) = (vec![0.0; treatments], 0.0);
    for (ranks, ties) in blocks.iter().map(|block| ranks(block)) {
        sums.iter_mut().zip(ranks).for_each(|(sum, rank)| *sum += rank);
        all_ties += ties;
    }
    let (n, k) = (blocks.len() as f64, treatments as f64);
    let spread: f64 = sums.iter().map(|sum| (sum - n * (k + 1.0) / 2.0).powi(2)).sum();
    let statistic = if spread > 0.0 { 12.0 * spread / (n * k * (k + 1.0) - all_ties / (k - 1.0)) } else { 0.0 };
    let p_value = ChiSquared::new(k - 1.0).ok()?.sf(statistic);
    Some(Friedman { blocks: blocks.len(), statistic, p_value, mean_ranks: sums.iter().map(|sum| sum / n).collect() })
}

/// Holm's adjusted p-values, for some or all of a family of `family` tests. Tests that were not made count as p = 1.
pub fn holm(p_values: &[f64], family: usize) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut adjusted, mut floor) = (vec![0.0; p_values.len()], 0.0f64);
    for (before, place) in order.into_iter().enumerate() {
        floor = floor.max(p_values[place] * (family - before) as f64).min(1.0);
        adjusted[place] = floor;
    }
    adjusted
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_cases_match_the_count_on_paper() {
        assert_eq!(wilcoxon(&[1.0, 2.0, 3.0, 4.0, 5.0, 1e100]).p_value, 2.0 / 64.0);
        // The ranks are 1.5, 1.5 and 3, and three of the eight sign patterns sum to 1.5 or less.
        assert_eq!(wilcoxon(&[0.0, -1.0, 1.0, 2.0]).p_value, 0.75);
        assert_eq!((wilcoxon(&[]).p_value, wilcoxon(&[0.0; 60]).p_value), (1.0, 1.0));
        assert_eq!(friedman(&[vec![1; 3], vec![2; 3]]).unwrap().p_value, 1.0);
        assert_eq!(holm(&[0.25, 0.0625, 0.078125], 3), [0.25, 0.1875, 0.1875]);
    }
}
