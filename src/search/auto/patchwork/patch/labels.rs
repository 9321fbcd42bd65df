//! A small multigraph whose cuts can be read off at once, however it changes.
//!
//! Each edge is labelled with the cycles of a basis that pass through it, so a set of edges is a cut exactly when
//! their labels cancel. Adding or dropping an edge is one pass of Gaussian elimination, with no branches.

use multiversion::multiversion;

pub const VERTICES: usize = 64;
pub const EDGES: usize = 96;

#[derive(Debug, Clone)]
pub struct Labelled {
    pub count: usize,
    pub label: [u64; EDGES],
    /// The vertices whose way to the root takes this edge. Those of a cut's edges add up to one side of it.
    pub side: [u64; EDGES],
    pub ends: [[u8; 2]; EDGES],
    pub odds: [f64; EDGES],
    pub degree: [u8; VERTICES],
    /// The root, and the vertices that have an edge.
    pub attached: u64,
    cycles: u64,
}

/// The numbers in a mask, in rising order.
#[inline]
pub fn members(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lowest
    })
}

impl Labelled {
    pub fn new(root: usize) -> Self {
        let (label, side, ends, odds) = ([0; EDGES], [0; EDGES], [[0; 2]; EDGES], [0.0; EDGES]);
        Self { count: 0, label, side, ends, odds, degree: [0; VERTICES], attached: 1 << root, cycles: 0 }
    }

    /// Fails if there is no room, or if neither end is attached.
    #[inline]
    pub fn add(&mut self, u: usize, v: usize, odds: f64) -> Option<()> {
        let (new, cycle) = (self.count, self.cycles.trailing_ones());
        let (u, v) = if self.attached >> u & 1 == 0 { (u, v) } else { (v, u) };
        if new == EDGES || cycle == u64::BITS || self.attached >> v & 1 == 0 {
            return None;
        }
        if self.attached >> u & 1 == 0 {
            self.side[..new].iter_mut().for_each(|side| *side = *side & !(1 << u) | (*side >> v & 1) << u);
            (self.label[new], self.side[new]) = (0, 1 << u);
            self.attached |= 1 << u;
        } else {
            close_cycle(self, u as u32, v as u32, cycle);
            (self.label[new], self.side[new]) = (1 << cycle, 0);
            self.cycles |= 1 << cycle;
        }
        (self.ends[new], self.odds[new]) = ([u as u8, v as u8], odds);
        self.degree[u] += 1;
        self.degree[v] += 1;
        self.count += 1;
        Some(())
    }

    /// The last edge takes its place. Fails if it would part more from the root than one of the `optional` vertices.
    #[inline]
    pub fn remove(&mut self, edge: usize, optional: u64) -> Option<()> {
        let (label, beyond) = (self.label[edge], self.side[edge] & self.attached);
        if label != 0 {
            open_cycle(self, label, self.side[edge]);
            self.cycles ^= 1 << label.trailing_zeros();
        } else if beyond.is_power_of_two() && beyond & optional != 0 {
            self.attached ^= beyond;
        } else {
            return None;
        }
        self.ends[edge].into_iter().for_each(|end| self.degree[usize::from(end)] -= 1);
        self.count -= 1;
        self.swap(edge, self.count);
        Some(())
    }

    #[inline]
    pub fn swap(&mut self, a: usize, b: usize) {
        self.label.swap(a, b);
        self.side.swap(a, b);
        self.ends.swap(a, b);
        self.odds.swap(a, b);
    }

    #[inline]
    pub fn ends_of(&self, edge: usize) -> [usize; 2] {
        let [a, b] = self.ends[edge];
        [usize::from(a) % VERTICES, usize::from(b) % VERTICES]
    }

    /// Whole vectors, so that the loops have no remainder. What lies past the edges is never read.
    #[inline(always)]
    fn vectors(&mut self) -> impl Iterator<Item = (&mut [u64; 8], &mut [u64; 8])> {
        let used = self.count.div_ceil(8);
        self.label.as_chunks_mut().0.iter_mut().zip(self.side.as_chunks_mut().0).take(used)
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn close_cycle(graph: &mut Labelled, u: u32, v: u32, cycle: u32) {
    for (labels, sides) in graph.vectors() {
        *labels = std::array::from_fn(|lane| labels[lane] | ((sides[lane] >> u ^ sides[lane] >> v) & 1) << cycle);
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn open_cycle(graph: &mut Labelled, label: u64, side: u64) {
    let cycle = label.trailing_zeros();
    for (labels, sides) in graph.vectors() {
        let on_cycle: [u64; 8] = std::array::from_fn(|lane| (labels[lane] >> cycle & 1).wrapping_neg());
        *labels = std::array::from_fn(|lane| labels[lane] ^ on_cycle[lane] & label);
        *sides = std::array::from_fn(|lane| sides[lane] ^ on_cycle[lane] & side);
    }
}
