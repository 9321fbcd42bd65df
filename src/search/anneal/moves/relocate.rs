//! Or-opt (Or, 1976): take a node or a short run of them out from between two links, and put it into another link.

use super::near::{neighbour, partner};
use crate::search::anneal::draft::Draft;
use crate::seed::{Draw, Rng};

pub fn relocate(draft: &mut Draft, first: usize, rng: &mut Rng) -> Option<()> {
    let target = partner(draft, first, rng).filter(|_| rng.chance(0.8)).or_else(|| neighbour(draft, first, rng))?;
    let beside = neighbour(draft, target, rng)?;
    let mut before = neighbour(draft, first, rng)?;
    let (mut last, mut after) = (
        first,
        neighbour(draft, first, rng)
            .filter(|&after| after != before)
            .or_else(|| other_neighbour(draft, first, before))?,
    );
    while draft.links.degree(after) == 2 && after != target && after != beside && after != before && rng.chance(0.3) {
        (last, after) = (after, draft.links.beyond(after, last));
    }
    if after == first || after == before || beside == first || beside == last {
        return None;
    }
    if draft.land.is_metric {
        let cost = |u, v| draft.graph.cost(u, v);
        if cost(first, target) + cost(last, beside) - cost(target, beside) - cost(first, before) - cost(last, after)
            > draft.budget
        {
            return None;
        }
        draft.unlink(first, before);
        draft.unlink(last, after);
    } else {
        before = draft.cut(first, before);
        after = draft.links.has(last, after).then(|| draft.cut(last, after))?;
    }
    let beside = draft.links.has(target, beside).then(|| draft.cut(target, beside))?;
    draft.connect(first, target, 0.0, rng)?;
    draft.connect(last, beside, 0.0, rng)?;
    // A gap between two nodes with links to spare may stay open.
    let can_stay_open =
        [before, after].iter().all(|&end| draft.links.degree(end) >= draft.land.least_degree[end].max(2));
    if can_stay_open && (draft.links.has(before, after) || rng.chance(0.3)) {
        Some(())
    } else {
        draft.connect(before, after, 0.0, rng)
    }
}

fn other_neighbour(draft: &Draft, node: usize, taken: usize) -> Option<usize> {
    draft.links.neighbours(node).iter().copied().find(|&other| other != taken)
}
