//! The evaluation of a neighbourhood on several threads, with the result of a sequential scan.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::{PairTable, Rerouter};
use crate::control::Control;
use crate::graph::Candidates;
use crate::search::MoveRecord;
use crate::seed::{Draw, Rng, quick_rng};

/// Fewer neighbours than this are not worth waking a thread for.
const PARALLEL_FROM: usize = 64;

/// One thread's view of one neighbour.
pub struct Trial<'t, 'a> {
    pub rerouter: &'t mut Rerouter<'a>,
    pub rng: Rng,
    /// Whether an earlier neighbour has turned out to improve, so that this one no longer matters.
    pub is_moot: &'t dyn Fn() -> bool,
}

pub struct Workers<'a> {
    rerouters: Vec<Rerouter<'a>>,
    pub control: &'a Control,
}

impl<'a> Workers<'a> {
    pub fn new(graph: &'a Candidates, pairs: &'a PairTable, control: &'a Control) -> Self {
        Self { rerouters: vec![Rerouter::new(graph, pairs)], control }
    }

    pub fn first(&mut self) -> &mut Rerouter<'a> {
        &mut self.rerouters[0]
    }

    /// Tries the neighbours in random order, and returns the first that saves something. `evaluate`
    /// gives the saving and the change.
    pub fn first_improvement<N: Sync, C: Send>(
        &mut self,
        neighbours: &mut [N],
        rng: &mut Rng,
        record: &mut MoveRecord,
        evaluate: impl Fn(Trial, &N) -> Option<(f64, C)> + Sync,
    ) -> Option<C> {
        if self.control.should_stop() {
            return None;
        }
        rng.shuffle(neighbours);
        let (base, neighbours) = (rng.bits(), &*neighbours);
        let (next, earliest) = (AtomicUsize::new(0), AtomicUsize::new(neighbours.len()));
        let scan = |rerouter: &mut Rerouter<'a>| loop {
            let index = next.fetch_add(1, Relaxed);
            if index >= earliest.load(Relaxed) {
                return None;
            }
            let trial = Trial { rerouter, rng: quick_rng(base, index), is_moot: &|| earliest.load(Relaxed) < index };
            if let Some(improvement) = evaluate(trial, &neighbours[index]) {
                earliest.fetch_min(index, Relaxed);
                return Some((index, improvement));
            }
        };
        let found = if neighbours.len() >= PARALLEL_FROM && self.control.has_idle_threads() {
            let (graph, pairs) = (self.rerouters[0].graph, self.rerouters[0].pairs);
            self.rerouters.resize_with(rayon::current_num_threads(), || Rerouter::new(graph, pairs));
            self.rerouters.par_iter_mut().filter_map(scan).min_by_key(|found| found.0)
        } else {
            scan(&mut self.rerouters[0])
        };
        record.tries += found.as_ref().map_or(neighbours.len(), |found| found.0 + 1) as u64;
        let (_, (saving, change)) = found?;
        record.improvements += 1;
        record.gain += saving;
        Some(change)
    }
}
