//! Weighted set covering, in which a row may need several columns, and a column is a few spans of rows.
//!
//! Lagrangian prices pick a core of columns and a first cover (Caprara, Fischetti and Toth, 1999). A local search
//! that weights the rows then improves one window of the cover after another. Only the core's entries in the rows
//! that are nearly tight are ever written out.

mod lists;
mod matrix;
mod open_rows;
mod prices;
mod weighting;

pub use lists::Lists;
use matrix::Matrix;
pub use open_rows::OpenRows;
use prices::Prices;

use crate::control::Control;
use crate::search::parts::TOLERANCE;
use crate::seed::{Draw, Rng, scramble};

/// The core holds this many columns for each row, beyond those that it needs.
const CORE_DEPTH: u32 = 7;
/// A row with more spare columns than this is left out of the local search, until that uncovers it.
const MOST_SPARE: i32 = 6;
const IDLE_PASSES: u64 = 12;
/// The prices get this many steps for each pass, within limits. Only a small problem gets more than the least.
const STEPS_PER_PASS: u64 = 100;
const STEP_LIMITS: [u64; 2] = [240, 2000];
const PRICING_WORK: u64 = 40_000_000;

/// The first row, and the one after the last.
pub type Span = (u32, u32);

#[derive(Debug, Default)]
pub struct Cover {
    /// For each row. No row needs more columns than it has.
    pub demand: Vec<u32>,
    pub cost: Vec<f64>,
    /// For each column. They do not overlap.
    pub spans: Lists<Span>,
}

impl Cover {
    /// The cheapest cover found, from `start` or afresh, or just `start` if there is no time. For c columns with s
    /// spans it takes O(s + c log c), and each of the passes takes time linear in the size of the core.
    pub fn solve(&self, start: Vec<u32>, passes: u64, rng: &mut Rng, control: &Control) -> Vec<u32> {
        let affordable = PRICING_WORK / (1 + self.demand.len() + self.cost.len()) as u64;
        let steps = passes.saturating_mul(STEPS_PER_PASS).min(affordable).clamp(STEP_LIMITS[0], STEP_LIMITS[1]);
        if control.should_stop() {
            return start;
        }
        let prices = Prices::new(self, steps, &control.share(0.4));
        if control.should_stop() {
            return start;
        }
        let order = promising_first(&prices, rng);
        let with_spares = self.demand.iter().map(|demand| demand + CORE_DEPTH).collect();
        let core = self.serving(&order, with_spares);
        let mut watched = vec![false; self.demand.len()];
        let mut improved = |chosen: &[u32], pass: Option<u64>| {
            let spare = self.spare(chosen);
            watched.iter_mut().zip(spare).for_each(|(is_watched, spare)| *is_watched |= spare <= MOST_SPARE);
            let mut matrix = Matrix::new(self, &prices.of_row, &watched, chosen, &core);
            matrix.drop_redundant();
            pass.into_iter().for_each(|pass| matrix.improve_windows(pass, rng, control));
            self.completed(matrix.chosen(), &core)
        };
        let mut best = improved(&self.completed(Vec::new(), &core), None);
        let start = if control.should_stop() {
            self.completed(start, &core)
        } else {
            improved(&self.completed(start, &core), None)
        };
        if self.total(&start) <= self.total(&best) {
            best = start;
        }
        let is_whole = self.cost.iter().all(|cost| cost.fract() == 0.0);
        let least = if is_whole { (prices.bound * (1.0 - 1e-9)).ceil() } else { prices.bound };
        let mut last_gain = 0;
        for pass in 0..passes {
            if self.total(&best) <= least || pass > last_gain + IDLE_PASSES || control.should_stop() {
                break;
            }
            let next = improved(&best, Some(pass));
            if self.total(&next) < self.total(&best) * (1.0 - TOLERANCE) {
                (best, last_gain) = (next, pass);
            }
        }
        best
    }

    fn total(&self, chosen: &[u32]) -> f64 {
        chosen.iter().map(|&column| self.cost[column as usize]).sum()
    }

    /// For each row, its chosen columns less its demand.
    fn spare(&self, chosen: &[u32]) -> Vec<i32> {
        let mut changes = vec![0; self.demand.len() + 1];
        for &(first, end) in chosen.iter().flat_map(|&column| &self.spans[column as usize]) {
            changes[first as usize] += 1;
            changes[end as usize] -= 1;
        }
        let mut count = 0;
        let spare = |(change, &demand): (i32, &u32)| {
            count += change;
            count - demand as i32
        };
        changes.into_iter().zip(&self.demand).map(spare).collect()
    }

    /// Each row takes the first columns that it wants.
    fn serving(&self, order: &[u32], wanted: Vec<u32>) -> Vec<u32> {
        let mut open = OpenRows::new(wanted);
        let mut serves =
            |&column: &u32| self.spans[column as usize].iter().filter(|&&span| open.serve(span, |_| {})).count() > 0;
        order.iter().copied().filter(&mut serves).collect()
    }

    fn completed(&self, mut chosen: Vec<u32>, core: &[u32]) -> Vec<u32> {
        let wanted: Vec<u32> = self.spare(&chosen).into_iter().map(|spare| (-spare).max(0) as u32).collect();
        if wanted.iter().any(|&count| count > 0) {
            chosen.sort_unstable();
            let others: Vec<u32> = core.iter().copied().filter(|own| chosen.binary_search(own).is_err()).collect();
            chosen.extend(self.serving(&others, wanted));
        }
        chosen
    }
}

/// By their use in the relaxation, then by reduced cost, and then at random.
fn promising_first(prices: &Prices, rng: &mut Rng) -> Vec<u32> {
    let salt = rng.bits();
    let key = |column: usize| {
        let (usage, reduced) = (prices.usage[column], prices.reduced[column]);
        let rank = if usage > 0 { u64::from(u32::MAX - usage) } else { reduced.max(0.0).to_bits() + (1 << 32) };
        (rank, scramble(salt ^ column as u64) as u32, column as u32)
    };
    let mut keys: Vec<_> = (0..prices.reduced.len()).map(key).collect();
    keys.sort_unstable();
    keys.into_iter().map(|key| key.2).collect()
}
