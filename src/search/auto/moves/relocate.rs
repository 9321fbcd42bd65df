//! Or-opt (Or, 1976): take a node or a short run of them out from between two links, and put it into another link.

use super::interface::AnnealingMove;
use super::near::{neighbour, partner};
use crate::search::auto::draft::Draft;
use crate::search::auto::move_tables::SearchSpace;
use crate::search::moves::annealing::Relocate;
use crate::search::parts::Feasibility;
use crate::seed::{Draw, Rng};

impl AnnealingMove for Relocate {
    fn share(_: SearchSpace, _: bool) -> Option<f64> {
        Some(2.0)
    }

    fn propose(draft: &mut Draft, _: &mut Feasibility, first: usize, rng: &mut Rng) -> Option<()> {
        let target = partner(draft, first, rng).filter(|_| rng.chance(0.8)).or_else(|| neighbour(draft, first, rng))?;
        let beside = neighbour(draft, target, rng)?;
        let mut before = neighbour(draft, first, rng)?;
        let (mut last, mut after) = (
            first,
            neighbour(draft, first, rng)
                .filter(|&after| after != before)
                .or_else(|| other_neighbour(draft, first, before))?,
        );
        while draft.links.degree(after) == 2 && after != target && after != beside && after != before && rng.chance(0.3)
        {
            (last, after) = (after, draft.links.beyond(after, last));
        }
        if after == first || after == before || beside == first || beside == last {
            return None;
        }
        if draft.tables.is_metric {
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
            [before, after].iter().all(|&end| draft.links.degree(end) >= draft.tables.least_degree[end].max(2));
        if can_stay_open && (draft.links.has(before, after) || rng.chance(0.3)) {
            Some(())
        } else {
            draft.connect(before, after, 0.0, rng)
        }
    }
}

fn other_neighbour(draft: &Draft, node: usize, taken: usize) -> Option<usize> {
    draft.links.neighbours(node).iter().copied().find(|&other| other != taken)
}

#[cfg(test)]
mod tests {
    use crate::search::auto::moves::on_paper::{RECTANGLE, best_change, manhattan};
    use crate::search::moves::Move;

    #[test]
    fn puts_a_node_into_the_side_on_which_it_lies() {
        // Node 4 lies on the side 0-1, but the ring visits it between 2 and 3, which is 5 from each.
        let problem = manhattan(&[&RECTANGLE[..], &[(2, 0)]].concat(), 5, 2);
        let best = best_change(Move::Relocate, &problem, &[(0, 1), (1, 2), (2, 4), (3, 4), (0, 3)]);
        assert_eq!(best, (4.0 - 5.0 - 5.0, vec![(0, 3), (0, 4), (1, 2), (1, 4), (2, 3)]));
    }
}
