//! A comparison in words, which claim no more than the tests allow.

use super::scores::gap;
use super::tables::in_percent;
use super::{Comparison, PairTest, Standing};
use crate::report::text::{counted, enumeration, short};

const LEVEL: f64 = 0.05;
/// With fewer instances that differ, even a clean sweep has a p-value above the level.
const FEWEST_DECISIVE: usize = 6;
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
        let leader = self.standings[0].search;
        let tests: Vec<&PairTest> = self.tests.iter().filter(|test| test.a == leader).collect();
        match tests[..] {
            [] => None,
            [test] if self.standings.len() == 2 => Some(self.duel(test)),
            _ => Some(self.field(leader, &tests)),
        }
    }

    fn duel(&self, test: &PairTest) -> String {
        let ([wins, ties, losses], a, b) = (test.outcomes, self.name(test.a), self.name(test.b));
        let instances = counted(wins + ties + losses, "instance");
        let p = format!("Wilcoxon's p = {}", short(test.p_value, 2));
        let record = |wins: usize, losses: usize| format!("wins on {wins} and loses on {losses} of {instances}");
        match self.better(test) {
            Some(better) if better == test.a => format!("{a} beats {b}: it {} ({p}).", record(wins, losses)),
            Some(_) => format!("{b} beats {a} by ranks, though not by the mean: it {} ({p}).", record(losses, wins)),
            None if wins + losses == 0 => format!("{a} and {b} tie on every instance."),
            None if wins + losses < FEWEST_DECISIVE => format!(
                "{a} leads {b}: it {}. That is too few to be sure, as a test needs {FEWEST_DECISIVE} that differ.",
                record(wins, losses)
            ),
            None => format!("No clear difference between {a} and {b}: {a} {} ({p}).", record(wins, losses)),
        }
    }

    fn field(&self, leader: usize, tests: &[&PairTest]) -> String {
        let (beaten, close): (Vec<&PairTest>, Vec<&PairTest>) =
            tests.iter().partition(|test| self.better(test) == Some(leader));
        let names = |tests: &[&PairTest]| enumeration(tests.iter().map(|test| self.name(test.b)));
        let (name, instances) = (self.name(leader), counted(self.blocks.len(), "instance"));
        let friedman = self.friedman.as_ref().map(|test| format!(" (Friedman's p = {})", short(test.p_value, 2)));
        let friedman = friedman.unwrap_or_default();
        if self.tests.iter().all(|test| test.outcomes[0] + test.outcomes[2] == 0) {
            return "The searches tie on every instance.".to_owned();
        }
        if beaten.is_empty() {
            return format!("{name} leads, but {instances} cannot show that it beats any other search{friedman}.");
        }
        let p = short(beaten.iter().map(|test| test.p_value).fold(0.0, f64::max), 2);
        let rest =
            if close.is_empty() { String::new() } else { format!(" It is not shown to beat {}.", names(&close)) };
        format!(
            "{name} beats {} on {instances} (Wilcoxon's p is at most {p}, with Holm's correction).{rest}",
            names(&beaten)
        )
    }

    fn mean_gaps(&self) -> Option<String> {
        let with_designs = self.standings.iter().filter(|own| own.solved > 0);
        let gaps = with_designs.map(|own| format!("{}% for {}", in_percent(own.gaps.mean), self.name(own.search)));
        Some(format!("The mean gap to {} is {}.", self.yardstick(), enumeration(gaps)))
    }

    fn misses(&self) -> Option<String> {
        let describe = |own: &Standing| {
            format!("{} of {} of {}", own.runs - own.solved, counted(own.runs, "run"), self.name(own.search))
        };
        let misses: Vec<String> = self.standings.iter().filter(|own| own.solved < own.runs).map(describe).collect();
        (!misses.is_empty()).then(|| {
            format!(
                "No design was accepted in {}. Such runs have no gap, and lose to any that has one.",
                enumeration(misses)
            )
        })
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
