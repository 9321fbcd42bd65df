//! The search of one patch: a few dozen sites, with a stand-in for the rest of the design.
//!
//! Changes are priced to first order, and the best few are then judged by all cuts of the patch. Both take a time that
//! depends on the patch alone.

mod change;
mod cuts;
mod kicks;
mod labels;
mod nodes;
mod roles;
mod stubs;
mod tables;
#[cfg(test)]
mod tests;
mod walks;

use change::{Change, LEAST_GAIN, Shortlist};
use cuts::Classes;
use labels::{EDGES, Labelled, members};
use stubs::Stubs;
use tables::Tables;

use super::price::Price;
use super::region::{Changes, Region};
use crate::model::{Pair, pair};
use crate::search::auto::move_tables::SearchSpace;
use crate::search::moves::{Move, MoveRecord};

/// The edges that a patch must have room for.
const HEADROOM: usize = 16;
/// The work of judging a change, of taking one, and of loading a patch, in steps of a walk.
const JUDGING_WORK: u64 = 50;
const TAKING_WORK: u64 = 120;
const LOADING_WORK: u64 = 4000;

/// The moves that a patch is searched with.
pub const MOVES: [Move; 10] = {
    use Move::*;
    [AddLink, DropLink, MoveEnd, TwoOpt, ThreeOpt, LinkChain, Relocate, InsertSteiner, ReplaceSteiner, RemoveSteiner]
};

#[derive(Clone)]
struct State {
    graph: Labelled,
    /// The cost, in mean links, and the risk are what has been added since the patch was loaded.
    cost: f64,
    risk: f64,
    key: u64,
}

pub struct Patch {
    tables: Tables,
    state: Box<State>,
    trial: Box<State>,
    stubs: Stubs,
    classes: Classes,
    shortlist: Shortlist,
    /// In mean links.
    price: Price,
    first_risk: f64,
    first_links: Vec<Pair>,
    pub work: u64,
    pub records: [MoveRecord; MOVES.len()],
}

impl Patch {
    pub fn new() -> Self {
        let state = Box::new(State { graph: Labelled::new(0), cost: 0.0, risk: 0.0, key: 0 });
        Self {
            tables: Tables::new(),
            trial: state.clone(),
            state,
            stubs: Stubs::new(),
            classes: Classes::new(),
            shortlist: Shortlist::new(),
            price: Price::FREE,
            first_risk: 0.0,
            first_links: Vec::new(),
            work: 0,
            records: MOVES.map(MoveRecord::new),
        }
    }

    /// Fails if the region is too large.
    pub fn load(&mut self, space: SearchSpace, region: &Region, spare: &[usize], price: Price) -> Option<()> {
        self.work += LOADING_WORK;
        (region.edges.len() + HEADROOM <= EDGES).then_some(())?;
        let graph = self.tables.load(space, region, spare)?;
        self.first_risk = self.classes.risk(&graph, self.tables.roles.steiner, f64::INFINITY);
        *self.state = State { graph, cost: 0.0, risk: 0.0, key: 0 };
        self.price = Price { slope: price.slope / self.tables.unit, ..price };
        self.first_links = region.links();
        self.shortlist.forget();
        self.refresh();
        Some(())
    }

    /// What the search has changed, and what that adds to the risk.
    pub fn outcome(&mut self) -> (Changes, f64) {
        let (graph, nodes) = (&self.state.graph, &self.tables.nodes);
        let ends = (self.tables.fixed..graph.count).map(|edge| graph.ends_of(edge));
        let links = ends.map(|[a, b]| pair(nodes[a], nodes[b])).collect();
        (Changes::between(std::mem::take(&mut self.first_links), links), self.state.risk)
    }

    fn objective(&self, state: &State) -> f64 {
        state.cost + self.price.of(state.risk)
    }

    /// For pricing to first order. A change can cross the threshold, so the extremes on either side would mislead.
    fn slope(&self) -> f64 {
        self.price.slope_at(self.state.risk).clamp(0.5 * self.price.slope, 2.0 * self.price.slope)
    }

    fn refresh(&mut self) {
        self.work += TAKING_WORK;
        let (tables, slope) = (&self.tables, self.slope());
        self.stubs.refresh(&self.state.graph, tables.fixed, slope, |u, v| (tables.cost[u][v], tables.extra_odds[u][v]));
    }

    /// Makes the change on `trial`. Returns what it adds to the objective, or any value over `most` once that is
    /// passed. `None` if it cannot be made or leaves too few paths.
    fn judge(&mut self, change: &Change, most: f64) -> Option<f64> {
        self.work += JUDGING_WORK;
        let (tables, state, trial) = (&self.tables, &*self.state, &mut *self.trial);
        trial.clone_from(state);
        trial.key ^= change.key;
        for (place, (u, v)) in change.added().enumerate() {
            change.added().take(place).all(|other| pair(other.0, other.1) != pair(u, v)).then_some(())?;
            trial.graph.add(u, v, tables.odds(u, v))?;
            trial.cost += f64::from(tables.cost[u][v]);
        }
        for edge in change.dropped() {
            let [u, v] = state.graph.ends_of(edge);
            trial.graph.remove(edge, tables.roles.steiner)?;
            trial.cost -= f64::from(tables.cost[u][v]);
        }
        let node_costs = |mask: u64| members(mask).map(|v| f64::from(tables.node_cost[v])).sum::<f64>();
        let (before, after) = (state.graph.attached, trial.graph.attached);
        trial.cost += node_costs(after & !before) - node_costs(before & !after);
        (!tables.roles.has_bad_bridge(&trial.graph)).then_some(())?;
        if self.price.slope > 0.0 {
            // The price is convex, so its tangent bounds the risk that could still be accepted.
            let affordable = (most + state.cost - trial.cost) / self.price.slope_at(state.risk);
            let most_risk = self.first_risk + state.risk + affordable;
            trial.risk = self.classes.risk(&trial.graph, tables.roles.steiner, most_risk) - self.first_risk;
        }
        let added = self.objective(&self.trial) - self.objective(&self.state);
        (added > most || !self.tables.roles.has_bad_cut_vertex(&self.trial.graph)).then_some(added)
    }

    /// Takes the change that was judged last. Returns the sites that it touches.
    fn take(&mut self, change: &Change) -> u64 {
        let dropped = change.dropped().flat_map(|edge| self.state.graph.ends_of(edge));
        let touched = dropped.chain(change.added().flat_map(|(u, v)| [u, v])).fold(0, |all, v| all | 1 << v);
        std::mem::swap(&mut self.state, &mut self.trial);
        touched
    }

    fn record(&mut self, kind: Move, gain: f64) {
        if let Some(record) = self.records.iter_mut().find(|record| record.kind == kind) {
            record.tries += 1;
            record.improvements += u64::from(gain > LEAST_GAIN);
            record.gain += if gain > LEAST_GAIN { gain * self.tables.unit } else { 0.0 };
        }
    }

    /// Makes an improvement that starts at a site, if there is one. Returns the sites that it touches.
    fn improve_at(&mut self, site: usize) -> Option<u64> {
        let (tables, graph, stubs) = (&self.tables, &self.state.graph, &self.stubs);
        self.shortlist.clear();
        let steps = walks::shortlist(tables, graph, stubs, site, &mut self.shortlist)
            + nodes::shortlist(tables, graph, stubs, site, &mut self.shortlist);
        self.work += 4 + steps;
        for place in 0..self.shortlist.changes.len() {
            let (expected, change) = self.shortlist.changes[place];
            let added = self.judge(&change, -LEAST_GAIN).unwrap_or(f64::INFINITY);
            self.record(change.kind, -added);
            if added < -LEAST_GAIN {
                return Some(self.take(&change));
            }
            self.shortlist.remember(&change, added as f32 - expected);
        }
        None
    }

    /// Improves until no `active` site can, nor any that a change has touched. Fails as soon as it comes to a design
    /// that `is_known`.
    fn descend(&mut self, mut active: u64, mut is_known: impl FnMut(u64) -> bool) -> Option<()> {
        while let Some(site) = members(active & self.state.graph.attached).next() {
            active ^= 1 << site;
            if let Some(touched) = self.improve_at(site) {
                (!is_known(self.state.key)).then_some(())?;
                active |= touched;
                self.refresh();
            }
        }
        Some(())
    }
}
