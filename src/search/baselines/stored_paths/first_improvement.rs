//! A first-improvement descent that evaluates neighbours on several threads, with the result of a
//! sequential scan.
//!
//! A round lasts well under a millisecond, which is about what waking a thread takes. So the helping
//! threads stay awake from round to round, and leave once the pool has other work for them.

use std::sync::atomic::{AtomicUsize, Ordering::Acquire, Ordering::Relaxed, Ordering::Release};
use std::sync::{Mutex, PoisonError, RwLock, RwLockWriteGuard, TryLockError};

use super::{PairTable, Rerouter};
use crate::control::Control;
use crate::graph::{Candidates, CostRows};
use crate::search::moves::MoveRecord;
use crate::seed::{Draw, Rng, quick_rng};

/// On fewer nodes than this, a round is too short to share.
const PARALLEL_NODES: usize = 100;
const MOST_THREADS: usize = 8;
/// The round number that sends the helpers away.
const OVER: usize = usize::MAX;

/// One thread's view of one neighbour.
pub struct Trial<'t, 'a> {
    pub rerouter: &'t mut Rerouter<'a>,
    pub rng: Rng,
    /// Whether an earlier neighbour has turned out to improve, so that this one no longer matters.
    pub is_moot: &'t dyn Fn() -> bool,
}

/// A local search, as the state that it changes.
pub trait Neighbourhood: Send + Sync {
    type Neighbour: Send + Sync;
    type Change: Send;

    fn neighbours(&mut self, graph: &Candidates) -> Vec<Self::Neighbour>;
    /// The saving and the change, if there is a saving.
    fn evaluate(&self, trial: Trial, neighbour: &Self::Neighbour) -> Option<(f64, Self::Change)>;
    fn apply(&mut self, change: Self::Change);
}

struct Round<S: Neighbourhood> {
    search: S,
    neighbours: Vec<S::Neighbour>,
    seed: u64,
}

struct Shared<S: Neighbourhood> {
    round: RwLock<Round<S>>,
    number: AtomicUsize,
    next: AtomicUsize,
    /// The place of the first neighbour known to improve, or the end.
    earliest: AtomicUsize,
    found: Mutex<Option<(f64, S::Change)>>,
}

/// Sends the helpers away however the descent ends.
struct Dismissal<'a>(&'a AtomicUsize);

impl Drop for Dismissal<'_> {
    fn drop(&mut self) {
        self.0.store(OVER, Release);
    }
}

pub struct Workers<'a> {
    rerouters: Vec<Rerouter<'a>>,
    control: &'a Control,
}

impl<'a> Workers<'a> {
    pub fn new(costs: &'a CostRows, pairs: &'a PairTable, control: &'a Control) -> Self {
        Self { rerouters: vec![Rerouter::new(costs, pairs, control)], control }
    }

    pub fn first(&mut self) -> &mut Rerouter<'a> {
        &mut self.rerouters[0]
    }

    /// Takes the first improving neighbour in a random order, until there is none. Returns whether there was any.
    pub fn descend<S: Neighbourhood>(&mut self, search: S, rng: &mut Rng, record: &mut MoveRecord) -> bool {
        let (costs, pairs, control, before) =
            (self.rerouters[0].router.costs, self.rerouters[0].pairs, self.control, record.improvements);
        let threads =
            if costs.graph.node_count() >= PARALLEL_NODES { control.threads_per_task().min(MOST_THREADS) } else { 1 };
        if control.should_stop() {
            return false;
        }
        self.rerouters.resize_with(threads, || Rerouter::new(costs, pairs, control));
        let round = RwLock::new(Round { search, neighbours: Vec::new(), seed: 0 });
        let shared = &Shared { round, number: 0.into(), next: 0.into(), earliest: 0.into(), found: Mutex::new(None) };
        let (own, helpers) = self.rerouters.split_at_mut(1);
        rayon::in_place_scope(|scope| {
            let _dismissal = Dismissal(&shared.number);
            helpers.iter_mut().for_each(|rerouter| scope.spawn(move |_| shared.help(rerouter, control)));
            while !control.should_stop() && shared.lead_round(&mut own[0], rng, record) {}
        });
        record.improvements > before
    }
}

impl<S: Neighbourhood> Shared<S> {
    /// Getting this means that no thread is still evaluating.
    fn exclusive(&self) -> RwLockWriteGuard<'_, Round<S>> {
        loop {
            match self.round.try_write() {
                Ok(round) => return round,
                Err(TryLockError::Poisoned(round)) => return round.into_inner(),
                Err(TryLockError::WouldBlock) => std::thread::yield_now(),
            }
        }
    }

    /// Returns whether it improved.
    fn lead_round(&self, rerouter: &mut Rerouter, rng: &mut Rng, record: &mut MoveRecord) -> bool {
        let mut round = self.exclusive();
        round.neighbours = round.search.neighbours(rerouter.graph);
        rng.shuffle(&mut round.neighbours);
        round.seed = rng.bits();
        self.next.store(0, Relaxed);
        self.earliest.store(round.neighbours.len(), Relaxed);
        drop(round);
        self.number.fetch_add(1, Release);
        self.scan(rerouter);

        let mut round = self.exclusive();
        record.tries += round.neighbours.len().min(self.earliest.swap(0, Relaxed) + 1) as u64;
        let Some((saving, change)) = self.found.lock().unwrap_or_else(PoisonError::into_inner).take() else {
            return false;
        };
        record.improvements += 1;
        record.gain += saving;
        round.search.apply(change);
        true
    }

    fn help(&self, rerouter: &mut Rerouter, control: &Control) {
        let mut last = 0;
        while control.threads_per_task() > 1 {
            match self.number.load(Acquire) {
                OVER => return,
                number if number == std::mem::replace(&mut last, number) => std::thread::yield_now(),
                _ => self.scan(rerouter),
            }
        }
    }

    fn scan(&self, rerouter: &mut Rerouter) {
        let round = self.round.read().unwrap_or_else(PoisonError::into_inner);
        while !rerouter.router.is_stopped()
            && let Some(place) =
                Some(self.next.fetch_add(1, Relaxed)).filter(|&place| place < self.earliest.load(Relaxed))
        {
            let trial =
                Trial { rerouter, rng: quick_rng(round.seed, place), is_moot: &|| self.earliest.load(Relaxed) < place };
            if let Some(improvement) = round.search.evaluate(trial, &round.neighbours[place]) {
                let mut found = self.found.lock().unwrap_or_else(PoisonError::into_inner);
                if self.earliest.fetch_min(place, Relaxed) > place {
                    *found = Some(improvement);
                }
            }
        }
    }
}
