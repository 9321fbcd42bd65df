//! One iteration of any algorithm, confirmed by the checker.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::budget::Budgeted;
use crate::control::Control;
use crate::error::{Error, Result, refuse};
use crate::model::{Design, Problem};
use crate::reliability::{Estimate, Method, ReliabilityOptions};
use crate::search::{Algorithm, Found, MoveRecord, Search, SearchSettings, ensure_reachable};
use crate::seed::Seed;
use crate::{limits, milp, verify};

const ONE_START_TERMINALS: usize = 1000;

/// How much to search.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default)]
#[command(next_help_heading = "Search")]
pub struct SearchLimits {
    /// Independent iterations (default 4 for auto and hierarchical, 20 for rings, 100 for the GRASPs; 1 where solve gives auto 1,000 terminals or more)
    #[arg(long, value_name = "N")]
    pub iterations: Option<usize>,
    /// Stop after this long. Without --iterations, the search uses all of it
    #[arg(long, value_name = "SECONDS")]
    pub time_limit: Option<f64>,
    /// Also compute a lower bound, and the gap to it (needs the `highs` feature)
    #[arg(long)]
    pub lower_bound: bool,
}

impl SearchLimits {
    pub fn validate(&self) -> Result<()> {
        if let Some(count) = self.iterations.filter(|count| !(1..=limits::DESIGNS).contains(count)) {
            refuse!("iterations is {count}, but must be from 1 to {}", limits::DESIGNS);
        }
        if let Some(seconds) = self.time_limit.filter(|&seconds| !(seconds > 0.0 && seconds <= 1e9)) {
            refuse!("time_limit is {seconds}, but must be a number of seconds above 0");
        }
        if self.lower_bound { milp::ensure_available() } else { Ok(()) }
    }

    /// An exact method has nothing to gain from a second iteration.
    pub fn iterations_for(&self, algorithm: Algorithm) -> usize {
        self.iterations.filter(|_| !algorithm.is_exact()).unwrap_or(algorithm.default_iterations())
    }
}

#[derive(Debug, Clone)]
pub struct Iteration {
    pub design: Design,
    pub cost: f64,
    pub construction_cost: f64,
    pub moves: Vec<MoveRecord>,
    pub lower_bound: Option<f64>,
    pub optimal: bool,
    /// As `Found::judged`.
    pub judged: Option<Estimate>,
}

#[derive(Debug)]
pub struct Solver {
    problem: Arc<Problem>,
    search: Box<dyn Search>,
    budgeted: Option<Budgeted>,
    algorithm: Algorithm,
    /// An error if a bound shows that searching for the threshold is pointless.
    pub reachable: Result<()>,
}

impl Solver {
    /// All that can be refused before work starts.
    pub fn check(problem: &Problem, settings: &SearchSettings) -> Result<()> {
        settings.check(problem)?;
        Budgeted::check(problem, settings)?;
        verify::ensure_satisfiable(problem)
    }

    /// After `check`.
    pub fn new(problem: Arc<Problem>, settings: &SearchSettings, judged_by: &ReliabilityOptions) -> Self {
        let problem = problem.with_sunk_costs().map_or(problem, Arc::new);
        let reachable = ensure_reachable(&problem);
        let search = settings.prepare(Arc::clone(&problem), judged_by);
        let budgeted = Budgeted::new(&problem, settings, judged_by);
        Self { problem, search, budgeted, algorithm: settings.algorithm, reachable }
    }

    /// With its sunk costs moved, which leaves the cost of every design that the solver gives as it was.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    pub fn fills_threads(&self) -> bool {
        self.search.fills_threads()
    }

    /// Whether one iteration is the default. Those of so large a design differ little, and each uses all threads.
    pub fn needs_one_start(&self) -> bool {
        self.fills_threads() && self.problem.network.terminals().len() >= ONE_START_TERMINALS
    }

    /// The design has the required paths. Its reliability is for the caller to judge.
    pub fn iterate(&self, seed: Seed, control: &Control, fill_time: bool) -> Result<Iteration> {
        if self.algorithm.aims_at_threshold() {
            self.reachable.clone()?;
        }
        let found = match &self.budgeted {
            Some(budgeted) => budgeted.iterate(seed, control, fill_time),
            None => self.search.iterate(seed, control, fill_time),
        };
        let Found { design, construction_cost, moves, lower_bound, optimal, judged } =
            found.map_err(|error| if control.clock_decided() { error.cut_short() } else { error })?;
        let design = self.problem.with_existing_links(design);
        if let Some(fault) = verify::faults(&self.problem, &design)?.first() {
            let name = self.algorithm.name();
            return Err(Error::Failed(format!("a bug in {name}: the checker rejects its design, as {fault}")));
        }
        let judged = judged.filter(|own| own.0 == design && own.1.method != Method::Bounds).map(|own| own.1);
        Ok(Iteration {
            cost: self.problem.cost(&design),
            design,
            construction_cost,
            moves,
            lower_bound,
            optimal,
            judged,
        })
    }
}

/// The threshold that sampling goes on for until it can decide. The paper's rule needs no more than its count.
pub fn threshold_to_decide(p_min: Option<f64>, algorithm: Algorithm, method: Method) -> Option<f64> {
    p_min.filter(|_| !follows_papers_rule(algorithm, method))
}

fn follows_papers_rule(algorithm: Algorithm, method: Method) -> bool {
    algorithm.accepts_rvr_estimate() && method == Method::Rvr
}

/// The paper accepts on RVR's point estimate. Everything else needs an exact value or a confidence bound.
pub fn is_accepted(estimate: &Estimate, p_min: Option<f64>, algorithm: Algorithm) -> bool {
    let by_papers_rule = follows_papers_rule(algorithm, estimate.method);
    p_min
        .is_none_or(|p_min| if by_papers_rule { estimate.reliability >= p_min } else { estimate.surely_reaches(p_min) })
}

/// How far a cost can be from the optimum, as a share of that cost.
pub fn relative_gap(cost: f64, bound: f64) -> f64 {
    if cost > bound { 1.0 - bound / cost } else { 0.0 }
}
