//! Computes the two kinds of task, and turns every outcome into a record, panics included.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use super::frame::{Header, Kind, decode, encode};
use super::scheduler::Batch;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::experiment::{Case, Work};
use crate::milp;
use crate::reliability::{Prepared, SamplingPlan, Scenario, System, prepare};
use crate::results::{DesignRecord, Failure, Outcome, ScenarioSet};
use crate::solve::{Solver, threshold_to_decide};

/// Cases are handed out in order, so a rank seldom returns to an old one.
const CACHED_CASES: usize = 3;

struct Ready {
    solver: Solver,
    scenarios: ScenarioSet,
}

pub struct Tasks {
    work: Work,
    rank: u32,
    cache: Mutex<Vec<(usize, Arc<Ready>)>>,
}

/// A record's kind, its `block` field and its payload.
type Output = (Kind, usize, Vec<u8>);

impl Tasks {
    pub fn new(work: Work, rank: usize) -> Self {
        Self { work, rank: rank as u32, cache: Mutex::default() }
    }

    /// The framed records of the batch's tasks. A cancelled task leaves none.
    pub fn run(&self, batch: &Batch, control: &Control) -> Vec<u8> {
        let mut frames = Vec::new();
        let mut attempt = |case: usize, iteration: usize, task: &dyn Fn() -> Result<Output>| {
            let started = Instant::now();
            let (kind, block, payload) = match catch_unwind(AssertUnwindSafe(task)) {
                Ok(Ok(output)) => output,
                Ok(Err(Error::Infeasible(message))) => failed(Outcome::Infeasible, message),
                Ok(Err(error)) => failed(Outcome::Error, error.to_string()),
                Err(panic) => failed(Outcome::Panic, format!("a bug in survnet: {}", panic_message(&*panic))),
            };
            let header = Header {
                block: block as u32,
                rank: self.rank,
                seconds: started.elapsed().as_secs_f32(),
                ..Header::new(kind, self.work.cases[case].id, iteration)
            };
            if !control.cancelled() {
                frames.extend(header.frame(&payload));
            }
        };
        match *batch {
            Batch::Search { case, ref iterations } => {
                iterations
                    .iter()
                    .take_while(|_| !control.cancelled())
                    .for_each(|&iteration| attempt(case, iteration, &|| self.search(case, iteration, control)));
            }
            Batch::Sample { case, iteration, ref searched, ref blocks } => {
                blocks.iter().take_while(|_| !control.cancelled()).for_each(|&block| {
                    attempt(case, iteration, &|| self.sample(case, iteration, searched, block, control))
                });
            }
        }
        frames
    }

    /// Two threads may both prepare a case. Waiting for one another could deadlock, as rayon lets a waiting thread take other tasks.
    fn ready(&self, number: usize) -> Result<Arc<Ready>> {
        let cache = || self.cache.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, ready)) = cache().iter().find(|entry| entry.0 == number) {
            return Ok(Arc::clone(ready));
        }
        let Case { instance, options, search, .. } = &self.work.cases[number];
        let solver =
            Solver::new(Arc::new(self.work.instances[*instance].problem(options)?), search, &self.work.reliability);
        let ready = Arc::new(Ready {
            solver,
            scenarios: ScenarioSet::new(
                &self.work.scenarios,
                Scenario { node: options.node_reliability, link: options.link_reliability },
            ),
        });
        let mut cache = cache();
        cache.retain(|entry| entry.0 != number);
        cache.insert(0, (number, Arc::clone(&ready)));
        cache.truncate(CACHED_CASES);
        Ok(ready)
    }

    fn search(&self, number: usize, iteration: usize, control: &Control) -> Result<Output> {
        // The tests need a task that panics, and a release build has no such switch.
        #[cfg(debug_assertions)]
        assert!(std::env::var("SURVNET_PANIC_AT") != Ok(iteration.to_string()), "SURVNET_PANIC_AT asked for this");
        let (case, ready, started) = (&self.work.cases[number], self.ready(number)?, Instant::now());
        let (problem, seed) = (ready.solver.problem(), self.work.seeds.of(case.content, iteration));
        let timed = control.for_task(case.effort.time_limit);
        let found = ready.solver.iterate(seed.derive("search", 0), &timed, false)?;
        let wants_bound = case.effort.lower_bound && iteration == 0 && found.lower_bound.is_none();
        let bound_control = control.for_task(case.effort.time_limit);
        let bound = wants_bound.then(|| milp::lower_bound(problem, &bound_control)).transpose()?;
        let links = problem.built_links(&found.design);
        let system = System::new(&problem.network.nodes, &links);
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
            stopped_by_clock: timed.clock_decided() || bound_control.clock_decided(),
            seconds: started.elapsed().as_secs_f64(),
            build: crate::results::BUILD.to_owned(),
            ..DesignRecord::default()
        };
        Ok(match prepared {
            Prepared::Exact(estimates) => (
                Kind::Finished,
                0,
                encode(&record.judged(ready.scenarios.arrange(&estimates), problem.p_min, case.search.algorithm)),
            ),
            Prepared::Sampled(plan) => (Kind::Searched, plan.blocks(), encode(&(record, plan))),
        })
    }

    fn sample(
        &self,
        number: usize,
        iteration: usize,
        searched: &[u8],
        block: usize,
        control: &Control,
    ) -> Result<Output> {
        let (ready, (record, plan)) = (self.ready(number)?, decode::<(DesignRecord, SamplingPlan)>(searched)?);
        let system = System::new(&ready.solver.problem().network.nodes, &record.links);
        let seed = self.work.seeds.of(self.work.cases[number].content, iteration).derive("reliability", 0);
        Ok((Kind::Block, block, encode(&plan.run_block(&system, &ready.scenarios.list, seed, block, control))))
    }
}

fn failed(outcome: Outcome, message: String) -> Output {
    (Kind::Failed, 0, encode(&Failure { outcome, message }))
}

fn panic_message(panic: &(dyn std::any::Any + Send)) -> &str {
    panic
        .downcast_ref::<String>()
        .map(String::as_str)
        .or(panic.downcast_ref::<&str>().copied())
        .unwrap_or("a task panicked")
}
