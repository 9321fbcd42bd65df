//! What an algorithm is: what it says of itself, what it is given, and what it returns.

use std::fmt::Debug;
use std::sync::Arc;

use super::features::Scope;
use super::keys::Keys;
use super::moves::{Move, MoveRecord, Transitions};
use crate::control::Control;
use crate::error::Result;
use crate::model::{Design, Problem};
use crate::reliability::{Estimate, ReliabilityOptions};
use crate::seed::Seed;

/// An algorithm, prepared for one problem. It owns what its iterations share, and these may run at the same time.
pub trait Search: Debug + Send + Sync {
    fn profile() -> Profile
    where
        Self: Sized;

    /// The problem is within the profile's scope.
    fn new(setup: Setup) -> Self
    where
        Self: Sized;

    /// With `fill_time`, an algorithm whose effort can vary spends the time up to the control's deadline.
    fn iterate(&self, seed: Seed, control: &Control, fill_time: bool) -> Result<Found>;

    /// Whether one iteration keeps all threads busy, so that nothing is gained by running several at once.
    fn fills_threads(&self) -> bool {
        false
    }
}

/// All that the rest of the program knows about an algorithm.
#[derive(Debug, Clone, Copy)]
pub struct Profile {
    pub scope: Scope,
    pub keys: Keys,
    pub threshold: Threshold,
    /// How many iterations run where the user does not say.
    pub iterations: usize,
    /// An exact method runs once, and brings its own lower bound.
    pub is_exact: bool,
}

/// What the reliability threshold does to an algorithm.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Threshold {
    Steers,
    Filters,
    /// As `Filters`, but RVR's point estimate counts without a confidence bound, as in Laborde et al.
    FiltersByRvrEstimate,
}

/// A problem, with the value of each key. A key that the profile does not list never has the user's value.
#[derive(Debug, Clone)]
pub struct Setup {
    pub problem: Arc<Problem>,
    /// How the result will be judged, which decides the margin that a search must keep.
    pub judged_by: ReliabilityOptions,
    pub k: usize,
    pub effort: f64,
    /// `None` leaves the choice to the algorithm.
    pub moves: Option<Vec<Move>>,
    pub transitions: Transitions,
}

/// The result of one iteration. It has the required paths, but may miss the reliability threshold.
#[derive(Debug, Clone, PartialEq)]
pub struct Found {
    pub design: Design,
    pub construction_cost: f64,
    pub moves: Vec<MoveRecord>,
    pub lower_bound: Option<f64>,
    pub optimal: bool,
    /// A design with its exact reliability, which then need not be worked out again, or with a sample that confirms it
    /// by a wide margin.
    pub judged: Option<(Design, Estimate)>,
}

impl Found {
    /// `construction_cost` is that of the first design's links and Steiner nodes.
    pub fn new(problem: &Problem, design: Design, construction_cost: f64) -> Self {
        let construction_cost = construction_cost + problem.terminal_cost();
        Self { design, construction_cost, moves: Vec::new(), lower_bound: None, optimal: false, judged: None }
    }

    /// A first design, which no search has improved.
    pub fn constructed(problem: &Problem, design: Design) -> Self {
        let cost = problem.cost(&design) - problem.terminal_cost();
        Self::new(problem, design, cost)
    }

    /// Each move keeps one record.
    pub fn add_moves(&mut self, records: &[MoveRecord]) {
        for record in records {
            match self.moves.iter_mut().find(|own| own.kind == record.kind) {
                Some(own) => own.add(record),
                None => self.moves.push(*record),
            }
        }
    }
}
