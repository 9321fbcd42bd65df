//! What the moves that take out a Steiner node share.

use crate::search::auto::draft::Draft;

/// The node itself if it is a Steiner node, or else such a neighbour.
pub fn used_steiner(draft: &Draft, node: usize) -> Option<usize> {
    std::iter::once(&node).chain(draft.links.neighbours(node)).copied().find(|&near| !draft.graph.terminal[near])
}

/// Drops all links of a node, and returns their other ends.
pub fn isolate(draft: &mut Draft, node: usize) -> Vec<usize> {
    let ends = draft.links.neighbours(node).to_vec();
    ends.iter().for_each(|&end| draft.unlink(node, end));
    ends
}
