//! The cheapest tree on a set of nodes, by Kruskal's algorithm, without its Steiner leaves.

use petgraph::unionfind::UnionFind;

use crate::graph::{Adjacency, Candidates};

#[derive(Debug)]
pub struct TreeBuilder<'a> {
    pub graph: &'a Candidates,
    /// Cheapest first.
    links: Vec<(u32, u32)>,
}

/// Rooted at the first terminal.
#[derive(Debug)]
pub struct Tree {
    pub links: Adjacency,
    pub holds: Vec<bool>,
    pub cost: f64,
    /// Preorder, in which each subtree is one stretch.
    pub order: Vec<usize>,
    pub rank: Vec<usize>,
    pub size: Vec<usize>,
    pub parent: Vec<usize>,
    /// The cost of each node's link to its parent.
    pub up_cost: Vec<f64>,
}

impl<'a> TreeBuilder<'a> {
    pub fn new(graph: &'a Candidates) -> Self {
        Self { graph, links: graph.links_by_cost() }
    }

    pub fn spans_terminals(&self) -> bool {
        self.complete(Adjacency::new(self.graph.node_count()), &vec![true; self.graph.node_count()]).is_some()
    }

    /// Adds the cheapest links among the chosen nodes that join all terminals to `base`.
    pub fn complete(&self, mut base: Adjacency, chosen: &[bool]) -> Option<Adjacency> {
        let mut groups = UnionFind::<u32>::new(chosen.len());
        let mut parts = chosen.iter().filter(|&&chosen| chosen).count();
        parts -= base.links().filter(|&(u, v)| groups.union(u as u32, v as u32)).count();
        for &(u, v) in &self.links {
            if parts <= 1 {
                break;
            }
            if chosen[u as usize] & chosen[v as usize] && groups.union(u, v) {
                base.push(u as usize, v as usize);
                parts -= 1;
            }
        }
        base.prune(&self.graph.terminal);
        let terminals = &self.graph.terminals;
        terminals.iter().all(|&v| groups.equiv(v as u32, terminals[0] as u32)).then_some(base)
    }

    pub fn tree(&self, mut holds: Vec<bool>) -> Option<Tree> {
        let (count, root) = (holds.len(), self.graph.terminals[0]);
        let links = self.complete(Adjacency::new(count), &holds)?;
        let (mut order, mut rank, mut size, mut parent, mut up_cost) =
            (Vec::new(), vec![0; count], vec![1; count], vec![root; count], vec![0.0; count]);
        let (mut stack, mut cost) = (vec![root], 0.0);
        holds.fill(false);
        while let Some(node) = stack.pop() {
            (holds[node], rank[node]) = (true, order.len());
            order.push(node);
            cost += up_cost[node] + self.graph.node_cost[node];
            for &child in links.neighbours(node).iter().filter(|&&next| !holds[next]) {
                (parent[child], up_cost[child]) = (node, self.graph.cost(node, child));
                stack.push(child);
            }
        }
        order[1..].iter().rev().for_each(|&node| size[parent[node]] += size[node]);
        Some(Tree { links, holds, cost, order, rank, size, parent, up_cost })
    }
}

impl Tree {
    #[inline]
    pub fn is_below(&self, node: usize, top: usize) -> bool {
        self.rank[node].wrapping_sub(self.rank[top]) < self.size[top]
    }

    /// The dearest link on the path between two nodes.
    pub fn bottleneck(&self, mut a: usize, mut b: usize) -> f64 {
        let mut dearest: f64 = 0.0;
        while a != b {
            let lower = if self.rank[a] > self.rank[b] { &mut a } else { &mut b };
            dearest = dearest.max(self.up_cost[*lower]);
            *lower = self.parent[*lower];
        }
        dearest
    }
}
