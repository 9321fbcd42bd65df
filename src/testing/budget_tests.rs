//! The most reliable design within a budget, against brute force.

use std::sync::Arc;
use std::time::Instant;

use super::{Case, enumerated_cost, enumerated_design_unreliability, enumerated_feasible, enumerated_safest, seeds};
use crate::error::{NoDesign, Result};
use crate::model::Problem;
use crate::search::{Algorithm, SearchSettings};
use crate::seed::{Draw, Seed};
use crate::solve::{Best, SearchLimits, best_of};

/// The budget is the cost of a random set of links, so that some design may use it to the last unit.
fn budgeted(seed: u64) -> Problem {
    let (mut problem, mut rng) = (Case::unreliable_problem(seed), Seed::new(seed).derive("budget", 0).rng());
    let mut design = problem.everything();
    let share = 0.5 + 0.4 * rng.unit();
    design.links.retain(|_| rng.chance(share));
    design.upgraded.retain(|link| design.links.contains(link) && rng.chance(0.5));
    problem.budget = Some(enumerated_cost(&problem, &design));
    problem
}

fn solve(problem: &Problem, algorithm: Algorithm, effort: f64, seed: u64) -> Result<Best> {
    let settings = SearchSettings { algorithm, effort: Some(effort), ..Default::default() };
    let effort = SearchLimits { iterations: Some(2), ..Default::default() };
    best_of(Arc::new(problem.clone()), &settings, &effort, &Default::default(), Seed::new(seed), Instant::now())
}

/// Whether the design is a most reliable one. It must have its paths, and be within the budget.
fn is_safest(problem: &Problem, best: &Best, least: Option<f64>, seed: u64) -> bool {
    let design = &best.iteration.design;
    let is_within = enumerated_cost(problem, design) <= problem.budget.unwrap() * (1.0 + 1e-14);
    assert!(is_within && enumerated_feasible(problem, design), "seed {seed}: {best:?}");
    enumerated_design_unreliability(problem, design) <= least.unwrap() * (1.0 + 2e-9) + 1e-15
}

#[test]
fn exact_finds_the_safest_design_and_a_brief_auto_mostly_does() {
    let (mut solved, mut impossible, mut tried, mut missed) = (0, 0, 0, Vec::new());
    for seed in seeds(120) {
        let problem = budgeted(seed);
        if crate::verify::ensure_satisfiable(&problem).is_err() {
            continue;
        }
        // The room is for the rounding of a sum, and never a whole unit.
        let least = enumerated_safest(&problem, problem.budget.map(|most| most + (1e-15 * most).min(0.125)).unwrap());
        // A weak start leaves the proof something to find.
        match cfg!(feature = "highs").then(|| solve(&problem, Algorithm::Exact, 0.001, seed)) {
            Some(Ok(best)) => {
                assert!(best.iteration.optimal && is_safest(&problem, &best, least, seed), "seed {seed}: {best:?}");
                solved += 1;
            }
            Some(Err(error)) => {
                assert!(error.no_design() == Some(NoDesign::Impossible) && least.is_none(), "seed {seed}: {error}");
                impossible += 1;
            }
            None => {}
        }
        if seed % 3 == 0 && least.is_some() {
            tried += 1;
            let found = solve(&problem, Algorithm::Auto, 0.05, seed);
            missed.extend((!found.is_ok_and(|best| is_safest(&problem, &best, least, seed))).then_some(seed));
        }
    }
    let count = seeds(120).end;
    println!("{solved} solved, {impossible} impossible; auto missed {missed:?} of {tried}");
    assert!(
        !cfg!(feature = "highs") || 3 * solved > count && impossible > 0,
        "{solved} solved, {impossible} impossible"
    );
    assert!(20 * missed.len() <= tried, "auto missed {missed:?} of {tried}");
}
