//! 2-opt: two links trade ends, and all degrees stay.

use super::alternating_walk::{Start, exchange};
use super::interface::AnnealingMove;
use crate::search::auto::draft::Draft;
use crate::search::auto::move_tables::SearchSpace;
use crate::search::moves::annealing::TwoOpt;
use crate::search::parts::Feasibility;
use crate::seed::Rng;

impl AnnealingMove for TwoOpt {
    fn share(_: SearchSpace, _: bool) -> Option<f64> {
        Some(2.0)
    }

    #[inline]
    fn propose(draft: &mut Draft, _: &mut Feasibility, node: usize, rng: &mut Rng) -> Option<()> {
        exchange(draft, node, Start::Dropping, 4, true, rng)
    }
}

#[cfg(test)]
mod tests {
    use crate::search::auto::moves::on_paper::{RECTANGLE, best_change, manhattan};
    use crate::search::moves::Move;

    #[test]
    fn uncrosses_a_ring() {
        let best = best_change(Move::TwoOpt, &manhattan(&RECTANGLE, 4, 2), &[(0, 1), (1, 3), (2, 3), (0, 2)]);
        assert_eq!(best, (2.0 * (3.0 - 7.0), vec![(0, 1), (0, 3), (1, 2), (2, 3)]));
    }
}
