//! The best design of many iterations, on this process's threads.

use std::sync::Arc;
use std::time::Instant;

use super::budget::design_sought;
use super::clock::{closing_seconds, grace};
use super::race::Race;
use super::{Iteration, SearchLimits, Solver};
use crate::control::{Control, Trace, Watch};
use crate::error::{Error, NoDesign, Result};
use crate::milp;
use crate::model::Problem;
use crate::reliability::{Estimate, ReliabilityOptions, Verdict};
use crate::search::{Algorithm, SearchSettings};
use crate::seed::Seed;

/// The share of a time limit that a lower bound may take.
const BOUND_SHARE: f64 = 0.5;

#[derive(Debug, Clone)]
pub struct Best {
    /// Its moves are those of all iterations together.
    pub iteration: Iteration,
    pub estimate: Estimate,
    pub iterations: usize,
    pub stopped_by_clock: bool,
}

#[cfg(test)]
pub fn best_of(
    problem: Arc<Problem>,
    settings: &SearchSettings,
    limits: &SearchLimits,
    judged_by: &ReliabilityOptions,
    seed: Seed,
    started: Instant,
) -> Result<Best> {
    best_of_watched(problem, settings, limits, judged_by, seed, started, None)
}

/// Once the watch is cancelled, the result means nothing.
pub fn best_of_watched(
    problem: Arc<Problem>,
    settings: &SearchSettings,
    limits: &SearchLimits,
    judged_by: &ReliabilityOptions,
    seed: Seed,
    started: Instant,
    watch: Option<&Watch>,
) -> Result<Best> {
    let solver = ready_solver(problem, settings, limits, judged_by)?;
    best_by(solver, settings, limits, judged_by, seed, started, watch)
}

/// The refusals, and what all iterations share.
pub fn ready_solver(
    problem: Arc<Problem>,
    settings: &SearchSettings,
    limits: &SearchLimits,
    judged_by: &ReliabilityOptions,
) -> Result<Solver> {
    limits.validate()?;
    judged_by.validate()?;
    Solver::check(&problem, settings)?;
    Ok(Solver::new(problem, settings, judged_by))
}

/// The solver must be ready for these settings. The time limit counts from `started`.
pub fn best_by(
    solver: Solver,
    settings: &SearchSettings,
    limits: &SearchLimits,
    judged_by: &ReliabilityOptions,
    seed: Seed,
    started: Instant,
    watch: Option<&Watch>,
) -> Result<Best> {
    let (problem, after) = (solver.problem(), |seconds: f64| seconds - started.elapsed().as_secs_f64());
    // Under a budget a cheaper design is no better one.
    let trace = problem.budget.is_none().then(|| Trace::new(problem.terminal_cost(), problem.p_min.is_some()));
    let timed = watch.map_or_else(Control::default, |watch| watch.follow(trace)).within(limits.time_limit.map(after));
    let control = timed.within(limits.time_limit.map(|limit| after(limit - closing_seconds(problem, limit))));
    let closing = timed.with_grace(limits.time_limit.map_or(0.0, grace));
    let race = Race::new(solver, settings, judged_by, seed, closing, watch);
    race.solver.reachable.clone()?;
    let problem = race.solver.problem();
    let wants_bound = limits.lower_bound && !settings.algorithm.is_exact();
    wants_bound.then(|| milp::ensure_boundable(problem)).transpose()?;
    // A bound that searches is best run on the heuristic's design, and with the time that this leaves.
    let bound_is_last = wants_bound && (problem.budget.is_some() || milp::bound_searches(problem));
    // With its own record of the clock: a bound that is cut short says nothing about the search.
    let bound_control = control.share(if bound_is_last { 1.0 } else { BOUND_SHARE }).for_task(None);
    let mut bound = (wants_bound && !bound_is_last).then(|| race.bound(&bound_control)).transpose()?;

    let fill_time = limits.time_limit.is_some() && limits.iterations.is_none() && !settings.algorithm.is_exact();
    let count = match limits.iterations {
        None if fill_time => usize::MAX,
        None if race.solver.needs_one_start() => 1,
        _ => limits.iterations_for(settings.algorithm),
    };
    race.run(count, fill_time, &control.share(if bound_is_last { 1.0 - BOUND_SHARE } else { 1.0 }));
    if bound_is_last {
        bound = Some(race.bound(&bound_control)?);
    }
    let mut standing = std::mem::take(&mut *race.standing());
    let (mut iteration, number, estimate) = match (standing.best, standing.error, standing.nearest_miss) {
        (Some(best), None | Some((_, Error::Infeasible(_))), _) => best,
        (None, ..) if bound == Some(f64::INFINITY) => {
            return Err(NoDesign::Impossible.because("the lower bound shows that no design meets the requirements"));
        }
        (None, ..) if bound.zip(problem.most_cost()).is_some_and(|(bound, most)| bound > most) => {
            let (design, least) = (design_sought(problem), bound.unwrap_or_default());
            let why = format!("every {design} is over the budget: the lower bound is {least}");
            return Err(NoDesign::Impossible.because(why));
        }
        (_, Some((_, error @ (Error::Failed(_) | Error::Input(_)))), _) | (None, Some((_, error)), None) => {
            return Err(if control.clock_decided() { error.cut_short() } else { error });
        }
        (_, _, nearest_miss) => {
            let kind = if control.clock_decided() { NoDesign::OutOfTime } else { NoDesign::NoneFound };
            return Err(kind.because(why_none_passed(nearest_miss, problem.p_min.unwrap_or(0.0), settings.algorithm)));
        }
    };
    let estimate = estimate.map_or_else(|| race.judge(&iteration, number), Ok)?;
    if let Some(bound) = bound {
        // The paper's rule may accept a design that misses the threshold, which the bound does not cover.
        let is_feasible = problem.p_min.is_none_or(|p_min| estimate.surely_reaches(p_min));
        iteration.optimal =
            is_feasible && problem.budget.is_none() && milp::meets_bound(problem, &iteration.design, bound);
        iteration.lower_bound = Some(bound.min(iteration.cost));
    }
    standing.moves.sort_by_key(|entry| entry.0);
    iteration
        .moves
        .iter_mut()
        .for_each(|total| *total = total.summed(standing.moves.iter().flat_map(|entry| &entry.1)));
    Ok(Best {
        iteration,
        estimate,
        iterations: standing.moves.len(),
        stopped_by_clock: fill_time || control.clock_decided() || bound_control.clock_decided(),
    })
}

fn why_none_passed(nearest_miss: Option<Estimate>, p_min: f64, algorithm: Algorithm) -> String {
    if let Some(estimate) = nearest_miss.filter(|estimate| estimate.verdict(p_min) == Verdict::Undecided) {
        return format!(
            "no design is sure to reach p_min {p_min}: for the best one found, {}",
            estimate.why_undecided()
        );
    }
    let advice = if algorithm.aims_at_threshold() {
        ""
    } else {
        "; this algorithm only filters by reliability, while auto aims at it"
    };
    let highest = nearest_miss.map_or(0.0, |estimate| estimate.reliability);
    format!("no design reaches p_min {p_min}: the best reliability found is {highest}{advice}")
}
