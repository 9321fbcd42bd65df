//! Which algorithm runs, with which moves, and what each move achieved.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use crate::error::{Result, refuse};
use crate::model::{Disjoint, Problem, Requirements};

/// A way to design a network.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Algorithm {
    /// Our own search, for every problem. It is steered by the reliability threshold
    #[default]
    Auto,
    /// Laborde, Robledo, Romero and Viera: GRASP with a variable neighbourhood descent
    GraspVnd,
    /// Cancela, Robledo and Rubino: GRASP that replaces key-paths by trees
    GraspTree,
    /// Balakrishnan et al.: tabu search on the backbone and on the access trees
    Hierarchical,
    /// Lee and Rhee: a ring of terminals, then Steiner nodes
    RingBasic,
    /// Lee and Rhee: a first ring through all kinds of node
    #[serde(rename = "ring-modified-1")]
    #[value(name = "ring-modified-1")]
    RingModified1,
    /// Lee and Rhee: also shortest routes between terminals
    #[serde(rename = "ring-modified-2")]
    #[value(name = "ring-modified-2")]
    RingModified2,
    /// A proven optimum, by cut generation or the layered model (needs the `highs` feature)
    Exact,
    /// A proven optimum under a hop limit, by Benders decomposition (needs the `highs` feature)
    Benders,
}

/// A neighbourhood of the local search.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[expect(clippy::enum_variant_names, reason = "`move-end` is the name that users type")]
pub enum Move {
    // Journals store the position in this list, so new moves go last.
    SwapKeyPath,
    KeyPath,
    KeyTree,
    AddLink,
    DropLink,
    MoveEnd,
    TwoOpt,
    ThreeOpt,
    LinkChain,
    Relocate,
    SwapNodes,
    InsertSteiner,
    ReplaceSteiner,
    RemoveSteiner,
    Reroute,
    Upgrade,
}

/// How the search passes from one neighbourhood to the next.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Transitions {
    /// In turn
    Fixed,
    /// At random, favouring those that have paid off
    Probabilistic,
}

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

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct MoveRecord {
    pub kind: Move,
    pub tries: u64,
    pub improvements: u64,
    /// What the improvements saved, reliability included at its price.
    pub gain: f64,
}

impl MoveRecord {
    pub fn new(kind: Move) -> Self {
        Self { kind, tries: 0, improvements: 0, gain: 0.0 }
    }

    pub fn add(&mut self, other: &Self) {
        self.tries += other.tries;
        self.improvements += other.improvements;
        self.gain += other.gain;
    }

    /// The total of those records that are of this one's move.
    pub fn summed<'a>(&self, records: impl Iterator<Item = &'a Self>) -> Self {
        let mut total = Self::new(self.kind);
        records.filter(|record| record.kind == self.kind).for_each(|record| total.add(record));
        total
    }
}

fn name_of(value: &impl ValueEnum) -> String {
    value.to_possible_value().map_or_else(String::new, |value| value.get_name().to_owned())
}

impl Move {
    pub fn name(self) -> String {
        name_of(&self)
    }

    pub(super) fn is_from_paper(self) -> bool {
        self <= Self::KeyTree
    }
}

impl Algorithm {
    /// The name in flags, configs and results.
    pub fn name(self) -> String {
        name_of(&self)
    }

    pub(crate) fn is_exact(self) -> bool {
        matches!(self, Self::Exact | Self::Benders)
    }

    /// The papers' methods ignore the threshold, and are only filtered by it afterwards.
    pub(crate) fn aims_at_threshold(self) -> bool {
        self == Self::Auto || self.is_exact()
    }
}

/// The papers' GRASPs keep a cost matrix, and a path for every pair.
const GRASP_NODES: usize = 5000;
const GRASP_PAIRS: usize = 1_000_000;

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
        match (self.algorithm, &self.moves) {
            (_, Some(moves)) if moves.is_empty() => refuse!("moves is empty"),
            (Algorithm::Auto, Some(moves)) if let Some(kind) = moves.iter().find(|kind| kind.is_from_paper()) => {
                refuse!("move {} belongs to grasp-vnd; in auto, reroute does its work", kind.name())
            }
            (Algorithm::Auto | Algorithm::GraspVnd, _) | (_, None) => Ok(()),
            (other, _) => refuse!("{} has no choice of moves; only auto and grasp-vnd do", other.name()),
        }
    }

    /// Refuses, by name, a problem that the algorithm does not take.
    pub fn check(&self, problem: &Problem) -> Result<()> {
        use Algorithm::*;
        self.validate_values()?;
        self.validate_moves()?;
        problem.require_costs()?;
        let is_ring = problem.is_ring();
        let obstacle = match self.algorithm {
            Auto | Exact => return Ok(()),
            Benders if problem.max_hops.is_none() => "problems without a hop limit; set max_hops, or use exact",
            RingBasic | RingModified1 | RingModified2 if !is_ring => {
                "problems other than rings; set problem to ring, or use auto"
            }
            GraspVnd | GraspTree | Hierarchical if is_ring => "rings; use auto or ring-modified-2",
            GraspVnd | GraspTree | Hierarchical if problem.max_hops.is_some() => "hop limits; use auto",
            GraspVnd | GraspTree if problem.disjoint == Disjoint::Edge => {
                "edge-disjoint paths; use auto or hierarchical"
            }
            GraspVnd | GraspTree if problem.requirements.demand_count() > GRASP_PAIRS => {
                "more than a million pairs; use auto"
            }
            Hierarchical if !matches!(problem.requirements, Requirements::Levels(_)) => {
                "requirements that are not node levels; use auto"
            }
            _ if self.algorithm != Benders && problem.node_count() > GRASP_NODES => "more than 5000 nodes; use auto",
            _ => return Ok(()),
        };
        refuse!("{} does not take {obstacle}", self.algorithm.name())
    }

    pub(super) fn effort(&self) -> f64 {
        self.effort.unwrap_or(1.0)
    }
}
