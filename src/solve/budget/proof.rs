//! The exact methods under a budget: look for a more reliable design within it, until there is none.

use super::judged::Judged;
use super::{Budgeted, design_sought, with_threshold};
use crate::control::Control;
use crate::error::{Error, NoDesign, Result};
use crate::milp;
use crate::search::{Algorithm, Found, ensure_reachable};
use crate::seed::Seed;

/// The shares of the time that is left: for the heuristic, and then for the proof. The rest is the bound's.
const HEURISTIC_SHARE: f64 = 0.3;
const PROOF_SHARE: f64 = 0.85;

impl Budgeted {
    pub(super) fn prove(&self, seed: Seed, control: &Control) -> Result<Found> {
        let problem = &*self.problem;
        let start = match self.search(seed, &control.share(HEURISTIC_SHARE), false) {
            Err(Error::Infeasible(_)) => None,
            result => Some(result?),
        };
        let mut best = start.filter(|own| problem.p_min.is_none_or(|p_min| own.estimate.surely_reaches(p_min)));
        let is_proven = self.improve(&mut best, &control.share(PROOF_SHARE))?;
        let Some(mut best) = best else {
            let design = design_sought(problem);
            return Err(match is_proven {
                true => NoDesign::Impossible.because(format!("no {design} has the required paths within the budget")),
                false => NoDesign::OutOfTime.because(format!("no {design} was found within the budget")),
            });
        };
        // The bound is on the cost of this reliability. It may also find the same for less.
        let posed = with_threshold(problem, best.threshold_met());
        let bound = milp::bound_beside(&posed, Some(best.found.design.clone()), control)?;
        let optimal = is_proven && best.is_exact();
        if let Some(design) = bound.design.filter(|design| *design != best.found.design) {
            let other = Judged::new(problem, Found { design, ..best.found.clone() }, &self.judged_by, control)?;
            if other.level() <= best.level() + 1e-12 && other.cost < best.cost {
                best = other;
            }
        }
        Ok(Found { moves: Vec::new(), lower_bound: Some(bound.bound.min(best.cost)), optimal, ..best.found })
    }

    /// Returns whether it is proven that nothing better is left.
    fn improve(&self, best: &mut Option<Judged>, control: &Control) -> Result<bool> {
        let (problem, by_benders) = (&*self.problem, self.settings.algorithm == Algorithm::Benders);
        loop {
            let p_min = match best.as_ref().map(Judged::threshold_missed) {
                Some(None) => return Ok(true),
                Some(missed) => missed,
                None => problem.p_min,
            };
            let posed = with_threshold(problem, p_min);
            if ensure_reachable(&posed).is_err() {
                return Ok(true);
            }
            let proof = milp::find_within(&posed, self.most_cost, by_benders, control)?;
            let Some(design) = proof.design else { return Ok(proof.complete) };
            let found = Found::new(problem, design.clone(), problem.cost(&design) - problem.terminal_cost());
            let found = Judged::new(problem, found, &self.judged_by, control)?;
            // Only a sampled value can fail to show the step that the proof has seen.
            if best.as_ref().is_some_and(|best| !found.beats(best)) {
                return Ok(false);
            }
            *best = Some(self.spend_leftover(found, control));
        }
    }
}
