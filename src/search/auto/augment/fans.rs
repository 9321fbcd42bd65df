//! Gives every terminal its paths, for any levels, and finds the cuts that lacked links.
//!
//! The terminals are taken from the highest level down. One of level r needs only r paths to those before it, to
//! different ones if the paths are node-disjoint (Even, 1975). So those that have their paths act as one contracted
//! node, and in a random order the search for the i-th sees about n / i nodes.
//!
//! Node `v` has two states: `2v` on arrival, and `2v + 1` when ready to leave.

use super::cuts::Cuts;
use super::far_links::FarLinks;
use super::ground::{Addition, Ground, holds};
use crate::control::Control;
use crate::graph::{Adjacency, Marks, Queue};
use crate::model::{Pair, pair};
use crate::seed::{Draw, Rng};

/// A cut lists this many new links of each node, and a link is listed in this many cuts of one search.
const LINKS_PER_NODE: usize = 24;
const CUTS_PER_LINK: usize = 64;
/// In the queue, marks a state to settle, as opposed to the place of its next candidate link.
const SETTLE: u32 = 0;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Takes {
    NoPath,
    OnePath,
    AllPaths,
}

struct Fans<'a> {
    ground: &'a Ground<'a>,
    links: Adjacency,
    new: Vec<Pair>,
    takes: Vec<Takes>,
    /// For each node, the nodes from which flow enters it.
    inflow: Vec<Vec<usize>>,
    carrying: Vec<usize>,
    seen: Marks,
    /// The states in the order that the search met them, and each one's place in it.
    met: Vec<usize>,
    place: Vec<usize>,
    previous: Vec<usize>,
    distance: Vec<f64>,
    queue: Queue<(u32, u32, u32)>,
    far_links: FarLinks,
}

/// `start` and the links that it lacks. `None` if the candidates do not allow it, or once `control` says to stop.
pub fn completed(
    ground: &Ground,
    start: &[Pair],
    cuts: &mut Cuts,
    rng: &mut Rng,
    control: &Control,
) -> Option<Addition> {
    let count = ground.graph.node_count();
    let mut fans = Fans {
        ground,
        links: ground.with(start),
        new: start.to_vec(),
        takes: vec![Takes::NoPath; count],
        inflow: vec![Vec::new(); count],
        carrying: Vec::new(),
        seen: Marks::new(2 * count),
        met: Vec::new(),
        place: vec![0; 2 * count],
        previous: vec![0; 2 * count],
        distance: vec![0.0; 2 * count],
        queue: Queue::default(),
        far_links: FarLinks::default(),
    };
    let mut order: Vec<usize> = (0..count).filter(|&v| ground.levels[v] > 0).collect();
    rng.shuffle(&mut order);
    order.sort_by_key(|&v| std::cmp::Reverse(ground.levels[v]));
    ground.sources.iter().for_each(|&source| fans.takes[source] = Takes::AllPaths);
    let mut settled = 0;
    for (number, &terminal) in order.iter().enumerate() {
        if (number < 64 || number % 64 == 0) && control.should_stop() {
            return None;
        }
        if ground.sources.is_empty() && number < if ground.by_node { ground.levels[terminal] } else { 1 } {
            for &other in &order[..number] {
                fans.takes[other] = Takes::AllPaths;
                fans.connect(terminal, cuts)?;
                fans.takes[other] = Takes::NoPath;
            }
        } else {
            let takes = if ground.by_node { Takes::OnePath } else { Takes::AllPaths };
            order[std::mem::replace(&mut settled, number)..number].iter().for_each(|&v| fans.takes[v] = takes);
            fans.connect(terminal, cuts)?;
        }
    }
    Some(ground.addition(fans.new))
}

impl Fans<'_> {
    fn connect(&mut self, terminal: usize, cuts: &mut Cuts) -> Option<()> {
        self.carrying.drain(..).for_each(|node| self.inflow[node].clear());
        for lacking in (1..=self.ground.levels[terminal]).rev() {
            let end = self.cheapest_path(terminal)?;
            let back = std::iter::successors(Some(end), |&state| (state / 2 != terminal).then(|| self.previous[state]));
            let mut steps: Vec<(usize, usize)> = back.map(|state| (self.previous[state] / 2, state)).collect();
            steps.retain(|&(u, state)| u != state / 2);
            steps.reverse();
            let bought: Vec<_> =
                steps.iter().copied().filter(|&(u, state)| !holds(&self.links, u, state / 2)).collect();
            if !bought.is_empty() && cuts.has_room() {
                self.record(&bought, lacking, cuts);
            }
            for (u, v) in steps.into_iter().map(|(u, state)| (u, state / 2)) {
                if !holds(&self.links, u, v) {
                    self.links.push(u, v);
                    self.new.push(pair(u, v));
                }
                if let Some(opposite) = self.inflow[u].iter().position(|&from| from == v) {
                    self.inflow[u].swap_remove(opposite);
                } else {
                    self.inflow[v].push(u);
                    self.carrying.push(v);
                }
            }
        }
        Some(())
    }

    #[inline]
    fn arrival(&self, node: usize) -> usize {
        2 * node + usize::from(!self.ground.by_node)
    }

    /// Returns the state if it is new and ends a path.
    #[inline]
    fn visit(&mut self, state: usize, from: usize) -> Option<usize> {
        if !self.seen.insert(state) {
            return None;
        }
        (self.previous[state], self.place[state]) = (from, self.met.len());
        self.met.push(state);
        let takes = self.takes[state / 2];
        (takes == Takes::AllPaths || takes == Takes::OnePath && self.inflow[state / 2].is_empty()).then_some(state)
    }

    /// Searches the design's residual graph breadth first, from `met[next..]`.
    fn flood(&mut self, mut next: usize) -> Option<usize> {
        while let Some(&state) = self.met.get(next) {
            let u = state / 2;
            next += 1;
            if state % 2 == 0 {
                self.visit(2 * self.inflow[u].first().unwrap_or(&u) + 1, state);
                continue;
            }
            for place in 0..self.links.degree(u) {
                let v = self.links.neighbours(u)[place];
                if !self.inflow[v].contains(&u)
                    && let Some(end) = self.visit(self.arrival(v), state)
                {
                    return Some(end);
                }
            }
            if self.ground.by_node && !self.inflow[u].is_empty() {
                self.visit(2 * u, state);
            }
        }
        None
    }

    /// Dijkstra's algorithm, in which the design's links are free. Returns the last state.
    fn cheapest_path(&mut self, terminal: usize) -> Option<usize> {
        self.seen.clear();
        self.met.clear();
        self.queue.clear();
        self.seen.insert(2 * terminal);
        self.place[2 * terminal] = 0;
        self.visit(2 * terminal + 1, 2 * terminal + 1);
        let (mut first, mut distance) = (0, 0.0);
        loop {
            if let Some(end) = self.flood(first) {
                return Some(end);
            }
            for place in first..self.met.len() {
                let state = self.met[place];
                self.distance[state] = distance;
                if state % 2 == 1 {
                    self.queue_link(state, 0);
                }
            }
            first = self.met.len();
            let (from, to);
            (distance, from, to) = self.nearest().or_else(|| self.far_link().map(|(u, v)| (distance, 2 * u + 1, v)))?;
            if let Some(end) = self.visit(self.arrival(to), from) {
                return Some(end);
            }
        }
    }

    /// A state waits in the queue with one candidate link at a time, so long lists cost nothing.
    fn queue_link(&mut self, state: usize, first: usize) {
        let arcs = self.ground.graph.arcs(state / 2);
        if let Some(place) = (first..arcs.len()).find(|&place| !self.seen.contains(self.arrival(arcs[place].0))) {
            self.queue.push(self.distance[state] + arcs[place].1, (place as u32 + 1, state as u32, 0));
        }
    }

    /// The distance of the nearest node that a new link leads to, the state that it leaves, and the node.
    fn nearest(&mut self) -> Option<(f64, usize, usize)> {
        while let Some((distance, (place, state, node))) = self.queue.pop() {
            if place != SETTLE {
                let (u, graph) = (state as usize / 2, self.ground.graph);
                let v = graph.arcs(u)[place as usize - 1].0;
                if !holds(&self.links, u, v) {
                    self.queue.push(distance + graph.entry_cost(&self.links, v), (SETTLE, state, v as u32));
                }
                self.queue_link(state as usize, place as usize);
            } else if !self.seen.contains(self.arrival(node as usize)) {
                return Some((distance, state as usize, node as usize));
            }
        }
        None
    }

    fn far_link(&mut self) -> Option<Pair> {
        let inside: Vec<usize> = self.met.iter().filter(|&&state| state % 2 == 1).map(|state| state / 2).collect();
        let outside: Vec<usize> = (0..self.takes.len()).filter(|&v| !self.seen.contains(self.arrival(v))).collect();
        self.far_links.between(self.ground.graph, &inside, &outside, |u, v| !holds(&self.links, u, v))
    }

    /// What the search had met before it took each bought link is one side of a cut that lacks links.
    fn record(&self, bought: &[(usize, usize)], lacking: usize, cuts: &mut Cuts) {
        let borders: Vec<usize> = bought.iter().map(|&(_, state)| self.place[state]).collect();
        let first_cut_with = |state: usize| match self.seen.contains(state) {
            true => borders.partition_point(|&border| border <= self.place[state]),
            false => borders.len(),
        };
        let mut built = vec![Vec::new(); bought.len()];
        let mut open: Vec<Vec<Pair>> = bought.iter().map(|&(u, state)| vec![pair(u, state / 2)]).collect();
        for &state in self.met[..borders[borders.len() - 1]].iter().filter(|&&state| state % 2 == 1) {
            let (u, first) = (state / 2, first_cut_with(state));
            let crossed = |v: usize| first..first_cut_with(self.arrival(v));
            for &v in self.links.neighbours(u).iter().filter(|&&v| !holds(&self.ground.existing, u, v)) {
                crossed(v).for_each(|cut| built[cut].push(pair(u, v)));
            }
            let leaving = self.ground.graph.arcs(u).iter().map(|arc| arc.0).filter(|&v| !crossed(v).is_empty());
            for v in leaving.filter(|&v| !holds(&self.links, u, v)).take(LINKS_PER_NODE + lacking) {
                crossed(v).take(CUTS_PER_LINK).for_each(|cut| open[cut].push(pair(u, v)));
            }
        }
        built.into_iter().zip(open).for_each(|(built, open)| cuts.add(self.ground.graph, built, open, lacking));
    }
}
