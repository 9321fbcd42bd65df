//! Which algorithm runs, and with which keys.

use std::sync::Arc;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use super::algorithms::Algorithm;
use super::interface::{Search, Setup};
use super::keys::{EffortUse, MoveChoice};
use super::moves::{Move, Transitions};
use crate::error::{Result, refuse};
use crate::model::Problem;
use crate::reliability::ReliabilityOptions;

const USUAL_EFFORT: f64 = 1.0;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default)]
#[command(next_help_heading = "Search")]
pub struct SearchSettings {
    /// The algorithm
    #[arg(long, default_value = "auto", value_name = "NAME")]
    pub algorithm: Algorithm,
    /// Paths in the candidate list (default 5 for grasp-vnd, 10 for grasp-tree)
    #[arg(short, long)]
    pub k: Option<usize>,
    /// The work in one iteration of auto or hierarchical, as a multiple of the usual
    #[arg(long, value_name = "X")]
    pub effort: Option<f64>,
    /// The moves of auto or grasp-vnd, separated by commas
    #[arg(long, value_delimiter = ',', value_name = "MOVE,...")]
    pub moves: Option<Vec<Move>>,
    /// How to pass between moves (default fixed for grasp-vnd, probabilistic for auto)
    #[arg(long)]
    pub transitions: Option<Transitions>,
}

impl SearchSettings {
    /// Each value by itself.
    pub fn validate_values(&self) -> Result<()> {
        if let Some(k) = self.k.filter(|k| !(1..=1000).contains(k)) {
            refuse!("k is {k}, but must be from 1 to 1000");
        }
        if let Some(effort) = self.effort.filter(|effort| !(1e-3..=1e4).contains(effort)) {
            refuse!("effort is {effort}, but must be from 0.001 to 10000");
        }
        Ok(())
    }

    fn validate_moves(&self) -> Result<()> {
        let Some(moves) = &self.moves else { return Ok(()) };
        if moves.is_empty() {
            refuse!("moves is empty");
        }
        let (name, choice_of) = (self.algorithm.name(), |algorithm: Algorithm| algorithm.profile().keys.moves);
        match (choice_of(self.algorithm), moves.iter().find(|kind| kind.is_from_paper())) {
            (MoveChoice::Any, _) | (MoveChoice::Annealing, None) => Ok(()),
            (MoveChoice::Annealing, Some(kind)) => {
                refuse!("move {} belongs to grasp-vnd; in {name}, reroute does its work", kind.name())
            }
            (MoveChoice::Refused, _) => {
                let others =
                    Algorithm::value_variants().iter().filter(|&&other| choice_of(other) != MoveChoice::Refused);
                let others: Vec<String> = others.map(|other| other.name()).collect();
                refuse!("{name} has no choice of moves; only {} do", others.join(" and "))
            }
        }
    }

    /// Refuses, by name, a problem that the algorithm does not take.
    pub fn check(&self, problem: &Problem) -> Result<()> {
        self.validate_values()?;
        self.validate_moves()?;
        problem.require_costs()?;
        self.algorithm.profile().scope.check(&self.algorithm.name(), problem)
    }

    /// The same settings without the keys that the algorithm ignores, and without those at their defaults. An
    /// algorithm is prepared from these alone, so settings that agree here give the same designs from the same seed.
    pub fn essential(&self) -> Self {
        let Self { algorithm, k, effort, ref moves, transitions } = *self;
        let keys = algorithm.profile().keys;
        let reads_effort = match keys.effort {
            EffortUse::Never => false,
            EffortUse::WithAnnealingMoves => moves.iter().flatten().any(|kind| !kind.is_from_paper()),
            EffortUse::Always => true,
        };
        Self {
            algorithm,
            k: k.filter(|&k| keys.k.is_some_and(|usual| k != usual)),
            effort: effort.filter(|&effort| reads_effort && effort != USUAL_EFFORT),
            moves: moves.clone().filter(|_| keys.moves != MoveChoice::Refused),
            transitions: transitions.filter(|&own| keys.transitions.is_some_and(|usual| own != usual)),
        }
    }

    /// The algorithm, ready to iterate on a problem that has passed `check`.
    pub fn prepare(&self, problem: Arc<Problem>, judged_by: &ReliabilityOptions) -> Box<dyn Search> {
        let Self { algorithm, k, effort, moves, transitions } = self.essential();
        let keys = algorithm.profile().keys;
        algorithm.start(Setup {
            problem,
            judged_by: *judged_by,
            k: k.or(keys.k).unwrap_or(1),
            effort: effort.unwrap_or(USUAL_EFFORT),
            moves,
            transitions: transitions.or(keys.transitions).unwrap_or(Transitions::Fixed),
        })
    }
}
