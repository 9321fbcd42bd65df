//! The first release merged parallel links. Its stored cases go on that way, and so does a study of the papers'
//! methods alone, whose designs are the same in every release.

use super::identity::Keys;
use super::{CaseInfo, Plan};
use crate::model::{Instance, Link, ProblemOptions};
use crate::search::SearchSettings;
use crate::solve::{SearchLimits, Solver};

pub const KEY: &str = "merge_parallel";
const PAPERS: [&str; 5] = ["grasp-vnd", "grasp-tree", "ring-basic", "ring-modified-1", "ring-modified-2"];

/// What a case would be with its parallel links merged.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Merged {
    pub keys: Keys,
    whole_cost: f64,
}

impl Merged {
    /// `None` unless the case has parallel links, and the first release could have run it.
    pub fn of(
        instance: &Instance,
        options: &ProblemOptions,
        search: &SearchSettings,
        effort: &SearchLimits,
    ) -> Option<Self> {
        let is_repeat =
            |link: &Link| instance.network.link(link.u, link.v).is_some_and(|first| first.agrees_with(link));
        let was_read = !instance.is_table || instance.parallel.iter().all(is_repeat);
        if instance.parallel.is_empty() || options.merges_parallel() || !was_read {
            return None;
        }
        let problem = instance.problem(&ProblemOptions { merge_parallel: true, ..options.clone() }).ok()?;
        let keys = Solver::check(&problem, search).ok().map(|()| Keys::of(&problem, search, effort))?;
        (!keys.uses_later_fields).then(|| Self { keys, whole_cost: problem.whole_cost() })
    }
}

impl CaseInfo {
    pub(super) fn merge_parallel(&mut self) {
        let Some(Merged { keys, whole_cost }) = self.merged.take() else { return };
        self.id = keys.content.wrapping_add(self.id.wrapping_sub(self.content));
        (self.identity, self.content, self.family) = (Some(keys.identity), keys.content, keys.family);
        (self.uses_later_fields, self.whole_cost) = (false, whole_cost);
        self.settings.insert(KEY, true.into());
    }

    pub(super) fn merges_parallel(&self) -> bool {
        self.settings.get(KEY) == Some(&true.into())
    }
}

impl Plan {
    pub(super) fn keep_papers_designs(&mut self) {
        let cases = &mut self.manifest.cases;
        if cases.iter().all(|case| PAPERS.contains(&case.algorithm.name().as_str())) {
            cases.iter_mut().filter(|case| !case.settings.contains_key(KEY)).for_each(CaseInfo::merge_parallel);
            self.notes.extend(self.work.follow(&self.manifest));
        }
    }
}
