//! Node- or edge-disjoint paths between two nodes, as a unit flow (Menger's theorem).
//!
//! Node `v` has two states: `2v` on arrival, and `2v + 1` when ready to leave. For node-disjoint
//! paths only one path passes from the first to the second.

use super::{Adjacency, Candidates, Marks, Queue};
use crate::model::{Disjoint, Pair, pair};

/// Nodes and links whose removal separates a pair.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Cut {
    pub nodes: Vec<usize>,
    pub links: Vec<Pair>,
}

/// In the queue, marks a state to settle, as opposed to the place of its next candidate link.
const SETTLE: u32 = 0;

#[derive(Debug, Clone)]
pub struct DisjointPaths {
    by_node: bool,
    source: usize,
    sink: usize,
    /// Sorted. If there are any, a path ends at whichever of them it meets first.
    sinks: Vec<usize>,
    /// Unless it is empty, the paths end at its members in place of the sink: node-disjoint ones at different members.
    group: Vec<bool>,
    most_states: usize,
    count: usize,
    /// For each node, the nodes from which flow enters it.
    inflow: Vec<Vec<usize>>,
    carrying: Vec<usize>,
    seen: Marks,
    previous: Vec<usize>,
    frontier: Vec<usize>,
    distance: Vec<f64>,
    queue: Queue<(u32, u32, u32)>,
}

impl DisjointPaths {
    pub fn new(node_count: usize, disjoint: Disjoint) -> Self {
        Self {
            by_node: disjoint == Disjoint::Node,
            source: 0,
            sink: 0,
            sinks: Vec::new(),
            group: Vec::new(),
            most_states: usize::MAX,
            count: 0,
            inflow: vec![Vec::new(); node_count],
            carrying: Vec::new(),
            seen: Marks::new(2 * node_count),
            previous: vec![0; 2 * node_count],
            frontier: Vec::new(),
            distance: vec![0.0; 2 * node_count],
            queue: Queue::default(),
        }
    }

    /// These sorted nodes count as one, for which any of them stands as the sink.
    pub fn with_sinks(self, sinks: &[usize]) -> Self {
        Self { sinks: sinks.to_vec(), ..self }
    }

    /// Paths then end at the nodes that were admitted, or at the sinks.
    pub fn with_group(self) -> Self {
        Self { group: vec![false; self.inflow.len()], ..self }
    }

    pub fn admit(&mut self, member: usize) {
        self.group[member] = true;
    }

    /// `grow` then gives up on a path that it does not find within so many states.
    pub fn within_states(self, most_states: usize) -> Self {
        Self { most_states, ..self }
    }

    /// Starts again with no path.
    pub fn reset(&mut self, source: usize, sink: usize) {
        self.carrying.drain(..).for_each(|node| self.inflow[node].clear());
        (self.source, self.sink, self.count) = (source, sink, 0);
    }

    /// Takes over a known path from source to sink, disjoint from those held.
    pub fn load(&mut self, path: &[usize]) {
        path.windows(2).for_each(|ends| self.send(ends[0], ends[1]));
        self.count += 1;
    }

    /// Augments until there are `wanted` paths or no more. Returns how many there are.
    pub fn grow(&mut self, graph: &Adjacency, wanted: usize) -> usize {
        while self.count < wanted {
            self.begin_search();
            if !self.flood(graph, 0) {
                break;
            }
            self.augment(|_, _| {});
        }
        self.count
    }

    /// Adds one path, as cheaply as possible, where the design's links are free. Returns the links
    /// to buy. `price(u, v, cost)` is at least `cost`, or infinite for a forbidden link.
    ///
    /// Earlier paths are rerouted as needed, so this only fails if the candidates allow no more.
    pub fn buy_path(
        &mut self,
        design: &Adjacency,
        graph: &Candidates,
        bound: f64,
        price: impl Fn(usize, usize, f64) -> f64,
    ) -> Option<Vec<Pair>> {
        self.begin_search();
        self.queue.clear();
        let (mut first, mut distance) = (0, 0.0);
        while !self.flood(design, first) {
            for place in first..self.frontier.len() {
                let state = self.frontier[place];
                self.distance[state] = distance;
                if state % 2 == 1 {
                    self.queue_link(graph, state, 0);
                }
            }
            first = self.frontier.len();
            distance = self.settle_next(design, graph, bound, &price)?;
        }
        let mut bought = Vec::new();
        self.augment(|u, v| {
            if !design.has(u, v) {
                bought.push(pair(u, v));
            }
        });
        Some(bought)
    }

    /// How many states the last search reached.
    pub fn explored(&self) -> usize {
        self.frontier.len()
    }

    /// After `buy_path` failed on lists that leave out far links: the cheapest link that would let it go on.
    pub fn far_link(&self, design: &Adjacency, graph: &Candidates) -> Option<Pair> {
        let inside = self.frontier.iter().filter(|&&state| state % 2 == 1).map(|state| state / 2);
        let outside: Vec<usize> = (0..graph.node_count()).filter(|&v| !self.seen.contains(self.arrival(v))).collect();
        let across =
            inside.flat_map(|u| outside.iter().map(move |&v| (u, v))).filter(|&(u, v)| u != v && !design.has(u, v));
        across.map(|(u, v)| (graph.cost(u, v).to_bits(), pair(u, v))).min().map(|(_, link)| link)
    }

    /// A state waits in the queue with one candidate link at a time, so long lists cost nothing.
    fn queue_link(&mut self, graph: &Candidates, state: usize, first: usize) {
        let arcs = graph.arcs(state / 2);
        if let Some(place) = (first..arcs.len()).find(|&place| !self.seen.contains(self.arrival(arcs[place].0))) {
            self.queue.push(self.distance[state] + arcs[place].1, (place as u32 + 1, state as u32, 0));
        }
    }

    fn settle_next(
        &mut self,
        design: &Adjacency,
        graph: &Candidates,
        bound: f64,
        price: &impl Fn(usize, usize, f64) -> f64,
    ) -> Option<f64> {
        while let Some((distance, (place, state, target))) = self.queue.pop().filter(|entry| entry.0 < bound) {
            let state = state as usize;
            if place == SETTLE {
                if self.visit(target as usize, state) {
                    return Some(distance);
                }
                continue;
            }
            let (u, (v, cost)) = (state / 2, graph.arcs(state / 2)[place as usize - 1]);
            if !design.has(u, v) && !self.flows(u, v) {
                let offer = self.distance[state] + price(u, v, cost) + graph.entry_cost(design, v);
                self.queue.push(offer, (SETTLE, state as u32, self.arrival(v) as u32));
            }
            self.queue_link(graph, state, place as usize);
        }
        None
    }

    #[inline]
    fn arrival(&self, node: usize) -> usize {
        2 * node + usize::from(!self.by_node)
    }

    #[inline]
    #[expect(clippy::manual_contains, reason = "`contains` is tuned for long slices, and these hold one item or none")]
    fn flows(&self, u: usize, v: usize) -> bool {
        self.inflow[v].iter().any(|&from| from == u)
    }

    #[inline]
    fn visit(&mut self, state: usize, from: usize) -> bool {
        let new = self.seen.insert(state);
        if new {
            self.previous[state] = from;
            self.frontier.push(state);
        }
        new
    }

    fn begin_search(&mut self) {
        self.seen.clear();
        self.frontier.clear();
        self.seen.insert(2 * self.source);
        self.visit(2 * self.source + 1, 0);
    }

    /// Searches the residual graph breadth-first from `frontier[next..]`, until it meets the sink.
    fn flood(&mut self, graph: &Adjacency, next: usize) -> bool {
        // The plain search is the inner loop of the annealing, so it is compiled without the other's tests.
        if self.group.is_empty() && self.most_states == usize::MAX {
            self.flood_as::<true>(graph, next)
        } else {
            self.flood_as::<false>(graph, next)
        }
    }

    fn is_open_member(&self, node: usize) -> bool {
        self.group.get(node) == Some(&true) && (!self.by_node || self.inflow[node].is_empty())
    }

    #[inline]
    fn flood_as<const IS_PLAIN: bool>(&mut self, graph: &Adjacency, mut next: usize) -> bool {
        let goal = self.arrival(self.sink);
        while !self.seen.contains(goal) || !IS_PLAIN && !self.group.is_empty() {
            let Some(&state) = self.frontier.get(next) else { return false };
            next += 1;
            let u = state / 2;
            if !self.sinks.is_empty() && self.sinks.binary_search(&u).is_ok() || !IS_PLAIN && self.is_open_member(u) {
                self.sink = u;
                return true;
            }
            if state % 2 == 0 {
                self.visit(2 * self.inflow[u].first().unwrap_or(&u) + 1, state);
                continue;
            }
            for &v in graph.neighbours(u) {
                if !self.seen.contains(self.arrival(v)) && !self.flows(u, v) {
                    self.visit(self.arrival(v), state);
                    // At once, since a hub has many more neighbours.
                    if !IS_PLAIN && self.is_open_member(v) {
                        self.sink = v;
                        return true;
                    }
                    if !IS_PLAIN && self.frontier.len() > self.most_states {
                        return false;
                    }
                }
            }
            if self.by_node && !self.inflow[u].is_empty() {
                self.visit(2 * u, state);
            }
        }
        true
    }

    fn augment(&mut self, mut on_link: impl FnMut(usize, usize)) {
        let mut state = self.arrival(self.sink);
        while state != 2 * self.source + 1 {
            let before = self.previous[state];
            if before / 2 != state / 2 {
                on_link(before / 2, state / 2);
                self.send(before / 2, state / 2);
            }
            state = before;
        }
        self.count += 1;
    }

    #[inline]
    fn send(&mut self, u: usize, v: usize) {
        if let Some(opposite) = self.inflow[u].iter().position(|&from| from == v) {
            self.inflow[u].swap_remove(opposite);
        } else {
            self.inflow[v].push(u);
            self.carrying.push(v);
        }
    }

    /// Appends the paths to `nodes`, each from source to sink, and ends the flow.
    pub fn drain_paths(&mut self, nodes: &mut Vec<usize>) {
        for _ in 0..std::mem::take(&mut self.count) {
            let start = nodes.len();
            let mut node = self.sinks.iter().copied().find(|&sink| !self.inflow[sink].is_empty()).unwrap_or(self.sink);
            nodes.push(node);
            while node != self.source
                && let Some(before) = self.inflow[node].pop()
            {
                node = before;
                nodes.push(node);
            }
            nodes[start..].reverse();
        }
    }

    /// After `grow` fell short: a cut with as many members as there are paths.
    pub fn cut(&self, graph: &Adjacency) -> Cut {
        let mut cut = Cut::default();
        for u in self.frontier.iter().filter(|&&state| state % 2 == 1).map(|state| state / 2) {
            let beyond = graph
                .neighbours(u)
                .iter()
                .filter(|&&v| !self.seen.contains(self.arrival(v)) && !self.seen.contains(2 * v + 1));
            cut.links.extend(beyond.map(|&v| pair(u, v)));
        }
        let blocked = self.frontier.iter().filter(|&&state| state % 2 == 0 && !self.seen.contains(state + 1));
        cut.nodes.extend(blocked.map(|state| state / 2));
        cut
    }
}
