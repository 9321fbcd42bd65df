//! Fills the slots that lack a path, on top of stored routes that it leaves untouched, so that several
//! threads can each try a change of their own.

use std::cmp::Reverse;

use super::PairTable;
use super::obstacles::Obstacles;
use super::routes::{Patch, Routes, Span};
use super::short_pairs::ShortPairs;
use crate::control::Control;
use crate::graph::{Candidates, CostRows, DenseRouter, FreeLinks, links_of};
use crate::model::{Pair, pair};

/// The stretch of the newest path between two of its places, one of which is an end.
#[derive(Debug, Clone, Copy, Default)]
struct Half {
    pair: u32,
    from: u16,
    to: u16,
}

#[derive(Debug)]
pub struct Rerouter<'a> {
    pub graph: &'a Candidates,
    pub pairs: &'a PairTable,
    pub router: DenseRouter<'a>,
    /// The stored design, less the dropped key-path and with what has been bought.
    pub design: FreeLinks,
    version: Option<u64>,
    dropped: Vec<usize>,
    pub spent: f64,
    bought: Vec<Pair>,
    nodes: Vec<u16>,
    pub short: ShortPairs<'a>,
    broken: Vec<u32>,
    /// Where each inner node of the newest path stands on it, and 0 for the others.
    position: Vec<u16>,
    halves: Vec<Half>,
    pub obstacles: Obstacles,
}

impl<'a> Rerouter<'a> {
    pub fn new(costs: &'a CostRows, pairs: &'a PairTable, control: &Control) -> Self {
        let (graph, count, mut router) = (&costs.graph, costs.graph.node_count(), DenseRouter::new(costs));
        router.heed(control);
        Self {
            graph,
            pairs,
            router,
            design: FreeLinks::new(count),
            version: None,
            dropped: Vec::new(),
            spent: 0.0,
            bought: Vec::new(),
            nodes: Vec::new(),
            short: ShortPairs::new(pairs, count),
            broken: Vec::new(),
            position: vec![0; count],
            halves: vec![Half::default(); 2 * count],
            obstacles: Obstacles::default(),
        }
    }

    /// Starts from the stored design without a key-path. No pair is short yet.
    pub fn begin(&mut self, routes: &Routes, dropped: &[usize]) {
        if self.version.replace(routes.version) == Some(routes.version) {
            self.bought.iter().for_each(|&(u, v)| _ = self.design.remove(u, v));
            links_of(&self.dropped).for_each(|(u, v)| self.design.push(u, v));
        } else {
            self.design.reset(routes.design.links());
        }
        self.dropped.clear();
        self.dropped.extend_from_slice(dropped);
        links_of(dropped).for_each(|(u, v)| _ = self.design.remove(u, v));
        self.spent = 0.0;
        self.bought.clear();
        self.nodes.clear();
        self.short.clear();
    }

    /// Takes away the paths that used the dropped key-path.
    pub fn vacate_broken(&mut self, routes: &Routes) {
        routes.slots_using(pair(self.dropped[0], self.dropped[1]), &mut self.broken);
        // A pair's paths are disjoint, so only one of them is broken.
        self.short.open_broken(routes, &self.broken);
    }

    /// The router with no free link, for the moves that keep no paths.
    pub fn blank(&mut self) -> (&mut DenseRouter<'a>, &mut FreeLinks) {
        self.version = None;
        self.design.reset([]);
        (&mut self.router, &mut self.design)
    }

    /// Leaves the router with just the bans that make a new path disjoint from the pair's others.
    #[inline]
    pub fn ban_own_paths(&mut self, routes: &Routes, pair: usize) {
        self.router.clear_bans();
        for span in self.short.paths(pair).iter().filter(|span| span.length > 0) {
            self.router.ban_path(nodes_of(routes, &self.nodes, *span));
        }
    }

    /// Buys a path's new links and stores it for a short pair. This is the paper's GeneralUpdateMatrix:
    /// each terminal inside the path splits it in two, and a half goes to its own pair if that fits.
    pub fn accept(&mut self, routes: &Routes, pair: usize, path: &[usize], is_free: bool) {
        for (u, v) in links_of(path).filter(|_| !is_free) {
            if !self.design.has(u, v) {
                let node_cost = &self.graph.node_cost;
                self.spent +=
                    self.graph.cost(u, v) + self.design.entry_cost(node_cost, u) + self.design.entry_cost(node_cost, v);
                self.design.push(u, v);
                self.bought.push((u, v));
            }
        }
        let (start, last) = (routes.arena.len() + self.nodes.len(), path.len() - 1);
        self.nodes.extend(path.iter().map(|&node| node as u16));
        let span = |from: usize, to: usize| Span {
            start: (start + from) as u32,
            length: (to - from + 1) as u16,
            beside_ends: [path[from + 1] as u16, path[to - 1] as u16],
        };
        self.short.store(pair, span(0, last));
        let (inner, position) = (&path[1..last], &mut self.position[..]);
        inner.iter().zip(1..).for_each(|(&node, place)| position[node] = place);
        let count = self.find_halves(routes, path);
        for place in 0..count {
            let Half { pair, from, to } = self.halves[place];
            self.short.store(pair as usize, span(from.into(), to.into()));
        }
        let position = &mut self.position[..];
        inner.iter().for_each(|&node| position[node] = 0);
    }

    /// Leaves at the start of `halves` those that their pairs can use, in the order to store them. Returns how many.
    ///
    /// Each test has a loop of its own with no branch on its outcome, so that the reads from memory overlap.
    fn find_halves(&mut self, routes: &Routes, path: &[usize]) -> usize {
        let (mut halves, last) = (std::mem::take(&mut self.halves), path.len() as u16 - 1);
        let (mut count, ends) = (0, [path[0], path[usize::from(last)]]);
        let [is_short_with_first, is_short_with_last] = ends.map(|end| self.short.is_short.row(end));
        for (&node, place) in path[1..usize::from(last)].iter().zip(1..) {
            halves[count] = Half { pair: 0, from: 0, to: place };
            count += usize::from(is_short_with_first(node));
            halves[count] = Half { pair: 0, from: place, to: last };
            count += usize::from(is_short_with_last(node));
        }
        for half in &mut halves[..count] {
            half.pair = self.short.between(path[usize::from(half.from)], path[usize::from(half.to)]) as u32;
        }
        count = keep(&mut halves[..count], |half| !self.clashes_at_an_end(half));
        count = keep(&mut halves[..count], |half| self.is_disjoint(routes, half));
        let split = |half: &Half| path[usize::from(if half.from == 0 { half.to } else { half.from })];
        halves[..count].sort_unstable_by_key(|half| (half.from > 0, Reverse(split(half))));
        self.halves = halves;
        count
    }

    #[inline(always)]
    fn is_inside(&self, node: u16, half: Half) -> bool {
        self.position[usize::from(node)].wrapping_sub(half.from + 1) < half.to - half.from - 1
    }

    /// Most halves that are of no use leave one of their ends as a path of their pair does.
    #[inline(always)]
    fn clashes_at_an_end(&self, half: Half) -> bool {
        self.short.paths(half.pair as usize).iter().fold(false, |clashes, span| {
            let [first, last] = span.beside_ends;
            clashes | (span.length > 0) & (self.is_inside(first, half) | self.is_inside(last, half))
        })
    }

    /// Whether a half avoids its pair's paths. A direct link counts once.
    #[inline(always)]
    fn is_disjoint(&self, routes: &Routes, half: Half) -> bool {
        let clashes = |&span: &Span| {
            if half.to - half.from == 1 {
                span.length == 2
            } else {
                nodes_of(routes, &self.nodes, span).iter().any(|&node| self.is_inside(node, half))
            }
        };
        !self.short.paths(half.pair as usize).iter().any(clashes)
    }

    /// Once no pair is short.
    pub fn patch(&self, routes: &Routes) -> Patch {
        let slots = self.short.paths_from(routes.arena.len());
        Patch { dropped: self.dropped.clone(), bought: self.bought.clone(), nodes: self.nodes.clone(), slots }
    }
}

/// Moves the halves that pass to the front, and returns how many do.
#[inline(always)]
fn keep(halves: &mut [Half], passes: impl Fn(Half) -> bool) -> usize {
    let mut count = 0;
    for place in 0..halves.len() {
        let half = halves[place];
        halves[count] = half;
        count += usize::from(passes(half));
    }
    count
}

#[inline]
fn nodes_of<'a>(routes: &'a Routes, own: &'a [u16], span: Span) -> &'a [u16] {
    let (start, length) = (span.start as usize, span.length as usize);
    match start.checked_sub(routes.arena.len()) {
        Some(start) => &own[start..][..length],
        None => &routes.arena[start..][..length],
    }
}
