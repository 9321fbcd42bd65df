//! GRASP/VND (Laborde, Robledo, Romero and Viera, 2021). It minimises cost alone.

use super::anneal::{self, Schedule};
use super::stored_paths::{CandidateList, KeyPath, KeyTree, SwapKeyPath, Workers, construct};
use super::{Found, Move, MoveRecord, Searcher, Transitions};
use crate::control::Control;
use crate::error::Result;
use crate::graph::Adjacency;
use crate::seed::{Draw, Rng};

const PAPER_MOVES: [Move; 3] = [Move::SwapKeyPath, Move::KeyPath, Move::KeyTree];

pub fn iterate(searcher: &Searcher, rng: &mut Rng, control: &Control) -> Result<Found> {
    let (graph, settings) = (&searcher.graph, &searcher.settings);
    let moves = settings.moves.as_deref().unwrap_or(&PAPER_MOVES);
    let transitions = settings.transitions.unwrap_or(Transitions::Fixed);
    let mut workers = Workers::new(graph, searcher.pairs(), control);
    let mut routes = construct(workers.first(), CandidateList::Shortest(settings.k.unwrap_or(5)), rng, control)?;
    let construction_cost = graph.design_cost(&routes.design);

    let mut records: Vec<MoveRecord> =
        PAPER_MOVES.into_iter().filter(|kind| moves.contains(kind)).map(MoveRecord::new).collect();
    // Only this move keeps the stored paths up to date, so it runs first and once.
    let swaps = usize::from(moves.contains(&Move::SwapKeyPath));
    if swaps == 1 {
        workers.descend(SwapKeyPath(&mut routes), rng, &mut records[0]);
    }
    descend(&mut routes.design, &mut records[swaps..], transitions, &mut workers, rng);
    debug_assert!(
        (construction_cost - records.iter().map(|record| record.gain).sum::<f64>()) * (1.0 + 1e-9)
            >= graph.design_cost(&routes.design)
    );

    let mut design = routes.design.design();
    let further: Vec<Move> = moves.iter().copied().filter(|kind| !kind.is_from_paper()).collect();
    if !further.is_empty() {
        let schedule = Schedule::descent(searcher, control);
        let (improved, more) = anneal::improve(searcher, &design, Some(&further), transitions, schedule, rng);
        design = improved;
        records.extend(more);
    }
    Ok(Found { design, construction_cost, moves: records })
}

/// Runs each neighbourhood to its local optimum until none improves.
fn descend(
    design: &mut Adjacency,
    records: &mut [MoveRecord],
    transitions: Transitions,
    workers: &mut Workers,
    rng: &mut Rng,
) {
    let mut untried: Vec<usize> = (0..records.len()).collect();
    while !untried.is_empty() {
        let success_rate =
            |&place: &usize| (1 + records[place].improvements) as f64 / (2 + records[place].tries) as f64;
        let place = untried.remove(match transitions {
            Transitions::Fixed => 0,
            Transitions::Probabilistic => rng.roulette(&untried.iter().map(success_rate).collect::<Vec<f64>>()),
        });
        let improved = match records[place].kind {
            Move::KeyPath => workers.descend(KeyPath::new(design), rng, &mut records[place]),
            _ => workers.descend(KeyTree::new(design), rng, &mut records[place]),
        };
        if improved {
            untried = (0..records.len()).filter(|&other| other != place).collect();
        }
    }
}
