//! One iteration of any algorithm, confirmed by the checker.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::control::Control;
use crate::error::{Error, NoDesign, Result, refuse};
use crate::model::{Design, Problem};
use crate::reliability::{Estimate, Method, ReliabilityOptions, System, evaluate_one};
use crate::search::{Algorithm, Found, MoveRecord, SearchSettings, Searcher, ensure_reachable};
use crate::seed::Seed;
use crate::{limits, milp, verify};

/// The share of its time that an exact method gives to the heuristic.
const HEURISTIC_SHARE: f64 = 0.25;

/// How much to search.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default)]
#[command(next_help_heading = "Search")]
pub struct Effort {
    /// Independent iterations (default 4 for auto and hierarchical, 20 for rings, 100 for the GRASPs)
    #[arg(long, value_name = "N")]
    pub iterations: Option<usize>,
    /// Stop after this long. Without --iterations, the search uses all of it
    #[arg(long, value_name = "SECONDS")]
    pub time_limit: Option<f64>,
    /// Also compute a lower bound, and the gap to it (needs the `highs` feature)
    #[arg(long)]
    pub lower_bound: bool,
}

impl Effort {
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
        match algorithm {
            Algorithm::Exact | Algorithm::Benders => 1,
            Algorithm::Auto | Algorithm::Hierarchical => self.iterations.unwrap_or(4),
            Algorithm::GraspVnd | Algorithm::GraspTree => self.iterations.unwrap_or(100),
            _ => self.iterations.unwrap_or(20),
        }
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
}

#[derive(Debug)]
pub struct Solver {
    searcher: Searcher,
    algorithm: Algorithm,
    /// An error if a bound shows that searching for the threshold is pointless.
    pub reachable: Result<()>,
}

impl Solver {
    /// All that can be refused before work starts.
    pub fn check(problem: &Problem, settings: &SearchSettings) -> Result<()> {
        settings.check(problem)?;
        if settings.algorithm.is_exact() {
            milp::ensure_tractable(problem)?;
        }
        verify::ensure_satisfiable(problem)
    }

    /// After `check`.
    pub fn new(problem: Arc<Problem>, settings: &SearchSettings, judged_by: &ReliabilityOptions) -> Self {
        let problem = problem.with_sunk_costs().map_or(problem, Arc::new);
        let reachable = ensure_reachable(&problem);
        Self { searcher: Searcher::new(problem, settings, judged_by), algorithm: settings.algorithm, reachable }
    }

    /// With its sunk costs moved, which leaves the cost of every design that the solver gives as it was.
    pub fn problem(&self) -> &Problem {
        &self.searcher.problem
    }

    /// The design has the required paths. Its reliability is for the caller to judge.
    pub fn iterate(&self, seed: Seed, control: &Control, fill_time: bool) -> Result<Iteration> {
        if self.algorithm.aims_at_threshold() {
            self.reachable.clone()?;
        }
        let iteration = if self.algorithm.is_exact() {
            self.prove(seed, control)?
        } else {
            let found = self.searcher.iterate(seed, control, fill_time);
            self.priced(found.map_err(|error| if control.clock_decided() { error.cut_short() } else { error })?)
        };
        match verify::faults(self.problem(), &iteration.design)?.first() {
            Some(fault) => Err(Error::Failed(format!(
                "a bug in {}: the checker rejects its design, as {fault}",
                self.algorithm.name()
            ))),
            None => Ok(iteration),
        }
    }

    fn priced(&self, Found { design, construction_cost, moves }: Found) -> Iteration {
        Iteration {
            cost: self.problem().cost(&design),
            design,
            construction_cost,
            moves,
            lower_bound: None,
            optimal: false,
        }
    }

    fn prove(&self, seed: Seed, control: &Control) -> Result<Iteration> {
        let problem = self.problem();
        let exactly = ReliabilityOptions { method: Method::Exact, ..Default::default() };
        let meets_threshold = |design: &Design| {
            problem.p_min.is_none_or(|p_min| {
                evaluate_one(&System::of(problem, design), &exactly, seed)
                    .is_ok_and(|value| value.surely_reaches(p_min))
            })
        };
        let early = control.share(HEURISTIC_SHARE);
        let tries = (0..4).take_while(|&round| round == 0 || !early.should_stop());
        let found: Vec<Iteration> = tries
            .filter_map(|round| self.searcher.iterate(seed.derive("start", round), &early, false).ok())
            .map(|found| self.priced(found))
            .collect();
        let start = found
            .iter()
            .filter(|iteration| meets_threshold(&iteration.design))
            .min_by_key(|iteration| iteration.cost.to_bits());
        let proof = milp::prove(
            problem,
            start.map(|start| start.design.clone()),
            self.algorithm == Algorithm::Benders,
            control,
        )?;
        match proof.design {
            Some(design) => {
                let design = problem.with_existing_links(design);
                let construction_cost = start.map_or_else(|| problem.cost(&design), |start| start.cost);
                let iteration = self.priced(Found { design, construction_cost, moves: Vec::new() });
                Ok(Iteration {
                    lower_bound: Some(proof.bound.min(iteration.cost)),
                    optimal: proof.complete,
                    ..iteration
                })
            }
            None if proof.complete && problem.p_min.is_some() && !found.is_empty() => {
                let reliability = |iteration: &Iteration| {
                    evaluate_one(&System::of(problem, &iteration.design), &Default::default(), seed)
                        .map_or(0.0, |value| value.reliability)
                };
                Err(NoDesign::Impossible.because(format!(
                    "p_min is proven unreachable; the best reliability found is {}",
                    found.iter().map(reliability).fold(0.0, f64::max)
                )))
            }
            None if proof.complete => Err(NoDesign::Impossible.because("no design meets the requirements")),
            None => found
                .into_iter()
                .next()
                .ok_or_else(|| NoDesign::OutOfTime.because("no design was found in the time given")),
        }
    }
}

/// The threshold that sampling goes on for until it can decide. The paper's rule needs no more than its count.
pub fn threshold_to_decide(p_min: Option<f64>, algorithm: Algorithm, method: Method) -> Option<f64> {
    p_min.filter(|_| !follows_papers_rule(algorithm, method))
}

fn follows_papers_rule(algorithm: Algorithm, method: Method) -> bool {
    algorithm == Algorithm::GraspVnd && method == Method::Rvr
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
