//! The moves. Each makes one random change to the draft, or gives up. The annealer judges it.

mod link_exchange;
mod near;
mod relocate;
mod reroute;
mod steiner;
mod swap_nodes;

use link_exchange::{Start, exchange};
pub use reroute::join_terminals;

use super::draft::Draft;
use crate::search::feasibility::Feasibility;
use crate::search::{Move, Searcher};
use crate::seed::{Draw, Rng};

/// The moves that apply to a problem, each with its usual share of the work.
pub fn shares(searcher: &Searcher, chosen: Option<&[Move]>) -> Vec<(Move, f64)> {
    let (problem, land) = (&*searcher.problem, searcher.landscape());
    let has_steiner = searcher.graph.terminals.len() < problem.node_count();
    let (meshed, steiner) = (f64::from(u8::from(!problem.is_ring())), f64::from(u8::from(has_steiner)));
    let needs_flows = !land.is_metric || land.least_degree.iter().any(|&degree| degree > 2);
    // Among plain rings and chords, it takes a third of the time and gains next to nothing.
    let rerouting = f64::from(u8::from(problem.max_hops.is_none() && (needs_flows || chosen.is_some())));
    let all = [
        (Move::AddLink, 0.5 * meshed),
        (Move::DropLink, 0.3 * meshed),
        (Move::MoveEnd, 2.0 * meshed),
        (Move::TwoOpt, 2.0),
        (Move::ThreeOpt, 2.0),
        (Move::LinkChain, 4.0 * meshed),
        (Move::Relocate, 2.0),
        (Move::SwapNodes, 0.7),
        (Move::InsertSteiner, 1.0 * steiner),
        (Move::ReplaceSteiner, 0.3 * steiner),
        (Move::RemoveSteiner, 0.2 * steiner),
        (Move::Reroute, meshed * rerouting),
        (Move::Upgrade, f64::from(u8::from(problem.upgrade_factor.is_some()))),
    ];
    all.into_iter().filter(|(kind, share)| *share > 0.0 && chosen.is_none_or(|chosen| chosen.contains(kind))).collect()
}

#[inline]
pub fn propose(kind: Move, draft: &mut Draft, feasibility: &mut Feasibility, rng: &mut Rng) -> Option<()> {
    let node = draft.random_node(rng)?;
    match kind {
        Move::AddLink => exchange(draft, node, Start::Adding, 1, false, rng),
        Move::DropLink => exchange(draft, node, Start::Dropping, 1, false, rng),
        Move::MoveEnd => exchange(draft, node, Start::Dropping, 2, false, rng),
        Move::TwoOpt => exchange(draft, node, Start::Dropping, 4, true, rng),
        Move::ThreeOpt => exchange(draft, node, Start::Dropping, if rng.chance(0.75) { 6 } else { 8 }, true, rng),
        Move::LinkChain => link_exchange::chain(draft, node, rng),
        Move::Relocate => relocate::relocate(draft, node, rng),
        Move::SwapNodes => swap_nodes::swap_nodes(draft, node, rng),
        Move::InsertSteiner => steiner::insert(draft, node, rng),
        Move::ReplaceSteiner => steiner::replace(draft, node, rng),
        Move::RemoveSteiner => steiner::remove(draft, node, rng),
        Move::Reroute => reroute::reroute(draft, feasibility, node, rng),
        Move::Upgrade => near::neighbour(draft, node, rng).map(|other| draft.flip_upgrade(node, other)),
        Move::SwapKeyPath | Move::KeyPath | Move::KeyTree => None,
    }
}
