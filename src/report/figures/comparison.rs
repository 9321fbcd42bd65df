//! The figures that compare searches over all instances.

use super::{Figure, Gallery, singly};
use crate::report::Comparison;
use crate::report::compare::{Curve, Standing};
use crate::report::plots::{Join, Sample, Scale, Series, chart, interval_plot};
use crate::report::text::percent;

const TIME: (&str, Scale) = ("Seconds of one thread", Scale::Seconds);

impl Comparison<'_> {
    pub fn gallery(&self) -> Gallery {
        let is_drawn = self.says_something() && self.standings.iter().any(|own| own.solved > 0);
        let figures = is_drawn.then(|| [self.gaps(), self.profiles(), self.gaps_by_time(), self.times_to_target()]);
        Gallery { id: "comparison", title: "Comparison", note: "", groups: singly(figures.into_iter().flatten()) }
    }

    fn all_series(&self, curve: impl Fn(usize) -> Curve, end: impl Fn(usize) -> f64, if_empty: &str) -> Vec<Series> {
        let series = |own: &Standing| {
            self.digest.series(own.search, curve(own.search), Join::HoldUntil(end(own.search)), if_empty)
        };
        self.standings.iter().map(series).collect()
    }

    fn gaps(&self) -> Option<Figure> {
        self.standings.iter().flat_map(Standing::instance_gaps).find(|&gap| gap != 0.0)?;
        self.standings.iter().find(|own| own.instances() > 1)?;
        let sample = |own: &Standing| Sample {
            name: self.name(own.search).to_owned() + if own.solved == 0 { " (no accepted design)" } else { "" },
            style: own.search,
            values: own.instance_gaps().collect(),
        };
        let samples: Vec<Sample> = self.standings.iter().map(sample).collect();
        let svg = interval_plot(&samples, (&format!("Gap to {}", self.yardstick()), Scale::Percent));
        Figure::new("Gaps", "The mean with its 95% interval, and below it the instances.", svg)
    }

    fn profiles(&self) -> Option<Figure> {
        self.standings.iter().find(|own| own.runs > 1)?;
        let ends = self.standings.iter().filter_map(|own| Some(self.profile(own.search).last()?.0));
        let widest = ends.reduce(f64::max).filter(|&gap| gap != 0.0)?;
        let from_zero = |search| {
            let curve = self.profile(search);
            curve.first().filter(|first| first.0 > 0.0).map(|_| (0.0, 0.0)).into_iter().chain(curve).collect()
        };
        let series = self.all_series(from_zero, |_| (1.05 * widest).max(0.0), "no accepted design");
        let svg = chart(&series, (&format!("Gap to {}", self.yardstick()), Scale::Percent), ("Runs", Scale::Percent));
        Figure::new("Performance profile", "The share of runs that end within each gap. Higher is better.", svg)
    }

    fn gaps_by_time(&self) -> Option<Figure> {
        let series = self.all_series(
            |search| self.gap_against_time(search),
            |search| self.longest(search),
            "no accepted design",
        );
        series.iter().flat_map(|own| &own.points).find(|point| point.1 != 0.0)?;
        let caption = "A line starts once all the search's solved runs have a design. Lower is better.";
        Figure::new("Cost against time", caption, chart(&series, TIME, ("Mean gap", Scale::Percent)))
    }

    fn times_to_target(&self) -> Option<Figure> {
        self.standings.iter().find(|own| own.runs > 1)?;
        let series = self.all_series(|search| self.time_to_target(search), |search| self.longest(search), "never");
        let caption =
            format!("The share of runs within {} of {}. Higher is better.", percent(self.target), self.yardstick());
        Figure::new("Time to target", caption, chart(&series, TIME, ("Runs", Scale::Percent)))
    }
}
