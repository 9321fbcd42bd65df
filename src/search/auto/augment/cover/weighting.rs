//! Local search with row weights (Gao, Yao, Weise and Li, 2015). It stays just under the cost of the best cover, and
//! makes the rows that stay uncovered weigh more and more.

use super::Lists;
use crate::search::parts::TOLERANCE;
use crate::seed::{Draw, Rng};

/// Entries to read, for each column of the first cover.
const WORK_PER_COLUMN: usize = 2_500;
/// What an uncovered row gains in a step, as a share of its scale.
const GROWTH: f64 = 0.08;

pub struct Window {
    cost: Vec<f64>,
    rows_of: Lists<u32>,
    columns_of: Lists<u32>,
    /// Each row's chosen columns less its demand.
    spare: Vec<i32>,
    weight: Vec<f64>,
    uncovered: Vec<u32>,
    chosen: Vec<u32>,
    is_chosen: Vec<bool>,
    /// The weight that adding the column would cover, or that dropping it would uncover.
    score: Vec<f64>,
    /// The step in which it last changed.
    changed: Vec<usize>,
    total: f64,
    step: usize,
    work: usize,
}

impl Window {
    pub fn new(cost: Vec<f64>, columns_of: Lists<u32>, demand: Vec<u32>, price: Vec<f64>) -> Self {
        let rows_of = columns_of.transposed(cost.len());
        Self {
            score: (0..cost.len()).map(|own| rows_of[own].iter().map(|&row| price[row as usize]).sum()).collect(),
            rows_of,
            columns_of,
            uncovered: (0..demand.len() as u32).collect(),
            spare: demand.into_iter().map(|demand| -(demand as i32)).collect(),
            weight: price,
            chosen: Vec::new(),
            is_chosen: vec![false; cost.len()],
            changed: vec![0; cost.len()],
            cost,
            total: 0.0,
            step: 0,
            work: 0,
        }
    }

    /// The first `count` columns are a cover.
    pub fn cheapest_cover(mut self, count: usize, rng: &mut Rng) -> Vec<u32> {
        let growth: Vec<f64> = (0..self.spare.len()).map(|row| GROWTH * self.scale(row)).collect();
        (0..growth.len()).for_each(|row| self.add_weight(row, growth[row] * (0.5 + rng.unit())));
        (0..count as u32).for_each(|column| self.flip(column));
        let (mut best, mut limit) = (self.chosen.clone(), self.total * (1.0 - TOLERANCE));
        let most_work = (WORK_PER_COLUMN * count * count.min(10) / 10).max(8 * self.work);
        // Steps start late enough for no column to count as just changed.
        self.step = 10;
        while self.work < most_work {
            while self.total >= limit || self.uncovered.is_empty() {
                if self.total < limit {
                    (best, limit) = (self.chosen.clone(), self.total * (1.0 - TOLERANCE));
                }
                let Some(column) = self.least_useful() else { return best };
                self.flip(column);
            }
            for place in 0..self.uncovered.len() {
                let row = self.uncovered[place] as usize;
                self.add_weight(row, growth[row]);
            }
            self.step += 1;
            let (row, tenure) = (self.uncovered[rng.below(self.uncovered.len())], 1 + rng.below(3));
            let Some(column) = self.most_useful(row, tenure) else { break };
            self.flip(column);
        }
        best
    }

    /// The row's price, or its share of its cheapest column that is not free.
    fn scale(&self, row: usize) -> f64 {
        let share = |&column: &u32| self.cost[column as usize] / self.rows_of[column as usize].len() as f64;
        let shares = self.columns_of[row].iter().map(share).filter(|&share| share > 0.0);
        shares.reduce(f64::min).unwrap_or(1.0).max(self.weight[row])
    }

    #[inline]
    fn add_weight(&mut self, row: usize, more: f64) {
        self.weight[row] += more;
        self.columns_of[row].iter().for_each(|&column| self.score[column as usize] += more);
        self.work += self.columns_of[row].len();
    }

    /// Whether one column gives less for its cost than another.
    #[inline]
    fn is_poorer(&self, one: u32, other: u32) -> bool {
        self.score[one as usize] * self.cost[other as usize] < self.score[other as usize] * self.cost[one as usize]
    }

    /// The column that was just added, only if there is no other.
    fn least_useful(&mut self) -> Option<u32> {
        self.work += 1 + self.chosen.len() / 2;
        let older = self.chosen.iter().copied().filter(|&own| self.changed[own as usize] < self.step);
        older.reduce(|least, own| if self.is_poorer(own, least) { own } else { least }).or(self.chosen.last().copied())
    }

    /// A column that was dropped in the last steps, only if there is no other.
    fn most_useful(&self, row: u32, tenure: usize) -> Option<u32> {
        let open = self.columns_of[row as usize].iter().copied().filter(|&own| !self.is_chosen[own as usize]);
        let better = |most: u32, own: u32| if self.is_poorer(most, own) { own } else { most };
        let rested = open.clone().filter(|&own| self.changed[own as usize] + tenure < self.step);
        rested.reduce(better).or_else(|| open.min_by_key(|&own| self.changed[own as usize]))
    }

    fn flip(&mut self, column: u32) {
        let (own, adds) = (column as usize, !self.is_chosen[column as usize]);
        let (sign, score) = (if adds { 1 } else { -1 }, self.score[own]);
        for &row in &self.rows_of[own] {
            let (columns, spare) = (&self.columns_of[row as usize], &mut self.spare[row as usize]);
            let lower = (*spare).min(*spare + sign);
            *spare += sign;
            // Between -1 and 0 the row starts or stops wanting a column, and between 0 and 1 needing its own.
            if lower == -1 || lower == 0 {
                let change = -f64::from(sign) * self.weight[row as usize];
                for &other in columns {
                    self.score[other as usize] +=
                        if self.is_chosen[other as usize] == (lower == 0) { change } else { 0.0 };
                }
                self.work += columns.len();
            }
            if lower == -1 {
                if adds { self.uncovered.retain(|&other| other != row) } else { self.uncovered.push(row) }
            }
        }
        self.work += self.rows_of[own].len();
        (self.score[own], self.is_chosen[own], self.changed[own]) = (score, adds, self.step);
        self.total += f64::from(sign) * self.cost[own];
        if adds { self.chosen.push(column) } else { self.chosen.retain(|&other| other != column) }
    }
}
