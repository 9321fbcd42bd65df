//! Drops a link or a key-path, which spends spare reliability.

use super::alternating_walk::{Start, exchange};
use super::interface::AnnealingMove;
use crate::search::auto::draft::Draft;
use crate::search::auto::move_tables::SearchSpace;
use crate::search::moves::annealing::DropLink;
use crate::search::parts::Feasibility;
use crate::seed::Rng;

impl AnnealingMove for DropLink {
    fn share(space: SearchSpace, _: bool) -> Option<f64> {
        (!space.problem.is_ring()).then_some(0.3)
    }

    #[inline]
    fn propose(draft: &mut Draft, _: &mut Feasibility, node: usize, rng: &mut Rng) -> Option<()> {
        exchange(draft, node, Start::Dropping, 1, false, rng)
    }
}

#[cfg(test)]
mod tests {
    use crate::search::auto::moves::on_paper::{best_change, manhattan};
    use crate::search::moves::Move;

    #[test]
    fn drops_the_only_link_that_can_be_spared() {
        // The chord costs 4. Two sides cost 6, but the ring needs them.
        let problem = manhattan(&[(0, 0), (6, 0), (2, 2), (0, 3)], 4, 2);
        let best = best_change(Move::DropLink, &problem, &[(0, 1), (1, 2), (2, 3), (0, 3), (0, 2)]);
        assert_eq!(best, (-4.0, vec![(0, 1), (0, 3), (1, 2), (2, 3)]));
    }
}
