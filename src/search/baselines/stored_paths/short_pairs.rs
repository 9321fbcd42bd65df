//! The pairs that a rerouting has opened, with their paths as it sees them, and those of them that still lack one.
//!
//! They are numbered in the order of opening and kept side by side, so that their data stays in the cache.

use std::ops::Range;

use super::PairTable;
use super::routes::{Routes, Span};
use crate::graph::LinkMatrix;
use crate::model::{Demand, Pair};
use crate::seed::{Draw, Rng};

/// How often a pair may lose all its paths and start again.
const ATTEMPTS: u8 = 5;

#[derive(Debug, Clone, Copy)]
struct Opened {
    ends: [u16; 2],
    /// Its first slot in the stored routes, and here.
    stored_slot: u32,
    own_slot: u32,
    /// Its place in `short`.
    place: u32,
    paths: u8,
    /// The paper's m_ij.
    missing: u8,
    attempts: u8,
}

#[derive(Debug)]
pub struct ShortPairs<'a> {
    table: &'a PairTable,
    opened: Vec<Opened>,
    slots: Vec<Span>,
    /// For each of those, its slot in the stored routes while it is copied.
    sources: Vec<u32>,
    /// By the table's cells. Valid for the opened pairs.
    numbers: Vec<u32>,
    short: Vec<u32>,
    /// The same pairs, as links.
    pub is_short: LinkMatrix,
}

impl<'a> ShortPairs<'a> {
    pub fn new(table: &'a PairTable, node_count: usize) -> Self {
        let (opened, slots, sources, short) = Default::default();
        Self {
            table,
            opened,
            slots,
            sources,
            numbers: vec![0; table.cell_count()],
            short,
            is_short: LinkMatrix::new(node_count),
        }
    }

    pub fn clear(&mut self) {
        if !self.short.is_empty() {
            self.is_short.clear();
        }
        self.opened.clear();
        self.slots.clear();
        self.short.clear();
    }

    /// Opens pairs of the table that have no stored path yet.
    pub fn open_empty(&mut self, pairs: Range<usize>) {
        let first = self.opened.len();
        self.list(pairs);
        for own in &mut self.opened[first..] {
            own.missing = own.paths;
            self.slots.extend(std::iter::repeat_n(Span::default(), own.paths.into()));
        }
    }

    /// With no pair open, opens those of these slots, which have different pairs. They keep their other stored paths.
    ///
    /// The steps have a short loop each, so that the reads from memory overlap.
    pub fn open_broken(&mut self, routes: &Routes, broken: &[u32]) {
        let table = self.table;
        self.list(broken.iter().map(|&slot| table.owner(slot as usize)));
        self.sources.clear();
        for own in &self.opened {
            self.sources.extend(own.stored_slot..own.stored_slot + u32::from(own.paths));
        }
        self.slots.extend(self.sources.iter().map(|&slot| routes.slots[slot as usize]));
        for (own, slot) in self.opened.iter().zip(broken) {
            self.slots[(own.own_slot + (slot - own.stored_slot)) as usize] = Span::default();
        }
    }

    /// Opens pairs as lacking one path, and leaves their slots to the caller.
    fn list(&mut self, pairs: impl Iterator<Item = usize>) {
        let (table, first, mut own_slot) = (self.table, self.opened.len(), self.slots.len() as u32);
        self.opened.extend(pairs.map(|pair| {
            let (stored, (u, v)) = (table.slots(pair), table.ends(pair));
            let (stored_slot, paths) = (stored.start as u32, stored.len() as u8);
            Opened { ends: [u as u16, v as u16], stored_slot, own_slot: 0, place: 0, paths, missing: 1, attempts: 0 }
        }));
        for (own, number) in self.opened[first..].iter_mut().zip(first as u32..) {
            let [u, v] = own.ends.map(usize::from);
            (own.own_slot, own.place) = (own_slot, number);
            own_slot += u32::from(own.paths);
            self.numbers[table.cell(u, v)] = number;
            self.is_short.set(u, v, true);
        }
        self.short.extend(first as u32..self.opened.len() as u32);
    }

    pub fn pick(&self, rng: &mut Rng) -> Option<usize> {
        rng.pick(&self.short).map(|pair| pair as usize)
    }

    /// For the ends of an opened pair.
    #[inline]
    pub fn between(&self, u: usize, v: usize) -> usize {
        self.numbers[self.table.cell(u, v)] as usize
    }

    #[inline]
    pub fn ends(&self, pair: usize) -> Pair {
        self.opened[pair].ends.map(usize::from).into()
    }

    pub fn demand(&self, pair: usize) -> Demand {
        let (u, v) = self.ends(pair);
        Demand { u, v, paths: self.opened[pair].paths.into() }
    }

    /// A path that the pair lacks is empty.
    #[inline]
    pub fn paths(&self, pair: usize) -> &[Span] {
        let Opened { own_slot, paths, .. } = self.opened[pair];
        &self.slots[own_slot as usize..][..paths.into()]
    }

    /// Forgets a short pair's paths. Returns whether it has attempts left.
    pub fn start_over(&mut self, pair: usize) -> bool {
        let own = &mut self.opened[pair];
        self.slots[own.own_slot as usize..][..own.paths.into()].fill(Span::default());
        (own.missing, own.attempts) = (own.paths, own.attempts + 1);
        own.attempts < ATTEMPTS
    }

    /// Gives a short pair a path.
    #[inline(always)]
    pub fn store(&mut self, pair: usize, span: Span) {
        let own = &mut self.opened[pair];
        let slots = &mut self.slots[own.own_slot as usize..][..own.paths.into()];
        // Which slot is vacant cannot be predicted, so it is found without a branch.
        let vacant = slots
            .iter()
            .enumerate()
            .rev()
            .fold(0, |later, (place, slot)| std::hint::select_unpredictable(slot.length == 0, place, later));
        slots[vacant] = span;
        own.missing -= 1;
        if own.missing == 0 {
            let place = own.place;
            self.is_short.set(own.ends[0].into(), own.ends[1].into(), false);
            self.short.swap_remove(place as usize);
            if let Some(&moved) = self.short.get(place as usize) {
                self.opened[moved as usize].place = place;
            }
        }
    }

    /// The stored routes' slots that have a path from this place of the arena on, with that path.
    pub fn paths_from(&self, start: usize) -> Vec<(u32, Span)> {
        let (mut found, mut count) = (vec![(0, Span::default()); self.slots.len()], 0);
        for (pair, own) in self.opened.iter().enumerate() {
            for (&span, slot) in self.paths(pair).iter().zip(own.stored_slot..) {
                found[count] = (slot, span);
                count += usize::from(span.start as usize >= start);
            }
        }
        found.truncate(count);
        found
    }
}
