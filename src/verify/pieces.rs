//! Which pairs have one path, and which have two: components, bridges and blocks from one depth-first
//! search (Hopcroft and Tarjan, 1973). It takes linear time, and then constant time for each pair.

use super::graph::Graph;
use crate::model::Pair;

const UNSEEN: usize = usize::MAX;

/// Each piece is named by its first node in the search.
pub struct Pieces {
    /// A root is its own parent.
    parent: Vec<usize>,
    component: Vec<usize>,
    /// What stays connected without the bridges.
    island: Vec<usize>,
    /// The block of the link to the parent. The block also holds the parent of the node that names it.
    block: Vec<usize>,
}

impl Pieces {
    pub fn new(graph: &Graph) -> Self {
        let own: Vec<usize> = (0..graph.node_count()).collect();
        let mut pieces = Self { parent: own.clone(), component: own.clone(), island: own.clone(), block: own };
        // `low` is the earliest place that a node's subtree reaches by a link outside the tree.
        let (mut place, mut low) = (vec![UNSEEN; graph.node_count()], vec![UNSEEN; graph.node_count()]);
        let (mut order, mut stack) = (Vec::new(), Vec::new());
        for root in 0..graph.node_count() {
            stack.extend((place[root] == UNSEEN).then_some((root, 0)));
            while let Some((node, tried)) = stack.pop() {
                if tried == 0 {
                    place[node] = order.len();
                    order.push(node);
                }
                let parent = pieces.parent[node];
                let Some(arc) = graph.arc_at(node, tried) else {
                    low[parent] = low[parent].min(low[node]);
                    continue;
                };
                stack.push((node, tried + 1));
                if place[arc.to] == UNSEEN {
                    pieces.parent[arc.to] = node;
                    stack.push((arc.to, 0));
                } else if arc.to != parent {
                    low[node] = low[node].min(place[arc.to]);
                }
            }
        }
        for node in order {
            let parent = pieces.parent[node];
            pieces.component[node] = pieces.component[parent];
            if low[node] <= place[parent] {
                pieces.island[node] = pieces.island[parent];
            }
            if low[node] < place[parent] {
                pieces.block[node] = pieces.block[parent];
            }
        }
        pieces
    }

    pub fn is_bridge(&self, (u, v): Pair) -> bool {
        self.island[u] != self.island[v]
    }

    /// For each node, the most of `counted` that lie in one block with it.
    pub fn block_sizes(&self, counted: &[usize]) -> Vec<usize> {
        let nodes = 0..self.parent.len();
        let (mut members, mut is_counted) = (vec![0; nodes.len()], vec![false; nodes.len()]);
        counted.iter().for_each(|&v| (members[self.block[v]], is_counted[v]) = (members[self.block[v]] + 1, true));
        let mut sizes = vec![0; nodes.len()];
        for v in nodes.filter(|&v| self.parent[v] != v) {
            let top = self.parent[self.block[v]];
            let size = members[self.block[v]] + usize::from(is_counted[top]);
            (sizes[v], sizes[top]) = (sizes[v].max(size), sizes[top].max(size));
        }
        sizes
    }

    /// The number of disjoint paths between two nodes, counted up to 2.
    pub fn paths(&self, u: usize, v: usize, by_node: bool) -> usize {
        let hangs_from = |node: usize| self.parent[self.block[node]];
        let share_block = self.block[u] == self.block[v] || hangs_from(u) == v || hangs_from(v) == u;
        if self.island[u] == self.island[v] && (share_block || !by_node) {
            2
        } else {
            usize::from(self.component[u] == self.component[v])
        }
    }
}
