//! A comparison in words, which claim no more than the tests allow.

use super::scores::gap;
use super::tables::in_percent;
use super::{Comparison, PairTest, Standing};
use crate::console::counted;
use crate::report::text::{enumeration, short};

const LEVEL: f64 = 0.05;
/// With fewer instances that differ, even a clean sweep has a p-value above the level.
const FEWEST_DECISIVE: usize = 6;
/// A sentence names each search only if there are at most this many.
const NAMED_SEARCHES: usize = 3;
/// Mean times that differ by more than this factor are pointed out.
const UNEQUAL_TIME: f64 = 1.25;

impl Comparison<'_> {
    /// The search that a test shows to be the better one.
    pub fn better(&self, test: &PairTest) -> Option<usize> {
        // Friedman's test has a say only if it has seen all the instances that the pair's has.
        let seen: usize = test.outcomes.iter().sum();
        let is_doubted = self.friedman.as_ref().is_some_and(|all| all.blocks >= seen && all.p_value >= LEVEL);
        (test.p_value < LEVEL && !is_doubted).then_some(if test.ranks.sums[0] > test.ranks.sums[1] {
            test.a
        } else {
            test.b
        })
    }

    /// The first is the main one.
    pub fn findings(&self) -> Vec<String> {
        if !self.says_something() || self.standings.iter().all(|own| own.solved == 0) {
            return Vec::new();
        }
        [self.outcome(), self.mean_gaps(), self.misses(), self.times(), self.records()].into_iter().flatten().collect()
    }

    /// What a reader must know before trusting the numbers.
    pub fn notices(&self) -> Vec<String> {
        [self.digest.notices(), self.notes.clone()].concat()
    }

    fn outcome(&self) -> Option<String> {
        match &self.tests[..] {
            [] => None,
            tests if tests.iter().all(|test| test.outcomes[0] + test.outcomes[2] == 0) => Some(format!(
                "{} tie on every instance.",
                enumeration(self.standings.iter().map(|own| self.name(own.search)))
            )),
            [test] if self.standings.len() == 2 => Some(self.duel(test)),
            _ => self.field(),
        }
    }

    fn duel(&self, test: &PairTest) -> String {
        let ([mut wins, ties, mut losses], [mut a, mut b]) =
            (test.outcomes, [test.a, test.b].map(|own| self.name(own)));
        let better = self.better(test);
        if better == Some(test.b) {
            (a, b, wins, losses) = (b, a, losses, wins);
        }
        let record = format!("wins on {wins} and loses on {losses} of {}", counted(wins + ties + losses, "instance"));
        let p = format!("Wilcoxon's p = {}", short(test.p_value, 2));
        let too_few = format!("That is too few to be sure, as a test needs {FEWEST_DECISIVE} that differ");
        match better {
            Some(_) => format!("{a} beats {b}: it {record} ({p})."),
            None if wins + losses < FEWEST_DECISIVE && wins > losses => {
                format!("{a} leads {b}: it {record}. {too_few}.")
            }
            None => format!("No clear difference between {a} and {b}: {a} {record} ({p})."),
        }
    }

    /// About the search that is shown to beat the most others.
    fn field(&self) -> Option<String> {
        let won_by = |search: usize| self.tests.iter().filter(move |test| self.better(test) == Some(search));
        let searches = self.standings.iter().map(|own| own.search);
        let leader = searches.clone().min_by_key(|&search| std::cmp::Reverse(won_by(search).count()))?;
        let (name, instances) = (self.name(leader), counted(self.blocks.len(), "instance"));
        let Some(p) = won_by(leader).map(|test| test.p_value).reduce(f64::max) else {
            let friedman = self.friedman.as_ref().map(|test| format!(" (Friedman's p = {})", short(test.p_value, 2)));
            return Some(format!(
                "{name} leads, but on {instances} no search is shown to beat another{}.",
                friedman.unwrap_or_default()
            ));
        };
        let others = searches.filter(|&search| search != leader);
        let (beaten, close): (Vec<usize>, Vec<usize>) =
            others.partition(|search| won_by(leader).any(|test| [test.a, test.b].contains(search)));
        let [beaten, close] = [beaten, close].map(|some| enumeration(some.iter().map(|&search| self.name(search))));
        let rest = if close.is_empty() { String::new() } else { format!(" It is not shown to beat {close}.") };
        Some(format!(
            "{name} beats {beaten} on {instances} (Wilcoxon's p is at most {}, with Holm's correction).{rest}",
            short(p, 2)
        ))
    }

    fn mean_gaps(&self) -> Option<String> {
        let with_designs = self.standings.iter().filter(|own| own.solved > 0);
        let describe = |own: &Standing| format!("{}% for {}", in_percent(own.gaps.mean), self.name(own.search));
        if self.standings.len() <= NAMED_SEARCHES {
            return Some(format!(
                "The mean gap to {} is {}.",
                self.yardstick(),
                enumeration(with_designs.map(describe))
            ));
        }
        let by_gap = |a: &&Standing, b: &&Standing| a.gaps.mean.total_cmp(&b.gaps.mean);
        let [least, most] = [with_designs.clone().min_by(by_gap)?, with_designs.max_by(by_gap)?].map(describe);
        Some(format!("The mean gap to {} ranges from {least} to {most}.", self.yardstick()))
    }

    fn misses(&self) -> Option<String> {
        let missing: Vec<&Standing> = self.standings.iter().filter(|own| own.solved < own.runs).collect();
        let describe =
            |missed: usize, runs: usize, name: &str| format!("{missed} of {} of {name}", counted(runs, "run"));
        let misses = match missing.len() {
            0 => return None,
            1..=NAMED_SEARCHES => {
                enumeration(missing.iter().map(|own| describe(own.runs - own.solved, own.runs, self.name(own.search))))
            }
            count => {
                let [runs, solved] =
                    missing.iter().fold([0; 2], |sums, own| [sums[0] + own.runs, sums[1] + own.solved]);
                describe(runs - solved, runs, &counted(count, "search"))
            }
        };
        Some(format!(
            "No design was accepted in {misses}. The mean gaps leave such runs out, and the tests count them as lost."
        ))
    }

    fn times(&self) -> Option<String> {
        let by_time = |a: &&Standing, b: &&Standing| a.seconds.total_cmp(&b.seconds);
        let timed = self.standings.iter().filter(|own| own.seconds > 0.0);
        let (quick, slow) = (timed.clone().min_by(by_time)?, timed.max_by(by_time)?);
        let [quick_time, slow_time] =
            [quick, slow].map(|own| format!("{} s for {}", short(own.seconds, 2), self.name(own.search)));
        (slow.seconds > UNEQUAL_TIME * quick.seconds)
            .then(|| format!("The searches did not take equal time: a run took {slow_time}, and {quick_time}."))
    }

    fn records(&self) -> Option<String> {
        let (digest, study) = (self.digest, self.digest.study);
        let is_beaten = |&problem: &usize| {
            let costs = digest.best(study.runs_of(problem)).zip(self.known[problem]);
            // References are often rounded.
            costs.is_some_and(|((_, best), known)| gap(best.cost, known) < -1e-6)
        };
        let beaten: Vec<usize> = (0..study.problems.len()).filter(is_beaten).collect();
        let labels = beaten.iter().map(|&problem| study.problem_label(problem, &[]));
        (!beaten.is_empty()).then(|| format!("A design is cheaper than the reference for {}.", enumeration(labels)))
    }
}
