//! Routes a tour's legs so that no two share a node. They may share at a rising price, and where two meet, they are
//! routed again, trade ends, or hand over a terminal. Only the legs that meet are ever looked at again.

use rustc_hash::FxHashMap;

use crate::graph::{Candidates, SparseRouter};
use crate::model::{Pair, pair};
use crate::seed::{Draw, Rng};

/// With fewer terminals, two legs could have the same ends.
const LEAST_TERMINALS: usize = 6;
const MOST_PASSES: usize = 200;
/// It gives up after this many passes with no fewer meetings.
const IDLE_PASSES: usize = 25;

#[derive(Debug, Clone, Copy)]
enum Edit {
    Keep,
    /// The tour between these two terminals, in its own direction.
    Reverse(usize, usize),
    /// The first terminal, to follow the second.
    Move(usize, usize),
}

struct Tangle<'a> {
    graph: &'a Candidates,
    router: &'a mut SparseRouter,
    order: Vec<usize>,
    place: Vec<usize>,
    /// Each leg's nodes, from its lower end to its higher one.
    legs: FxHashMap<Pair, Vec<usize>>,
    /// For each node, the legs that pass it.
    passing: Vec<Vec<Pair>>,
    toll: Vec<f64>,
    /// What a leg pays for each other leg at a node.
    pressure: f64,
}

/// The nodes around the ring.
pub fn untangle(graph: &Candidates, router: &mut SparseRouter, order: &[usize], rng: &mut Rng) -> Option<Vec<usize>> {
    if order.len() < LEAST_TERMINALS {
        return None;
    }
    let count = graph.node_count();
    let cheapest = order.iter().filter_map(|&u| graph.least_positive_cost(u));
    let unit = Some(cheapest.sum::<f64>() / order.len() as f64).filter(|&unit| unit > 0.0).unwrap_or(1.0);
    let mut tangle = Tangle {
        graph,
        router,
        order: order.to_vec(),
        place: vec![0; count],
        legs: FxHashMap::default(),
        passing: vec![Vec::new(); count],
        toll: vec![0.0; count],
        pressure: unit,
    };
    tangle.edit(Edit::Keep);
    for &terminal in order {
        let leg = pair(terminal, tangle.step(terminal, true));
        let (_, path) = tangle.route(leg, f64::MAX)?;
        tangle.book(path);
    }
    let (mut fewest, mut last_gain) = (usize::MAX, 0);
    for pass in 0..MOST_PASSES {
        let mut meetings: Vec<usize> = (0..count).filter(|&node| tangle.load(node) > 1).collect();
        if meetings.is_empty() {
            return Some(tangle.ring());
        } else if meetings.len() < fewest {
            (fewest, last_gain) = (meetings.len(), pass);
        } else if pass > last_gain + IDLE_PASSES {
            break;
        }
        tangle.pressure = unit * (2 + pass) as f64;
        rng.shuffle(&mut meetings);
        for node in meetings {
            if tangle.load(node) > 1 {
                tangle.toll[node] += tangle.pressure * rng.unit() / 2.0;
                tangle.part_at(node, rng);
            }
        }
    }
    None
}

impl Tangle<'_> {
    /// A terminal has its own place on the ring, so no leg may pass it.
    fn load(&self, node: usize) -> usize {
        self.passing[node].len() + usize::from(self.graph.terminal[node])
    }

    fn step(&self, terminal: usize, forward: bool) -> usize {
        self.order[(self.place[terminal] + if forward { 1 } else { self.order.len() - 1 }) % self.order.len()]
    }

    /// In the tour's direction.
    fn directed(&self, (u, v): Pair) -> (usize, usize) {
        if self.step(u, true) == v { (u, v) } else { (v, u) }
    }

    fn route(&mut self, (u, v): Pair, bound: f64) -> Option<(f64, Vec<usize>)> {
        let (graph, passing, toll, pressure) = (self.graph, &self.passing, &self.toll, self.pressure);
        let price = |_, node: usize, cost: f64| {
            let load = passing[node].len() + 2 * usize::from(graph.terminal[node]);
            if node == u { cost } else { cost + graph.node_cost[node] + toll[node] + pressure * load as f64 }
        };
        self.router.reset();
        self.router.add_source(v);
        self.router.settle(graph, bound, price, |node| node == u)?;
        Some((self.router.distance(u), self.router.path_back(u)))
    }

    fn book(&mut self, path: Vec<usize>) {
        let leg = (path[0], path[path.len() - 1]);
        path[1..path.len() - 1].iter().for_each(|&node| self.passing[node].push(leg));
        self.legs.insert(leg, path);
    }

    /// Returns what the leg paid, and its nodes.
    fn withdraw(&mut self, leg: Pair) -> (f64, Vec<usize>) {
        let path = self.legs.remove(&leg).unwrap_or_else(|| vec![leg.0, leg.1]);
        let mut paid = self.graph.path_cost(&path);
        for &node in &path[1..path.len() - 1] {
            self.passing[node].retain(|&own| own != leg);
            let load = self.passing[node].len() + 2 * usize::from(self.graph.terminal[node]);
            paid += self.toll[node] + self.pressure * load as f64;
        }
        (paid, path)
    }

    /// Replaces the `old` legs by the `new` ones if that saves more than `least`, and returns the saving. Unless it
    /// `keeps` them, all is put back.
    fn replace(&mut self, old: &[Pair], new: &[Pair], least: f64, keeps: bool) -> Option<f64> {
        let (paid, paths): (Vec<f64>, Vec<_>) = old.iter().map(|&(u, v)| self.withdraw(pair(u, v))).unzip();
        let (mut saving, mut routed) = (paid.iter().sum::<f64>(), 0);
        for &(u, v) in new {
            let Some((cost, path)) = self.route(pair(u, v), saving - least) else { break };
            self.book(path);
            (saving, routed) = (saving - cost, routed + 1);
        }
        if !keeps || routed < new.len() {
            new[..routed].iter().for_each(|&(u, v)| _ = self.withdraw(pair(u, v)));
            paths.into_iter().for_each(|path| self.book(path));
        }
        (routed == new.len()).then_some(saving)
    }

    /// Makes the change to the legs at this node that saves most at the present prices.
    fn part_at(&mut self, node: usize, rng: &mut Rng) {
        let mut legs = self.passing[node].clone();
        rng.shuffle(&mut legs);
        let (a, b) = self.directed(legs[0]);
        let mut options = vec![(Edit::Keep, vec![(a, b)], vec![(a, b)])];
        let mut moves = Vec::from_iter(self.graph.terminal[node].then_some((node, a, b)));
        if let Some((c, d)) = legs.get(1).map(|&leg| self.directed(leg)) {
            options.push((Edit::Keep, vec![(a, b), (c, d)], vec![(a, b), (c, d)]));
            moves.extend([(c, a, b), (d, a, b), (a, c, d), (b, c, d)]);
            if b != c && a != d {
                options.push((Edit::Reverse(b, c), vec![(a, b), (c, d)], vec![(a, c), (b, d)]));
            }
        }
        for (own, a, b) in moves.into_iter().filter(|&(own, a, b)| own != a && own != b) {
            let (before, after) = (self.step(own, false), self.step(own, true));
            let (old, new) = (vec![(before, own), (own, after), (a, b)], vec![(a, own), (own, b), (before, after)]);
            options.push((Edit::Move(own, a), old, new));
        }
        let (mut most, mut best) = (0.0, None);
        for option in options {
            if let Some(saving) = self.replace(&option.1, &option.2, most, false) {
                (most, best) = (saving, Some(option));
            }
        }
        if let Some((edit, old, new)) = best
            && self.replace(&old, &new, 0.0, true).is_some()
            && !matches!(edit, Edit::Keep)
        {
            self.edit(edit);
        }
    }

    fn edit(&mut self, edit: Edit) {
        let changed = match edit {
            Edit::Keep => 0..self.order.len(),
            Edit::Reverse(first, last) => {
                let (first, last) = (self.place[first], self.place[last]);
                // A stretch across the array's end is reversed by reversing the rest.
                let stretch = if first <= last { first..last + 1 } else { last + 1..first };
                self.order[stretch.clone()].reverse();
                stretch
            }
            Edit::Move(own, before) => {
                let (own, before) = (self.place[own], self.place[before]);
                let stretch = if own < before { own..before + 1 } else { before + 1..own + 1 };
                let part = &mut self.order[stretch.clone()];
                if own < before {
                    part.rotate_left(1)
                } else {
                    part.rotate_right(1)
                }
                stretch
            }
        };
        changed.for_each(|place| self.place[self.order[place]] = place);
    }

    fn ring(&self) -> Vec<usize> {
        let mut ring = Vec::new();
        for &from in &self.order {
            let path = &self.legs[&pair(from, self.step(from, true))];
            if path[0] == from { ring.extend(&path[..path.len() - 1]) } else { ring.extend(path[1..].iter().rev()) }
        }
        ring
    }
}
