//! Biconnected components (Hopcroft and Tarjan, 1973), without recursion, in linear time.

use super::{Adjacency, Marks};

/// A depth-first tree of one component, from which blocks, bridges and cut nodes can be read.
#[derive(Debug, Clone)]
pub struct Blocks {
    seen: Marks,
    /// The nodes reached, parents before children.
    pub order: Vec<usize>,
    pub parent: Vec<usize>,
    rank: Vec<usize>,
    low: Vec<usize>,
    stack: Vec<(usize, usize)>,
}

impl Blocks {
    pub fn new(node_count: usize) -> Self {
        let zeros = vec![0; node_count];
        Self {
            seen: Marks::new(node_count),
            order: Vec::new(),
            parent: zeros.clone(),
            rank: zeros.clone(),
            low: zeros,
            stack: Vec::new(),
        }
    }

    pub fn explore(&mut self, graph: &Adjacency, root: usize) {
        self.explore_merged(graph, &[root]);
    }

    /// The roots count as one node. They come first in `order`, and each is its own parent.
    pub fn explore_merged(&mut self, graph: &Adjacency, roots: &[usize]) {
        self.seen.clear();
        self.order.clear();
        for &root in roots {
            self.enter(root, root);
            (self.rank[root], self.low[root]) = (0, 0);
        }
        while let Some((node, next)) = self.stack.last_mut() {
            let node = *node;
            let Some(&other) = graph.neighbours(node).get(*next) else {
                self.stack.pop();
                let parent = self.parent[node];
                self.low[parent] = self.low[parent].min(self.low[node]);
                continue;
            };
            *next += 1;
            if !self.seen.contains(other) {
                self.enter(other, node);
            } else if other != self.parent[node] {
                self.low[node] = self.low[node].min(self.rank[other]);
            }
        }
    }

    #[inline]
    fn enter(&mut self, node: usize, parent: usize) {
        self.seen.insert(node);
        self.parent[node] = parent;
        self.rank[node] = self.order.len();
        self.low[node] = self.order.len();
        self.order.push(node);
        self.stack.push((node, 0));
    }

    pub fn reached(&self, node: usize) -> bool {
        self.seen.contains(node)
    }

    /// Whether the link from a node's parent is the first of a new block. Not for the root.
    #[inline]
    pub fn starts_block(&self, node: usize) -> bool {
        self.low[node] >= self.rank[self.parent[node]]
    }

    /// Whether the link from a node's parent is a bridge. Not for the root.
    #[inline]
    pub fn is_below_bridge(&self, node: usize) -> bool {
        self.low[node] == self.rank[node]
    }

    /// Of a link's two ends, the one farther from the root: it belongs to the link's block.
    pub fn lower_end(&self, u: usize, v: usize) -> usize {
        if self.rank[u] > self.rank[v] { u } else { v }
    }
}
