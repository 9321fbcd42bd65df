//! The changes that take all links from one node, which no walk prices well: Or-opt, and moving or removing a
//! Steiner node.

use super::change::{Change, MOST_LINKS, Shortlist};
use super::labels::{Labelled, members};
use super::stubs::{Arc, Stubs};
use super::tables::Tables;
use crate::search::moves::Move;

const TARGETS: usize = 6;

/// Returns the number of steps taken.
pub fn shortlist(tables: &Tables, graph: &Labelled, stubs: &Stubs, site: usize, shortlist: &mut Shortlist) -> u64 {
    let arcs = stubs.at(site);
    if arcs.len() != usize::from(graph.degree[site]) || arcs.len() > MOST_LINKS {
        return 0;
    }
    let node =
        Node { tables, stubs, site, arcs, saved: arcs.iter().map(|arc| tables.cost[site][usize::from(arc.to)]).sum() };
    let mut steps = node.relocations(graph, shortlist);
    if tables.roles.steiner >> site & 1 == 1 {
        steps += node.removals(shortlist) + node.replacements(graph, shortlist);
    }
    steps
}

struct Node<'a> {
    tables: &'a Tables,
    stubs: &'a Stubs,
    site: usize,
    arcs: &'a [Arc],
    /// The cost of its links.
    saved: f32,
}

impl Node<'_> {
    fn isolated(&self, kind: Move) -> Change {
        let mut change = Change::new(kind);
        self.arcs.iter().for_each(|arc| change.drop(arc.edge, self.site, arc.to.into()));
        change
    }

    fn ends(&self) -> impl Iterator<Item = usize> + Clone {
        self.arcs.iter().map(|arc| usize::from(arc.to))
    }

    fn new_cost(&self, u: usize, v: usize) -> f32 {
        if self.stubs.linked[u] >> v & 1 == 0 { self.tables.cost[u][v] } else { f32::INFINITY }
    }

    fn relocations(&self, graph: &Labelled, shortlist: &mut Shortlist) -> u64 {
        let (&[left, right], tables, site) = (self.arcs, self.tables, self.site) else { return 0 };
        let (before, after, odds) = (usize::from(left.to), usize::from(right.to), tables.least_odds as f32);
        let gain = self.saved - self.new_cost(before, after);
        // One more link in a chain cuts together with all that lies behind its ends.
        let relief = odds * (left.far.weakness + right.far.weakness);
        let open = graph.attached & !self.stubs.linked[site];
        let targets = tables.near[site].iter().filter(|near| open >> near.site & 1 == 1).take(TARGETS);
        let mut steps = 0;
        for near in targets.take_while(|near| near.cost < 1.5 * gain + relief + 0.5) {
            let target = near.site as usize;
            for arc in self.stubs.at(target) {
                steps += 1;
                let beside = usize::from(arc.to);
                let risk =
                    if arc.chain == left.chain { 0.0 } else { odds * (arc.near.weakness + arc.far.weakness) - relief };
                let expected =
                    self.new_cost(site, target) + self.new_cost(site, beside) - tables.cost[target][beside] - gain
                        + risk;
                if expected < shortlist.bound {
                    let mut change = self.isolated(Move::Relocate);
                    change.drop(arc.edge, target, beside);
                    [(before, after), (site, target), (site, beside)].into_iter().for_each(|(u, v)| change.add(u, v));
                    shortlist.offer(expected, change);
                }
            }
        }
        steps
    }

    /// Two of its neighbours are linked, or all to one of them. The others lose a link.
    fn removals(&self, shortlist: &mut Shortlist) -> u64 {
        let saved = self.saved + self.tables.node_cost[self.site];
        let mut offer = |links: &mut dyn Iterator<Item = (usize, usize)>| {
            let (mut change, mut cost, mut served) = (self.isolated(Move::RemoveSteiner), -saved, 0u64);
            for (u, v) in links.filter(|&(u, v)| self.new_cost(u, v).is_finite()) {
                change.add(u, v);
                (cost, served) = (cost + self.new_cost(u, v), served | 1 << u | 1 << v);
            }
            let left_short = self.arcs.iter().filter(|arc| served >> arc.to & 1 == 0);
            let doubled = self.ends().filter(|&end| change.added().filter(|link| link.0 == end).count() > 1);
            let expected = cost + left_short.map(|arc| arc.far.weakness).sum::<f32>()
                - doubled.map(|end| self.stubs.isolation[end]).sum::<f32>();
            if expected < shortlist.bound {
                shortlist.offer(expected, change);
            }
        };
        for (place, hub) in self.ends().enumerate() {
            offer(&mut self.ends().map(|end| (hub, end)));
            self.ends().take(place).for_each(|other| offer(&mut std::iter::once((hub, other))));
        }
        (self.arcs.len() * self.arcs.len()) as u64
    }

    fn replacements(&self, graph: &Labelled, shortlist: &mut Shortlist) -> u64 {
        let (tables, spare) = (self.tables, self.tables.roles.steiner & !graph.attached);
        for other in members(spare) {
            let cost = self.ends().map(|end| tables.cost[other][end]).sum::<f32>() + tables.node_cost[other];
            let expected = cost - self.saved - tables.node_cost[self.site];
            if expected < shortlist.bound {
                let mut change = self.isolated(Move::ReplaceSteiner);
                self.ends().for_each(|end| change.add(other, end));
                shortlist.offer(expected, change);
            }
        }
        spare.count_ones().into()
    }
}
