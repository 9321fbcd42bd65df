//! The best design of many iterations, on this process's threads.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use rayon::prelude::*;

use super::budget::to_bound;
use super::clock::{closing_seconds, grace};
use super::solver::Iteration;
use super::{SearchLimits, Solver, is_accepted, threshold_to_decide};
use crate::control::{Control, Trace, Watch};
use crate::error::{Error, NoDesign, Result};
use crate::milp;
use crate::model::{Design, Problem};
use crate::reliability::{Estimate, Method, ReliabilityOptions, System, Verdict, judge};
use crate::search::{Algorithm, MoveRecord, SearchSettings};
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

#[derive(Default)]
struct Standing {
    /// With its number, which breaks ties, and its reliability if there is a threshold or a budget.
    best: Option<(Iteration, usize, Option<Estimate>)>,
    /// Of the designs that were not accepted, one that is undecided, or else the most reliable.
    nearest_miss: Option<Estimate>,
    /// The earliest of the worst kind.
    error: Option<(usize, Error)>,
    moves: Vec<(usize, Vec<MoveRecord>)>,
}

struct Race<'a> {
    solver: Solver,
    settings: &'a SearchSettings,
    judged_by: &'a ReliabilityOptions,
    seed: Seed,
    /// Ends with the time limit, after the search's own deadline.
    closing: Control,
    standing: Mutex<Standing>,
    watch: Option<&'a Watch>,
}

/// The time limit counts from `started`.
#[cfg(test)]
pub fn best_of(
    problem: Arc<Problem>,
    settings: &SearchSettings,
    effort: &SearchLimits,
    judged_by: &ReliabilityOptions,
    seed: Seed,
    started: Instant,
) -> Result<Best> {
    best_of_watched(problem, settings, effort, judged_by, seed, started, None)
}

/// Once the watch is cancelled, the result means nothing.
pub fn best_of_watched(
    problem: Arc<Problem>,
    settings: &SearchSettings,
    effort: &SearchLimits,
    judged_by: &ReliabilityOptions,
    seed: Seed,
    started: Instant,
    watch: Option<&Watch>,
) -> Result<Best> {
    let solver = ready_solver(problem, settings, effort, judged_by)?;
    best_by(solver, settings, effort, judged_by, seed, started, watch)
}

/// The refusals, and what all iterations share.
pub fn ready_solver(
    problem: Arc<Problem>,
    settings: &SearchSettings,
    effort: &SearchLimits,
    judged_by: &ReliabilityOptions,
) -> Result<Solver> {
    effort.validate()?;
    judged_by.validate()?;
    Solver::check(&problem, settings)?;
    Ok(Solver::new(problem, settings, judged_by))
}

/// The solver must be ready for these settings.
pub fn best_by(
    solver: Solver,
    settings: &SearchSettings,
    effort: &SearchLimits,
    judged_by: &ReliabilityOptions,
    seed: Seed,
    started: Instant,
    watch: Option<&Watch>,
) -> Result<Best> {
    let (problem, after) = (solver.problem(), |seconds: f64| seconds - started.elapsed().as_secs_f64());
    // Under a budget a cheaper design is no better one.
    let trace = problem.budget.is_none().then(|| Trace::new(problem.terminal_cost(), problem.p_min.is_some()));
    let timed = watch.map_or_else(Control::default, |watch| watch.follow(trace)).within(effort.time_limit.map(after));
    let control = timed.within(effort.time_limit.map(|limit| after(limit - closing_seconds(problem, limit))));
    let closing = timed.with_grace(effort.time_limit.map_or(0.0, grace));
    let race = Race { solver, settings, judged_by, seed, closing, standing: Mutex::default(), watch };
    race.solver.reachable.clone()?;
    let problem = race.solver.problem();
    let wants_bound = effort.lower_bound && !settings.algorithm.is_exact();
    wants_bound.then(|| milp::ensure_boundable(problem)).transpose()?;
    // A bound that searches is best run on the heuristic's design, and with the time that this leaves.
    let bound_is_last = wants_bound && (problem.budget.is_some() || milp::bound_searches(problem));
    // With its own record of the clock: a bound that is cut short says nothing about the search.
    let bound_control = control.share(if bound_is_last { 1.0 } else { BOUND_SHARE }).for_task(None);
    let mut bound = (wants_bound && !bound_is_last).then(|| race.bound(&bound_control)).transpose()?;

    let fill_time = effort.time_limit.is_some() && effort.iterations.is_none() && !settings.algorithm.is_exact();
    let count = if fill_time { usize::MAX } else { effort.iterations_for(settings.algorithm) };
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
            return Err(NoDesign::Impossible.because("the lower bound shows that every design is over the budget"));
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

impl Race<'_> {
    fn standing(&self) -> MutexGuard<'_, Standing> {
        self.standing.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn run(&self, count: usize, fill_time: bool, control: &Control) {
        let threads = rayon::current_num_threads();
        // Under a time limit, one long search of a large design beats several short ones.
        let lanes = if fill_time && self.solver.fills_threads() { 1 } else { threads.min(count) };
        let next = AtomicUsize::new(0);
        // An iteration that starts in the last moments would be cut too short to matter, and overrun.
        let last_moments = control.seconds_left().map_or(0.0, |left| 0.1 * left);
        control.running.store(lanes, Relaxed);
        (0..lanes).into_par_iter().with_max_len(1).for_each(|_| {
            let mut last_took = 0.0;
            while let Some(number) = Some(next.fetch_add(1, Relaxed))
                .filter(|_| !control.cancelled())
                .filter(|&number| number < count && (number == 0 || control.has_time(last_moments.min(last_took))))
            {
                let started = Instant::now();
                if let Err(error) = self.run_one(number, fill_time, control) {
                    let rank = |number: usize, error: &Error| (matches!(error, Error::Infeasible(_)), number);
                    let mut standing = self.standing();
                    if standing.error.as_ref().is_none_or(|(own, earlier)| rank(number, &error) < rank(*own, earlier)) {
                        standing.error = Some((number, error));
                    }
                }
                self.watch.inspect(|watch| watch.count_iteration());
                last_took = started.elapsed().as_secs_f64();
            }
            control.running.fetch_sub(1, Relaxed);
        });
    }

    fn judge(&self, iteration: &Iteration, number: usize) -> Result<Estimate> {
        if let Some(exact) = iteration.judged.filter(|own| own.method == Method::Exact && self.judged_by.tries_exact())
        {
            return Ok(exact);
        }
        let problem = self.solver.problem();
        let p_min = threshold_to_decide(problem.p_min, self.settings.algorithm, self.judged_by.method);
        let seed = self.seed.derive("reliability", number as u64);
        // A sampler could leave a proven design undecided.
        let is_proven = self.settings.algorithm.is_exact() && p_min.is_some();
        let method = if is_proven && !self.judged_by.tries_exact() { Method::Auto } else { self.judged_by.method };
        let options = ReliabilityOptions { method, ..*self.judged_by };
        let fresh = judge(&System::of(problem, &iteration.design), &options, p_min, seed, &self.closing)?;
        // The search chose its design for a good sample, so that one counts only where the clock left no other.
        let is_cut_short =
            self.closing.deadline.is_some() && p_min.is_some_and(|p_min| fresh.verdict(p_min) == Verdict::Undecided);
        Ok(iteration.judged.filter(|own| is_cut_short && own.replications > 0).unwrap_or(fresh))
    }

    /// A cheaper design that the bound meets joins those of `auto`. A paper's method keeps its own.
    fn bound(&self, control: &Control) -> Result<f64> {
        let (problem, best) = (self.solver.problem(), self.standing().best.clone());
        if let Some((Iteration { design, .. }, ..)) = best.as_ref().filter(|_| problem.budget.is_some()) {
            return Ok(milp::bound_beside(&*to_bound(problem, design, control)?, Some(design.clone()), control)?.bound);
        }
        let is_feasible = |estimate: &Estimate| problem.p_min.is_some_and(|p_min| estimate.surely_reaches(p_min));
        let start = best.as_ref().filter(|best| best.2.as_ref().is_some_and(is_feasible));
        let proof = milp::bound_beside(problem, start.map(|best| best.0.design.clone()), control)?;
        let is_within = |design: &Design| problem.most_cost().is_none_or(|most| problem.cost(design) <= most);
        if let Some(design) = proof.design.filter(|own| self.settings.algorithm.aims_at_threshold() && is_within(own)) {
            let design = problem.with_existing_links(design);
            let cost = problem.cost(&design);
            let (construction_cost, moves) =
                best.map_or((cost, Vec::new()), |own| (own.0.construction_cost, own.0.moves));
            let found =
                Iteration { design, cost, construction_cost, moves, lower_bound: None, optimal: false, judged: None };
            self.enter(found, usize::MAX)?;
        }
        Ok(proof.bound)
    }

    fn run_one(&self, number: usize, fill_time: bool, control: &Control) -> Result<()> {
        let iteration = self.solver.iterate(self.seed.derive("search", number as u64), control, fill_time)?;
        self.standing().moves.push((number, iteration.moves.clone()));
        self.enter(iteration, number)
    }

    fn enter(&self, iteration: Iteration, number: usize) -> Result<()> {
        let (p_min, has_budget) = (self.solver.problem().p_min, self.solver.problem().budget.is_some());
        let would_lead = |standing: &Standing, estimate: Option<Estimate>| {
            let risk = |estimate: Option<Estimate>| estimate.filter(|_| has_budget).map(|own| own.unreliability);
            let own = (risk(estimate), iteration.cost, number);
            standing.best.as_ref().is_none_or(|best| own < (risk(best.2), best.0.cost, best.1))
        };
        let needs_estimate = has_budget || p_min.is_some() && would_lead(&self.standing(), None);
        let estimate = needs_estimate.then(|| self.judge(&iteration, number)).transpose()?;
        let mut standing = self.standing();
        match estimate {
            Some(estimate) if !is_accepted(&estimate, p_min, self.settings.algorithm) => {
                let rank = |own: &Estimate| {
                    (p_min.map(|p_min| own.verdict(p_min)) == Some(Verdict::Undecided), own.reliability)
                };
                if standing.nearest_miss.is_none_or(|earlier| rank(&estimate) > rank(&earlier)) {
                    standing.nearest_miss = Some(estimate);
                }
            }
            _ if would_lead(&standing, estimate) => {
                self.closing.confirmed(iteration.cost - self.solver.problem().terminal_cost());
                standing.best = Some((iteration, number, estimate));
            }
            _ => {}
        }
        Ok(())
    }
}
