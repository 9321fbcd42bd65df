//! What a reader must know before trusting the numbers: what is missing, and what cannot be repeated.

use super::Digest;
use super::text::enumeration;
use crate::console::counted;
use crate::results::Summary;

impl Digest<'_> {
    pub fn notices(&self) -> Vec<String> {
        let own = [self.partial(), self.failed(), self.clock(), self.kept()];
        let doubts =
            Summary::mixed_builds(&self.summaries).into_iter().chain(self.summaries.iter().flat_map(Summary::doubts));
        let doubts = doubts.map(|doubt| format!("Take care: {doubt}."));
        own.into_iter().flatten().chain(doubts).chain(self.study.notes.iter().cloned()).collect()
    }

    /// Of the whole plan, so that a shard is not taken for all of it.
    pub fn missing_iterations(&self) -> usize {
        let missing = |run: usize| self.study.case(run).info.iterations.saturating_sub(self.progress[run].iterations);
        (0..self.progress.len()).map(missing).sum()
    }

    pub fn runs_decided_by_clock(&self) -> usize {
        let is_decided =
            |&run: &usize| self.progress[run].is_cut_by_clock || self.study.case(run).is_decided_by_clock();
        (0..self.progress.len()).filter(is_decided).count()
    }

    pub fn failed_iterations(&self) -> usize {
        self.summaries.iter().map(|summary| summary.failed()).sum()
    }

    fn partial(&self) -> Option<String> {
        let missing = Some(self.missing_iterations()).filter(|&missing| missing > 0)?;
        let done: usize = self.progress.iter().map(|progress| progress.iterations).sum();
        let lacks_shards =
            self.study.sources.iter().filter(|source| source.files.len() < source.manifest().shard.count);
        let shards: Vec<String> =
            lacks_shards.flat_map(|source| &source.files).map(|(_, file)| file.manifest.shard.to_string()).collect();
        let cause = match shards.len() {
            0 => "The run is not finished.".to_owned(),
            1 => format!("This is only shard {}.", shards[0]),
            _ => format!("These are only the shards {}.", enumeration(shards)),
        };
        Some(format!("These results are partial: they hold {done} of {} planned iterations. {cause}", done + missing))
    }

    fn kept(&self) -> Option<String> {
        let kept = self.surplus;
        (kept > 0).then(|| {
            format!(
                "The file also holds {} that the config no longer asks for. They are left out here.",
                counted(kept, "design")
            )
        })
    }

    fn failed(&self) -> Option<String> {
        let failed = self.failed_iterations();
        (failed > 0).then(|| format!("{} ended without a design.", counted(failed, "iteration")))
    }

    fn clock(&self) -> Option<String> {
        let (decided, all) = (self.runs_decided_by_clock(), counted(self.progress.len(), "run"));
        (decided > 0).then(|| {
            format!(
                "The clock decided {decided} of {all}. Another machine, or the same one again, may give other results."
            )
        })
    }
}
