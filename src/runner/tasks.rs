//! Computes the two kinds of task, and turns every outcome into a record, panics included.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Instant;

use super::frame::{Header, Kind, decode, encode};
use super::protocol::Batch;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::experiment::{Case, Searched, Work};
use crate::formats::pose;
use crate::milp;
use crate::reliability::{Prepared, SamplingPlan, Scenario, System, prepare};
use crate::results::{DesignRecord, Failure, Outcome, ScenarioSet};
use crate::solve::{Solver, threshold_to_decide, to_bound};

/// What all tasks of a case share.
pub struct Ready {
    solver: Solver,
    scenarios: ScenarioSet,
}

/// If it failed, so does each task of the case.
pub type Preparation = std::result::Result<Ready, Failure>;

pub struct Tasks {
    work: Work,
    rank: u32,
}

/// A record's kind, its `block` field, its payload, and what it took of a time budget.
type Output = (Kind, usize, Vec<u8>, Option<f64>);

impl Tasks {
    pub fn new(work: Work, rank: usize) -> Self {
        Self { work, rank: rank as u32 }
    }

    pub fn prepare(&self, number: usize) -> Preparation {
        let Case { instance, options, search, .. } = &self.work.cases[number];
        classified(|| {
            let problem = Arc::new(pose(&self.work.instances[*instance], options)?.0);
            Ok(Ready {
                solver: Solver::new(problem, search, &self.work.reliability),
                scenarios: ScenarioSet::new(&self.work.scenarios, Scenario::of(options)),
            })
        })
    }

    /// The framed records of the batch's tasks. A cancelled task leaves none.
    pub fn run(&self, batch: &Batch, preparation: &Preparation, control: &Control) -> Vec<u8> {
        let mut frames = Vec::new();
        let mut attempt = |case: usize, iteration: usize, task: &dyn Fn(&Ready) -> Result<Output>| {
            let started = Instant::now();
            let output = preparation.as_ref().map_err(Failure::clone).and_then(|ready| classified(|| task(ready)));
            let (kind, block, payload, charged) =
                output.unwrap_or_else(|failure| (Kind::Failed, 0, encode(&failure), None));
            let header = Header {
                block: block as u32,
                rank: self.rank,
                seconds: charged.unwrap_or(started.elapsed().as_secs_f64()) as f32,
                ..Header::new(kind, self.work.cases[case].id, iteration)
            };
            if !control.cancelled() {
                frames.extend(header.frame(&payload));
            }
        };
        match *batch {
            Batch::Search { case, ref iterations, spent } => {
                iterations.iter().take_while(|_| !control.cancelled()).for_each(|&iteration| {
                    attempt(case, iteration, &|ready| self.search(ready, case, iteration, spent, control))
                });
            }
            Batch::Sample { case, iteration, ref searched, ref blocks } => {
                blocks.iter().take_while(|_| !control.cancelled()).for_each(|&block| {
                    attempt(case, iteration, &|ready| self.sample(ready, case, iteration, searched, block, control))
                });
            }
        }
        frames
    }

    fn search(&self, ready: &Ready, number: usize, iteration: usize, spent: f64, control: &Control) -> Result<Output> {
        // The tests need a task that panics, and a release build has no such switch.
        #[cfg(debug_assertions)]
        assert!(std::env::var("SURVNET_PANIC_AT") != Ok(iteration.to_string()), "SURVNET_PANIC_AT asked for this");
        let (case, started) = (&self.work.cases[number], Instant::now());
        let (problem, seed) = (ready.solver.problem(), self.work.seed(number, iteration));
        let Searched { found, trace, stopped_by_clock, budget_seconds, passed_over } =
            case.search(&ready.solver, &self.work.reliability, seed, spent, control)?;
        let wants_bound = case.effort.lower_bound && iteration == 0 && found.lower_bound.is_none();
        let bound_control = control.for_task(case.effort.time_limit.or(case.time_budget));
        let bound = wants_bound
            .then(|| milp::lower_bound(&*to_bound(problem, &found.design, control)?, &bound_control))
            .transpose()?;
        let links = problem.whole_links(&found.design);
        let system = System::serving(problem.network.sites(), &links, &problem.service);
        let prepared = prepare(
            &system,
            &ready.scenarios.list,
            &self.work.reliability,
            ready.scenarios.threshold(threshold_to_decide(
                problem.p_min,
                case.search.algorithm,
                self.work.reliability.method,
            )),
            seed.derive("reliability", 0),
            control,
        )?;
        let record = DesignRecord {
            construction_cost: found.construction_cost,
            cost: found.cost,
            links,
            upgraded: found.design.upgraded,
            moves: found.moves,
            lower_bound: found.lower_bound.or(bound),
            optimal: found.optimal,
            stopped_by_clock: stopped_by_clock || bound_control.clock_decided(),
            trace,
            budget_seconds,
            passed_over,
            seconds: started.elapsed().as_secs_f64(),
            build: crate::results::BUILD.to_owned(),
            ..DesignRecord::default()
        };
        Ok(match prepared {
            Prepared::Exact(estimates) => (
                Kind::Finished,
                0,
                encode(&record.judged(ready.scenarios.arrange(&estimates), problem.p_min, case.search.algorithm)),
                budget_seconds,
            ),
            Prepared::Sampled(plan) => (Kind::Searched, plan.blocks(), encode(&(record, plan)), budget_seconds),
        })
    }

    fn sample(
        &self,
        ready: &Ready,
        number: usize,
        iteration: usize,
        searched: &[u8],
        block: usize,
        control: &Control,
    ) -> Result<Output> {
        let (record, plan): (DesignRecord, SamplingPlan) = decode(searched)?;
        let problem = ready.solver.problem();
        let system = System::serving(problem.network.sites(), &record.links, &problem.service);
        let seed = self.work.seed(number, iteration).derive("reliability", 0);
        Ok((Kind::Block, block, encode(&plan.run_block(&system, &ready.scenarios.list, seed, block, control)), None))
    }
}

fn classified<T>(task: impl FnOnce() -> Result<T>) -> std::result::Result<T, Failure> {
    let (outcome, message) = match catch_unwind(AssertUnwindSafe(task)) {
        Ok(Ok(value)) => return Ok(value),
        Ok(Err(Error::Infeasible(message))) => (Outcome::Infeasible, message),
        Ok(Err(error)) => (Outcome::Error, error.to_string()),
        Err(panic) => (Outcome::Panic, format!("a bug in survnet: {}", panic_message(&*panic))),
    };
    Err(Failure { outcome, message })
}

fn panic_message(panic: &(dyn std::any::Any + Send)) -> &str {
    panic
        .downcast_ref::<String>()
        .map(String::as_str)
        .or(panic.downcast_ref::<&str>().copied())
        .unwrap_or("a task panicked")
}
