//! The last phase on a small design: a search among the cheaper designs alone, for the most reliable.
//!
//! Near the threshold it is steered by the reliability engine. So it sees the cuts that the estimate leaves out, which
//! decide where many designs cost the same.

use super::annealer::Annealer;
use super::schedule::Schedule;
use crate::search::auto::moves;
use crate::seed::{Draw, Rng};

/// On more nodes an exact value takes too long to steer by.
const MOST_NODES: usize = 32;
/// A design is checked while its estimate is at most this multiple of the target.
const NEAR: f64 = 1.1;
/// As a share of the risk.
const TEMPERATURE: f64 = 0.002;
/// The share of the annealing's work for which it goes on without progress, not counting the checks.
const PATIENCE: f64 = 0.05;

impl Annealer<'_> {
    pub fn squeeze(&mut self, schedule: &Schedule, rng: &mut Rng) {
        if self.price.is_none() || self.service.is_some() || self.draft.members.len() > MOST_NODES {
            return;
        }
        let patience = (PATIENCE * schedule.work as f64) as u64;
        let (mut excess, mut least, mut end) = (f64::INFINITY, f64::INFINITY, self.work + patience);
        self.archive.grant(schedule.work as f64);
        while let Some(ceiling) = self.archive.cost_to_beat().filter(|_| self.work < end && self.archive.has_credit()) {
            if self.is_out_of_time() {
                return;
            }
            if self.draft.cost >= ceiling {
                (excess, least) = (f64::INFINITY, f64::INFINITY);
            }
            let leeway = 1.0 - TEMPERATURE * libm::log(1.0 - rng.unit());
            if let Some(next) = self.try_cheaper(ceiling, excess, leeway, rng) {
                excess = next;
                if excess < least {
                    (least, end) = (excess, self.work + patience);
                }
            }
            self.draft.undo();
        }
    }

    /// `excess` is the present design's risk over what is allowed. Returns that of the new one, if it moves.
    fn try_cheaper(&mut self, ceiling: f64, excess: f64, leeway: f64, rng: &mut Rng) -> Option<f64> {
        self.work += 1;
        self.draft.budget = (ceiling - self.draft.cost).max(0.0);
        let kind = self.selector.any(rng);
        let delta = moves::price(kind, &mut self.draft, &mut self.feasibility, rng)?;
        (delta < self.draft.budget && self.draft.change_key() != 0 && self.draft.degrees_fit()).then_some(())?;
        let risk = self.feasible_risk(|_, _| true)?;
        (excess.is_infinite() || risk <= self.risk * leeway.powi(4) || risk <= self.archive.target() && excess <= NEAR)
            .then_some(())?;
        let is_near = risk <= NEAR * self.archive.target() && self.draft.cost + delta < ceiling;
        let next =
            if is_near { self.archive.excess_of(&self.draft, risk) } else { NEAR.max(risk / self.archive.target()) };
        (next <= excess * leeway).then(|| {
            self.risk = risk;
            self.draft.commit();
            next
        })
    }
}
