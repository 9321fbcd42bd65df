//! Yen's k shortest loopless paths (Management Science 17, 1971), with Lawler's rule that a path
//! is only deviated from after its own deviation node.

use std::ops::Range;

use super::{DenseRouter, FreeLinks};
use crate::model::pair;

/// A bound that admits only paths of cost zero.
const FREE_ONLY: f64 = f64::MIN_POSITIVE;

#[derive(Debug, Clone)]
struct Found {
    nodes: Range<usize>,
    cost: f64,
    deviation: usize,
}

#[derive(Debug, Default)]
pub struct Yen {
    arena: Vec<usize>,
    accepted: Vec<Found>,
    /// Cheapest first; ties keep the order in which they were found.
    waiting: Vec<Found>,
    postponed: Vec<usize>,
}

impl Yen {
    /// Finds up to `k` paths, cheapest first, under the router's bans. Returns how many there are.
    pub fn search(
        &mut self,
        router: &mut DenseRouter,
        free: &mut FreeLinks,
        (from, to): (usize, usize),
        k: usize,
    ) -> usize {
        self.arena.clear();
        self.accepted.clear();
        self.waiting.clear();
        let Some(cost) = router.route(free, from, to, f64::INFINITY) else { return 0 };
        self.arena.extend_from_slice(&router.path);
        self.accepted.push(Found { nodes: 0..self.arena.len(), cost, deviation: 0 });
        while self.accepted.len() < k {
            self.deviate(router, free, k - self.accepted.len());
            if self.waiting.is_empty() {
                break;
            }
            self.accepted.push(self.waiting.remove(0));
        }
        self.accepted.len()
    }

    pub fn path(&self, rank: usize) -> &[usize] {
        &self.arena[self.accepted[rank].nodes.clone()]
    }

    /// Adds the deviations from the last accepted path that could be among the `wanted` next ones.
    fn deviate(&mut self, router: &mut DenseRouter, free: &mut FreeLinks, wanted: usize) {
        let last = self.accepted[self.accepted.len() - 1].clone();
        let mut spurs = std::mem::take(&mut self.postponed);
        spurs.clear();
        spurs.extend(last.deviation..last.nodes.len() - 1);
        // Free deviations are quick to find, and often enough.
        for free_only in [true, false].into_iter().skip(usize::from(last.cost > 0.0)) {
            spurs.retain(|&spur| {
                let bound = self.waiting.get(wanted - 1).map_or(f64::INFINITY, |found| found.cost);
                bound > last.cost
                    && !self.try_spur(router, free, &last, spur, if free_only { FREE_ONLY } else { bound })
            });
        }
        self.postponed = spurs;
    }

    fn try_spur(
        &mut self,
        router: &mut DenseRouter,
        free: &mut FreeLinks,
        last: &Found,
        spur: usize,
        bound: f64,
    ) -> bool {
        let (graph, nodes) = (&router.costs.graph, &self.arena[last.nodes.clone()]);
        let root = &nodes[..=spur];
        let price = |ends: &[usize]| match free.has(ends[0], ends[1]) {
            true => 0.0,
            false => graph.cost(ends[0], ends[1]) + free.entry_cost(&graph.node_cost, ends[1]),
        };
        let root_cost: f64 = if last.cost > 0.0 { root.windows(2).map(price).sum() } else { 0.0 };
        let own_bans = router.banned_links.len();
        let siblings =
            self.accepted.iter().map(|found| &self.arena[found.nodes.clone()]).filter(|path| path.starts_with(root));
        router.banned_links.extend(siblings.map(|path| pair(path[spur], path[spur + 1])));
        router.ban_nodes(&root[..spur]);
        let found = router.route(free, nodes[spur], nodes[nodes.len() - 1], bound - root_cost);
        router.allow_nodes(&root[..spur]);
        router.banned_links.truncate(own_bans);
        let Some(spur_cost) = found else { return false };

        let (start, cost) = (self.arena.len(), root_cost + spur_cost);
        self.arena.extend_from_within(last.nodes.start..last.nodes.start + spur);
        self.arena.extend_from_slice(&router.path);
        let place = self.waiting.partition_point(|other| other.cost <= cost);
        self.waiting.insert(place, Found { nodes: start..self.arena.len(), cost, deviation: spur });
        true
    }
}
