//! Reinforcement of a large existing network, as a covering problem on what its links do not yet give.

mod cover;
mod cut_tree;
mod cuts;
mod fans;
mod far_links;
mod ground;
mod joining;
mod joints;
mod offers;
mod second_paths;
#[cfg(test)]
mod tests;

use cuts::Cuts;
use ground::{Addition, Ground};
use petgraph::unionfind::UnionFind;
use second_paths::Round;

use super::allowance::Allowance;
use crate::graph::Candidates;
use crate::model::{Problem, Requirements};
use crate::search::interface::Found;
use crate::seed::Rng;

/// With fewer existing links, the annealing does as well.
const LEAST_EXISTING: usize = 100;
/// Passes of the local search over a covering problem that is solved once.
const PASSES: f64 = 8.0;
const TREE_ROUNDS: f64 = 4.0;
const CUT_ROUNDS: f64 = 12.0;
const IDLE_ROUNDS: u64 = 8;
/// The share of the time for a design that only starts the annealing.
const START_SHARE: f64 = 0.7;

pub struct Reinforced {
    /// It has the required paths, and holds the existing links but for dead ends.
    pub found: Found,
    /// Whether the covering problem was the whole problem, so that the annealing has nothing to add.
    pub is_final: bool,
}

/// For a problem without a threshold. `None` unless a large existing network joins most terminals, and their levels
/// say what they need. Also `None` if it is cancelled before its first design.
///
/// A round takes O(m log n) for two paths, and O(r² m log² n) at worst for r paths. It runs up to 4 × `effort`
/// rounds on the cut tree, and up to 12 × `effort` on the cuts that flows find.
pub fn reinforce(problem: &Problem, graph: &Candidates, rng: &mut Rng, allowance: Allowance) -> Option<Reinforced> {
    let existing = problem.network.listed().iter().filter(|link| link.existing).count();
    let has_levels = matches!(problem.requirements, Requirements::Levels(_));
    if existing < LEAST_EXISTING || !has_levels || problem.is_ring() || problem.max_hops.is_some() {
        return None;
    }
    Some(Ground::new(problem, graph)).filter(is_mostly_joined).and_then(|own| search(problem, &own, rng, allowance))
}

fn is_mostly_joined(ground: &Ground) -> bool {
    let mut pieces = UnionFind::new(ground.levels.len());
    ground.existing.links().for_each(|(u, v)| _ = pieces.union(u, v));
    let mut own: Vec<usize> = ground.graph.terminals.iter().map(|&v| pieces.find_mut(v)).collect();
    own.sort_unstable();
    own.dedup();
    2 * own.len() <= ground.graph.terminals.len()
}

fn search(problem: &Problem, ground: &Ground, rng: &mut Rng, allowance: Allowance) -> Option<Reinforced> {
    let (joining, highest) = (joining::join(ground)?, ground.levels.iter().copied().max()?);
    let is_covering = highest <= 2 && joining.links.is_empty();
    let has_spare_nodes = (0..ground.levels.len()).any(|v| ground.graph.is_spare(&ground.existing, v));
    let is_final = is_covering && !has_spare_nodes;
    let control = &allowance.control.share(if is_final { 1.0 } else { START_SHARE });
    let (mut design, mut first_cost) = (joining.clone(), joining.cost);
    if highest == 2 {
        let control = &control.share(if is_covering { 1.0 } else { 0.4 });
        (design, first_cost) = on_cut_tree(ground, &joining, rng, Allowance { control, ..allowance })?;
    } else if highest > 2 {
        // Two paths are only a start, so their cost is no milestone.
        let control = &control.share(0.15).recording(None);
        (design, _) = on_cut_tree(ground, &joining, rng, Allowance { effort: 0.1, control })?;
    }
    if highest > 1 && !is_covering {
        let mut cuts = Cuts::new(ground);
        if highest > 2 {
            design = fans::completed(ground, &design.links, &mut cuts, rng, &control.without_deadline())?;
            first_cost = design.cost;
        }
        design = on_cuts(ground, design, cuts, rng, Allowance { control, ..allowance });
    }
    Some(Reinforced { found: Found::new(problem, ground.design(&design.links), first_cost), is_final })
}

/// Gives two paths to all that need two or more. Also returns the cost of the first design.
fn on_cut_tree(ground: &Ground, joining: &Addition, rng: &mut Rng, allowance: Allowance) -> Option<(Addition, f64)> {
    let control = allowance.control;
    let first = Round { joining, present: joining, continues: false, passes: allowance.rounds(PASSES) };
    let mut best = match first.run(ground, rng, control) {
        Some(covered) => covered,
        None => {
            // Some joint can be passed only by a link that the lists leave out. A flow finds one.
            let present =
                fans::completed(ground, &joining.links, &mut Cuts::default(), rng, &control.without_deadline())?;
            let Some(covered) = Round { present: &present, ..first }.run(ground, rng, control) else {
                return Some((present.clone(), present.cost));
            };
            covered
        }
    };
    let (first_cost, mut last_gain) = (best.first_cost, 0);
    for round in 1..if best.is_settled { 1 } else { allowance.rounds(TREE_ROUNDS) } {
        control.reached(best.design.cost);
        if best.design.cost == 0.0 || round > last_gain + IDLE_ROUNDS || control.should_stop() {
            break;
        }
        let joining = &joining::random_joining(ground, &best.design, rng);
        let next = Round { joining, present: &best.design, continues: true, ..first }.run(ground, rng, control);
        if let Some(next) = next.filter(|next| next.design.cost <= best.design.cost) {
            last_gain = if next.design.cost < best.design.cost { round } else { last_gain };
            best = next;
        }
    }
    Some((best.design, first_cost))
}

/// Covers the known cuts, and completes that design by flows, which find further cuts. `best` has all paths.
fn on_cuts(ground: &Ground, mut best: Addition, mut cuts: Cuts, rng: &mut Rng, allowance: Allowance) -> Addition {
    let (control, mut last_gain) = (allowance.control, 0);
    let mut last = best.links.clone();
    for round in 0..allowance.rounds(CUT_ROUNDS) {
        control.reached(best.cost);
        if best.cost == 0.0 || round > last_gain + 4 * IDLE_ROUNDS || control.should_stop() {
            break;
        }
        // The first round finds the cuts of the existing network itself.
        let start = if round == 0 { Vec::new() } else { cuts.covered(ground, &last, 1, rng, &control.share(0.5)) };
        let Some(next) = fans::completed(ground, &start, &mut cuts, rng, control) else { break };
        last.clone_from(&next.links);
        if next.cost < best.cost {
            (best, last_gain) = (next, round);
        }
    }
    best
}
