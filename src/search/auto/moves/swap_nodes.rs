//! Two near nodes trade places. The design keeps its shape, and so its risk.

use super::interface::AnnealingMove;
use super::near::{neighbour, partner};
use crate::search::auto::draft::Draft;
use crate::search::auto::move_tables::SearchSpace;
use crate::search::moves::annealing::SwapNodes;
use crate::search::parts::Feasibility;
use crate::seed::{Draw, Rng};

/// Nodes with more links than this stay where they are.
const MOST_LINKS: usize = 8;

impl AnnealingMove for SwapNodes {
    fn share(_: SearchSpace, _: bool) -> Option<f64> {
        Some(0.7)
    }

    fn propose(draft: &mut Draft, _: &mut Feasibility, a: usize, rng: &mut Rng) -> Option<()> {
        let b = if rng.chance(0.6) { neighbour(draft, a, rng) } else { partner(draft, a, rng) }?;
        let (mut moving, mut count, mut delta) = ([(0, 0, 0); 2 * MOST_LINKS], 0, 0.0);
        for (from, to) in [(a, b), (b, a)] {
            for &end in draft.links.neighbours(from).iter().filter(|&&end| end != to && !draft.links.has(to, end)) {
                *moving.get_mut(count)? = (end, from, to);
                count += 1;
                delta += draft.graph.cost(end, to) - draft.graph.cost(end, from);
            }
        }
        if delta > draft.budget {
            return None;
        }
        moving[..count].iter().try_for_each(|&(end, from, to)| {
            draft.unlink(end, from);
            draft.link(end, to)
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::search::auto::moves::on_paper::{best_change, manhattan};
    use crate::search::moves::Move;

    #[test]
    fn returns_two_nodes_to_their_own_sides() {
        // Two rows of three. The ring takes each middle node in the wrong row, so four links cost 2 and not 1.
        let problem = manhattan(&[(0, 0), (1, 0), (2, 0), (2, 1), (1, 1), (0, 1)], 6, 2);
        let best = best_change(Move::SwapNodes, &problem, &[(0, 4), (2, 4), (2, 3), (1, 3), (1, 5), (0, 5)]);
        assert_eq!(best, (-4.0, vec![(0, 1), (0, 5), (1, 2), (2, 3), (3, 4), (4, 5)]));
    }
}
