//! 3-opt (Lin, 1965), and now and then 4-opt: three or four links trade ends, and all degrees stay.

use super::alternating_walk::{Start, exchange};
use super::interface::AnnealingMove;
use crate::search::auto::draft::Draft;
use crate::search::auto::move_tables::SearchSpace;
use crate::search::moves::annealing::ThreeOpt;
use crate::search::parts::Feasibility;
use crate::seed::{Draw, Rng};

impl AnnealingMove for ThreeOpt {
    fn share(_: SearchSpace, _: bool) -> Option<f64> {
        Some(2.0)
    }

    #[inline]
    fn propose(draft: &mut Draft, _: &mut Feasibility, node: usize, rng: &mut Rng) -> Option<()> {
        exchange(draft, node, Start::Dropping, if rng.chance(0.75) { 6 } else { 8 }, true, rng)
    }
}

#[cfg(test)]
mod tests {
    use crate::search::auto::moves::on_paper::best_change;
    use crate::search::moves::Move;
    use crate::testing::tiny_problem;

    #[test]
    fn replaces_three_links_where_no_two_would_do() {
        // A hexagon whose sides cost 10 and 1 by turns, and whose long diagonals cost 2.
        let sides = (0..6).map(|v| (v, (v + 1) % 6, if v % 2 == 0 { 10.0 } else { 1.0 }));
        let links: Vec<_> = sides.chain((0..3).map(|v| (v, v + 3, 2.0))).collect();
        let (problem, ring) =
            (tiny_problem(6, &[0, 1, 2, 3, 4, 5], &links, 2), [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (0, 5)]);
        let best = best_change(Move::ThreeOpt, &problem, &ring);
        assert_eq!(best, (3.0 * (2.0 - 10.0), vec![(0, 3), (0, 5), (1, 2), (1, 4), (2, 5), (3, 4)]));
    }
}
