//! Link exchanges along an alternating walk, which drops and adds links by turns (Lin and Kernighan, 1973).
//!
//! The inner nodes keep their degrees. One step adds or drops a link, two move one end of a link, and
//! closed walks of four and six steps are 2-opt and 3-opt.

use super::near::{neighbour, old_neighbour, partner};
use crate::search::auto::draft::Draft;
use crate::seed::{Draw, Rng};

const MOST_STEPS: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Start {
    Adding,
    Dropping,
}

#[inline]
pub fn exchange(
    draft: &mut Draft,
    origin: usize,
    start: Start,
    steps: usize,
    closed: bool,
    rng: &mut Rng,
) -> Option<()> {
    if start == Start::Dropping && !closed && draft.links.degree(origin) <= draft.tables.least_degree[origin] {
        return None;
    }
    if draft.tables.is_metric {
        return direct_exchange(draft, origin, start, steps, closed, rng);
    }
    let mut node = origin;
    for step in 0..steps {
        let is_last = step + 1 == steps;
        if (step % 2 == 0) == (start == Start::Dropping) {
            let next = old_neighbour(draft, node, rng)?;
            node = if rng.chance(0.2) {
                draft.unlink(node, next);
                next
            } else {
                draft.cut(node, next)
            };
        } else {
            let other = if closed && is_last { origin } else { partner(draft, node, rng)? };
            let refund = if is_last {
                0.0
            } else {
                draft.links.neighbours(other).iter().map(|&next| draft.graph.cost(other, next)).fold(0.0, f64::max)
            };
            draft.connect(node, other, refund, rng)?;
            node = other;
        }
    }
    Some(())
}

/// The same on direct links alone. Nearly all walks are too dear, so it is priced before it is made.
#[inline]
fn direct_exchange(
    draft: &mut Draft,
    origin: usize,
    start: Start,
    steps: usize,
    closed: bool,
    rng: &mut Rng,
) -> Option<()> {
    let drops = |step: usize| step.is_multiple_of(2) == (start == Start::Dropping);
    let (mut walk, mut delta) = ([origin; MOST_STEPS + 1], 0.0);
    for step in 0..steps {
        let node = walk[step];
        let next = match drops(step) {
            true => neighbour(draft, node, rng)?,
            false if closed && step + 1 == steps => origin,
            false => partner(draft, node, rng)?,
        };
        walk[step + 1] = next;
        delta += if drops(step) { -draft.graph.cost(node, next) } else { draft.graph.cost(node, next) };
        // As in Lin and Kernighan's rule, the walk must stay close to paying for itself.
        if delta > draft.budget && (drops(step) || step + 1 == steps) {
            return None;
        }
    }
    walk[..=steps].windows(2).enumerate().try_for_each(|(step, ends)| match drops(step) {
        true => draft.links.has(ends[0], ends[1]).then(|| draft.unlink(ends[0], ends[1])),
        false => draft.link(ends[0], ends[1]),
    })
}
