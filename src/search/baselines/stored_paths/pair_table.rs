//! Numbers the pairs that need paths, and gives each required path a slot.

use std::ops::Range;

use crate::model::{Pair, Problem};

/// Small, since the search reads these at random.
#[derive(Debug, Clone, Copy)]
struct Entry {
    ends: [u16; 2],
    first_slot: u32,
}

#[derive(Debug)]
pub struct PairTable {
    /// Sorted by their ends, with one more, which ends the last pair's slots.
    entries: Vec<Entry>,
    terminal_number: Vec<u32>,
    terminal_count: usize,
    pair_of_slot: Vec<u32>,
}

impl PairTable {
    pub fn new(problem: &Problem) -> Self {
        let (demands, terminals) = (problem.requirements.demands(), problem.network.terminals());
        let mut terminal_number = vec![0; problem.node_count()];
        terminals.iter().enumerate().for_each(|(number, &v)| terminal_number[v] = number as u32);
        let (mut entries, mut pair_of_slot) = (Vec::with_capacity(demands.len() + 1), Vec::new());
        for (demand, number) in demands.iter().zip(0..) {
            entries.push(Entry { ends: [demand.u as u16, demand.v as u16], first_slot: pair_of_slot.len() as u32 });
            pair_of_slot.extend(std::iter::repeat_n(number, demand.paths));
        }
        entries.push(Entry { ends: [0; 2], first_slot: pair_of_slot.len() as u32 });
        Self { entries, terminal_number, terminal_count: terminals.len(), pair_of_slot }
    }

    pub fn count(&self) -> usize {
        self.entries.len() - 1
    }

    #[inline]
    pub fn ends(&self, pair: usize) -> Pair {
        self.entries[pair].ends.map(usize::from).into()
    }

    /// `None` unless the two nodes need a path.
    pub fn find(&self, (u, v): Pair) -> Option<usize> {
        self.entries[..self.count()].binary_search_by_key(&[u as u16, v as u16], |entry| entry.ends).ok()
    }

    /// Each two terminals have a cell of their own.
    #[inline]
    pub fn cell(&self, u: usize, v: usize) -> usize {
        let (a, b) = (self.terminal_number[u], self.terminal_number[v]);
        a.min(b) as usize * self.terminal_count + a.max(b) as usize
    }

    pub fn cell_count(&self) -> usize {
        self.terminal_count * self.terminal_count
    }

    #[inline]
    pub fn slots(&self, pair: usize) -> Range<usize> {
        self.entries[pair].first_slot as usize..self.entries[pair + 1].first_slot as usize
    }

    pub fn slot_count(&self) -> usize {
        self.pair_of_slot.len()
    }

    #[inline]
    pub fn owner(&self, slot: usize) -> usize {
        self.pair_of_slot[slot] as usize
    }
}
