//! Dijkstra's algorithm on a cost matrix, where the links of a design cost nothing.
//!
//! Free links are followed breadth-first, and most searches end there, in O(n). Other links are looked at only when
//! the free ones run out, and then from the end that they take less far, in O(n²) at worst.
//!
//! How ties are broken is part of the baselines' designs.

use super::free_links::{INLINE, Neighbours};
use super::row_scans::{nearest, relax};
use super::{CostRows, FreeLinks};
use crate::control::Control;
use crate::model::{Pair, pair};

/// A node with no more useful links than this is quicker to scan by its list than by its row.
const SHORT_LIST: usize = 20;
/// The clock is read once in so many searches and scanned nodes.
const CLOCK_STEPS: u32 = 64;

/// With a place for every `u16`, which spares the innermost loop its tests of bounds.
type NodeFlags = [bool; 1 << 16];

/// What free links reach from one node.
#[derive(Debug, Clone, Copy)]
struct Flood {
    /// That node's place in the queue.
    first: usize,
    distance: f64,
}

#[derive(Debug, Clone)]
pub struct DenseRouter<'a> {
    pub costs: &'a CostRows,
    /// The nodes that a path may enter. Its two ends must be among them.
    allowed: Vec<bool>,
    pub banned_links: Vec<Pair>,
    /// The last path found, from source to target.
    pub path: Vec<usize>,
    /// Whether that path uses only free links.
    pub path_is_free: bool,
    /// The allowed nodes that are not in the queue.
    open: Box<NodeFlags>,
    /// Its first `settled` places count. It has places to spare.
    queue: Vec<u16>,
    settled: usize,
    /// 0 until a node is settled. Then one more than that of the node before it, or than all so far if it starts a flood.
    level: Vec<u16>,
    floods: Vec<Flood>,
    reach: Vec<f64>,
    /// What settling a node adds to `reach`: its cost, or infinity once it is closed.
    entry: Vec<f64>,
    row: Vec<f64>,
    control: Control,
    steps: u32,
    is_stopped: bool,
}

impl<'a> DenseRouter<'a> {
    pub fn new(costs: &'a CostRows) -> Self {
        let count = costs.graph.node_count();
        Self {
            costs,
            allowed: vec![true; count],
            banned_links: Vec::new(),
            path: Vec::new(),
            path_is_free: false,
            open: vec![false; 1 << 16].try_into().expect("the lengths are equal"),
            queue: vec![0; count + INLINE],
            settled: 0,
            level: vec![0; count],
            floods: Vec::new(),
            reach: vec![0.0; count],
            entry: vec![0.0; count],
            row: vec![0.0; count],
            control: Control::default(),
            steps: 0,
            is_stopped: false,
        }
    }

    /// Soon after this control says stop, the router finds no more paths.
    pub fn heed(&mut self, control: &Control) {
        (self.control, self.steps, self.is_stopped) = (control.clone(), 0, false);
    }

    /// Whether a search may have missed a path because it was stopped.
    pub fn is_stopped(&self) -> bool {
        self.is_stopped
    }

    #[inline]
    fn may_step(&mut self) -> bool {
        if self.steps.is_multiple_of(CLOCK_STEPS) {
            self.is_stopped |= self.control.should_stop();
        }
        self.steps = self.steps.wrapping_add(1);
        !self.is_stopped
    }

    #[inline]
    pub fn clear_bans(&mut self) {
        self.allowed.fill(true);
        self.banned_links.clear();
    }

    #[inline]
    pub fn ban_nodes<T: Copy + Into<usize>>(&mut self, nodes: &[T]) {
        let allowed = &mut self.allowed[..];
        nodes.iter().for_each(|&node| allowed[node.into()] = false);
    }

    #[inline]
    pub fn allow_nodes(&mut self, nodes: &[usize]) {
        let allowed = &mut self.allowed[..];
        nodes.iter().for_each(|&node| allowed[node] = true);
    }

    /// Makes the next path node-disjoint from this one.
    #[inline]
    pub fn ban_path<T: Copy + Into<usize>>(&mut self, path: &[T]) {
        if let [u, v] = *path {
            self.banned_links.push(pair(u.into(), v.into()));
        }
        self.ban_nodes(&path[1..path.len() - 1]);
    }

    /// The cost of the cheapest path, without that of its two ends, if it is below `bound`. The path is
    /// left in `self.path`. `free` is only borrowed to take the banned links out, and gets them back.
    pub fn route(&mut self, free: &mut FreeLinks, from: usize, to: usize, bound: f64) -> Option<f64> {
        if bound <= 0.0 || !self.may_step() {
            return None;
        }
        let own_bans = self.banned_links.len();
        for place in 0..own_bans {
            let (u, v) = self.banned_links[place];
            if free.remove(u, v) {
                self.banned_links.push((u, v));
            }
        }
        let cost = self.search(free, from, to, bound);
        self.banned_links.drain(own_bans..).for_each(|(u, v)| free.push(u, v));
        cost
    }

    fn search(&mut self, free: &FreeLinks, from: usize, to: usize, bound: f64) -> Option<f64> {
        self.path_is_free = self.first_flood(free, from, to);
        if self.path_is_free {
            self.trace(free, to);
            self.path.reverse();
            return Some(0.0);
        } else if bound <= f64::MIN_POSITIVE {
            return None;
        }
        let (forward_size, mut target) = (self.settled, to);
        if forward_size > 2 {
            self.first_flood(free, to, from);
            target = from;
            if self.settled > forward_size {
                self.first_flood(free, from, to);
                target = to;
            }
        }
        self.prepare_scans(free, target);
        loop {
            let (start, distance) = self.scan(target, bound).filter(|&(_, distance)| distance < bound)?;
            if self.flood(free, start, distance, target) {
                self.trace(free, target);
                if target == to {
                    self.path.reverse();
                }
                return Some(distance);
            }
        }
    }

    fn first_flood(&mut self, free: &FreeLinks, from: usize, to: usize) -> bool {
        self.open[..self.allowed.len()].copy_from_slice(&self.allowed);
        self.level.fill(0);
        self.settled = 0;
        self.floods.clear();
        self.flood(free, from, 0.0, to)
    }

    /// Settles what free links reach from `start`, until that includes `to`. Returns whether it does.
    fn flood(&mut self, free: &FreeLinks, start: usize, distance: f64, to: usize) -> bool {
        let (nodes, open) = (free.nodes(), &mut *self.open);
        let (levels, to) = (&mut self.level[..nodes.len()], usize::from(to as u16));
        let (mut head, mut tail) = (self.settled, self.settled + 1);
        let mut level = self.queue[..head].last().map_or(0, |&last| levels[usize::from(last)]) + 1;
        self.floods.push(Flood { first: head, distance });
        (self.queue[head], open[start]) = (start as u16, false);
        while open[to] {
            if head == tail {
                self.settled = tail;
                return false;
            }
            let (earlier, later) = self.queue.split_at_mut(tail);
            let count = expand(&earlier[head..], level, nodes, levels, open, later);
            (head, tail, level) = (tail, tail + count, level + 1);
        }
        levels[to] = level;
        true
    }

    fn prepare_scans(&mut self, free: &FreeLinks, target: usize) {
        let graph = &self.costs.graph;
        self.reach.fill(f64::INFINITY);
        self.entry.copy_from_slice(&graph.node_cost);
        if graph.has_node_costs {
            self.entry.iter_mut().enumerate().for_each(|(v, entry)| *entry = free.entry_cost(&graph.node_cost, v));
            // A banned link is out of `free`, but its ends are paid for if it is a link of the design.
            let was_free = |link: &&Pair| self.banned_links.iter().filter(|other| other == link).count() > 1;
            self.banned_links.iter().filter(was_free).for_each(|&(u, v)| (self.entry[u], self.entry[v]) = (0.0, 0.0));
            self.entry[target] = 0.0;
        }
        for (entry, &allowed) in self.entry.iter_mut().zip(&self.allowed) {
            *entry += if allowed { 0.0 } else { f64::INFINITY };
        }
    }

    /// Relaxes the links of the last flood's nodes, and returns the nearest open node.
    fn scan(&mut self, target: usize, bound: f64) -> Option<(usize, f64)> {
        let Flood { first, distance } = self.floods[self.floods.len() - 1];
        for place in first..self.settled {
            if !self.may_step() {
                return None;
            }
            let u = usize::from(self.queue[place]);
            self.entry[u] = f64::INFINITY;
            self.relax_links(u, distance, bound.min(self.reach[target] + self.entry[target]));
        }
        Some(nearest(&self.reach, &self.entry))
    }

    /// No node will be settled beyond `horizon`, so the links that lead past it may be left out.
    fn relax_links(&mut self, u: usize, distance: f64, horizon: f64) {
        let graph = &self.costs.graph;
        let (arcs, is_useful) = (graph.arcs(u), |arc: &&(usize, f64)| distance + arc.1 <= horizon);
        if !graph.truncated && arcs.get(SHORT_LIST).filter(is_useful).is_none() {
            for &(v, cost) in arcs.iter().take_while(is_useful) {
                if !self.banned_links.contains(&pair(u, v)) {
                    self.reach[v] = self.reach[v].min(distance + cost);
                }
            }
            return;
        }
        let mut banned = self.banned_links.iter().filter(|&&(a, b)| a == u || b == u).peekable();
        if banned.peek().is_none() {
            return relax(&mut self.reach, self.costs.row(u), distance);
        }
        self.row.copy_from_slice(self.costs.row(u));
        banned.for_each(|&(a, b)| self.row[a ^ b ^ u] = f64::INFINITY);
        relax(&mut self.reach, &self.row, distance);
    }

    /// Leaves the path from `end`, which is in the last flood, back to the first flood's start.
    fn trace(&mut self, free: &FreeLinks, end: usize) {
        /// Flipping these bits sorts nodes by the highest multiple of 64, and then by the lowest rest.
        const PREFERENCE: u16 = !63;
        let (mut node, mut flood) = (end, self.floods.len() - 1);
        self.path.clear();
        loop {
            self.path.push(node);
            let (start, level) = (usize::from(self.queue[self.floods[flood].first]), &self.level[..]);
            self.path.extend((level[start]..level[node]).rev().map(|wanted| {
                let mut best = u32::MAX;
                free.for_each_near(node, |before| {
                    let mismatch = level[usize::from(before)] ^ wanted;
                    best = best.min(u32::from(mismatch) << 16 | u32::from(before ^ PREFERENCE));
                });
                node = usize::from(best as u16 ^ PREFERENCE);
                node
            }));
            if flood == 0 {
                return;
            }
            (node, flood) = self.bought_from(node, flood);
        }
    }

    /// The scans keep no predecessors, so a bought link is found again by its exact sum. Returns its
    /// other end, the lowest node of the lowest level, with that node's flood.
    fn bought_from(&self, node: usize, own_flood: usize) -> (usize, usize) {
        let costs = self.costs.row(node);
        for (flood, bounds) in self.floods[..=own_flood].windows(2).enumerate() {
            let fits = |&u: &usize| {
                bounds[0].distance + costs[u] == self.reach[node] && !self.banned_links.contains(&pair(u, node))
            };
            let members = self.queue[bounds[0].first..bounds[1].first].iter().map(|&u| usize::from(u));
            if let Some(u) = members.filter(fits).min_by_key(|&u| (self.level[u], u)) {
                return (u, flood);
            }
        }
        unreachable!("every reach is the sum of a settled node's distance and its link")
    }
}

/// Gives the nodes of `frontier` their level, and moves their open neighbours to the start of `next_frontier`.
/// Returns how many those are.
#[inline(never)]
fn expand(
    frontier: &[u16],
    level: u16,
    nodes: &[Neighbours],
    levels: &mut [u16],
    open: &mut NodeFlags,
    next_frontier: &mut [u16],
) -> usize {
    let (levels, mut count) = (&mut levels[..nodes.len()], 0u32);
    for &node in frontier {
        levels[usize::from(node)] = level;
        let Neighbours { inline, further } = &nodes[usize::from(node)];
        // Whether a neighbour is open cannot be predicted. So each is written, and only an open one is kept.
        let (places, mut kept) = (&mut next_frontier[count as usize..count as usize + INLINE], 0);
        for &next in inline {
            places[kept] = next;
            kept += usize::from(std::mem::take(&mut open[usize::from(next)]));
        }
        count += kept as u32;
        for &next in further {
            next_frontier[count as usize] = next;
            count += u32::from(std::mem::take(&mut open[usize::from(next)]));
        }
    }
    count as usize
}
