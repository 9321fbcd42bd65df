//! A cover on the core's columns, written out entry by entry, and the windows in which it is improved.

use super::weighting::Window;
use super::{Cover, Lists, Span};
use crate::control::Control;
use crate::graph::Marks;
use crate::seed::{Draw, Rng};

/// The chosen columns in a window, pass by pass.
const WINDOW_SIZES: [usize; 4] = [12, 30, 20, 70];
/// A window grows along this many of each row's columns.
const BRANCHES: usize = 6;
const ENTRIES_PER_ROW: usize = 40;
const LEAST_ENTRIES: usize = 500_000;

pub struct Matrix {
    /// Each column's number in the whole problem.
    original: Vec<u32>,
    cost: Vec<f64>,
    is_chosen: Vec<bool>,
    rows_of: Lists<u32>,
    columns_of: Lists<u32>,
    demand: Vec<u32>,
    price: Vec<f64>,
    /// Each row's chosen columns.
    owners: Vec<Vec<u32>>,
}

impl Matrix {
    /// On the watched rows. Where the core's columns are too long to write out, only its first ones join the chosen.
    pub fn new(cover: &Cover, prices: &[f64], watched: &[bool], chosen: &[u32], core: &[u32]) -> Self {
        let mut is_chosen = vec![false; cover.cost.len()];
        chosen.iter().for_each(|&column| is_chosen[column as usize] = true);
        let mut others: Vec<u32> = core.iter().copied().filter(|&column| !is_chosen[column as usize]).collect();
        let (original, merged) = loop {
            let columns = [chosen, &others].concat();
            let merged = merged_rows(cover, watched, &columns);
            let spans = others.iter().flat_map(|&column| &cover.spans[column as usize]);
            let entries: usize = spans.map(|&span| merged.rows(span).len()).sum();
            if entries <= LEAST_ENTRIES.max(ENTRIES_PER_ROW * merged.count) {
                break (columns, merged);
            }
            others.truncate(others.len() * 2 / 3);
        };
        let mut rows_of = Lists::default();
        for &column in &original {
            rows_of.push(cover.spans[column as usize].iter().flat_map(|&span| merged.rows(span)));
        }
        let (mut demand, mut price) = (vec![0; merged.count], vec![0.0; merged.count]);
        for row in (0..watched.len()).filter(|&row| watched[row]) {
            let own = merged.before[row + 1] as usize - 1;
            demand[own] = cover.demand[row].max(demand[own]);
            price[own] += prices[row];
        }
        let mut matrix = Self {
            cost: original.iter().map(|&column| cover.cost[column as usize]).collect(),
            is_chosen: vec![false; original.len()],
            original,
            columns_of: rows_of.transposed(merged.count),
            rows_of,
            demand,
            price,
            owners: vec![Vec::new(); merged.count],
        };
        (0..chosen.len() as u32).for_each(|column| matrix.set(column, true));
        matrix
    }

    pub fn chosen(&self) -> Vec<u32> {
        self.own_chosen().into_iter().map(|column| self.original[column as usize]).collect()
    }

    fn own_chosen(&self) -> Vec<u32> {
        (0..self.cost.len() as u32).filter(|&column| self.is_chosen[column as usize]).collect()
    }

    fn set(&mut self, column: u32, is_chosen: bool) {
        self.is_chosen[column as usize] = is_chosen;
        for &row in &self.rows_of[column as usize] {
            let owners = &mut self.owners[row as usize];
            if is_chosen { owners.push(column) } else { owners.retain(|&own| own != column) }
        }
    }

    fn tight_rows(&self, column: u32) -> impl Iterator<Item = usize> {
        let rows = self.rows_of[column as usize].iter().map(|&row| row as usize);
        rows.filter(|&row| self.owners[row].len() <= self.demand[row] as usize)
    }

    /// Dearest first.
    pub fn drop_redundant(&mut self) {
        let mut chosen = self.own_chosen();
        chosen.sort_by_key(|&column| std::cmp::Reverse(self.cost[column as usize].to_bits()));
        for column in chosen {
            if self.tight_rows(column).next().is_none() {
                self.set(column, false);
            }
        }
    }

    /// Until every chosen column has been in a window.
    pub fn improve_windows(&mut self, pass: u64, rng: &mut Rng, control: &Control) {
        let size = WINDOW_SIZES[pass as usize % WINDOW_SIZES.len()];
        let (mut seeds, mut is_done) = (self.own_chosen(), vec![false; self.cost.len()]);
        let (mut met, mut met_rows) = (Marks::new(self.cost.len()), Marks::new(self.demand.len()));
        let mut numbers = vec![0; self.cost.len()];
        rng.shuffle(&mut seeds);
        for seed in seeds {
            if is_done[seed as usize] || !self.is_chosen[seed as usize] {
                continue;
            }
            if control.should_stop() {
                break;
            }
            let freed = self.around(seed, size, &mut met, rng);
            for &column in &freed {
                is_done[column as usize] = true;
                self.set(column, false);
            }
            met_rows.clear();
            let mut rows: Vec<usize> = freed.iter().flat_map(|&column| self.tight_rows(column)).collect();
            rows.retain(|&row| self.owners[row].len() < self.demand[row] as usize && met_rows.insert(row));
            let (window, columns) = self.window(&freed, &rows, &mut met, &mut numbers);
            window.cheapest_cover(freed.len(), rng).into_iter().for_each(|own| self.set(columns[own as usize], true));
        }
        self.drop_redundant();
    }

    /// Chosen columns that one other column could replace together, breadth first.
    fn around(&self, seed: u32, size: usize, met: &mut Marks, rng: &mut Rng) -> Vec<u32> {
        let (mut found, mut next) = (vec![seed], 0);
        met.clear();
        met.insert(seed as usize);
        while let Some(&column) = found.get(next).filter(|_| found.len() < size) {
            next += 1;
            let rows = self.tight_rows(column);
            for &other in rows.flat_map(|row| self.columns_of[row].iter().take(2 + rng.below(BRANCHES))) {
                if found.len() < size && !self.is_chosen[other as usize] && met.insert(other as usize) {
                    let owners = self.tight_rows(other).flat_map(|row| &self.owners[row]);
                    found.extend(owners.filter(|&&owner| met.insert(owner as usize)).take(size));
                }
            }
        }
        found
    }

    /// The problem of covering `rows` again, and its columns, of which `freed` are the first.
    fn window(&self, freed: &[u32], rows: &[usize], met: &mut Marks, numbers: &mut [u32]) -> (Window, Vec<u32>) {
        let (mut columns, mut columns_of) = (Vec::new(), Lists::default());
        met.clear();
        let mut number = |&column: &u32| {
            if met.insert(column as usize) {
                numbers[column as usize] = columns.len() as u32;
                columns.push(column);
            }
            numbers[column as usize]
        };
        freed.iter().for_each(|column| _ = number(column));
        for &row in rows {
            columns_of.push(self.columns_of[row].iter().filter(|&&own| !self.is_chosen[own as usize]).map(&mut number));
        }
        let window = Window::new(
            columns.iter().map(|&column| self.cost[column as usize]).collect(),
            columns_of,
            rows.iter().map(|&row| self.demand[row] - self.owners[row].len() as u32).collect(),
            rows.iter().map(|&row| self.price[row]).collect(),
        );
        (window, columns)
    }
}

/// Watched rows in a run that no span begins or ends in have the same columns, and count as one.
struct MergedRows {
    /// For each row, how many merged rows begin before it.
    before: Vec<u32>,
    count: usize,
}

impl MergedRows {
    fn rows(&self, (first, end): Span) -> std::ops::Range<u32> {
        self.before[first as usize]..self.before[end as usize]
    }
}

fn merged_rows(cover: &Cover, watched: &[bool], columns: &[u32]) -> MergedRows {
    let mut is_border = vec![false; watched.len() + 1];
    for &(first, end) in columns.iter().flat_map(|&column| &cover.spans[column as usize]) {
        (is_border[first as usize], is_border[end as usize]) = (true, true);
    }
    let (mut before, mut is_new) = (vec![0; watched.len() + 1], true);
    for row in 0..watched.len() {
        is_new |= is_border[row];
        before[row + 1] = before[row] + u32::from(watched[row] && std::mem::take(&mut is_new));
    }
    MergedRows { count: before[watched.len()] as usize, before }
}
