//! A design with its stored paths: the paper's matrix P.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::control::Control;
use crate::graph::{Adjacency, links_of};
use crate::model::{Pair, pair};

/// A stretch of the arena. A path and the halves credited from it share their nodes.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Span {
    pub start: u32,
    pub length: u16,
    /// The second node and the last but one, which settle most tests of disjointness without a read of the arena.
    pub beside_ends: [u16; 2],
}

impl Span {
    #[inline]
    pub fn places(self) -> Range<usize> {
        self.start as usize..self.start as usize + self.length as usize
    }
}

/// What a rerouting changes. Its spans count on from the end of the arena that it started from.
#[derive(Debug, Default)]
pub struct Patch {
    pub dropped: Vec<usize>,
    pub bought: Vec<Pair>,
    pub nodes: Vec<u16>,
    pub slots: Vec<(u32, Span)>,
}

/// The clock is read once for so many slots.
const CLOCK_SLOTS: usize = 1024;
const REPLACED: u32 = u32::MAX;

/// Once its control says stop, only the design is kept up to date.
#[derive(Debug)]
pub struct Routes {
    pub design: Adjacency,
    /// Changes whenever the design does.
    pub version: u64,
    pub arena: Vec<u16>,
    /// For each place of the arena, the number of the link to the next place.
    arena_links: Vec<u32>,
    pub slots: Vec<Span>,
    link_numbers: FxHashMap<Pair, u32>,
    /// The numbers of dropped links.
    spare_numbers: Vec<u32>,
    /// The slot of each path that has been stored, in that order, or `REPLACED`. The order decides which pair a
    /// random number picks.
    records: Vec<u32>,
    record_of_slot: Vec<u32>,
    /// For each link, the records of the paths that use it or did.
    users: Vec<Vec<u32>>,
    live_nodes: usize,
    indexed_nodes: usize,
    control: Control,
}

impl Routes {
    pub fn new(node_count: usize, slot_count: usize, control: &Control) -> Self {
        Self {
            design: Adjacency::new(node_count),
            version: 0,
            arena: Vec::new(),
            arena_links: Vec::new(),
            slots: vec![Span::default(); slot_count],
            link_numbers: FxHashMap::default(),
            spare_numbers: Vec::new(),
            // An empty slot has the first record.
            records: vec![REPLACED],
            record_of_slot: vec![0; slot_count],
            users: Vec::new(),
            live_nodes: 0,
            indexed_nodes: 0,
            control: control.clone(),
        }
    }

    /// Leaves in `found` the slots whose path uses a link of the design.
    pub fn slots_using(&self, link: Pair, found: &mut Vec<u32>) {
        let users = &self.users[self.link_numbers[&link] as usize];
        found.resize(users.len(), 0);
        let mut count = 0;
        // Without a branch, which could not be predicted.
        for &record in users {
            found[count] = self.records[record as usize];
            count += usize::from(found[count] != REPLACED);
        }
        found.truncate(count);
    }

    pub fn apply(&mut self, patch: &Patch) {
        self.version += 1;
        self.design.remove_path(&patch.dropped);
        self.spare_numbers.extend(links_of(&patch.dropped).filter_map(|link| self.link_numbers.remove(&link)));
        for &(u, v) in &patch.bought {
            self.design.push(u, v);
            let number = self.spare_numbers.pop().unwrap_or_else(|| {
                self.users.push(Vec::new());
                self.users.len() as u32 - 1
            });
            self.users[number as usize].clear();
            self.link_numbers.insert((u, v), number);
        }
        self.store_paths(patch);
    }

    /// `None` if it was stopped.
    fn store_paths(&mut self, patch: &Patch) -> Option<()> {
        for nodes in patch.nodes.chunks(64 * CLOCK_SLOTS) {
            self.go_on()?;
            self.arena.extend_from_slice(nodes);
            // The step from one path to the next is no link, and is never read.
            let number =
                |ends: &[u16]| self.link_numbers.get(&pair(ends[0].into(), ends[1].into())).map_or(0, |&own| own);
            self.arena_links.extend(self.arena[self.arena_links.len()..].windows(2).map(number));
        }
        for slots in patch.slots.chunks(CLOCK_SLOTS) {
            self.go_on()?;
            for &(slot, span) in slots {
                let old = std::mem::replace(&mut self.slots[slot as usize], span);
                self.live_nodes = self.live_nodes + span.length as usize - old.length as usize;
                self.records[self.record_of_slot[slot as usize] as usize] = REPLACED;
            }
            slots.iter().for_each(|&(slot, span)| self.index(slot, span));
        }
        if self.indexed_nodes > 4 * self.live_nodes + (1 << 16) { self.compact() } else { Some(()) }
    }

    fn go_on(&self) -> Option<()> {
        (!self.control.should_stop()).then_some(())
    }

    fn index(&mut self, slot: u32, span: Span) {
        self.indexed_nodes += span.length as usize;
        let (users, record) = (&mut self.users[..], self.records.len() as u32);
        self.records.push(slot);
        self.record_of_slot[slot as usize] = record;
        for &link in &self.arena_links[span.start as usize..][..span.length as usize - 1] {
            users[link as usize].push(record);
        }
    }

    /// Forgets the paths that have been replaced.
    fn compact(&mut self) -> Option<()> {
        let (arena, links) = (Vec::with_capacity(self.arena.len()), Vec::with_capacity(self.arena.len()));
        let old = (std::mem::replace(&mut self.arena, arena), std::mem::replace(&mut self.arena_links, links));
        self.users.iter_mut().for_each(Vec::clear);
        self.records.truncate(1);
        self.indexed_nodes = 0;
        for slot in 0..self.slots.len() {
            if slot.is_multiple_of(CLOCK_SLOTS) {
                self.go_on()?;
            }
            let places = self.slots[slot].places();
            self.slots[slot].start = self.arena.len() as u32;
            self.arena_links.extend_from_slice(&old.1[places.start..places.end - 1]);
            self.arena_links.push(0);
            self.arena.extend_from_slice(&old.0[places]);
            self.index(slot as u32, self.slots[slot]);
        }
        Some(())
    }
}
