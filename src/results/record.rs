//! What is known about one iteration. `stored` says how it is kept on disk.

use serde::Serialize;

use crate::control::Milestone;
use crate::model::{Link, Pair};
use crate::reliability::{Estimate, Scenario, Threshold};
use crate::search::{Algorithm, MoveRecord};
use crate::solve::is_accepted;

/// The version, and a hash of the sources.
pub const BUILD: &str = concat!(env!("CARGO_PKG_VERSION"), "+", env!("SURVNET_SOURCES"));

#[derive(Debug, Clone, Default, PartialEq)]
pub struct DesignRecord {
    pub construction_cost: f64,
    pub cost: f64,
    /// As built, ordered by their ends.
    pub links: Vec<Link>,
    pub upgraded: Vec<Pair>,
    pub moves: Vec<MoveRecord>,
    pub lower_bound: Option<f64>,
    pub optimal: bool,
    pub stopped_by_clock: bool,
    /// Under the case's own probabilities, and then in each scenario. Empty while it is being sampled.
    pub estimates: Vec<Estimate>,
    /// Whether it meets the threshold, as decided when its estimates were made.
    pub accepted: bool,
    /// Of the search and the replications together.
    pub seconds: f64,
    /// How many ranks shared its replications.
    pub sampling_ranks: u32,
    /// What its search took of the case's time budget.
    pub budget_seconds: Option<f64>,
    /// Under a time budget, the other starts of which it is the best.
    pub passed_over: u64,
    /// When its search reached each better cost, ending with its own. Empty if an older build found it.
    pub trace: Vec<Milestone>,
    /// The build whose search found it.
    pub build: String,
}

impl DesignRecord {
    /// With these estimates, and the verdict that follows from them.
    pub fn judged(self, estimates: Vec<Estimate>, p_min: Option<f64>, algorithm: Algorithm) -> Self {
        Self { accepted: is_accepted(&estimates[0], p_min, algorithm), estimates, ..self }
    }

    pub fn estimate(&self) -> &Estimate {
        &self.estimates[0]
    }

    pub fn evaluations(&self) -> &[Estimate] {
        &self.estimates[1..]
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Outcome {
    /// There is no design, and trying again would find none.
    Infeasible,
    Error,
    Panic,
}

impl Outcome {
    /// An unknown name is an error.
    pub fn named(name: &str) -> Self {
        [Self::Infeasible, Self::Panic].into_iter().find(|outcome| outcome.name() == name).unwrap_or(Self::Error)
    }

    pub fn name(self) -> &'static str {
        ["infeasible", "error", "panic"][self as usize]
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Failure {
    pub outcome: Outcome,
    pub message: String,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Entry {
    pub case: usize,
    pub iteration: usize,
    pub result: Result<DesignRecord, Failure>,
}

/// What differs from one run of a config to the next. A resumed or merged file has several.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct RunInfo {
    pub started: String,
    pub seconds: f64,
    pub command: String,
    pub hosts: String,
    pub ranks: usize,
    /// Of all ranks together.
    pub threads: usize,
}

impl RunInfo {
    pub fn now(hosts: String, ranks: usize, threads: usize) -> Self {
        let command = crate::invocation::arguments()
            .map(|word| word.to_string_lossy().into_owned())
            .collect::<Vec<_>>()
            .join(" ");
        Self {
            started: humantime::format_rfc3339_seconds(std::time::SystemTime::now()).to_string(),
            seconds: 0.0,
            command,
            hosts,
            ranks,
            threads,
        }
    }
}

/// The scenarios to compute for one case: the grid, and the case's own if the grid lacks it.
#[derive(Debug, Clone)]
pub struct ScenarioSet {
    pub list: Vec<Scenario>,
    own: usize,
    grid: usize,
}

impl ScenarioSet {
    pub fn new(grid: &[Scenario], base: Scenario) -> Self {
        let mut list: Vec<Scenario> = grid.iter().map(|scenario| scenario.or(base)).collect();
        let own = list.iter().position(|&scenario| scenario == base).unwrap_or(grid.len());
        list.extend((own == grid.len()).then_some(base));
        Self { list, own, grid: grid.len() }
    }

    /// A threshold applies under the case's own probabilities.
    pub fn threshold(&self, p_min: Option<f64>) -> Option<Threshold> {
        p_min.map(|p_min| Threshold { scenario: self.own, p_min })
    }

    /// From one estimate for each of `list` to a record's `estimates`.
    pub fn arrange(&self, estimates: &[Estimate]) -> Vec<Estimate> {
        [&estimates[self.own..=self.own], &estimates[..self.grid]].concat()
    }
}
