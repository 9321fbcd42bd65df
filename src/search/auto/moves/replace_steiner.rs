//! Gives a Steiner node's links to a spare one.

use super::interface::AnnealingMove;
use super::near::{neighbour, spare_steiner};
use super::steiner::{isolate, used_steiner};
use crate::search::auto::draft::Draft;
use crate::search::auto::move_tables::SearchSpace;
use crate::search::moves::annealing::ReplaceSteiner;
use crate::search::parts::Feasibility;
use crate::seed::{Draw, Rng};

impl AnnealingMove for ReplaceSteiner {
    fn share(space: SearchSpace, _: bool) -> Option<f64> {
        space.has_steiner_nodes().then_some(0.3)
    }

    fn propose(draft: &mut Draft, _: &mut Feasibility, node: usize, rng: &mut Rng) -> Option<()> {
        let old = used_steiner(draft, node)?;
        let new = spare_steiner(draft, if rng.chance(0.7) { old } else { neighbour(draft, old, rng)? }, rng)?;
        isolate(draft, old).into_iter().try_for_each(|end| draft.link(new, end))
    }
}

#[cfg(test)]
mod tests {
    use crate::search::auto::moves::on_paper::{best_change, manhattan};
    use crate::search::moves::Move;

    #[test]
    fn moves_a_star_to_its_better_centre() {
        let problem = manhattan(&[(0, 0), (4, 0), (2, 3), (2, 0), (2, 1)], 3, 1);
        let best = best_change(Move::ReplaceSteiner, &problem, &[(0, 4), (1, 4), (2, 4)]);
        assert_eq!(best, ((2.0 + 2.0 + 3.0) - (3.0 + 3.0 + 2.0), vec![(0, 3), (1, 3), (2, 3)]));
    }
}
