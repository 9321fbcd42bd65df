//! From runs to one score for each search on each instance: seeds are averaged first, and then problems.

use std::collections::BTreeMap;

use crate::console::counted;
use crate::report::Digest;
use crate::report::statistics::mean;
use crate::report::text::enumeration;

/// What a run without a design weighs against a gap. Only its rank is used.
const MISS: f64 = 1e100;

/// Rounds away what only the order of a sum decides, so that equal costs tie.
pub fn settled(gap: f64) -> f64 {
    (gap * 1e11).round() / 1e11 + 0.0
}

pub fn gap(cost: f64, reference: f64) -> f64 {
    if cost == reference { 0.0 } else { cost / reference - 1.0 }
}

#[derive(Debug, Clone, Copy)]
pub struct Score {
    /// The share of the runs that found no accepted design.
    pub missed: f64,
    /// The mean over the other runs, and NaN if there are none.
    pub gap: f64,
}

impl Score {
    pub fn mean(scores: impl Iterator<Item = Self> + Clone) -> Self {
        let gaps = scores.clone().map(|score| score.gap).filter(|gap| !gap.is_nan());
        Self { missed: mean(scores.map(|score| score.missed)), gap: mean(gaps) }
    }

    /// Lower is better. Finding a design counts before its cost.
    pub fn merit(self) -> (f64, f64) {
        (settled(self.missed), if self.gap.is_nan() { 0.0 } else { settled(self.gap) })
    }
}

/// One search on one problem.
#[derive(Debug, Clone)]
pub struct Attempt {
    /// Those that have begun.
    pub runs: Vec<usize>,
    pub score: Score,
}

/// A problem that counts.
#[derive(Debug)]
pub struct Contest {
    pub problem: usize,
    /// NaN if no design is known.
    pub reference: f64,
    /// By search.
    pub attempts: BTreeMap<usize, Attempt>,
}

/// An instance that counts.
#[derive(Debug)]
pub struct Block {
    pub instance: usize,
    pub contests: Vec<Contest>,
}

impl Block {
    pub fn attempts(&self, search: usize) -> impl Iterator<Item = (&Contest, &Attempt)> + Clone {
        self.contests.iter().filter_map(move |contest| Some((contest, contest.attempts.get(&search)?)))
    }

    pub fn score(&self, search: usize) -> Option<Score> {
        self.attempts(search).next().map(|_| Score::mean(self.attempts(search).map(|(_, attempt)| attempt.score)))
    }

    /// How much worse `a` is than `b`, on the problems that both ran. A miss outweighs any gap.
    pub fn difference(&self, a: usize, b: usize) -> Option<f64> {
        let differences = self.attempts(a).filter_map(|(contest, own)| {
            let other = contest.attempts.get(&b)?.score;
            Some(Score { missed: own.score.missed - other.missed, gap: own.score.gap - other.gap })
        });
        let (missed, gap) = Score::mean(differences).merit();
        (!missed.is_nan()).then_some(if missed == 0.0 { gap } else { missed * MISS })
    }
}

/// `known` has each problem's reference cost, if it has one. Also returns notes on the problems that do not count.
pub fn blocks(digest: &Digest, known: &[Option<f64>]) -> (Vec<Block>, Vec<String>) {
    let study = digest.study;
    let mut blocks: Vec<Block> =
        (0..study.instances.len()).map(|instance| Block { instance, contests: Vec::new() }).collect();
    let (mut uncontested, mut budgeted, mut free) = (0, 0, Vec::new());
    for (number, problem) in study.problems.iter().enumerate() {
        let cost = |run: usize| digest.summary(run).best.map(|best| best.cost);
        let least = digest.best(study.runs_of(number)).map(|(_, best)| best.cost);
        let reference = known[number].or(least).unwrap_or(f64::NAN);
        let score = |&run: &usize| match cost(run) {
            Some(cost) => Score { missed: 0.0, gap: gap(cost, reference) },
            None => Score { missed: 1.0, gap: f64::NAN },
        };
        let attempt = |(&search, runs): (&usize, &Vec<usize>)| {
            let runs: Vec<usize> = runs.iter().copied().filter(|&run| digest.progress[run].iterations > 0).collect();
            (!runs.is_empty()).then(|| (search, Attempt { score: Score::mean(runs.iter().map(score)), runs }))
        };
        let attempts: BTreeMap<usize, Attempt> = problem.runs.iter().filter_map(attempt).collect();
        // A search that is alone on a problem would get a gap of 0 for nothing.
        let rivals_needed = if known[number].is_some() { 1 } else { study.searches.len().min(2) };
        if study.posed(number).info.has_budget() {
            budgeted += 1;
        } else if attempts.len() < rivals_needed {
            uncontested += 1;
        } else if attempts.values().any(|attempt| attempt.score.gap.is_infinite()) {
            free.push(study.problem_label(number, &[]));
        } else {
            blocks[problem.instance].contests.push(Contest { problem: number, reference, attempts });
        }
    }
    blocks.retain(|block| !block.contests.is_empty());
    let notes = [
        (budgeted > 0 && study.searches.len() > 1).then(|| {
            format!("The comparison is by cost, so it leaves out {} with a budget.", counted(budgeted, "problem"))
        }),
        (uncontested > 0 && study.searches.len() > 1).then(|| {
            format!("The comparison leaves out {} that no two searches have run.", counted(uncontested, "problem"))
        }),
        (!free.is_empty())
            .then(|| format!("The comparison leaves out {}: a gap to a cost of 0 has no meaning.", enumeration(&free))),
    ];
    (blocks, notes.into_iter().flatten().collect())
}
