//! The links of a design, laid out so that a breadth-first search takes a node's neighbours without a branch.

use super::Adjacency;
use crate::model::Pair;

/// Few nodes of a cheap design have more links than this.
pub const INLINE: usize = 4;

#[derive(Debug, Clone)]
pub struct Neighbours {
    /// The first ones, in no fixed order. The node itself stands for those that are missing, in the last places.
    pub inline: [u16; INLINE],
    pub further: Vec<u16>,
}

/// For fewer than 65,536 nodes. A change takes time in the degrees of its ends.
#[derive(Debug, Clone)]
pub struct FreeLinks {
    nodes: Vec<Neighbours>,
}

impl FreeLinks {
    pub fn new(node_count: usize) -> Self {
        let count = u16::try_from(node_count).expect("the dense methods refuse large networks");
        Self { nodes: (0..count).map(|node| Neighbours { inline: [node; INLINE], further: Vec::new() }).collect() }
    }

    /// The links must be distinct.
    pub fn reset(&mut self, links: impl IntoIterator<Item = Pair>) {
        for (neighbours, node) in self.nodes.iter_mut().zip(0..) {
            neighbours.inline = [node; INLINE];
            neighbours.further.clear();
        }
        links.into_iter().for_each(|(u, v)| self.push(u, v));
    }

    #[inline]
    pub fn nodes(&self) -> &[Neighbours] {
        &self.nodes
    }

    /// Calls `visit` with each neighbour, and perhaps with the node itself.
    #[inline(always)]
    pub fn for_each_near(&self, node: usize, mut visit: impl FnMut(u16)) {
        for &next in &self.nodes[node].inline {
            visit(next);
        }
        for &next in &self.nodes[node].further {
            visit(next);
        }
    }

    /// For two different nodes.
    #[inline]
    pub fn has(&self, u: usize, v: usize) -> bool {
        let mut found = false;
        self.for_each_near(u, |next| found |= usize::from(next) == v);
        found
    }

    /// Adds a link that is known to be absent.
    pub fn push(&mut self, u: usize, v: usize) {
        for (from, to) in [(u, v as u16), (v, u as u16)] {
            match self.nodes[from].inline.iter_mut().find(|next| usize::from(**next) == from) {
                Some(vacant) => *vacant = to,
                None => self.nodes[from].further.push(to),
            }
        }
    }

    /// Returns whether the link was there.
    pub fn remove(&mut self, u: usize, v: usize) -> bool {
        if !self.has(u, v) {
            return false;
        }
        for (from, to) in [(u, v as u16), (v, u as u16)] {
            let Neighbours { inline, further } = &mut self.nodes[from];
            if let Some(place) = inline.iter().position(|&next| next == to) {
                inline.copy_within(place + 1.., place);
                inline[INLINE - 1] = further.pop().unwrap_or(from as u16);
            } else {
                further.retain(|&next| next != to);
            }
        }
        true
    }

    /// What attaching a node costs beyond the link: its own cost, unless it has a link already.
    #[inline]
    pub fn entry_cost(&self, node_cost: &[f64], node: usize) -> f64 {
        if usize::from(self.nodes[node].inline[0]) == node { node_cost[node] } else { 0.0 }
    }

    /// With each node's neighbours in ascending order.
    pub fn adjacency(&self) -> Adjacency {
        let mut links = Vec::new();
        for u in 0..self.nodes.len() {
            self.for_each_near(u, |v| links.extend((u < v.into()).then_some((u, usize::from(v)))));
        }
        links.sort_unstable();
        Adjacency::from_links(self.nodes.len(), links)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::seed::{Draw, Seed};

    #[test]
    fn holds_the_links_that_plain_lists_hold() {
        let (mut rng, mut links, mut plain) = (Seed::new(0).rng(), FreeLinks::new(10), Adjacency::new(10));
        for step in 0..2000 {
            let (u, v) = (rng.below(5), 5 + rng.below(5) - step % 2 * rng.below(5));
            if u != v && (step / 200 % 2 == 0 || rng.chance(0.1)) && plain.add(u, v) {
                links.push(u, v);
            } else if u != v && step / 200 % 2 == 1 {
                assert_eq!(links.remove(u, v), plain.has(u, v));
                plain.remove(u, v);
            }
            assert_eq!(links.adjacency().design(), plain.design());
            assert!((0..10).all(|v| (links.entry_cost(&[1.0; 10], v) == 1.0) == (plain.degree(v) == 0)));
        }
    }
}
