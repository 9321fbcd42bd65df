//! Searching for a design.

use std::sync::Arc;
use std::time::Instant;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use super::{Design, Problem};
use crate::error::{Error, Result, suggestion};
use crate::reliability::{Estimate, ReliabilityOptions};
use crate::search::{Algorithm, SearchSettings};
use crate::seed::Seed;
use crate::solve::{SearchLimits, best_of_watched};

/// How to search. The names and the defaults are those of `survnet solve`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct SolveOptions {
    /// The algorithm.
    pub algorithm: Algorithm,
    /// Independent iterations, of which the best counts.
    pub iterations: Option<usize>,
    /// In seconds. Without `iterations`, the search uses all of it.
    pub time_limit: Option<f64>,
    /// The same seed and iterations give the same design, on any number of threads.
    pub seed: u64,
    /// Whether to compute a lower bound. It needs the `highs` feature.
    pub lower_bound: bool,
    /// How the designs' reliability is computed.
    #[serde(flatten)]
    pub reliability: ReliabilityOptions,
    /// Paths in the candidate list of the two GRASPs.
    pub k: Option<usize>,
    /// The work in one iteration of `auto` or `hierarchical`, as a multiple of the usual.
    pub effort: Option<f64>,
    /// The moves of `auto` or `grasp-vnd`, by their names in a config, such as `two-opt`.
    pub moves: Option<Vec<String>>,
    /// How to pass between moves, by its name in a config, such as `fixed`.
    pub transitions: Option<String>,
}

/// A design that the checker and the reliability engine have confirmed.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The design.
    pub design: Design,
    /// Of its links and nodes.
    pub cost: f64,
    /// Its reliability.
    pub estimate: Estimate,
    /// No feasible design costs less.
    pub lower_bound: Option<f64>,
    /// Whether the design is proven to be a cheapest one.
    pub optimal: bool,
    /// How many gave a design.
    pub iterations: usize,
    /// Whether the result depends on the clock, and so may differ from run to run.
    pub stopped_by_clock: bool,
}

fn named<T: ValueEnum>(what: &str, name: &str) -> Result<T> {
    T::from_str(name, true).map_err(|_| {
        let values: Vec<_> = T::value_variants().iter().filter_map(T::to_possible_value).collect();
        Error::Input(format!("unknown {what} `{name}`; {}", suggestion(name, values.iter().map(|own| own.get_name()))))
    })
}

impl Problem {
    /// Searches on rayon's current pool. Fails with [`crate::Error::Infeasible`] if no design meets the problem.
    pub fn solve(&self, options: &SolveOptions) -> Result<Solution> {
        let SolveOptions { algorithm, iterations, time_limit, lower_bound, k, effort, .. } = *options;
        let moves = options.moves.as_ref().map(|names| names.iter().map(|name| named("move", name)).collect());
        let transitions = options.transitions.as_ref().map(|name| named("transitions", name));
        let settings =
            SearchSettings { algorithm, k, effort, moves: moves.transpose()?, transitions: transitions.transpose()? };
        let (limits, seed) = (SearchLimits { iterations, time_limit, lower_bound }, Seed::new(options.seed));
        let (problem, watch) = (Arc::clone(&self.model), self.watch.as_ref());
        let best = self.unless_cancelled(|_| {
            best_of_watched(problem, &settings, &limits, &options.reliability, seed, Instant::now(), watch)
        })?;
        let found = best.iteration;
        Ok(Solution {
            design: self.named(&found.design),
            cost: found.cost,
            estimate: best.estimate,
            lower_bound: found.lower_bound,
            optimal: found.optimal,
            iterations: best.iterations,
            stopped_by_clock: best.stopped_by_clock,
        })
    }
}
