//! Events of known chance that together hold every way in which a network can fail.
//!
//! With the terminals in a fixed order, each failure has a first terminal that is cut off from all earlier
//! ones. For that, each path of a flow from it to them must be broken, which is one event for each terminal.
//! The likeliest event is then split at its flow's minimum cut: either the whole cut fails, or some member is the
//! first to work, which gives a smaller event with a flow of its own. The splitting can end at any point, since
//! nothing is ever left out. Ending early only makes the sampler less precise.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::packing::Packing;
use crate::control::Control;
use crate::reliability::flow::{Decided, Flow, UNBREAKABLE, ranks};
use crate::reliability::kernel::Kernel;

/// A path with less flow than this is nearly always broken, and so bounds nothing.
const FINEST: f64 = 0.2;
/// Arc visits that the splitting may take, in all and for each node and link.
const WORK: usize = 100_000_000;
const WORK_PER_COMPONENT: usize = 4_000;
/// The arc visits that are worth as much as drawing every component as often as one full pass of sampling does.
const SAMPLING_WORK: f64 = 20_000.0;
/// Decided places that are stored, which bounds the memory.
const STORED_PLACES: usize = 4_000_000;
/// The share of the time left that the splitting may take.
const TIME_SHARE: f64 = 0.3;

/// At an effort of 1, for a network of `size` nodes and links.
pub fn most_work(size: usize) -> f64 {
    (WORK + WORK_PER_COMPONENT * size) as f64
}

#[derive(Debug, Clone)]
pub struct Event {
    /// The terminal's rank.
    pub terminal: usize,
    pub decided: Decided,
    pub chance: f64,
}

#[derive(Debug)]
pub struct Cover {
    pub terminals: Vec<usize>,
    rank: Vec<usize>,
    /// Each is a failed cut, and so surely a failure.
    pub cuts: Vec<Event>,
    /// In each, the paths of `packing` are broken, which may or may not be a failure.
    pub rest: Vec<Event>,
    /// Not if the control stopped it before each terminal had its event.
    pub is_complete: bool,
}

impl Cover {
    /// Splits until the rest weighs at most `share` of the cuts, or more work would not pay, given an `effort` of up to 1.
    pub fn new(kernel: &Kernel, failure: &[f64], share: f64, effort: f64, control: &Control) -> Self {
        let terminals = kernel.scattered_terminals();
        let mut cover =
            Self { rank: ranks(kernel, &terminals), terminals, cuts: Vec::new(), rest: Vec::new(), is_complete: false };
        let mut flow = Flow::new(kernel, failure);
        let mut open = Open::default();
        for terminal in 1..cover.terminals.len() {
            if control.should_stop() {
                return cover;
            }
            open.push(cover.event(terminal, Decided::default(), &mut flow, failure));
        }
        cover.is_complete = true;
        let (first_work, mut in_cuts) = (flow.work, 0.0);
        let (most_work, control) = (most_work(kernel.size()), control.share(TIME_SHARE));
        while open.chance > share * in_cuts
            && ((flow.work - first_work) as f64)
                < effort * most_work.min(SAMPLING_WORK * kernel.size() as f64 * (open.chance / (share * in_cuts)))
            && open.stored < STORED_PLACES
            && in_cuts < 1.0
            && !control.should_stop()
            && let Some((event, cut)) = open.pop()
        {
            for decided in event.decided.branches(&cut) {
                open.push(cover.event(event.terminal, decided, &mut flow, failure));
            }
            let decided = Decided { failed: [&event.decided.failed[..], &cut].concat(), ..event.decided };
            let chance = chance_of(&decided, failure);
            in_cuts += chance;
            cover.cuts.push(Event { terminal: event.terminal, decided, chance });
        }
        cover.rest = open.events.into_iter().flatten().map(|entry| entry.0).collect();
        cover
    }

    /// With the cut at which it can be split.
    fn event(
        &self,
        terminal: usize,
        decided: Decided,
        flow: &mut Flow,
        failure: &[f64],
    ) -> (Event, Option<Vec<usize>>) {
        let (packing, cut) = self.packing(terminal, &decided, flow, failure);
        (Event { terminal, chance: chance_of(&decided, failure) * packing.chance(), decided }, cut)
    }

    /// The same every time, so it need not be stored for the many events that are never drawn.
    pub fn packing(
        &self,
        terminal: usize,
        decided: &Decided,
        flow: &mut Flow,
        failure: &[f64],
    ) -> (Packing, Option<Vec<usize>>) {
        let source = self.terminals[terminal];
        let cut = flow.run(source, &self.rank, decided, FINEST, UNBREAKABLE);
        (Packing::new(&flow.paths(source, &self.rank, FINEST), &decided.working, failure), cut)
    }
}

fn chance_of(decided: &Decided, failure: &[f64]) -> f64 {
    let failed = decided.failed.iter().map(|&place| failure[place]);
    failed.chain(decided.working.iter().map(|&place| 1.0 - failure[place])).product()
}

/// The events that have not been split.
#[derive(Default)]
struct Open {
    events: Vec<Option<(Event, Vec<usize>)>>,
    likeliest: BinaryHeap<(u64, Reverse<usize>)>,
    chance: f64,
    /// The most that `chance` has been since it was last summed afresh.
    peak: f64,
    stored: usize,
}

impl Open {
    fn push(&mut self, (event, cut): (Event, Option<Vec<usize>>)) {
        if event.chance > 0.0 {
            self.chance += event.chance;
            self.peak = self.peak.max(self.chance);
            self.likeliest.extend(cut.as_ref().map(|_| (event.chance.to_bits(), Reverse(self.events.len()))));
            let cut = cut.unwrap_or_default();
            self.stored += event.decided.failed.len() + event.decided.working.len() + cut.len() + 16;
            self.events.push(Some((event, cut)));
        }
    }

    fn pop(&mut self) -> Option<(Event, Vec<usize>)> {
        let entry = self.events[self.likeliest.pop()?.1.0].take()?;
        self.chance -= entry.0.chance;
        if self.chance < 1e-9 * self.peak {
            self.chance = self.events.iter().flatten().map(|entry| entry.0.chance).sum();
            self.peak = self.chance;
        }
        Some(entry)
    }
}
