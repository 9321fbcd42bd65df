//! A search's performance profile, its time to a target, and its gap against time.

use super::Comparison;
use super::scores::{Attempt, gap, settled};
use crate::report::digest::Progress;
use crate::report::sample::thinned;

pub const DEFAULT_TARGET: f64 = 0.01;
const MOST_POINTS: usize = 200;

/// By rising x. Each y holds until the next point.
pub type Curve = Vec<(f64, f64)>;

struct Weighted<'a> {
    weight: f64,
    progress: &'a Progress,
    reference: f64,
}

impl Comparison<'_> {
    /// Each instance weighs the same, and shares its weight among its problems, as those do among their seeds.
    fn weighted(&self, search: usize, counts: fn(&Progress) -> bool) -> Vec<Weighted<'_>> {
        let counted = |attempt: &Attempt| -> Vec<&Progress> {
            attempt.runs.iter().map(|&run| &self.digest.progress[run]).filter(|own| counts(own)).collect()
        };
        let (mut all, mut instances) = (Vec::new(), 0.0);
        for block in &self.blocks {
            let problems = block.attempts(search).map(|(contest, attempt)| (contest.reference, counted(attempt)));
            let problems: Vec<_> = problems.filter(|(_, runs)| !runs.is_empty()).collect();
            instances += f64::from(u8::from(!problems.is_empty()));
            for &(reference, ref runs) in &problems {
                let weight = 1.0 / (problems.len() * runs.len()) as f64;
                all.extend(runs.iter().map(|&progress| Weighted { weight, progress, reference }));
            }
        }
        all.iter_mut().for_each(|run| run.weight /= instances);
        all
    }

    /// The share of the runs that end within each gap (Dolan and Moré, 2002).
    pub fn profile(&self, search: usize) -> Curve {
        let end =
            |run: Weighted| Some((settled(gap(run.progress.improvements.last()?.cost, run.reference)), run.weight));
        thinned(&running_sum(self.weighted(search, |_| true).into_iter().filter_map(end).collect()), MOST_POINTS)
    }

    /// The share of the runs that have reached the target by each time.
    pub fn time_to_target(&self, search: usize) -> Curve {
        let arrival = |run: Weighted| {
            let mut improvements = run.progress.improvements.iter();
            improvements
                .find(|own| settled(gap(own.cost, run.reference)) <= self.target)
                .map(|own| (own.seconds, run.weight))
        };
        thinned(&running_sum(self.weighted(search, |_| true).into_iter().filter_map(arrival).collect()), MOST_POINTS)
    }

    /// The mean gap of the runs that find a design, from the time at which all of them have one.
    pub fn gap_against_time(&self, search: usize) -> Curve {
        let runs = self.weighted(search, |progress| !progress.improvements.is_empty());
        let start = runs.iter().map(|run| run.progress.improvements[0].seconds).fold(0.0, f64::max);
        let mut changes = Vec::new();
        for run in runs {
            let mut before = 0.0;
            for own in &run.progress.improvements {
                let now = gap(own.cost, run.reference);
                // Against a reference of 0, only a cost of 0 has a gap.
                if now.is_finite() {
                    changes.push((own.seconds.max(start), run.weight * (now - std::mem::replace(&mut before, now))));
                }
            }
        }
        thinned(&running_sum(changes), MOST_POINTS)
    }

    /// The time of the search's longest run.
    pub fn longest(&self, search: usize) -> f64 {
        self.weighted(search, |_| true).iter().map(|run| run.progress.seconds).fold(0.0, f64::max)
    }
}

fn running_sum(mut changes: Curve) -> Curve {
    changes.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut sum = 0.0;
    let step = |group: &[(f64, f64)]| {
        sum += group.iter().map(|change| change.1).sum::<f64>();
        (group[0].0, settled(sum))
    };
    changes.chunk_by(|a, b| a.0 == b.0).map(step).collect()
}
