//! Dijkstra's algorithm on the sorted candidate lists, for searches that stay local.

use super::{Candidates, Marks, Queue};

#[derive(Debug, Clone)]
pub struct SparseRouter {
    labelled: Marks,
    distance: Vec<f64>,
    previous: Vec<usize>,
    queue: Queue<usize>,
}

impl SparseRouter {
    pub fn new(node_count: usize) -> Self {
        Self {
            labelled: Marks::new(node_count),
            distance: vec![0.0; node_count],
            previous: vec![0; node_count],
            queue: Queue::default(),
        }
    }

    pub fn reset(&mut self) {
        self.labelled.clear();
        self.queue.clear();
    }

    /// A source may also be added between two calls of `settle`, as when a tree grows.
    #[inline]
    pub fn add_source(&mut self, node: usize) {
        self.offer(node, node, 0.0);
    }

    #[inline]
    fn offer(&mut self, node: usize, from: usize, distance: f64) {
        self.labelled.insert(node);
        self.distance[node] = distance;
        self.previous[node] = from;
        self.queue.push(distance, node);
    }

    #[inline]
    pub fn distance(&self, node: usize) -> f64 {
        if self.labelled.contains(node) { self.distance[node] } else { f64::INFINITY }
    }

    /// Returns the nearest target closer than `bound`, without passing through it.
    ///
    /// `price(u, v, cost)` is what stepping from `u` to `v` costs, infinite if it is forbidden. Links
    /// whose own cost would reach the bound are not offered to it.
    #[inline]
    pub fn settle(
        &mut self,
        graph: &Candidates,
        mut bound: f64,
        price: impl Fn(usize, usize, f64) -> f64,
        is_target: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        // A bounded search wants one target, so whatever lies beyond one can be dropped.
        let tighten = bound.is_finite();
        while let Some((distance, u)) = self.queue.pop() {
            if distance > self.distance[u] {
                continue;
            }
            if is_target(u) {
                return Some(u);
            }
            for &(v, cost) in graph.arcs(u) {
                if distance + cost >= bound {
                    break;
                }
                let offer = distance + price(u, v, cost);
                if offer < bound && offer < self.distance(v) {
                    self.offer(v, u, offer);
                    if tighten && is_target(v) {
                        bound = offer;
                    }
                }
            }
        }
        None
    }

    /// For a labelled node. A source is its own predecessor.
    pub fn previous(&self, node: usize) -> usize {
        self.previous[node]
    }

    /// For each labelled node, the source at which its path ends. It takes O(n).
    pub fn nearest_sources(&self) -> Vec<Option<usize>> {
        let (mut nearest, mut way) = (vec![None; self.previous.len()], Vec::new());
        for mut node in (0..self.previous.len()).filter(|&v| self.labelled.contains(v)) {
            while nearest[node].is_none() && self.previous[node] != node {
                way.push(node);
                node = self.previous[node];
            }
            let source = *nearest[node].get_or_insert(node);
            way.drain(..).for_each(|on_the_way| nearest[on_the_way] = Some(source));
        }
        nearest
    }

    /// The path from a labelled node back to its source.
    pub fn path_back(&self, node: usize) -> Vec<usize> {
        std::iter::successors(Some(node), |&v| Some(self.previous[v]).filter(|&before| before != v)).collect()
    }
}
