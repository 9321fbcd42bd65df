//! The cuts that are known to need new links, as a covering problem.

use rustc_hash::FxHashMap;

use super::cover::{Cover, Lists};
use super::ground::{Ground, holds};
use crate::control::Control;
use crate::graph::Candidates;
use crate::model::{Pair, pair};
use crate::seed::Rng;

/// A cut keeps its cheapest links.
const LINKS_PER_CUT: usize = 200;
const LINKS_PER_TERMINAL: usize = 20;
const MOST_ENTRIES: usize = 20_000_000;

#[derive(Debug, Default)]
pub struct Cuts {
    links: Vec<Pair>,
    numbers: FxHashMap<(u32, u32), u32>,
    links_of: Lists<u32>,
    demand: Vec<u32>,
}

impl Cuts {
    /// The cuts around single terminals.
    pub fn new(ground: &Ground) -> Self {
        let mut cuts = Self::default();
        for (u, level) in ground.levels.iter().enumerate().filter(|&(u, &level)| level > ground.existing.degree(u)) {
            let new = ground.graph.arcs(u).iter().filter(|arc| !holds(&ground.existing, u, arc.0));
            let open = new.take(LINKS_PER_TERMINAL + level).map(|arc| pair(u, arc.0)).collect();
            cuts.add(ground.graph, Vec::new(), open, level - ground.existing.degree(u));
        }
        cuts
    }

    pub fn has_room(&self) -> bool {
        self.links_of.item_count() < MOST_ENTRIES
    }

    /// The cut needs `lacking` links more than the `built` ones.
    pub fn add(&mut self, graph: &Candidates, built: Vec<Pair>, mut open: Vec<Pair>, lacking: usize) {
        if open.len() > LINKS_PER_CUT {
            open.sort_by_cached_key(|&(u, v)| (graph.cost(u, v).to_bits(), u, v));
            open.truncate(LINKS_PER_CUT);
        }
        open.sort_unstable();
        open.dedup();
        self.demand.push((built.len() + lacking.min(open.len())) as u32);
        self.links_of.push(built.into_iter().chain(open).map(|(u, v)| {
            *self.numbers.entry((u as u32, v as u32)).or_insert_with(|| {
                self.links.push((u, v));
                self.links.len() as u32 - 1
            })
        }));
    }

    /// Links that are enough for these cuts.
    pub fn covered(&self, ground: &Ground, start: &[Pair], passes: u64, rng: &mut Rng, control: &Control) -> Vec<Pair> {
        let mut cover = Cover { demand: self.demand.clone(), ..Cover::default() };
        let cuts_of = self.links_of.transposed(self.links.len());
        // A Steiner node has two links or more.
        let share = |v: usize| ground.graph.entry_cost(&ground.existing, v) / 2.0;
        for (number, &(u, v)) in self.links.iter().enumerate() {
            cover.cost.push(ground.graph.cost(u, v) + share(u) + share(v));
            cover.spans.push(cuts_of[number].chunk_by(|a, b| a + 1 == *b).map(|run| (run[0], run[run.len() - 1] + 1)));
        }
        let start = start.iter().filter_map(|&(u, v)| self.numbers.get(&(u as u32, v as u32)).copied()).collect();
        cover.solve(start, passes, rng, control).into_iter().map(|column| self.links[column as usize]).collect()
    }
}
