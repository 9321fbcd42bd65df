//! Puts a spare Steiner node into a link. In a metric that pays only if it also gets a third link.

use super::alternating_walk::{Start, exchange};
use super::interface::AnnealingMove;
use super::near::{neighbour, spare_steiner};
use crate::search::auto::draft::Draft;
use crate::search::auto::move_tables::SearchSpace;
use crate::search::moves::annealing::InsertSteiner;
use crate::search::parts::Feasibility;
use crate::seed::{Draw, Rng};

impl AnnealingMove for InsertSteiner {
    fn share(space: SearchSpace, _: bool) -> Option<f64> {
        space.has_steiner_nodes().then_some(1.0)
    }

    fn propose(draft: &mut Draft, _: &mut Feasibility, node: usize, rng: &mut Rng) -> Option<()> {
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
        if draft.problem.is_ring() || rng.chance(if draft.tables.is_metric { 0.05 } else { 0.4 }) {
            Some(())
        } else if other != next && rng.chance(0.6) {
            draft.links.has(node, other).then(|| draft.unlink(node, other))?;
            draft.link(steiner, other)?;
            // The node may make up for the link that it lost.
            let is_short = draft.links.degree(node) < draft.tables.least_degree[node];
            if is_short || rng.chance(0.2) {
                exchange(draft, node, Start::Adding, 1 + rng.below(2), false, rng)
            } else {
                Some(())
            }
        } else {
            exchange(draft, steiner, Start::Adding, 1 + rng.below(3), false, rng)
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::search::auto::moves::on_paper::{best_change, manhattan};
    use crate::search::moves::Move;

    #[test]
    fn turns_two_links_into_a_star() {
        let problem = manhattan(&[(0, 0), (4, 0), (2, 3), (2, 0)], 3, 1);
        let best = best_change(Move::InsertSteiner, &problem, &[(0, 1), (0, 2)]);
        assert_eq!(best, ((2.0 + 2.0 + 3.0) - (4.0 + 5.0), vec![(0, 3), (1, 3), (2, 3)]));
    }
}
