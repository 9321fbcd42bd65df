//! A ring under construction, and the steps of the paper that change it.

use super::three_opt::three_opt;
use crate::control::Control;
use crate::error::Result;
use crate::graph::{Candidates, CostRows, SparseRouter};
use crate::search::baselines::first_design::unfinished;
use crate::search::parts::TOLERANCE;

pub struct Ring<'a> {
    graph: &'a Candidates,
    costs: &'a CostRows,
    /// What a missing link is taken to cost: more than any ring without one.
    missing: f64,
    pub nodes: Vec<usize>,
}

impl<'a> Ring<'a> {
    pub fn new(costs: &'a CostRows) -> Self {
        let graph = &costs.graph;
        let dearest = |v: usize| graph.node_cost[v] + graph.arcs(v).last().map_or(0.0, |arc| arc.1);
        Self { graph, costs, missing: 1.0 + 2.0 * (0..graph.node_count()).map(dearest).sum::<f64>(), nodes: Vec::new() }
    }

    pub fn length(&self) -> f64 {
        (0..self.nodes.len()).map(|place| self.cost(self.nodes[place], self.after(place))).sum()
    }

    /// Alternates 3-opt with the placing of Steiner nodes, until that gains nothing.
    pub fn descend(&mut self, control: &Control) {
        loop {
            let mut nodes = std::mem::take(&mut self.nodes);
            three_opt(&mut nodes, &|u, v| self.cost(u, v), control);
            self.nodes = nodes;
            if !self.place_steiner_nodes(control) || control.should_stop() {
                return;
            }
        }
    }

    /// A Steiner node on a ring has two links, so each carries half of its cost.
    #[inline]
    fn cost(&self, u: usize, v: usize) -> f64 {
        (self.costs.cost(u, v) + (self.graph.node_cost[u] + self.graph.node_cost[v]) / 2.0).min(self.missing)
    }

    fn after(&self, place: usize) -> usize {
        self.nodes[(place + 1) % self.nodes.len()]
    }

    /// With Steiner nodes, the ring closes once it has all terminals and its start is the nearest node.
    pub fn nearest_neighbour(&mut self, start: usize, with_steiner: bool, control: &Control) -> Result<()> {
        let graph = self.graph;
        let mut open: Vec<usize> =
            (0..graph.node_count()).filter(|&v| v != start && (with_steiner || graph.terminal[v])).collect();
        let (mut here, mut terminals_left) = (start, graph.terminals.len() - 1);
        self.nodes.push(start);
        while let Some(place) = (0..open.len()).min_by_key(|&place| self.cost(here, open[place]).to_bits()) {
            if terminals_left == 0 && self.nodes.len() > 2 && self.cost(here, start) <= self.cost(here, open[place]) {
                break;
            } else if control.should_stop() {
                return Err(unfinished());
            }
            here = open.remove(place);
            terminals_left -= usize::from(graph.terminal[here]);
            self.nodes.push(here);
        }
        Ok(())
    }

    /// Step 3: each Steiner node goes between the two terminals where it saves the most, if anywhere.
    /// One that is on the ring already stays only while it pays for itself.
    fn place_steiner_nodes(&mut self, control: &Control) -> bool {
        let graph = self.graph;
        let mut improved = false;
        for steiner in (0..graph.node_count()).filter(|&v| !graph.terminal[v]).take_while(|_| !control.should_stop()) {
            let own_place = self.nodes.iter().position(|&node| node == steiner);
            if own_place.is_some() && self.nodes.len() <= 3 {
                continue;
            }
            own_place.map(|place| self.nodes.remove(place));
            let count = self.nodes.len();
            let extra = |place: usize| {
                self.cost(self.nodes[place], steiner) + self.cost(steiner, self.after(place))
                    - self.cost(self.nodes[place], self.after(place))
            };
            // The best choice so far: what it adds, and the place that the node follows.
            let now = own_place.map(|place| (place + count - 1) % count);
            let mut best = (now.map_or(if count < 3 { f64::INFINITY } else { 0.0 }, extra), now);
            let between_terminals =
                (0..count).filter(|&place| graph.terminal[self.nodes[place]] && graph.terminal[self.after(place)]);
            for choice in
                between_terminals.map(|place| (extra(place), Some(place))).chain((count >= 3).then_some((0.0, None)))
            {
                if choice.0 < best.0 - TOLERANCE * self.missing {
                    (best, improved) = (choice, true);
                }
            }
            best.1.into_iter().for_each(|place| self.nodes.insert(place + 1, steiner));
        }
        improved
    }

    /// Step 5: of the legs between consecutive terminals, the one that gains most takes its shortest route.
    pub fn shorten_one_leg(&mut self, control: &Control) -> bool {
        let graph = self.graph;
        let first = self.nodes.iter().position(|&node| graph.terminal[node]).unwrap_or(0);
        self.nodes.rotate_left(first);
        let closed = [&self.nodes[..], &self.nodes[..1]].concat();
        let stops: Vec<usize> = (0..closed.len()).filter(|&place| graph.terminal[closed[place]]).collect();
        let mut on_ring = vec![false; graph.node_count()];
        closed.iter().for_each(|&node| on_ring[node] = true);
        let (mut router, mut best) = (SparseRouter::new(graph.node_count()), (TOLERANCE * self.missing, None));
        for ends in stops.windows(2).take_while(|_| !control.should_stop()) {
            let leg = &closed[ends[0]..=ends[1]];
            let current: f64 = leg.windows(2).map(|link| self.cost(link[0], link[1])).sum();
            router.reset();
            router.add_source(leg[leg.len() - 1]);
            let price = |u, v: usize, _| if !on_ring[v] || leg.contains(&v) { self.cost(u, v) } else { f64::INFINITY };
            let Some(end) = router.settle(graph, current, price, |v| v == leg[0]) else { continue };
            let route = router.path_back(end);
            if current - router.distance(end) > best.0 && self.nodes.len() + route.len() >= leg.len() + 3 {
                best = (current - router.distance(end), Some((ends[0]..ends[1], route)));
            }
        }
        let Some((places, route)) = best.1 else { return false };
        self.nodes.splice(places, route[..route.len() - 1].iter().copied());
        true
    }
}
