//! A set of pairs of nodes, as rows of bits.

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

    /// The test of whether a node is paired with `u`.
    #[inline]
    pub fn row(&self, u: usize) -> impl Fn(usize) -> bool {
        let row = &self.bits[u * self.words..][..self.words];
        move |v| row[v / 64] >> (v % 64) & 1 == 1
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
}
