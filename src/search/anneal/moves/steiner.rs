//! Moves that bring in, replace and remove a Steiner node.

use super::link_exchange::{Start, exchange};
use super::near::{neighbour, spare_steiner};
use crate::search::anneal::draft::Draft;
use crate::seed::{Draw, Rng};

/// Puts a spare node into a link. In a metric that pays only if it also gets a third link.
pub fn insert(draft: &mut Draft, node: usize, rng: &mut Rng) -> Option<()> {
    let steiner = spare_steiner(draft, node, rng)?;
    let (next, other) = (neighbour(draft, node, rng)?, neighbour(draft, node, rng)?);
    if !draft.problem.is_ring() && rng.chance(0.1) {
        // A new path beside the old ones, which is all that helps where the design's nodes are fully linked.
        let end = if rng.chance(0.5) { next } else { rng.pick(&draft.members)? };
        draft.link(node, steiner)?;
        return draft.connect(steiner, end, 0.0, rng);
    }
    let end = draft.cut(node, next);
    draft.link(node, steiner)?;
    draft.connect(steiner, end, draft.graph.cost(node, other), rng)?;
    if draft.problem.is_ring() || rng.chance(if draft.land.is_metric { 0.05 } else { 0.4 }) {
        Some(())
    } else if other != next && rng.chance(0.6) {
        draft.links.has(node, other).then(|| draft.unlink(node, other))?;
        draft.link(steiner, other)?;
        // The node may make up for the link that it lost.
        let is_short = draft.links.degree(node) < draft.land.least_degree[node];
        if is_short || rng.chance(0.2) {
            exchange(draft, node, Start::Adding, 1 + rng.below(2), false, rng)
        } else {
            Some(())
        }
    } else {
        exchange(draft, steiner, Start::Adding, 1 + rng.below(3), false, rng)
    }
}

/// The node itself if it is a Steiner node, or else such a neighbour.
fn used_steiner(draft: &Draft, node: usize) -> Option<usize> {
    std::iter::once(&node).chain(draft.links.neighbours(node)).copied().find(|&near| !draft.graph.terminal[near])
}

fn isolate(draft: &mut Draft, node: usize) -> Vec<usize> {
    let ends = draft.links.neighbours(node).to_vec();
    ends.iter().for_each(|&end| draft.unlink(node, end));
    ends
}

/// Gives a Steiner node's links to a spare one. On a ring, that one may be taken from elsewhere.
pub fn replace(draft: &mut Draft, node: usize, rng: &mut Rng) -> Option<()> {
    let old = used_steiner(draft, node)?;
    let new = spare_steiner(draft, if rng.chance(0.7) { old } else { neighbour(draft, old, rng)? }, rng)?;
    isolate(draft, old).into_iter().try_for_each(|end| draft.link(new, end))
}

/// Removes a Steiner node, and links its neighbours to one of them or in a row.
pub fn remove(draft: &mut Draft, node: usize, rng: &mut Rng) -> Option<()> {
    let mut ends = isolate(draft, used_steiner(draft, node)?);
    rng.shuffle(&mut ends);
    for place in 1..ends.len() {
        let earlier = ends[rng.below(place)];
        if !draft.links.has(earlier, ends[place]) {
            draft.connect(earlier, ends[place], 0.0, rng)?;
        }
    }
    Some(())
}
