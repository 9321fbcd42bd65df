//! Removes a Steiner node, and links its neighbours to one of them or in a row.

use super::interface::AnnealingMove;
use super::steiner::{isolate, used_steiner};
use crate::search::auto::draft::Draft;
use crate::search::auto::move_tables::SearchSpace;
use crate::search::moves::annealing::RemoveSteiner;
use crate::search::parts::Feasibility;
use crate::seed::{Draw, Rng};

impl AnnealingMove for RemoveSteiner {
    fn share(space: SearchSpace, _: bool) -> Option<f64> {
        space.has_steiner_nodes().then_some(0.2)
    }

    fn propose(draft: &mut Draft, _: &mut Feasibility, node: usize, rng: &mut Rng) -> Option<()> {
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
}

#[cfg(test)]
mod tests {
    use crate::search::auto::moves::on_paper::{best_change, manhattan};
    use crate::search::moves::Move;

    #[test]
    fn replaces_a_far_star_by_the_cheapest_tree() {
        let problem = manhattan(&[(0, 0), (4, 0), (1, 3), (2, 5)], 3, 1);
        let best = best_change(Move::RemoveSteiner, &problem, &[(0, 3), (1, 3), (2, 3)]);
        assert_eq!(best, ((4.0 + 4.0) - (7.0 + 7.0 + 3.0), vec![(0, 1), (0, 2)]));
    }
}
