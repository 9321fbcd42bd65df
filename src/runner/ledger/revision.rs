//! Where a ledger departs from its plan: time budgets, work that is only kept, and changed scenarios.

use super::{DesignKey, FAILED, Ledger, Sampling};
use crate::experiment::has_next_stint;
use crate::runner::frame::Kind;

impl Ledger {
    /// Whether the config no longer asks for it.
    pub(super) fn is_surplus(&self, (case, iteration): DesignKey) -> bool {
        self.manifest.cases[case].is_surplus(iteration)
    }

    /// The stored iterations of a case that the config no longer asks for.
    pub fn kept(&self, case: usize) -> impl Iterator<Item = usize> {
        let info = &self.manifest.cases[case];
        (info.iterations..info.span()).filter(move |&iteration| self.is_closed((case, iteration)))
    }

    /// A case with a time budget gets its next iteration when the last one has left it time.
    pub(super) fn follow_budget(&mut self, (number, iteration): DesignKey, kind: Kind) {
        let (case, spent) = (&mut self.manifest.cases[number], self.cases[number].searches.seconds);
        let Some(budget) = case.time_budget.filter(|_| !case.is_retired() && kind != Kind::Block) else { return };
        let goes_on = kind != Kind::Failed && has_next_stint(budget, iteration, spent);
        let more = (iteration + 1 + usize::from(goes_on)).saturating_sub(case.iterations);
        case.iterations += more;
        self.planned += more;
    }

    /// Makes each case's `kept_iterations` no more than its stored work needs.
    pub fn fit_kept(&mut self) {
        for (number, case) in self.manifest.cases.iter_mut().enumerate().filter(|own| own.1.kept_iterations > 0) {
            let closed = self.cases[number].offsets.iter().rposition(|&offset| offset != 0);
            let sampled = self.sampling.range((number, 0)..(number + 1, 0)).next_back().map(|own| own.0.1);
            case.kept_iterations =
                closed.max(sampled).filter(|&last| last >= case.iterations).map_or(0, |last| last + 1);
        }
    }

    /// Every design so far was judged in other scenarios. The next record of the manifest says so.
    pub fn change_scenarios(&mut self) {
        self.reopen(self.revision + 1);
    }

    /// The designs stay, and wait for `resume_sampling` to judge them anew.
    pub(super) fn reopen(&mut self, revision: u32) {
        self.sampling.values_mut().for_each(|design| *design = Sampling::unplanned(design.searched));
        for (number, case) in self.cases.iter_mut().enumerate() {
            for (iteration, offset) in case.offsets.iter_mut().enumerate().filter(|own| (1..FAILED).contains(own.1)) {
                self.sampling.insert((number, iteration), Sampling::unplanned(std::mem::take(offset)));
            }
            case.closed = case.offsets.iter().filter(|&&offset| offset != 0).count();
        }
        (self.revision, self.done, self.surplus) = (revision, 0, 0);
    }
}
