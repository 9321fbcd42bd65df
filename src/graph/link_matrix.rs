//! A graph as rows of bits, so that a breadth-first search takes a node's neighbours in one step.

use super::Adjacency;
use crate::model::Pair;

#[derive(Debug, Clone)]
pub struct LinkMatrix {
    words: usize,
    bits: Vec<u64>,
}

impl LinkMatrix {
    pub fn new(node_count: usize) -> Self {
        let words = node_count.div_ceil(64);
        Self { words, bits: vec![0; words * node_count] }
    }

    pub fn from_links(node_count: usize, links: impl IntoIterator<Item = Pair>) -> Self {
        let mut matrix = Self::new(node_count);
        links.into_iter().for_each(|(u, v)| matrix.set(u, v, true));
        matrix
    }

    #[inline]
    pub fn row(&self, node: usize) -> &[u64] {
        &self.bits[node * self.words..][..self.words]
    }

    #[inline]
    pub fn has(&self, u: usize, v: usize) -> bool {
        self.bits[u * self.words + v / 64] >> (v % 64) & 1 == 1
    }

    #[inline]
    pub fn set(&mut self, u: usize, v: usize, present: bool) {
        for (from, to) in [(u, v), (v, u)] {
            let word = &mut self.bits[from * self.words + to / 64];
            *word = *word & !(1 << (to % 64)) | u64::from(present) << (to % 64);
        }
    }

    pub fn clear(&mut self) {
        self.bits.fill(0);
    }

    /// What attaching a node costs beyond the link: its own cost, unless it has a link already.
    #[inline]
    pub fn entry_cost(&self, node_cost: &[f64], node: usize) -> f64 {
        if node_cost[node] > 0.0 && self.row(node).iter().all(|&word| word == 0) { node_cost[node] } else { 0.0 }
    }

    pub fn adjacency(&self) -> Adjacency {
        let count = self.bits.len() / self.words;
        Adjacency::from_links(
            count,
            (0..count).flat_map(|u| (0..u).filter(move |&v| self.has(u, v)).map(move |v| (v, u))),
        )
    }
}

/// Calls `visit` with the place of each set bit, lowest first.
#[inline(always)]
pub fn for_each_bit(words: impl IntoIterator<Item = u64>, mut visit: impl FnMut(usize)) {
    for (place, mut word) in words.into_iter().enumerate() {
        while word != 0 {
            visit(64 * place + word.trailing_zeros() as usize);
            word &= word - 1;
        }
    }
}
