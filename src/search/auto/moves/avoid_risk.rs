//! Leads a key-path round a shared risk that takes it down, by the cheapest way through spare Steiner nodes.

use super::interface::AnnealingMove;
use super::near::{neighbour, partner};
use crate::search::auto::draft::Draft;
use crate::search::auto::move_tables::SearchSpace;
use crate::search::moves::annealing::AvoidRisk;
use crate::search::parts::Feasibility;
use crate::seed::{Draw, Rng, scramble};

/// At a node with more candidate links than this, a way round is sought only nearby.
const MANY_LINKS: usize = 32;

impl AnnealingMove for AvoidRisk {
    fn share(space: SearchSpace, _: bool) -> Option<f64> {
        (!space.tables.risks.is_empty()).then_some(1.0)
    }

    fn propose(draft: &mut Draft, feasibility: &mut Feasibility, node: usize, rng: &mut Rng) -> Option<()> {
        let next = neighbour(draft, node, rng)?;
        let risk = rng.pick(&draft.exposure.of(node, next))?;
        let (mut to, from) = (draft.cut(node, next), draft.prune(node, usize::MAX));
        let saved = -draft.delta;
        if !draft.problem.is_ring() {
            if rng.chance(0.2) {
                // The old path stays, and the new one backs it up.
                draft.undo();
            }
            if rng.chance(0.4) {
                to = partner(draft, from, rng)?;
            }
        }
        if from == to || [from, to].iter().any(|&end| draft.exposure.holds_node(risk, end)) {
            return None;
        }
        let nearby = draft.graph.arcs(from).get(MANY_LINKS).map_or(f64::INFINITY, |arc| 2.0 * saved + arc.1);
        // The way round one risk may run into others, so each of those is shunned too at times.
        let salt = rng.bits();
        let is_shunned = |&other: &usize| other == risk || scramble(salt ^ other as u64) & 1 == 0;
        feasibility.searches += 3;
        let bound = (draft.budget - draft.delta).min(nearby);
        draft.route(from, to, bound, |exposure, u, v| !exposure.of(u, v).iter().any(is_shunned))
    }
}

#[cfg(test)]
mod tests {
    use crate::model::Risk;
    use crate::search::auto::moves::on_paper::best_change;
    use crate::search::moves::Move;
    use crate::testing::tiny_problem;

    #[test]
    fn takes_the_cheapest_way_that_leaves_the_duct() {
        let links = [(0, 1, 1.0), (0, 2, 1.0), (1, 2, 1.0), (0, 3, 2.0), (3, 4, 2.0), (1, 4, 2.0)];
        let mut problem = tiny_problem(5, &[0, 1], &links, 1);
        problem.p_min = Some(0.5);
        problem.service.risks.push(Risk { failure: 0.1, links: vec![(0, 1), (1, 2)], ..Default::default() });
        assert_eq!(best_change(Move::AvoidRisk, &problem, &[(0, 1)]), (6.0 - 1.0, vec![(0, 3), (1, 4), (3, 4)]));
    }
}
