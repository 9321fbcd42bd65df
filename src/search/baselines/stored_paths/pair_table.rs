//! Numbers the pairs that need paths, and gives each required path a slot.

use std::ops::Range;

use crate::model::{Demand, Problem};

const NONE: u32 = u32::MAX;

#[derive(Debug)]
pub struct PairTable {
    pub demands: Vec<Demand>,
    terminal_number: Vec<u32>,
    terminal_count: usize,
    /// A square table over the terminals.
    pair_number: Vec<u32>,
    first_slot: Vec<u32>,
    pair_of_slot: Vec<u32>,
}

impl PairTable {
    pub fn new(problem: &Problem) -> Self {
        let (demands, terminals) = (problem.requirements.demands(), problem.network.terminals());
        let mut terminal_number = vec![NONE; problem.node_count()];
        terminals.iter().enumerate().for_each(|(number, &v)| terminal_number[v] = number as u32);
        let mut pair_number = vec![NONE; terminals.len() * terminals.len()];
        let (mut first_slot, mut pair_of_slot) = (vec![0], Vec::new());
        for (number, demand) in demands.iter().enumerate() {
            let [a, b] = [demand.u, demand.v].map(|end| terminal_number[end] as usize);
            pair_number[a * terminals.len() + b] = number as u32;
            pair_number[b * terminals.len() + a] = number as u32;
            pair_of_slot.extend(std::iter::repeat_n(number as u32, demand.paths));
            first_slot.push(pair_of_slot.len() as u32);
        }
        Self { demands, terminal_number, terminal_count: terminals.len(), pair_number, first_slot, pair_of_slot }
    }

    /// For two terminals that need a path.
    #[inline]
    pub fn between(&self, u: usize, v: usize) -> usize {
        self.pair_number[self.terminal_number[u] as usize * self.terminal_count + self.terminal_number[v] as usize]
            as usize
    }

    #[inline]
    pub fn slots(&self, pair: usize) -> Range<usize> {
        self.first_slot[pair] as usize..self.first_slot[pair + 1] as usize
    }

    pub fn slot_count(&self) -> usize {
        self.pair_of_slot.len()
    }

    #[inline]
    pub fn owner(&self, slot: usize) -> usize {
        self.pair_of_slot[slot] as usize
    }
}
