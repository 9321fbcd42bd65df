//! GRASP/VND (Laborde, Robledo, Romero and Viera, 2021). It minimises cost alone.

use std::sync::Arc;

use super::first_design::construction_control;
use super::stored_paths::{CandidateList, KeyPath, KeyTree, PairTable, SwapKeyPath, Workers, construct};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{Adjacency, CostRows};
use crate::model::Problem;
use crate::search::features::{Feature, Scope};
use crate::search::interface::{Found, Profile, Search, Setup, Threshold};
use crate::search::keys::{Keys, MoveChoice};
use crate::search::moves::{Move, MoveRecord, Transitions};
use crate::seed::{Draw, Rng, Seed};

/// Runs one neighbourhood to its local optimum, and returns whether that improved the design.
type Descent = fn(&mut Workers, &mut Adjacency, &mut Rng, &mut MoveRecord) -> bool;

/// The moves that alternate, once `swap-key-path` is done.
const ALTERNATING: [(Move, Descent); 2] = [
    (Move::KeyPath, |workers, design, rng, record| workers.descend(KeyPath::new(design), rng, record)),
    (Move::KeyTree, |workers, design, rng, record| workers.descend(KeyTree::new(design), rng, record)),
];

/// The construction takes O(p k n³) at worst. A scan of the neighbours takes O(p n³) for `swap-key-path` and O(n³)
/// for the other two moves, and there is one scan for each improvement.
#[derive(Debug)]
pub struct GraspVnd {
    problem: Arc<Problem>,
    pub costs: CostRows,
    pairs: PairTable,
    k: usize,
    moves: Vec<Move>,
    transitions: Transitions,
}

impl Search for GraspVnd {
    fn profile() -> Profile {
        Profile {
            scope: Scope::taking(&[Feature::FreePairs]),
            keys: Keys { k: Some(5), moves: MoveChoice::Any, transitions: Some(Transitions::Fixed), ..Keys::NONE },
            threshold: Threshold::FiltersByRvrEstimate,
            iterations: 100,
            is_exact: false,
        }
    }

    fn new(Setup { problem, k, moves, transitions, .. }: Setup) -> Self {
        let (costs, pairs) = (CostRows::new(&problem.network), PairTable::new(&problem));
        Self { problem, costs, pairs, k, moves: moves.unwrap_or_else(|| Move::FROM_PAPER.to_vec()), transitions }
    }

    fn iterate(&self, seed: Seed, control: &Control, _: bool) -> Result<Found> {
        self.construct_and_descend(&mut seed.rng(), control)
    }
}

impl GraspVnd {
    pub fn construct_and_descend(&self, rng: &mut Rng, control: &Control) -> Result<Found> {
        let graph = &self.costs.graph;
        construction_control(control)?;
        let mut workers = Workers::new(&self.costs, &self.pairs, control);
        let mut routes = construct(workers.first(), CandidateList::Shortest(self.k), rng, control)?;
        let construction_cost = graph.design_cost(&routes.design);
        control.reached(construction_cost);
        let mut moves = Vec::new();
        // Only this move keeps the stored paths up to date, so it runs first and once.
        if self.moves.contains(&Move::SwapKeyPath) {
            moves.push(MoveRecord::new(Move::SwapKeyPath));
            workers.descend(SwapKeyPath(&mut routes), rng, &mut moves[0]);
        }
        control.reached(graph.design_cost(&routes.design));
        moves.extend(self.alternate(&mut routes.design, &mut workers, rng));
        debug_assert!(
            construction_cost * (1.0 + 1e-9) - moves.iter().map(|record| record.gain).sum::<f64>()
                >= graph.design_cost(&routes.design)
        );
        Ok(Found { moves, ..Found::new(&self.problem, routes.design.design(), construction_cost) })
    }

    /// Runs each neighbourhood to its local optimum until none improves.
    fn alternate(&self, design: &mut Adjacency, workers: &mut Workers, rng: &mut Rng) -> Vec<MoveRecord> {
        let chosen = ALTERNATING.into_iter().filter(|(kind, _)| self.moves.contains(kind));
        let (mut records, descents): (Vec<MoveRecord>, Vec<Descent>) =
            chosen.map(|(kind, descent)| (MoveRecord::new(kind), descent)).unzip();
        let mut untried: Vec<usize> = (0..records.len()).collect();
        while !untried.is_empty() {
            let success_rate =
                |&place: &usize| (1 + records[place].improvements) as f64 / (2 + records[place].tries) as f64;
            let place = untried.remove(match self.transitions {
                Transitions::Fixed => 0,
                Transitions::Probabilistic => rng.roulette(&untried.iter().map(success_rate).collect::<Vec<f64>>()),
            });
            if descents[place](workers, design, rng, &mut records[place]) {
                untried = (0..records.len()).filter(|&other| other != place).collect();
            }
        }
        records
    }
}
