//! A price for each row, by subgradient steps on the Lagrangian relaxation. Running sums of the prices give a span's
//! worth in constant time.

use std::time::Instant;

use super::{Cover, OpenRows};
use crate::control::Control;

/// The first and last step, as a share of a row's own scale.
const STRIDES: [f64; 2] = [0.4, 0.004];
/// Between two looks at all columns, only those that nearly pay are priced.
const STEPS_PER_LOOK: usize = 10;

pub struct Prices {
    pub of_row: Vec<f64>,
    /// Each column's cost less the prices of its rows.
    pub reduced: Vec<f64>,
    /// How often the later steps chose each column, which estimates its value in the linear relaxation.
    pub usage: Vec<u32>,
    /// No cover costs less, but for rounding.
    pub bound: f64,
}

impl Prices {
    pub fn new(cover: &Cover, steps: u64, control: &Control) -> Self {
        let (scale, started) = (cheapest_shares(cover), Instant::now());
        let mut prices = Self { of_row: scale.clone(), reduced: cover.cost.clone(), usage: Vec::new(), bound: 0.0 };
        prices.usage.resize(cover.cost.len(), 0);
        let all: Vec<u32> = (0..cover.cost.len() as u32).collect();
        let (mut active, mut direction) = (Vec::new(), vec![0.0; scale.len()]);
        for step in 0.. {
            let progress = control.progress(step as f64 / steps as f64, started, 0.0);
            let stride = STRIDES[0] * libm::pow(STRIDES[1] / STRIDES[0], progress);
            let looks = step % STEPS_PER_LOOK == 0 || step < 2 * STEPS_PER_LOOK && step % 2 == 0 || progress >= 1.0;
            let paying = prices.paying(cover, if looks { &all } else { &active });
            if looks {
                let earned: f64 = prices.of_row.iter().zip(&cover.demand).map(|(price, &n)| price * f64::from(n)).sum();
                let overpaid: f64 = paying.iter().map(|&column| prices.reduced[column as usize]).sum();
                prices.bound = prices.bound.max(earned + overpaid);
                let is_near = |&column: &u32| {
                    prices.reduced[column as usize] <= (0.05 + 2.0 * stride).min(0.7) * cover.cost[column as usize]
                };
                active = all.iter().copied().filter(is_near).collect();
            }
            if progress >= 1.0 {
                break;
            }
            paying.iter().filter(|_| progress > 0.7).for_each(|&column| prices.usage[column as usize] += 1);
            for (row, spare) in cover.spare(&paying).into_iter().enumerate() {
                direction[row] = 0.4 * direction[row] - 0.6 * f64::from(spare.min(3));
                let price = &mut prices.of_row[row];
                *price = (*price + stride * scale[row].max(0.5 * *price) * direction[row]).max(0.0);
            }
        }
        prices
    }

    /// Prices these columns, and returns those that cost less than their rows are worth.
    fn paying(&mut self, cover: &Cover, columns: &[u32]) -> Vec<u32> {
        let mut sums = vec![0.0; self.of_row.len() + 1];
        self.of_row.iter().enumerate().for_each(|(row, price)| sums[row + 1] = sums[row] + price);
        let mut pays = |&column: &u32| {
            let column = column as usize;
            let worth = cover.spans[column].iter().map(|&(first, end)| sums[end as usize] - sums[first as usize]);
            self.reduced[column] = cover.cost[column] - worth.sum::<f64>();
            self.reduced[column] < 0.0 || cover.cost[column] == 0.0
        };
        columns.iter().copied().filter(&mut pays).collect()
    }
}

/// For each row, what its last needed column costs at least, for each row that this covers.
fn cheapest_shares(cover: &Cover) -> Vec<f64> {
    let share = |column: usize| {
        let rows: u32 = cover.spans[column].iter().map(|&(first, end)| end - first).sum();
        ((cover.cost[column] / f64::from(rows.max(1))).to_bits(), column)
    };
    let mut shares: Vec<(u64, usize)> = (0..cover.cost.len()).map(share).collect();
    shares.sort_unstable();
    let (mut open, mut cheapest) = (OpenRows::new(cover.demand.clone()), vec![0.0; cover.demand.len()]);
    for (share, column) in shares {
        cover.spans[column].iter().for_each(|&span| _ = open.serve(span, |row| cheapest[row] = f64::from_bits(share)));
    }
    cheapest
}
