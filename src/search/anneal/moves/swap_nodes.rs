//! Two near nodes trade places. The design keeps its shape, and so its risk.

use super::near::{neighbour, partner};
use crate::search::anneal::draft::Draft;
use crate::seed::{Draw, Rng};

/// Nodes with more links than this stay where they are.
const MOST_LINKS: usize = 8;

pub fn swap_nodes(draft: &mut Draft, a: usize, rng: &mut Rng) -> Option<()> {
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
