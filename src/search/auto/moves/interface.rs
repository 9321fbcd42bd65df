//! What a move is, and how the annealer calls one.

use clap::ValueEnum;

use crate::search::auto::draft::Draft;
use crate::search::auto::move_tables::SearchSpace;
use crate::search::moves::{Move, with_annealing_move};
use crate::search::parts::Feasibility;
use crate::seed::Rng;

pub trait AnnealingMove {
    /// Its usual share of the work, or `None` where it has no use. `is_asked_for` says that the user listed it.
    fn share(space: SearchSpace, is_asked_for: bool) -> Option<f64>;

    /// Makes a random pending change that starts at a node of the design, or gives up. The change need not be
    /// feasible. A move should give up as soon as it knows that the price will exceed the draft's budget.
    fn propose(draft: &mut Draft, feasibility: &mut Feasibility, node: usize, rng: &mut Rng) -> Option<()>;
}

/// The moves that apply to a problem, each with its usual share of the work.
pub fn shares(space: SearchSpace, chosen: Option<&[Move]>) -> Vec<(Move, f64)> {
    let share = |kind: Move| with_annealing_move!(kind, M => M::share(space, chosen.is_some())).flatten();
    let allowed = Move::value_variants().iter().filter(|kind| chosen.is_none_or(|chosen| chosen.contains(kind)));
    allowed.filter_map(|&kind| Some((kind, share(kind)?))).collect()
}

/// What one random change of this kind would add to the cost. Whatever it returns, the caller must then commit or
/// undo the draft's pending change.
#[inline]
pub fn price(kind: Move, draft: &mut Draft, feasibility: &mut Feasibility, rng: &mut Rng) -> Option<f64> {
    let node = draft.random_node(rng)?;
    with_annealing_move!(kind, M => M::propose(draft, feasibility, node, rng)).flatten()?;
    draft.tidy();
    Some(draft.delta)
}
