//! A search that is given time in place of a number of iterations.
//!
//! The budget is spent in *stints*, one after another on one thread. A stint is a task, and is stored as an
//! iteration. It is one start of the algorithm, or the best of several where these are too quick to store them all.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::time::Instant;

use super::Case;
use crate::control::{Control, Milestone, Trace};
use crate::error::{Error, Result};
use crate::reliability::{ReliabilityOptions, System, judge};
use crate::seed::Seed;
use crate::solve::{Iteration, Solver, is_accepted, threshold_to_decide};

/// Each stint takes at least its part of the budget, so this bounds a case's designs.
pub const MOST_STINTS: usize = 200;
/// No stint begins in this last share of the budget.
const LAST_SHARE: f64 = 0.01;
/// A stint that has found nothing when the time is up gets so many more starts, if an earlier one found a design.
const LATE_STARTS: u64 = 50;

/// Whether another stint follows this one, after which the case has spent so many seconds.
pub fn has_next_stint(budget: f64, stint: usize, spent: f64) -> bool {
    stint + 1 < MOST_STINTS && spent < budget * (1.0 - LAST_SHARE)
}

/// What one task of a case has found.
pub struct Searched {
    pub found: Iteration,
    pub trace: Vec<Milestone>,
    pub stopped_by_clock: bool,
    /// What it took of the case's time budget.
    pub budget_seconds: Option<f64>,
    /// The other starts of its stint.
    pub passed_over: u64,
}

impl Case {
    /// `spent` is the seconds that the earlier iterations took of the time budget.
    pub fn search(
        &self,
        solver: &Solver,
        judged_by: &ReliabilityOptions,
        seed: Seed,
        spent: f64,
        control: &Control,
    ) -> Result<Searched> {
        let trace = Arc::new(Trace::new(solver.problem().terminal_cost(), solver.problem().p_min.is_some()));
        let mut control = control.recording(Some(Arc::clone(&trace)));
        let Some(budget) = self.time_budget else {
            let control = control.for_task(self.effort.time_limit);
            let found = solver.iterate(seed.derive("search", 0), &control, false)?;
            let (trace, stopped_by_clock) = (trace.ending_at(found.cost), control.clock_decided());
            return Ok(Searched { found, trace, stopped_by_clock, budget_seconds: None, passed_over: 0 });
        };
        // As if every thread were busy, so that the search takes no second one.
        control.running = Arc::new(AtomicUsize::new(usize::MAX));
        let started = Instant::now();
        let (found, passed_over) = Stint { case: self, solver, judged_by, seed, budget, spent, control }.run()?;
        let (trace, budget_seconds) = (trace.ending_at(found.cost), Some(started.elapsed().as_secs_f64()));
        Ok(Searched { found, trace, stopped_by_clock: true, budget_seconds, passed_over })
    }
}

struct Stint<'a> {
    case: &'a Case,
    solver: &'a Solver,
    judged_by: &'a ReliabilityOptions,
    seed: Seed,
    budget: f64,
    spent: f64,
    control: Control,
}

/// Accepted designs go by their cost, and come before the others, which go by their unreliability.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Standing {
    Accepted(f64),
    Missed(f64),
}

impl Stint<'_> {
    /// The best design, and how many other starts there were.
    fn run(&self) -> Result<(Iteration, u64)> {
        let (started, timed) = (Instant::now(), self.control.within(Some(self.budget - self.spent)));
        let (mut best, mut longest, mut late_starts, mut start) = (None::<(Iteration, Standing)>, 0.0, 0, 0);
        loop {
            let (before, control) = (started.elapsed(), if late_starts > 0 { &self.control } else { &timed });
            let (seed, own) = (self.seed.derive("search", start), control.for_task(self.case.effort.time_limit));
            let found = self.solver.iterate(seed, &own, late_starts == 0);
            let taken = started.elapsed().as_secs_f64();
            longest = f64::max(longest, taken - before.as_secs_f64());
            let left = self.budget - self.spent - taken;
            let is_late = left <= self.budget * LAST_SHARE / 2.0 || timed.cancelled();
            // A start that the clock is likely to cut short stays in this stint, and so is not stored unless it is the best.
            let may_end = is_late || taken >= self.budget / MOST_STINTS as f64 && left > 2.0 * longest;
            match found {
                Ok(found) if best.is_none() && may_end => return Ok((found, start)),
                Ok(found) if best.as_ref().is_some_and(|best| best.1 <= Standing::Accepted(found.cost)) => {}
                Ok(found) => {
                    let standing = self.standing(&found, start, &timed)?;
                    best.take_if(|best| standing < best.1);
                    best.get_or_insert((found, standing));
                }
                Err(error @ Error::Infeasible(_)) if best.is_none() => {
                    late_starts += u64::from(is_late);
                    let is_hopeless = self.solver.reachable.is_err() && self.case.search.algorithm.aims_at_threshold();
                    if is_hopeless || is_late && (self.spent == 0.0 || late_starts > LATE_STARTS || timed.cancelled()) {
                        return Err(error);
                    }
                }
                Err(Error::Infeasible(_)) => {}
                Err(error) => return Err(error),
            }
            if let Some((found, _)) = best.take_if(|_| may_end) {
                return Ok((found, start));
            }
            start += 1;
        }
    }

    fn standing(&self, found: &Iteration, start: u64, control: &Control) -> Result<Standing> {
        let (problem, algorithm) = (self.solver.problem(), self.case.search.algorithm);
        if problem.p_min.is_some() {
            let p_min = threshold_to_decide(problem.p_min, algorithm, self.judged_by.method);
            let seed = self.seed.derive("choice", start);
            let estimate = judge(&System::of(problem, &found.design), self.judged_by, p_min, seed, control)?;
            if !is_accepted(&estimate, problem.p_min, algorithm) {
                return Ok(Standing::Missed(estimate.unreliability));
            }
        }
        control.confirmed(found.cost - problem.terminal_cost());
        Ok(Standing::Accepted(found.cost))
    }
}
