//! A design with its stored paths: the paper's matrix P.

use rustc_hash::FxHashMap;

use crate::graph::{Adjacency, links_of};
use crate::model::Pair;

/// A stretch of the arena. A path and the halves credited from it share their nodes.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Span {
    pub start: u32,
    pub length: u32,
}

/// What a rerouting changes. Its spans count on from the end of the arena that it started from.
#[derive(Debug, Default)]
pub struct Patch {
    pub dropped: Vec<usize>,
    pub bought: Vec<Pair>,
    pub nodes: Vec<usize>,
    pub slots: Vec<(u32, Span)>,
}

#[derive(Debug)]
pub struct Routes {
    pub design: Adjacency,
    /// Changes whenever the design does.
    pub version: u64,
    pub arena: Vec<usize>,
    pub slots: Vec<Span>,
    /// For each link, the slots whose path used it, with that path's start to tell if it still does.
    users: FxHashMap<Pair, Vec<(u32, u32)>>,
    /// The lists of dropped links, kept for their memory.
    spare_lists: Vec<Vec<(u32, u32)>>,
    live_nodes: usize,
    indexed_nodes: usize,
}

impl Routes {
    pub fn new(node_count: usize, slot_count: usize) -> Self {
        let slots = vec![Span::default(); slot_count];
        Self {
            design: Adjacency::new(node_count),
            version: 0,
            arena: Vec::new(),
            slots,
            users: FxHashMap::default(),
            spare_lists: Vec::new(),
            live_nodes: 0,
            indexed_nodes: 0,
        }
    }

    pub fn slots_using(&self, link: Pair) -> impl Iterator<Item = usize> + '_ {
        let users = self.users.get(&link).map_or(&[][..], Vec::as_slice);
        users.iter().filter(|&&(slot, start)| self.slots[slot as usize].start == start).map(|&(slot, _)| slot as usize)
    }

    pub fn apply(&mut self, patch: &Patch) {
        self.version += 1;
        self.design.remove_path(&patch.dropped);
        self.spare_lists.extend(links_of(&patch.dropped).filter_map(|link| self.users.remove(&link)));
        patch.bought.iter().for_each(|&(u, v)| self.design.push(u, v));
        self.arena.extend_from_slice(&patch.nodes);
        for &(slot, span) in &patch.slots {
            let old = std::mem::replace(&mut self.slots[slot as usize], span);
            self.live_nodes = self.live_nodes + span.length as usize - old.length as usize;
            self.index(slot, span);
        }
        if self.indexed_nodes > 4 * self.live_nodes + (1 << 16) {
            self.compact();
        }
    }

    fn index(&mut self, slot: u32, span: Span) {
        self.indexed_nodes += span.length as usize;
        for link in links_of(&self.arena[span.start as usize..][..span.length as usize]) {
            let reused = || {
                let mut list = self.spare_lists.pop().unwrap_or_else(|| Vec::with_capacity(64));
                list.clear();
                list
            };
            self.users.entry(link).or_insert_with(reused).push((slot, span.start));
        }
    }

    /// Forgets the paths that have been replaced.
    fn compact(&mut self) {
        let old = std::mem::take(&mut self.arena);
        self.users.values_mut().for_each(Vec::clear);
        self.indexed_nodes = 0;
        for slot in 0..self.slots.len() {
            let Span { start, length } = self.slots[slot];
            self.slots[slot].start = self.arena.len() as u32;
            self.arena.extend_from_slice(&old[start as usize..][..length as usize]);
            self.index(slot as u32, self.slots[slot]);
        }
    }
}
