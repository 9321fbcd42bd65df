//! The two loops of Dijkstra's algorithm on a matrix. Every instruction set gives the same bits.

use multiversion::multiversion;

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub fn relax(reach: &mut [f64], row: &[f64], distance: f64) {
    for (best, cost) in reach.iter_mut().zip(row) {
        // An `if` would become a masked store, which is slow on AMD processors.
        *best = best.min(distance + cost);
    }
}

/// The first place with the least sum.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub fn nearest(reach: &[f64], entry: &[f64]) -> (usize, f64) {
    const LANES: usize = 8;
    let lesser = |a: f64, b: f64| if a < b { a } else { b };
    let ((reach_chunks, reach_rest), (entry_chunks, entry_rest)) =
        (reach.as_chunks::<LANES>(), entry.as_chunks::<LANES>());
    // Plain loops, since an iterator's `fold` is compiled without this function's instructions.
    let (mut lanes, mut least) = ([f64::INFINITY; LANES], f64::INFINITY);
    for (reach, entry) in reach_chunks.iter().zip(entry_chunks) {
        for lane in 0..LANES {
            lanes[lane] = lesser(lanes[lane], reach[lane] + entry[lane]);
        }
    }
    for lane in lanes {
        least = lesser(least, lane);
    }
    for (reach, entry) in reach_rest.iter().zip(entry_rest) {
        least = lesser(least, reach + entry);
    }
    let mut first = u32::MAX;
    for (place, (reach, entry)) in (0..).zip(reach.iter().zip(entry)) {
        first = first.min(place | u32::from(reach + entry != least).wrapping_neg());
    }
    (first as usize, least)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn vector_scans_agree_with_plain_ones() {
        for count in [1, 7, 64, 131] {
            let row: Vec<f64> = (0..count).map(|place| f64::from(place * 37 % 11) / 3.0).collect();
            let mut reach = vec![2.0; row.len()];
            relax(&mut reach, &row, 0.1);
            assert_eq!(reach, row.iter().map(|cost| (0.1 + cost).min(2.0)).collect::<Vec<_>>());
            let entry: Vec<f64> =
                (0..count).map(|place| if place % 11 == 0 && count > 1 { f64::INFINITY } else { 0.0 }).collect();
            assert_eq!(
                Some(nearest(&reach, &entry)),
                reach.iter().zip(&entry).map(|(a, b)| a + b).enumerate().min_by(|a, b| a.1.total_cmp(&b.1))
            );
        }
    }
}
