//! A comparison as JSON. Gaps are shares, and a number that is not there is null.

use serde_json::{Value, json};

use super::{Comparison, PairTest, Standing};

impl Comparison<'_> {
    pub fn to_json(&self) -> Value {
        let friedman = self.friedman.as_ref();
        let friedman = friedman
            .map(|test| json!({ "instances": test.blocks, "statistic": test.statistic, "p_value": test.p_value }));
        let algorithms = self.standings.iter().enumerate().map(|(place, own)| self.standing_json(place, own));
        json!({
            "findings": self.findings(),
            "notes": self.notices(),
            "partial": self.digest.missing_iterations() > 0,
            "decided_by_clock": self.digest.runs_decided_by_clock() > 0,
            "instances": self.blocks.len(),
            "target_gap": self.target,
            "algorithms": algorithms.collect::<Vec<_>>(),
            "tests": self.tests.iter().map(|test| self.test_json(test)).collect::<Vec<_>>(),
            "friedman": friedman,
        })
    }

    fn standing_json(&self, place: usize, own: &Standing) -> Value {
        let [least, lower, median, upper, most] = own.gaps.quantiles;
        let by_instance = own.scores.iter().map(|(instance, score)| {
            json!({ "instance": self.digest.study.instances[*instance], "gap": score.gap, "missed": score.missed })
        });
        json!({
            "name": self.name(own.search),
            "mean_gap": own.gaps.mean,
            "interval": Some(own.gaps.interval).filter(|interval| !interval[0].is_nan()),
            "median_gap": median,
            "std_dev": own.gaps.std_dev,
            "quartiles": [lower, upper],
            "min_gap": least,
            "max_gap": most,
            "wins": own.wins,
            "ties": own.ties,
            "mean_rank": self.friedman.as_ref().map(|test| test.mean_ranks[place]),
            "instances": own.instances(),
            "runs": own.runs,
            "solved": own.solved,
            "mean_seconds": own.seconds,
            "by_instance": by_instance.collect::<Vec<_>>(),
            "profile": self.profile(own.search),
            "time_to_target": self.time_to_target(own.search),
            "gap_against_time": self.gap_against_time(own.search),
        })
    }

    fn test_json(&self, test: &PairTest) -> Value {
        let [wins, ties, losses] = test.outcomes;
        json!({
            "a": self.name(test.a),
            "b": self.name(test.b),
            "p_value": test.p_value,
            "p_unadjusted": test.ranks.p_value,
            "statistic": test.ranks.sums[0].min(test.ranks.sums[1]),
            "method": if test.ranks.is_exact { "exact" } else { "normal" },
            "instances": wins + ties + losses,
            "wins": wins,
            "ties": ties,
            "losses": losses,
            "better": self.better(test).map(|search| self.name(search)),
        })
    }
}
