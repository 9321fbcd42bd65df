//! Fills the slots that lack a path, on top of stored routes that it leaves untouched, so that several
//! threads can each try a change of their own.

use super::PairTable;
use super::routes::{Patch, Routes, Span};
use crate::graph::{Candidates, DenseRouter, LinkMatrix, Marks, for_each_bit, links_of};
use crate::model::Pair;
use crate::seed::{Draw, Rng};

/// How often a pair may lose all its paths and start again.
const ATTEMPTS: u8 = 5;

#[derive(Debug, Clone, Copy, Default)]
struct PairState {
    /// The paper's m_ij.
    missing: u8,
    attempts: u8,
    /// Its place in `short`.
    place: u32,
}

#[derive(Debug)]
pub struct Rerouter<'a> {
    pub graph: &'a Candidates,
    pub pairs: &'a PairTable,
    pub router: DenseRouter,
    /// The stored design, less the dropped key-path and with what has been bought.
    pub design: LinkMatrix,
    version: Option<u64>,
    dropped: Vec<usize>,
    pub spent: f64,
    bought: Vec<Pair>,
    nodes: Vec<usize>,
    /// Valid for the opened pairs.
    slots: Vec<Span>,
    state: Vec<PairState>,
    is_open: Marks,
    opened: Vec<usize>,
    short: Vec<usize>,
    /// The same pairs, as links.
    is_short: LinkMatrix,
    /// The inner nodes of the newest path as bits, and where each stands on it.
    on_path: Vec<u64>,
    splits: Vec<usize>,
    position: Vec<usize>,
}

impl<'a> Rerouter<'a> {
    pub fn new(graph: &'a Candidates, pairs: &'a PairTable) -> Self {
        let count = graph.node_count();
        Self {
            graph,
            pairs,
            router: DenseRouter::new(count),
            design: LinkMatrix::new(count),
            version: None,
            dropped: Vec::new(),
            spent: 0.0,
            bought: Vec::new(),
            nodes: Vec::new(),
            slots: vec![Span::default(); pairs.slot_count()],
            state: vec![PairState::default(); pairs.demands.len()],
            is_open: Marks::new(pairs.demands.len()),
            opened: Vec::new(),
            short: Vec::new(),
            is_short: LinkMatrix::new(count),
            on_path: vec![0; count.div_ceil(64)],
            splits: Vec::new(),
            position: vec![0; count],
        }
    }

    /// Starts from the stored routes, without a key-path and the paths through it.
    pub fn begin(&mut self, routes: &Routes, dropped: &[usize]) {
        if self.version.replace(routes.version) == Some(routes.version) {
            self.bought.iter().for_each(|&(u, v)| self.design.set(u, v, false));
            links_of(&self.dropped).for_each(|(u, v)| self.design.set(u, v, true));
        } else {
            self.design = LinkMatrix::from_links(self.graph.node_count(), routes.design.links());
        }
        self.dropped.clear();
        self.dropped.extend_from_slice(dropped);
        links_of(dropped).for_each(|(u, v)| self.design.set(u, v, false));
        self.is_short.clear();
        self.spent = 0.0;
        self.bought.clear();
        self.nodes.clear();
        self.is_open.clear();
        self.opened.clear();
        self.short.clear();
        for slot in links_of(dropped).take(1).flat_map(|link| routes.slots_using(link)) {
            self.vacate(routes, slot);
        }
    }

    /// The router with no free link, for the moves that keep no paths.
    pub fn blank(&mut self) -> (&mut DenseRouter, &mut LinkMatrix) {
        self.version = None;
        self.design.clear();
        (&mut self.router, &mut self.design)
    }

    #[inline(always)]
    pub fn vacate(&mut self, routes: &Routes, slot: usize) {
        let pair = self.pairs.owner(slot);
        if self.is_open.insert(pair) {
            match (&mut self.slots[self.pairs.slots(pair)], &routes.slots[self.pairs.slots(pair)]) {
                // The usual two paths are too few to pay for a general copy.
                ([a, b], &[stored_a, stored_b]) => (*a, *b) = (stored_a, stored_b),
                (own, stored) => own.copy_from_slice(stored),
            }
            self.state[pair] = PairState { missing: 0, attempts: 0, place: self.short.len() as u32 };
            self.opened.push(pair);
            self.short.push(pair);
            self.is_short.set(self.pairs.demands[pair].u, self.pairs.demands[pair].v, true);
        }
        self.slots[slot] = Span::default();
        self.state[pair].missing += 1;
    }

    pub fn random_short_pair(&self, rng: &mut Rng) -> Option<usize> {
        rng.pick(&self.short)
    }

    /// Leaves the router with just the bans that make a new path disjoint from the pair's others.
    #[inline]
    pub fn ban_own_paths(&mut self, routes: &Routes, pair: usize) {
        self.router.clear_bans();
        for span in self.slots[self.pairs.slots(pair)].iter().filter(|span| span.length > 0) {
            self.router.ban_path(nodes_of(routes, &self.nodes, *span));
        }
    }

    /// Forgets a short pair's paths. Returns whether it has attempts left.
    pub fn start_over(&mut self, pair: usize) -> bool {
        self.slots[self.pairs.slots(pair)].fill(Span::default());
        let state = &mut self.state[pair];
        state.missing = self.pairs.demands[pair].paths as u8;
        state.attempts += 1;
        state.attempts < ATTEMPTS
    }

    /// Buys a path's new links and stores it for a short pair. This is the paper's GeneralUpdateMatrix:
    /// each terminal inside the path splits it in two, and a half goes to its own pair if that fits.
    pub fn accept(&mut self, routes: &Routes, pair: usize, path: &[usize], is_free: bool) {
        for (u, v) in links_of(path).filter(|_| !is_free) {
            if !self.design.has(u, v) {
                let node_cost = &self.graph.node_cost;
                self.spent +=
                    self.graph.cost(u, v) + self.design.entry_cost(node_cost, u) + self.design.entry_cost(node_cost, v);
                self.design.set(u, v, true);
                self.bought.push((u, v));
            }
        }
        let (start, last) = (routes.arena.len() + self.nodes.len(), path.len() - 1);
        self.nodes.extend_from_slice(path);
        self.on_path.iter_mut().for_each(|word| *word = 0);
        for (place, &node) in path.iter().enumerate().take(last).skip(1) {
            self.on_path[node / 64] |= 1 << (node % 64);
            self.position[node] = place;
        }
        let span = |from: usize, to: usize| Span { start: (start + from) as u32, length: (to - from + 1) as u32 };
        self.store(pair, span(0, last));
        for end in [0, last] {
            let short_halves =
                self.is_short.row(path[end]).iter().zip(&self.on_path).map(|(short, inner)| short & inner);
            for_each_bit(short_halves, |node| self.splits.push(self.position[node]));
            while let Some(split) = self.splits.pop() {
                let (half, from, to) = (self.pairs.between(path[end], path[split]), end.min(split), end.max(split));
                if self.is_disjoint(routes, half, from, to) {
                    self.store(half, span(from, to));
                }
            }
        }
    }

    /// Whether a stretch of the newest path avoids a pair's paths. A direct link counts once.
    fn is_disjoint(&self, routes: &Routes, pair: usize, from: usize, to: usize) -> bool {
        let is_inside = |&node: &usize| {
            (self.on_path[node / 64] >> (node % 64) & 1 == 1) & (from + 1..to).contains(&self.position[node])
        };
        let clashes = |&span: &Span| {
            if to - from == 1 {
                span.length == 2
            } else {
                span.length > 2 && nodes_of(routes, &self.nodes, span).iter().any(is_inside)
            }
        };
        !self.slots[self.pairs.slots(pair)].iter().any(clashes)
    }

    #[inline(always)]
    fn store(&mut self, pair: usize, span: Span) {
        if let Some(vacant) = self.slots[self.pairs.slots(pair)].iter_mut().find(|slot| slot.length == 0) {
            *vacant = span;
        }
        self.state[pair].missing -= 1;
        if self.state[pair].missing == 0 {
            let place = self.state[pair].place;
            self.is_short.set(self.pairs.demands[pair].u, self.pairs.demands[pair].v, false);
            self.short.swap_remove(place as usize);
            if let Some(&moved) = self.short.get(place as usize) {
                self.state[moved].place = place;
            }
        }
    }

    /// Once no pair is short.
    pub fn patch(&self, routes: &Routes) -> Patch {
        let mut slots = Vec::with_capacity(self.opened.len());
        for &pair in &self.opened {
            let changed = self.pairs.slots(pair).filter(|&slot| self.slots[slot] != routes.slots[slot]);
            slots.extend(changed.map(|slot| (slot as u32, self.slots[slot])));
        }
        Patch { dropped: self.dropped.clone(), bought: self.bought.clone(), nodes: self.nodes.clone(), slots }
    }
}

#[inline]
fn nodes_of<'a>(routes: &'a Routes, own: &'a [usize], span: Span) -> &'a [usize] {
    let (start, length) = (span.start as usize, span.length as usize);
    match start.checked_sub(routes.arena.len()) {
        Some(start) => &own[start..][..length],
        None => &routes.arena[start..][..length],
    }
}
