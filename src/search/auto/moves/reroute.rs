//! Ruin and recreate: drop a few key-paths near a node, and buy back the paths that are then missing by
//! flow augmentation. It is slow, but works where near neighbours have no links or many paths are needed.

use super::interface::AnnealingMove;
use super::near::neighbour;
use crate::model::{Pair, pair};
use crate::search::auto::draft::Draft;
use crate::search::auto::local_paths::LocalPaths;
use crate::search::auto::move_tables::SearchSpace;
use crate::search::moves::annealing::Reroute;
use crate::search::parts::{Feasibility, Prices};
use crate::seed::{Draw, Rng};

const NOISE: f64 = 0.3;

impl AnnealingMove for Reroute {
    fn share(space: SearchSpace, is_asked_for: bool) -> Option<f64> {
        let SearchSpace { problem, tables, .. } = space;
        // Among plain rings and chords, it takes a third of the time and gains next to nothing.
        let needs_flows = !tables.is_metric || tables.least_degree.iter().any(|&degree| degree > 2);
        let is_affordable = LocalPaths::of(space).is_none();
        (!problem.is_ring() && problem.max_hops.is_none() && (needs_flows && is_affordable || is_asked_for))
            .then_some(1.0)
    }

    fn propose(draft: &mut Draft, feasibility: &mut Feasibility, mut node: usize, rng: &mut Rng) -> Option<()> {
        let mut forbidden: Vec<Pair> = Vec::new();
        for _ in 0..1 + rng.below(3) {
            let Some(next) = neighbour(draft, node, rng) else { break };
            if forbidden.is_empty() || rng.chance(0.3) {
                forbidden.push(pair(node, next));
            }
            let far = draft.cut(node, next);
            let near = draft.prune(node, usize::MAX);
            node = if rng.chance(0.5) { near } else { neighbour(draft, far, rng).unwrap_or(near) };
        }
        restore(draft, feasibility, Prices { forbidden: &forbidden, ..Prices::noisy(NOISE, rng) })
    }
}

fn restore(draft: &mut Draft, feasibility: &mut Feasibility, prices: Prices) -> Option<()> {
    while let Some(demand) = feasibility.violation(&draft.links) {
        (!feasibility.control.should_stop()).then_some(())?;
        feasibility.searches += 16;
        let flow = &mut feasibility.flow;
        flow.reset(demand.u, demand.v);
        for _ in flow.grow(&draft.links, demand.paths)..demand.paths {
            let bound = (draft.budget - draft.delta) * (1.0 + prices.noise);
            let bought = flow.buy_path(&draft.links, draft.graph, bound, |u, v, cost| prices.of(u, v, cost));
            draft.count_routed(4 * flow.explored());
            for (u, v) in bought? {
                draft.link(u, v);
            }
        }
    }
    feasibility.searches += 1;
    Some(())
}

#[cfg(test)]
mod tests {
    use crate::search::auto::moves::on_paper::best_change;
    use crate::search::moves::Move;
    use crate::testing::tiny_problem;

    #[test]
    fn buys_a_second_path_through_other_steiner_nodes() {
        let links = [(0, 1, 1.0), (0, 2, 5.0), (1, 2, 5.0), (0, 3, 1.0), (3, 4, 1.0), (1, 4, 1.0)];
        let best = best_change(Move::Reroute, &tiny_problem(5, &[0, 1], &links, 2), &[(0, 1), (0, 2), (1, 2)]);
        assert_eq!(best, (3.0 - 10.0, vec![(0, 1), (0, 3), (1, 4), (3, 4)]));
    }
}
