//! Dijkstra's algorithm on a cost matrix, where the links of a design cost nothing.
//!
//! Free links are followed breadth-first, and most searches end there. Matrix rows are scanned, with
//! vector instructions, only when the free links run out, and then from the end that they take less far.

use multiversion::multiversion;

use super::{Candidates, LinkMatrix, for_each_bit};
use crate::model::{Pair, pair};

#[derive(Debug, Clone)]
pub struct DenseRouter {
    /// Nodes that a path may not enter, as bits. Its two ends must not be among them.
    banned_nodes: Vec<u64>,
    pub banned_links: Vec<Pair>,
    /// The last path found, from source to target.
    pub path: Vec<usize>,
    /// Whether that path uses only free links.
    pub path_is_free: bool,
    /// The nodes that are settled or banned.
    closed: Vec<u64>,
    /// The settled nodes as sets of bits, one after another. Each level is one free link beyond the last,
    /// unless it is the start of a flood.
    levels: Vec<u64>,
    /// For each flood: its first level, and its distance.
    floods: Vec<(usize, f64)>,
    reach: Vec<f64>,
    /// What settling a node adds to `reach`: its cost, or infinity once it is closed.
    entry: Vec<f64>,
    row: Vec<f64>,
}

#[inline(always)]
fn holds(bits: &[u64], node: usize) -> bool {
    bits[node / 64] >> (node % 64) & 1 == 1
}

impl DenseRouter {
    pub fn new(node_count: usize) -> Self {
        let (bits, zeros) = (vec![0; node_count.div_ceil(64)], vec![0.0; node_count]);
        let (banned_links, path, levels, floods) = Default::default();
        Self {
            banned_nodes: bits.clone(),
            banned_links,
            path,
            path_is_free: false,
            closed: bits,
            levels,
            floods,
            reach: zeros.clone(),
            entry: zeros.clone(),
            row: zeros,
        }
    }

    #[inline]
    pub fn clear_bans(&mut self) {
        self.banned_nodes.iter_mut().for_each(|word| *word = 0);
        self.banned_links.clear();
    }

    #[inline]
    pub fn ban_nodes(&mut self, nodes: &[usize]) {
        nodes.iter().for_each(|&node| self.banned_nodes[node / 64] |= 1 << (node % 64));
    }

    #[inline]
    pub fn allow_nodes(&mut self, nodes: &[usize]) {
        nodes.iter().for_each(|&node| self.banned_nodes[node / 64] &= !(1 << (node % 64)));
    }

    /// Makes the next path node-disjoint from this one.
    #[inline]
    pub fn ban_path(&mut self, path: &[usize]) {
        if let [u, v] = *path {
            self.banned_links.push(pair(u, v));
        }
        self.ban_nodes(&path[1..path.len() - 1]);
    }

    /// The cost of the cheapest path, without that of its two ends, if it is below `bound`. The path is
    /// left in `self.path`. `free` is only borrowed to take the banned links out, and is left as it was.
    pub fn route(
        &mut self,
        graph: &Candidates,
        free: &mut LinkMatrix,
        from: usize,
        to: usize,
        bound: f64,
    ) -> Option<f64> {
        let own_bans = self.banned_links.len();
        for place in 0..own_bans {
            let (u, v) = self.banned_links[place];
            if free.has(u, v) {
                free.set(u, v, false);
                self.banned_links.push((u, v));
            }
        }
        // A width that is known at compile time keeps the search in registers.
        let cost = match self.closed.len() {
            _ if bound <= 0.0 => None,
            1 => self.search::<1>(graph, free, from, to, bound),
            2 => self.search::<2>(graph, free, from, to, bound),
            3 => self.search::<3>(graph, free, from, to, bound),
            4 => self.search::<4>(graph, free, from, to, bound),
            5 => self.search::<5>(graph, free, from, to, bound),
            6 => self.search::<6>(graph, free, from, to, bound),
            7 => self.search::<7>(graph, free, from, to, bound),
            _ => self.search::<0>(graph, free, from, to, bound),
        };
        self.banned_links.drain(own_bans..).for_each(|(u, v)| free.set(u, v, true));
        cost
    }

    /// `WORDS` is the width of a set of bits, or 0 if it is known only at run time.
    fn search<const WORDS: usize>(
        &mut self,
        graph: &Candidates,
        free: &LinkMatrix,
        from: usize,
        to: usize,
        bound: f64,
    ) -> Option<f64> {
        self.path_is_free = self.first_flood::<WORDS>(free, from, to);
        if self.path_is_free {
            self.trace::<WORDS>(graph, free, to);
            self.path.reverse();
            return Some(0.0);
        } else if bound <= f64::MIN_POSITIVE {
            return None;
        }
        let size = |levels: &[u64]| levels.iter().map(|word| word.count_ones()).sum::<u32>();
        let (forward_size, mut target) = (size(&self.levels), to);
        if forward_size > 2 {
            self.first_flood::<WORDS>(free, to, from);
            target = from;
            if size(&self.levels) > forward_size {
                self.first_flood::<WORDS>(free, from, to);
                target = to;
            }
        }
        self.prepare_scans(graph, free, target);
        loop {
            let (start, distance) = self.scan(graph);
            if distance >= bound {
                return None;
            }
            if self.flood::<WORDS>(free, start, distance, target) {
                self.trace::<WORDS>(graph, free, target);
                if target == to {
                    self.path.reverse();
                }
                return Some(distance);
            }
        }
    }

    #[inline(always)]
    fn width<const WORDS: usize>(&self) -> usize {
        if WORDS == 0 { self.closed.len() } else { WORDS }
    }

    #[inline(always)]
    fn first_flood<const WORDS: usize>(&mut self, free: &LinkMatrix, from: usize, to: usize) -> bool {
        let width = self.width::<WORDS>();
        self.closed[..width].copy_from_slice(&self.banned_nodes[..width]);
        self.levels.clear();
        self.floods.clear();
        self.flood::<WORDS>(free, from, 0.0, to)
    }

    /// Settles what free links reach from `start`, until that includes `to`. Returns whether it does.
    #[inline(always)]
    fn flood<const WORDS: usize>(&mut self, free: &LinkMatrix, start: usize, distance: f64, to: usize) -> bool {
        let width = self.width::<WORDS>();
        self.floods.push((self.levels.len() / width, distance));
        self.levels.extend((0..width).map(|word| u64::from(word == start / 64) << (start % 64)));
        self.closed[start / 64] |= 1 << (start % 64);
        loop {
            let end = self.levels.len();
            if holds(&self.levels[end - width..], to) {
                return true;
            }
            self.levels.extend((0..width).map(|_| 0));
            let (last, next) = self.levels[end - width..].split_at_mut(width);
            let next = &mut next[..width];
            for_each_bit(last.iter().copied(), |node| {
                next.iter_mut().zip(&free.row(node)[..width]).for_each(|(word, row)| *word |= row)
            });
            let mut any = 0;
            for (word, closed) in next.iter_mut().zip(&mut self.closed[..width]) {
                *word &= !*closed;
                *closed |= *word;
                any |= *word;
            }
            if any == 0 {
                self.levels.truncate(end);
                return false;
            }
        }
    }

    fn prepare_scans(&mut self, graph: &Candidates, free: &LinkMatrix, target: usize) {
        self.reach.fill(f64::INFINITY);
        self.entry.copy_from_slice(&graph.node_cost);
        if graph.has_node_costs {
            self.entry.iter_mut().enumerate().for_each(|(v, entry)| *entry = free.entry_cost(&graph.node_cost, v));
            // A banned link is out of `free`, but its ends are paid for if it is a link of the design.
            let was_free = |link: &&Pair| self.banned_links.iter().filter(|other| other == link).count() > 1;
            self.banned_links.iter().filter(was_free).for_each(|&(u, v)| (self.entry[u], self.entry[v]) = (0.0, 0.0));
            self.entry[target] = 0.0;
        }
        for_each_bit(self.banned_nodes.iter().copied(), |node| self.entry[node] = f64::INFINITY);
    }

    /// Relaxes the rows of the last flood's nodes, and returns the nearest open node.
    fn scan(&mut self, graph: &Candidates) -> (usize, f64) {
        let (width, (first, distance)) = (self.closed.len(), self.floods[self.floods.len() - 1]);
        for level in self.levels[first * width..].chunks(width) {
            for_each_bit(level.iter().copied(), |u| {
                self.entry[u] = f64::INFINITY;
                let mut banned = self.banned_links.iter().filter(|&&(a, b)| a == u || b == u).peekable();
                if banned.peek().is_none() {
                    return relax(&mut self.reach, graph.row(u), distance);
                }
                self.row.copy_from_slice(graph.row(u));
                banned.for_each(|&(a, b)| self.row[a ^ b ^ u] = f64::INFINITY);
                relax(&mut self.reach, &self.row, distance);
            });
        }
        nearest(&self.reach, &self.entry)
    }

    /// Leaves the path from `end`, which is in the last level, back to the first flood's start.
    #[inline(always)]
    fn trace<const WORDS: usize>(&mut self, graph: &Candidates, free: &LinkMatrix, end: usize) {
        let width = self.width::<WORDS>();
        let (mut node, mut level, mut flood) = (end, self.levels.len() / width - 1, self.floods.len() - 1);
        self.path.clear();
        self.path.push(node);
        while level > 0 {
            if level > self.floods[flood].0 {
                level -= 1;
                let before = self.levels[level * width..][..width]
                    .iter()
                    .zip(&free.row(node)[..width])
                    .map(|(level, row)| level & row);
                node = before.enumerate().fold(0, |found, (place, word)| {
                    if word == 0 { found } else { 64 * place + word.trailing_zeros() as usize }
                });
            } else {
                (node, level, flood) = self.bought_from(graph, node, flood);
            }
            self.path.push(node);
        }
    }

    /// The scans keep no predecessors, so a bought link is found again by its exact sum. Returns its
    /// other end, with that node's level and flood.
    fn bought_from(&self, graph: &Candidates, node: usize, own_flood: usize) -> (usize, usize, usize) {
        let (width, costs, mut found) = (self.closed.len(), graph.row(node), None);
        for (flood, bounds) in self.floods[..=own_flood].windows(2).enumerate() {
            for level in bounds[0].0..bounds[1].0 {
                for_each_bit(self.levels[level * width..][..width].iter().copied(), |u| {
                    if bounds[0].1 + costs[u] == self.reach[node] && !self.banned_links.contains(&pair(u, node)) {
                        found.get_or_insert((u, level, flood));
                    }
                });
                if let Some(found) = found {
                    return found;
                }
            }
        }
        unreachable!("every reach is the sum of a settled node's distance and its link")
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn relax(reach: &mut [f64], row: &[f64], distance: f64) {
    for (best, cost) in reach.iter_mut().zip(row) {
        // An `if` would become a masked store, which is slow on AMD processors.
        *best = best.min(distance + cost);
    }
}

/// The first place with the least sum.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn nearest(reach: &[f64], entry: &[f64]) -> (usize, f64) {
    const LANES: usize = 8;
    let lesser = |a: f64, b: f64| if a < b { a } else { b };
    let ((reach_chunks, reach_rest), (entry_chunks, entry_rest)) =
        (reach.as_chunks::<LANES>(), entry.as_chunks::<LANES>());
    // Plain loops, since an iterator's `fold` is compiled without this function's instructions.
    let (mut lanes, mut least) = ([f64::INFINITY; LANES], f64::INFINITY);
    for (reach, entry) in reach_chunks.iter().zip(entry_chunks) {
        for lane in 0..LANES {
            lanes[lane] = lesser(lanes[lane], reach[lane] + entry[lane]);
        }
    }
    for lane in lanes {
        least = lesser(least, lane);
    }
    for (reach, entry) in reach_rest.iter().zip(entry_rest) {
        least = lesser(least, reach + entry);
    }
    let mut first = u32::MAX;
    for (place, (reach, entry)) in (0..).zip(reach.iter().zip(entry)) {
        first = first.min(place | u32::from(reach + entry != least).wrapping_neg());
    }
    (first as usize, least)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn vector_scans_agree_with_plain_ones() {
        for count in [1, 7, 64, 131] {
            let row: Vec<f64> = (0..count).map(|place| f64::from(place * 37 % 11) / 3.0).collect();
            let mut reach = vec![2.0; row.len()];
            relax(&mut reach, &row, 0.1);
            assert_eq!(reach, row.iter().map(|cost| (0.1 + cost).min(2.0)).collect::<Vec<_>>());
            let entry: Vec<f64> =
                (0..count).map(|place| if place % 11 == 0 && count > 1 { f64::INFINITY } else { 0.0 }).collect();
            assert_eq!(
                Some(nearest(&reach, &entry)),
                reach.iter().zip(&entry).map(|(a, b)| a + b).enumerate().min_by(|a, b| a.1.total_cmp(&b.1))
            );
        }
    }
}
