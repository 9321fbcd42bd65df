//! Changes that are found on one tree and made together, since building the next tree takes O(m).

use crate::graph::Marks;
use crate::search::parts::{Tree, TreeBuilder};

/// A batch holds one change for this many of the tree's nodes.
const NODES_PER_CHANGE: usize = 150;

/// It makes the spanning tree of the tree's nodes cheaper.
pub struct Change {
    pub added: Vec<usize>,
    pub removed: Vec<usize>,
    /// Nodes that stay. The links that the change drops, and the cycles that it closes, lie between them.
    pub ends: Vec<usize>,
}

pub struct Batch {
    changes: Vec<Change>,
    /// The nodes below the tree's links that lie between the ends of some change.
    claimed: Marks,
    /// The ends, and the nodes that come or go.
    touched: Marks,
}

impl Batch {
    pub fn new(node_count: usize) -> Self {
        Self { changes: Vec::new(), claimed: Marks::new(node_count), touched: Marks::new(node_count) }
    }

    pub fn is_full(&self, tree: &Tree) -> bool {
        self.changes.len() > tree.order.len() / NODES_PER_CHANGE
    }

    /// Takes the change if the earlier ones leave its saving as it is.
    pub fn offer(&mut self, tree: &Tree, change: Change) {
        let mut between = Vec::new();
        for two in change.ends.windows(2) {
            let (mut a, mut b) = (two[0], two[1]);
            while a != b {
                let lower = if tree.rank[a] > tree.rank[b] { &mut a } else { &mut b };
                between.push(std::mem::replace(lower, tree.parent[*lower]));
            }
        }
        let nodes = || change.ends.iter().chain(&change.added).chain(&change.removed);
        let is_met = between.iter().any(|&v| self.claimed.contains(v));
        if !is_met && !nodes().any(|&v| self.touched.contains(v)) {
            between.into_iter().for_each(|v| _ = self.claimed.insert(v));
            nodes().for_each(|&v| _ = self.touched.insert(v));
            self.changes.push(change);
        }
    }

    /// Empties the batch. `None` if it held nothing that saves.
    pub fn changed(&mut self, tree: &Tree, builder: &TreeBuilder) -> Option<Tree> {
        if self.changes.is_empty() {
            return None;
        }
        let mut chosen = tree.holds.clone();
        for change in self.changes.drain(..) {
            change.removed.into_iter().for_each(|v| chosen[v] = false);
            change.added.into_iter().for_each(|v| chosen[v] = true);
        }
        self.claimed.clear();
        self.touched.clear();
        builder.tree(chosen).filter(|next| next.cost <= tree.cost)
    }
}
