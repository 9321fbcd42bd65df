//! Which search is better, by how much, and how sure that is. The instance is the unit of every mean and test.

mod curves;
mod json;
mod reference;
mod scores;
mod tables;
mod verdict;

pub use curves::{Curve, DEFAULT_TARGET};
pub use reference::Reference;
use rustc_hash::FxHashSet;
use scores::{Block, Score};

use super::Digest;
use super::statistics::{Description, Friedman, SignedRanks, friedman, holm, mean, wilcoxon};
use crate::console::counted;
use crate::error::Result;

/// With more searches than this, only the leader is tested against each of the others.
const ALL_PAIRS_UP_TO: usize = 20;

#[derive(Debug)]
pub struct Standing {
    pub search: usize,
    /// Over the instances, each with its number.
    scores: Vec<(usize, Score)>,
    pub gaps: Description,
    pub problems: usize,
    pub runs: usize,
    /// The runs with an accepted design.
    pub solved: usize,
    /// The instances on which it is the best alone, and with others.
    pub wins: usize,
    pub ties: usize,
    /// Of a run.
    pub seconds: f64,
}

#[derive(Debug)]
pub struct PairTest {
    /// `a` stands before `b`.
    pub a: usize,
    pub b: usize,
    /// The instances on which `a` is better, equal and worse.
    pub outcomes: [usize; 3],
    pub ranks: SignedRanks,
    /// With Holm's correction.
    pub p_value: f64,
}

pub struct Comparison<'a> {
    pub digest: &'a Digest<'a>,
    blocks: Vec<Block>,
    /// Best first.
    pub standings: Vec<Standing>,
    pub tests: Vec<PairTest>,
    /// Its mean ranks are in the order of the standings.
    pub friedman: Option<Friedman>,
    /// Each problem's cost in the user's reference.
    known: Vec<Option<f64>>,
    /// The gap that counts as reaching the target.
    pub target: f64,
    pub notes: Vec<String>,
}

impl<'a> Comparison<'a> {
    pub fn new(digest: &'a Digest<'a>, reference: Option<&Reference>, target: f64) -> Result<Self> {
        let study = digest.study;
        let (known, mut notes) = match reference {
            Some(reference) => reference.costs(study)?,
            None => (vec![None; study.problems.len()], Vec::new()),
        };
        let (blocks, left_out) = scores::blocks(digest, &known);
        notes.extend(left_out);
        let mut standings: Vec<Standing> =
            (0..study.searches.len()).filter_map(|search| Standing::of(digest, &blocks, search)).collect();
        let merit = |own: &Standing| Score::mean(own.scores.iter().map(|score| score.1)).merit();
        standings.sort_by(|a, b| merit(a).partial_cmp(&merit(b)).unwrap_or(std::cmp::Ordering::Equal));
        let friedman = count_wins(&blocks, &mut standings);
        let tests = test_pairs(&blocks, &standings);
        let problems: usize = blocks.iter().map(|block| block.contests.len()).sum();
        if standings.iter().any(|own| own.problems < problems) {
            notes.push(
                "The searches have not all run the same problems. Each mean is over a search's own, and each test over those that its pair shares."
                    .to_owned(),
            );
        }
        let networks: FxHashSet<String> =
            blocks.iter().map(|block| study.posed(block.contests[0].problem).network_key()).collect();
        if !tests.is_empty() && networks.len() < blocks.len() {
            let (instances, networks) = (blocks.len(), counted(networks.len(), "network"));
            notes.push(format!(
                "The {instances} instances are sets of terminals on only {networks}, and the tests take them as independent."
            ));
        }
        Ok(Self { digest, blocks, standings, tests, friedman, known, target, notes })
    }

    fn has_reference(&self) -> bool {
        self.known.iter().any(Option::is_some)
    }

    /// A lone run of a lone search has a gap of 0 to itself.
    pub fn says_something(&self) -> bool {
        match &self.standings[..] {
            [] => false,
            [only] => self.has_reference() || only.runs > only.problems,
            _ => true,
        }
    }

    pub fn name(&self, search: usize) -> &str {
        &self.digest.study.searches[search]
    }

    /// What the gaps are measured from.
    pub fn yardstick(&self) -> &'static str {
        if self.has_reference() { "the reference" } else { "the best cost found" }
    }
}

impl Standing {
    fn of(digest: &Digest, blocks: &[Block], search: usize) -> Option<Self> {
        let scores: Vec<(usize, Score)> =
            blocks.iter().filter_map(|block| Some((block.instance, block.score(search)?))).collect();
        let attempts = blocks.iter().flat_map(|block| block.attempts(search));
        let runs = attempts.clone().flat_map(|(_, attempt)| attempt.runs.iter().copied());
        let mut standing = Self {
            search,
            gaps: Description::of([]),
            problems: attempts.count(),
            runs: runs.clone().count(),
            solved: runs.clone().filter(|&run| digest.summary(run).best.is_some()).count(),
            wins: 0,
            ties: 0,
            seconds: mean(runs.map(|run| digest.progress[run].seconds)),
            scores,
        };
        standing.gaps = Description::of(standing.instance_gaps());
        (standing.runs > 0).then_some(standing)
    }

    pub fn instances(&self) -> usize {
        self.scores.len()
    }

    /// Of the instances on which it has a design.
    pub fn instance_gaps(&self) -> impl Iterator<Item = f64> {
        self.scores.iter().map(|(_, score)| score.gap).filter(|gap| !gap.is_nan())
    }
}

/// Also returns Friedman's test, over the instances on which every search ran every problem.
fn count_wins(blocks: &[Block], standings: &mut [Standing]) -> Option<Friedman> {
    let mut complete = Vec::new();
    for block in blocks {
        let merits: Vec<_> = standings.iter().map(|own| block.score(own.search).map(Score::merit)).collect();
        let best = merits.iter().flatten().copied().reduce(|a, b| if b < a { b } else { a });
        let leaders = merits.iter().filter(|&&merit| merit == best).count();
        let is_contested = merits.iter().flatten().count() > 1 && best.is_some_and(|(missed, _)| missed < 1.0);
        for (own, _) in standings.iter_mut().zip(&merits).filter(|(_, merit)| is_contested && **merit == best) {
            *(if leaders == 1 { &mut own.wins } else { &mut own.ties }) += 1;
        }
        if block.contests.iter().all(|contest| contest.attempts.len() == standings.len()) {
            complete.push(merits);
        }
    }
    friedman(&complete)
}

fn test_pairs(blocks: &[Block], standings: &[Standing]) -> Vec<PairTest> {
    let count = standings.len();
    let firsts = if count <= ALL_PAIRS_UP_TO { count } else { 1 };
    let test = |(a, b): (usize, usize)| {
        let (a, b) = (standings[a].search, standings[b].search);
        let differences: Vec<f64> = blocks.iter().filter_map(|block| block.difference(a, b)).collect();
        let mut outcomes = [0; 3];
        differences.iter().for_each(|&own| outcomes[usize::from(own >= 0.0) + usize::from(own > 0.0)] += 1);
        (!differences.is_empty()).then(|| PairTest { a, b, outcomes, ranks: wilcoxon(&differences), p_value: 1.0 })
    };
    let mut tests: Vec<PairTest> =
        (0..firsts).flat_map(|a| (a + 1..count).map(move |b| (a, b))).filter_map(test).collect();
    // The data chose the leader, so its tests are corrected as if all pairs had been tested.
    let family = if firsts == count { tests.len() } else { count * (count - 1) / 2 };
    let adjusted = holm(&tests.iter().map(|test| test.ranks.p_value).collect::<Vec<_>>(), family);
    tests.iter_mut().zip(adjusted).for_each(|(test, p_value)| test.p_value = p_value);
    tests
}
