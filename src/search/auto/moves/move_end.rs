//! Moves one end of a link to another node.

use super::alternating_walk::{Start, exchange};
use super::interface::AnnealingMove;
use crate::search::auto::draft::Draft;
use crate::search::auto::move_tables::SearchSpace;
use crate::search::moves::annealing::MoveEnd;
use crate::search::parts::Feasibility;
use crate::seed::Rng;

impl AnnealingMove for MoveEnd {
    fn share(space: SearchSpace, _: bool) -> Option<f64> {
        (!space.problem.is_ring()).then_some(2.0)
    }

    #[inline]
    fn propose(draft: &mut Draft, _: &mut Feasibility, node: usize, rng: &mut Rng) -> Option<()> {
        exchange(draft, node, Start::Dropping, 2, false, rng)
    }
}

#[cfg(test)]
mod tests {
    use crate::search::auto::moves::on_paper::{best_change, manhattan};
    use crate::search::moves::Move;

    #[test]
    fn hangs_a_leaf_on_the_nearer_node() {
        let problem = manhattan(&[(0, 0), (1, 0), (5, 0)], 3, 1);
        assert_eq!(best_change(Move::MoveEnd, &problem, &[(0, 1), (0, 2)]), (4.0 - 5.0, vec![(0, 1), (1, 2)]));
    }
}
