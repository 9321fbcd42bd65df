//! Iterations that run side by side, and the best design among them so far.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use rayon::prelude::*;

use super::budget::to_bound;
use super::{Iteration, Solver, is_accepted, threshold_to_decide};
use crate::control::{Control, Watch};
use crate::error::{Error, Result};
use crate::milp;
use crate::model::Design;
use crate::reliability::{Estimate, Method, ReliabilityOptions, System, Verdict, judge};
use crate::search::{MoveRecord, SearchSettings};
use crate::seed::Seed;

#[derive(Default)]
pub struct Standing {
    /// With its number, which breaks ties, and its reliability if there is a threshold or a budget.
    pub best: Option<(Iteration, usize, Option<Estimate>)>,
    /// Of the designs that were not accepted, one that is undecided, or else the most reliable.
    pub nearest_miss: Option<Estimate>,
    /// The earliest of the worst kind.
    pub error: Option<(usize, Error)>,
    pub moves: Vec<(usize, Vec<MoveRecord>)>,
}

pub struct Race<'a> {
    pub solver: Solver,
    settings: &'a SearchSettings,
    judged_by: &'a ReliabilityOptions,
    seed: Seed,
    /// Ends with the time limit, after the search's own deadline.
    closing: Control,
    standing: Mutex<Standing>,
    watch: Option<&'a Watch>,
}

impl<'a> Race<'a> {
    pub fn new(
        solver: Solver,
        settings: &'a SearchSettings,
        judged_by: &'a ReliabilityOptions,
        seed: Seed,
        closing: Control,
        watch: Option<&'a Watch>,
    ) -> Self {
        Self { solver, settings, judged_by, seed, closing, standing: Mutex::default(), watch }
    }

    pub fn standing(&self) -> MutexGuard<'_, Standing> {
        self.standing.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn run(&self, count: usize, fill_time: bool, control: &Control) {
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

    pub fn judge(&self, iteration: &Iteration, number: usize) -> Result<Estimate> {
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
        // The search chose its design for a good sample, so that one counts only where the clock leaves no other.
        let fallback =
            iteration.judged.filter(|own| own.replications > 0 && p_min.is_some() && self.closing.deadline.is_some());
        let control = if fallback.is_some() { &self.closing.with_grace(0.0) } else { &self.closing };
        if let Some(own) = fallback.filter(|_| !options.fixes_count() && control.should_stop()) {
            return Ok(own);
        }
        let fresh = judge(&System::of(problem, &iteration.design), &options, p_min, seed, control)?;
        let is_undecided = p_min.is_some_and(|p_min| fresh.verdict(p_min) == Verdict::Undecided);
        Ok(fallback.filter(|_| is_undecided).unwrap_or(fresh))
    }

    /// A cheaper design that the bound meets joins those of `auto`. A paper's method keeps its own.
    pub fn bound(&self, control: &Control) -> Result<f64> {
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
