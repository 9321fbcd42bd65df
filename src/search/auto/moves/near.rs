//! Random choices of nodes, biased to the near ones.

use crate::search::auto::draft::Draft;
use crate::seed::{Draw, Rng};

#[inline]
pub fn neighbour(draft: &Draft, node: usize, rng: &mut Rng) -> Option<usize> {
    rng.pick(draft.links.neighbours(node))
}

/// A neighbour whose link the pending change did not add.
#[inline]
pub fn old_neighbour(draft: &Draft, node: usize, rng: &mut Rng) -> Option<usize> {
    let neighbours = draft.links.neighbours(node);
    // A link that has just been added stands last.
    let is_fresh = draft.edits.last().is_some_and(|edit| edit.added && (edit.u == node || edit.v == node));
    rng.pick(&neighbours[..neighbours.len() - usize::from(is_fresh)])
}

/// Early places are far likelier than late ones.
#[inline]
fn skewed(list: &[usize], rng: &mut Rng) -> Option<usize> {
    let bits = rng.bits();
    // The product of two uniform fractions and one from a half to 1, in 16 bits each.
    let share = ((bits & 0xffff) * ((bits >> 16) & 0xffff) * (0x8000 + (bits >> 49))) >> 32;
    list.get((share as usize * list.len().max(8)) >> 16).copied().or_else(|| rng.pick(list))
}

/// A node of the design that is near `node`, and not linked to it.
#[inline]
pub fn partner(draft: &Draft, node: usize, rng: &mut Rng) -> Option<usize> {
    for _ in 0..4 {
        let near = skewed(&draft.tables.near_terminals[node], rng).unwrap_or(node);
        // Steps along the design reach its Steiner nodes, and the far ends of long links.
        let other = match rng.below(64) {
            0 => rng.pick(&draft.members),
            1..8 => neighbour(draft, near, rng),
            8..14 => neighbour(draft, node, rng).and_then(|next| neighbour(draft, next, rng)),
            14..20 if !draft.tables.is_metric => {
                skewed(&draft.tables.near_steiner[node], rng).filter(|&other| !draft.is_spare(other))
            }
            _ => Some(near),
        };
        if let Some(other) =
            other.filter(|&other| other != node && !draft.links.has(node, other) && !draft.was_dropped(node, other))
        {
            return Some(other);
        }
    }
    None
}

#[inline]
pub fn spare_steiner(draft: &Draft, node: usize, rng: &mut Rng) -> Option<usize> {
    skewed(&draft.tables.near_steiner[node], rng).filter(|&other| draft.is_spare(other))
}
