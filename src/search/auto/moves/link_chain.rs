//! An ejection chain: an open walk of three steps or more, which shifts a degree to a distant node, or adds or
//! removes two.

use super::alternating_walk::{Start, exchange};
use super::interface::AnnealingMove;
use crate::search::auto::draft::Draft;
use crate::search::auto::move_tables::SearchSpace;
use crate::search::moves::annealing::LinkChain;
use crate::search::parts::Feasibility;
use crate::seed::{Draw, Rng};

impl AnnealingMove for LinkChain {
    fn share(space: SearchSpace, _: bool) -> Option<f64> {
        (!space.problem.is_ring()).then_some(4.0)
    }

    #[inline]
    fn propose(draft: &mut Draft, _: &mut Feasibility, origin: usize, rng: &mut Rng) -> Option<()> {
        let has_spare = draft.links.degree(origin) > draft.tables.least_degree[origin];
        let (start, steps) = match rng.below(8) {
            0..3 if has_spare => (Start::Dropping, 4),
            3..5 if has_spare => (Start::Dropping, 3),
            5 if has_spare => (Start::Dropping, 5 + rng.below(2)),
            0..3 | 6 => (Start::Adding, 3),
            _ => (Start::Adding, 4 + rng.below(2)),
        };
        exchange(draft, origin, start, steps, false, rng)
    }
}

#[cfg(test)]
mod tests {
    use crate::search::auto::moves::on_paper::{RECTANGLE, best_change, manhattan};
    use crate::search::moves::Move;

    #[test]
    fn trades_two_diagonals_for_one_side() {
        let best =
            best_change(Move::LinkChain, &manhattan(&RECTANGLE, 4, 2), &[(0, 1), (2, 3), (0, 3), (1, 3), (0, 2)]);
        assert_eq!(best, (3.0 - 7.0 - 7.0, vec![(0, 1), (0, 3), (1, 2), (2, 3)]));
    }
}
