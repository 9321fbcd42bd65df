//! The estimate of the risk under shared risks, with sources, and for each site or pair. It guides the search, and is
//! never reported.
//!
//! It extends the labels of [`crate::search::auto::risk`] to threats: shared risks, and nodes whose failure takes
//! several key-paths down. It counts the cuts of up to three failures, and takes about linear time in the links and
//! the threats' members.

mod classes;
mod singly;
mod skeleton;
mod sweep;
#[cfg(test)]
mod tests;
mod threats;
mod together;

use classes::Classes;
pub use singly::Limit;
use singly::Singly;
use skeleton::Skeleton;
use threats::Threats;
use together::Together;

use super::local_risk::LocalRisk;
use crate::model::Target;
use crate::search::auto::draft::Draft;
use crate::search::auto::odds::odds_of;
use crate::seed::{Draw, Rng};

/// Where each site or pair is judged by itself, what steers is this plus their excesses, and its target is 1.
pub const NO_EXCESS: f64 = 0.98;

#[derive(Debug)]
struct Cuts {
    skeleton: Skeleton,
    classes: Classes,
    threats: Threats,
}

#[derive(Debug)]
pub struct ServiceRisk {
    cuts: Cuts,
    together: Together,
    singly: Option<Singly>,
    /// Of the last estimate: the risk that the threshold is about, and the work beyond that of the plain estimate.
    risk: f64,
    pub work: u64,
    /// That risk for the current design.
    pub current: f64,
    /// What a change at a node could gain beyond the local guess: in the last estimate, and in the current design.
    pending: Vec<(usize, f64)>,
    blamed: Vec<(usize, f64)>,
    blame: Vec<f64>,
    most_blame: f64,
}

impl ServiceRisk {
    /// `None` where the plain estimate sees all that matters.
    pub fn of(draft: &Draft) -> Option<Self> {
        let (problem, service) = (draft.problem, &draft.problem.service);
        let is_plain = draft.exposure.is_empty() && service.sources.is_empty() && service.target == Target::All;
        if is_plain || problem.p_min.is_none() {
            return None;
        }
        let singly = Singly::of(problem);
        let mut node_odds = draft.tables.node_odds.clone();
        // One site can do without the others, so their failures are no longer beyond design.
        for &v in draft.graph.terminals.iter().filter(|_| singly.is_some()) {
            node_odds[v] = odds_of(1.0 - problem.network.nodes[v].reliability);
        }
        let roots = if service.sources.is_empty() { vec![draft.graph.terminals[0]] } else { service.sources.clone() };
        let skeleton = Skeleton::new(roots, node_odds, &draft.tables.risk_odds);
        let (classes, threats, together, pending, blamed) = Default::default();
        let (cuts, blame) = (Cuts { skeleton, classes, threats }, vec![0.0; problem.node_count()]);
        Some(Self { cuts, together, singly, risk: 0.0, work: 0, current: 0.0, most_blame: 0.0, pending, blamed, blame })
    }

    /// Sets the estimate at which a site or pair just meets the threshold. `None` if they are not judged singly.
    pub fn set_limit(&mut self, most: f64) -> Option<Limit> {
        let limit = &mut self.singly.as_mut()?.limit;
        limit.most = most;
        Some(*limit)
    }

    /// What steers the search, for a design in which all terminals reach the root.
    pub fn estimate(&mut self, draft: &Draft) -> f64 {
        let Cuts { skeleton, classes, threats } = &mut self.cuts;
        skeleton.build(draft);
        classes.build(skeleton);
        threats.build(skeleton, classes, self.singly.is_none());
        let size = skeleton.stretches.len() + threats.stretches.len() + threats.parts.len();
        self.pending.clear();
        let Some(singly) = &mut self.singly else {
            (self.risk, self.work) = (self.together.estimate(draft, &self.cuts, &mut self.pending), size as u64 / 16);
            return self.risk;
        };
        let (risk, walks) = singly.estimate(&self.cuts, &mut self.pending);
        (self.risk, self.work) = (risk, (walks * size) as u64 / 24);
        NO_EXCESS + self.pending.iter().map(|entry| entry.1).sum::<f64>()
    }

    /// The design of the last estimate becomes the current one.
    pub fn commit(&mut self) {
        self.blamed.iter().for_each(|entry| self.blame[entry.0] = 0.0);
        self.blamed.clone_from(&self.pending);
        self.blamed.iter().for_each(|&(node, own)| self.blame[node] += own);
        let blames = self.blamed.iter().map(|entry| self.blame[entry.0]);
        self.most_blame = if self.singly.is_some() { blames.sum() } else { blames.fold(0.0, f64::max) };
        self.current = self.risk;
    }

    /// The most that the pending change is likely to gain beyond the guess that `local` has just made.
    #[inline]
    pub fn hope(&self, draft: &Draft, local: &LocalRisk) -> f64 {
        if self.blamed.is_empty() {
            0.0
        } else if self.singly.is_some() {
            local.touched().map(|node| self.blame[node]).sum()
        } else if !draft.edits.iter().any(|edit| edit.added) {
            0.0
        } else {
            draft.edits.iter().map(|edit| self.blame[edit.u].max(self.blame[edit.v])).fold(0.0, f64::max)
        }
    }

    /// The most that a change anywhere is likely to gain beyond the local guess.
    pub fn far_hope(&self) -> f64 {
        self.most_blame
    }

    /// At times, a site or an end of a pair that misses the limit.
    pub fn weak_node(&self, rng: &mut Rng) -> Option<usize> {
        self.singly.as_ref()?;
        rng.pick(&self.blamed).filter(|_| rng.chance(0.5)).map(|entry| entry.0)
    }
}
