//! Links two near nodes, which raises the reliability at the least cost.

use super::alternating_walk::{Start, exchange};
use super::interface::AnnealingMove;
use crate::search::auto::draft::Draft;
use crate::search::auto::move_tables::SearchSpace;
use crate::search::moves::annealing::AddLink;
use crate::search::parts::Feasibility;
use crate::seed::Rng;

impl AnnealingMove for AddLink {
    fn share(space: SearchSpace, _: bool) -> Option<f64> {
        (!space.problem.is_ring()).then_some(0.5)
    }

    #[inline]
    fn propose(draft: &mut Draft, _: &mut Feasibility, node: usize, rng: &mut Rng) -> Option<()> {
        exchange(draft, node, Start::Adding, 1, false, rng)
    }
}

#[cfg(test)]
mod tests {
    use crate::search::auto::moves::on_paper::{best_change, manhattan};
    use crate::search::moves::Move;

    #[test]
    fn gives_a_ring_its_shorter_chord() {
        // The chords cost 4 and 9.
        let problem = manhattan(&[(0, 0), (6, 0), (2, 2), (0, 3)], 4, 2);
        let best = best_change(Move::AddLink, &problem, &[(0, 1), (1, 2), (2, 3), (0, 3)]);
        assert_eq!(best, (4.0, vec![(0, 1), (0, 2), (0, 3), (1, 2), (2, 3)]));
    }
}
