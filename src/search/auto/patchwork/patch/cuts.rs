//! The risk of a patch, from its labels. The terms are those of the estimate for a whole design.

use super::labels::{EDGES, Labelled, VERTICES, members};
use crate::search::auto::odds::{Series, probability};

/// Stands for a chance of 0, by which a product could not be divided again.
pub const NEVER: f64 = 1e-30;
const SLOTS: usize = 512;
/// The class of the bridges.
const BRIDGES: usize = 1;
/// The class that is found for a label that no edge has.
const ABSENT: usize = 0;
const CLASSES: usize = 128;

/// The edges with one label cut in pairs, and act as one series.
pub struct Classes {
    count: usize,
    slots: [u8; SLOTS],
    label: [u64; CLASSES],
    series: [Series; CLASSES],
    failure: [f64; CLASSES],
    of_edge: [u8; EDGES],
}

#[inline]
fn log1p(x: f64) -> f64 {
    if x < 0.1 { x / (1.0 + 0.5 * x) } else { libm::log1p(x) }
}

impl Classes {
    pub fn new() -> Self {
        let (label, series, failure) = ([0; CLASSES], [Series::default(); CLASSES], [0.0; CLASSES]);
        Self { count: 0, slots: [0; SLOTS], label, series, failure, of_edge: [0; EDGES] }
    }

    #[inline]
    fn slot(&self, label: u64) -> usize {
        let mut slot = (label.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - SLOTS.ilog2())) as usize;
        // An empty slot and a match end the search alike, so that this branch is all but sure.
        while {
            let class = usize::from(self.slots[slot]) % CLASSES;
            (class != ABSENT) & (self.label[class] != label)
        } {
            slot = (slot + 1) % SLOTS;
        }
        slot
    }

    #[inline]
    fn find(&self, label: u64) -> usize {
        usize::from(self.slots[self.slot(label)]) % CLASSES
    }

    /// The risk, or any value over `most` once that is passed.
    pub fn risk(&mut self, graph: &Labelled, steiner: u64, most: f64) -> f64 {
        let mut risk = self.sort(graph) - harmless(graph, steiner);
        if risk <= most {
            self.for_each_triple(|[a, b, c]| risk += self.failure[a] * self.failure[b] * self.failure[c]);
        }
        if risk <= most { risk + self.local_cuts(graph) } else { risk }
    }

    /// Sorts the edges into classes. Returns the risk of the cuts of one and two edges.
    #[inline]
    fn sort(&mut self, graph: &Labelled) -> f64 {
        self.slots.fill(0);
        self.slots[0] = BRIDGES as u8;
        self.series[..graph.count + 2].fill(Series::default());
        let mut count = BRIDGES + 1;
        for (edge, (&label, &odds)) in graph.label[..graph.count].iter().zip(&graph.odds).enumerate() {
            let slot = self.slot(label);
            let is_new = usize::from(self.slots[slot]) == ABSENT;
            let class = std::hint::select_unpredictable(is_new, count, usize::from(self.slots[slot])) % CLASSES;
            count += usize::from(is_new);
            (self.slots[slot], self.label[class], self.of_edge[edge]) = (class as u8, label, class as u8);
            self.series[class].add_stretch(odds);
        }
        self.count = count;
        self.failure[BRIDGES] = NEVER;
        let mut odds = self.series[BRIDGES].single + self.series[BRIDGES].multiple;
        for (series, failure) in self.series[..count].iter().zip(&mut self.failure).skip(BRIDGES + 1) {
            let works = 1.0 / (1.0 + series.single);
            *failure = series.single * works + NEVER;
            odds += series.multiple * works * (1.0 + odds);
        }
        log1p(odds)
    }

    /// Of three labels that cancel, exactly two share their lowest cycle. The third may be `ABSENT`, which never fails.
    #[inline]
    fn for_each_triple(&self, mut visit: impl FnMut([usize; 3])) {
        let (mut latest, mut earlier) = ([0u8; 65], [0u8; CLASSES]);
        for a in BRIDGES + 1..self.count {
            earlier[a] = std::mem::replace(&mut latest[self.label[a].trailing_zeros() as usize], a as u8);
            let mut b = usize::from(earlier[a]) % CLASSES;
            while b != ABSENT {
                visit([a, b, self.find(self.label[a] ^ self.label[b])]);
                b = usize::from(earlier[b]) % CLASSES;
            }
        }
    }

    /// The cuts of four or more edges around one junction or two adjacent ones.
    #[inline]
    fn local_cuts(&self, graph: &Labelled) -> f64 {
        let failure = |edge: usize| self.failure[usize::from(self.of_edge[edge]) % CLASSES];
        let mut star: [f64; VERTICES] = std::array::from_fn(|v| f64::from(u8::from(graph.degree[v] > 2)));
        for edge in 0..graph.count {
            graph.ends_of(edge).into_iter().for_each(|end| star[end] *= failure(edge));
        }
        let around_two = |edge: usize| {
            let [a, b] = graph.ends_of(edge);
            star[a] * star[b] / (failure(edge) * failure(edge))
        };
        let around_one = members(graph.attached).map(|v| star[v] * f64::from(u8::from(graph.degree[v] > 3)));
        (0..graph.count).map(around_two).sum::<f64>() + around_one.sum::<f64>()
    }

    /// The cuts of up to three edges that have two junctions or more on each side, or that a bridge makes: each as its
    /// chance and one side. No change at a single chain or junction mends those.
    pub fn wide_cuts(&mut self, graph: &Labelled, blocks: u64) -> Vec<(f64, u64)> {
        self.sort(graph);
        let junctions = members(graph.attached).fold(blocks, |all, v| all | u64::from(graph.degree[v] != 2) << v);
        let fewer = |side: u64| (junctions & side).count_ones().min((junctions & !side).count_ones());
        let (mut cuts, mut side_of) = (Vec::new(), [None; CLASSES]);
        for edge in 0..graph.count {
            let (class, side) = (usize::from(self.of_edge[edge]), graph.side[edge]);
            let failure = probability(graph.odds[edge]);
            match side_of[class].replace(side) {
                _ if class == BRIDGES => cuts.push((failure, side)),
                Some(other) if fewer(side ^ other) > 0 => cuts.push((failure * self.failure[class], side ^ other)),
                _ => {}
            }
        }
        self.for_each_triple(|classes| {
            let side = classes.into_iter().try_fold(0, |all, class| Some(all ^ side_of[class]?));
            let chance = classes.into_iter().map(|class| self.failure[class]).product();
            cuts.extend(side.filter(|&side| fewer(side) > 1).map(|side| (chance, side)));
        });
        cuts
    }
}

/// The cut around a Steiner node parts no terminals.
#[inline]
fn harmless(graph: &Labelled, steiner: u64) -> f64 {
    let around = |v: usize| {
        let edges = (0..graph.count).filter(|&edge| graph.ends[edge].contains(&(v as u8)));
        edges.map(|edge| probability(graph.odds[edge])).product::<f64>()
    };
    members(steiner & graph.attached).map(around).sum()
}
