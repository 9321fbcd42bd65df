//! When a search reached each better cost.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::Control;

/// Costs that differ by less are the same but for rounding.
const ROUNDING: f64 = 1e-9;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Milestone {
    /// Since the search began.
    pub seconds: f64,
    pub cost: f64,
}

#[derive(Debug)]
pub struct Trace {
    started: Instant,
    /// What every design pays, and the searches leave out.
    fixed_cost: f64,
    has_threshold: bool,
    milestones: Mutex<Vec<Milestone>>,
}

impl Trace {
    pub fn new(fixed_cost: f64, has_threshold: bool) -> Self {
        Self { started: Instant::now(), fixed_cost, has_threshold, milestones: Mutex::default() }
    }

    fn milestones(&self) -> MutexGuard<'_, Vec<Milestone>> {
        self.milestones.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Of a quick run of improvements only the last stays. So a cost is dated at most 10% or 1 ms late, and never early.
    fn add(&self, cost: f64) {
        let mut milestones = self.milestones();
        if milestones.last().is_none_or(|last| cost < last.cost * (1.0 - ROUNDING)) {
            let seconds = self.started.elapsed().as_secs_f64();
            if matches!(milestones[..], [.., before, _] if seconds < (1.1 * before.seconds).max(before.seconds + 1e-3))
            {
                milestones.pop();
            }
            milestones.push(Milestone { seconds, cost });
        }
    }

    pub(super) fn least_cost(&self) -> Option<f64> {
        self.milestones().last().map(|last| last.cost)
    }

    /// The way to the search's result. What was cheaper than that did not hold.
    pub fn ending_at(&self, cost: f64) -> Vec<Milestone> {
        self.milestones().retain(|own| own.cost >= cost * (1.0 - ROUNDING));
        self.add(cost);
        let mut milestones = std::mem::take(&mut *self.milestones());
        milestones.last_mut().into_iter().for_each(|last| last.cost = cost);
        milestones
    }
}

impl Control {
    /// The same control, with this trace or none.
    pub fn recording(&self, trace: Option<Arc<Trace>>) -> Self {
        Self { trace, ..self.clone() }
    }

    /// The search holds a design of this cost that has the required paths. It counts where there is no threshold.
    pub fn reached(&self, cost: f64) {
        if self.trace.as_ref().is_some_and(|trace| !trace.has_threshold) {
            self.confirmed(cost);
        }
    }

    /// The search holds a design of this cost that meets the threshold too.
    pub fn confirmed(&self, cost: f64) {
        self.trace.iter().for_each(|trace| trace.add(cost + trace.fixed_cost));
    }
}
