//! The checker's own graph, which never changes.

use crate::model::Pair;

/// The distance to a node that cannot be reached.
pub const FAR: usize = usize::MAX;

pub struct Graph {
    pub links: Vec<Pair>,
    /// Where each node's entries start in `leaving`.
    first: Vec<usize>,
    /// Arc `2 * link` runs from the link's first end to its second, and the next arc runs back.
    leaving: Vec<u32>,
}

/// One way along a link.
#[derive(Clone, Copy)]
pub struct Arc {
    pub number: usize,
    pub link: usize,
    pub from: usize,
    pub to: usize,
}

impl Graph {
    pub fn new(node_count: usize, links: Vec<Pair>) -> Self {
        let ends = || links.iter().flat_map(|&(u, v)| [u, v]);
        let mut first = vec![0; node_count + 1];
        ends().for_each(|end| first[end + 1] += 1);
        (0..node_count).for_each(|v| first[v + 1] += first[v]);
        let (mut free, mut leaving) = (first.clone(), vec![0; 2 * links.len()]);
        for (arc, from) in ends().enumerate() {
            leaving[free[from]] = arc as u32;
            free[from] += 1;
        }
        Self { links, first, leaving }
    }

    pub fn node_count(&self) -> usize {
        self.first.len() - 1
    }

    pub fn degree(&self, node: usize) -> usize {
        self.first[node + 1] - self.first[node]
    }

    pub fn arc(&self, number: usize) -> Arc {
        let (u, v) = self.links[number / 2];
        let (from, to) = if number.is_multiple_of(2) { (u, v) } else { (v, u) };
        Arc { number, link: number / 2, from, to }
    }

    pub fn arcs(&self, node: usize) -> impl Iterator<Item = Arc> + '_ {
        self.leaving[self.first[node]..self.first[node + 1]].iter().map(|&number| self.arc(number as usize))
    }

    /// The arc at this place among those that leave the node.
    pub fn arc_at(&self, node: usize, place: usize) -> Option<Arc> {
        (place < self.degree(node)).then(|| self.arc(self.leaving[self.first[node] + place] as usize))
    }

    /// The fewest open arcs from `start` to each node, or `FAR` where that is more than `limit`.
    pub fn distances(&self, start: usize, limit: usize, is_open: impl Fn(Arc) -> bool) -> Vec<usize> {
        let (mut distance, mut queue, mut next) = (vec![FAR; self.node_count()], vec![start], 0);
        distance[start] = 0;
        while let Some(&node) = queue.get(next).filter(|&&node| distance[node] < limit) {
            next += 1;
            for arc in self.arcs(node) {
                if distance[arc.to] == FAR && is_open(arc) {
                    distance[arc.to] = distance[node] + 1;
                    queue.push(arc.to);
                }
            }
        }
        distance
    }
}
