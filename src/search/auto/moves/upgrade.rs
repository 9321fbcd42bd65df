//! Makes a link reliable, or takes that back.

use super::interface::AnnealingMove;
use super::near::neighbour;
use crate::search::auto::draft::Draft;
use crate::search::auto::move_tables::SearchSpace;
use crate::search::moves::annealing::Upgrade;
use crate::search::parts::Feasibility;
use crate::seed::Rng;

impl AnnealingMove for Upgrade {
    fn share(space: SearchSpace, _: bool) -> Option<f64> {
        space.problem.upgrade_factor.map(|_| 1.0)
    }

    #[inline]
    fn propose(draft: &mut Draft, _: &mut Feasibility, node: usize, rng: &mut Rng) -> Option<()> {
        neighbour(draft, node, rng).map(|other| draft.flip_upgrade(node, other))
    }
}

#[cfg(test)]
mod tests {
    use crate::model::{Design, Disjoint, Problem};
    use crate::search::auto::moves::on_paper::best_design;
    use crate::search::moves::Move;
    use crate::testing::tiny_problem;

    #[test]
    fn upgrades_the_cheapest_link_and_takes_back_a_needless_upgrade() {
        let triangle = tiny_problem(3, &[0, 1], &[(0, 1, 4.0), (0, 2, 1.0), (1, 2, 2.0)], 2);
        let problem = Problem { disjoint: Disjoint::Edge, max_hops: Some(2), upgrade_factor: Some(3.0), ..triangle };
        let plain = Design::ring(&[0, 1, 2]);
        assert_eq!(best_design(Move::Upgrade, &problem, &plain), (2.0 * 1.0, plain.clone().with_upgrades([(0, 2)])));
        assert_eq!(best_design(Move::Upgrade, &problem, &plain.clone().with_upgrades([(0, 1)])), (-2.0 * 4.0, plain));
    }
}
