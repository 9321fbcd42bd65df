//! The figures of single problems: best designs, fronts, and how the cost fell.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::{Figure, Gallery, singly};
use crate::report::Digest;
use crate::report::digest::{Improvement, Progress};
use crate::report::plots::{Join, Scale, Series, chart};
use crate::report::sample::thinned;
use crate::report::text::{number, reliability};
use crate::solve::design_picture;

const MOST_POINTS: usize = 150;

impl Digest<'_> {
    pub(super) fn problem_galleries(&self) -> [Gallery; 4] {
        let drawn = &self.wanted.drawn;
        let mut families = self.study.families();
        families.retain(|family| family.iter().any(|problem| drawn.contains(problem)));
        let by_time = |&problem: &usize| {
            self.descent(problem, ("Seconds of one thread", Scale::Seconds), |own| own.seconds, |all| all.seconds)
        };
        let by_iterations = |&problem: &usize| {
            self.descent(
                problem,
                ("Iterations", Scale::Count),
                |own| own.iterations as f64,
                |all| all.iterations as f64,
            )
        };
        [
            Gallery {
                id: "design",
                title: "Best designs",
                note: "Critical links are those whose repair would raise the reliability most: dR/dp times the chance of failing.",
                groups: drawn.par_iter().map(|&problem| self.designs(problem)).filter(|own| !own.is_empty()).collect(),
            },
            Gallery {
                id: "front",
                title: "Cost against reliability",
                note: "The designs that no other of their search beats in both, over all thresholds, budgets and seeds. Where a lower bound is drawn, no design lies beneath it.",
                groups: singly(families.iter().map(|family| self.front(family))),
            },
            Gallery {
                id: "time",
                title: "Best cost against time",
                note: "The cheapest accepted design so far. With several seeds, the run whose final cost is the median.",
                groups: singly(drawn.iter().map(by_time)),
            },
            Gallery {
                id: "iterations",
                title: "Best cost against iterations",
                note: "The same runs, by iterations.",
                groups: singly(drawn.iter().map(by_iterations)),
            },
        ]
    }

    /// A problem's label, and the search if there is a choice.
    pub(super) fn title(&self, problem: usize, search: usize) -> String {
        let label = self.study.problem_label(problem, &[]);
        if self.study.searches.len() > 1 { format!("{}: {label}", self.study.searches[search]) } else { label }
    }

    fn designs(&self, problem: usize) -> Vec<Figure> {
        let figure = |&search: &usize| {
            let design = self.details[&(problem, search)].chosen.as_ref()?;
            let (manifest, case) = (self.study.case(design.run).manifest, self.study.runs[design.run].case);
            let nodes = manifest.nodes(case);
            let built = manifest.built(case, &nodes, design.links.clone(), design.upgraded.clone());
            let caption = format!(
                "{}Cost {}, R = {} ({}), {} links.",
                if design.is_accepted { "" } else { "None was accepted, and this is the most reliable. " },
                number(design.cost),
                reliability(design.estimate.reliability),
                design.estimate.method.name(),
                design.links.len()
            );
            Figure::new(self.title(problem, search), caption, Some(design_picture(&built)))
        };
        self.study.problems[problem].runs.keys().filter_map(figure).collect()
    }

    fn front(&self, family: &[usize]) -> Option<Figure> {
        let mut stored: BTreeMap<usize, BTreeSet<(usize, usize)>> = BTreeMap::new();
        for run in family.iter().flat_map(|&problem| self.study.runs_of(problem)).map(|run| &self.study.runs[run]) {
            stored.entry(run.search).or_default().insert((run.source, self.summaries[run.source].families[run.case]));
        }
        let series = |(&search, fronts): (&usize, &BTreeSet<(usize, usize)>)| {
            let points = fronts.iter().flat_map(|&(source, front)| &self.summaries[source].fronts[front]);
            let points = unbeaten(points.map(|point| (point.unreliability, point.cost)).collect());
            self.series(search, thinned(&points, MOST_POINTS), Join::HoldBack, "no design")
        };
        let mut series: Vec<Series> = stored.iter().map(series).collect();
        let first = series.iter().flat_map(|own| &own.points).next()?.0;
        series.iter().flat_map(|own| &own.points).find(|point| point.0 != first)?;
        series.extend(self.bounds(family));
        let svg = chart(&series, ("Reliability", Scale::Reliability), ("Cost", Scale::Linear));
        Figure::new(self.study.problem_label(family[0], &["p_min", "budget"]), "", svg)
    }

    /// What was proven for each threshold. A bound holds for all higher thresholds too.
    fn bounds(&self, family: &[usize]) -> Option<Series> {
        let bound = |&problem: &usize| {
            // Under a budget, a bound holds for the reliability that was reached.
            let (case, best) = (self.study.posed(problem).info, self.best(self.study.runs_of(problem)));
            let unreliability = if case.has_budget() { best?.1.unreliability } else { 1.0 - case.p_min? };
            Some((unreliability, self.lower_bound(problem)?))
        };
        let mut bounds: Vec<(f64, f64)> = family.iter().filter_map(bound).collect();
        bounds.sort_by(|a, b| b.0.total_cmp(&a.0));
        (1..bounds.len()).for_each(|place| bounds[place].1 = bounds[place].1.max(bounds[place - 1].1));
        let join = Join::HoldUntil(bounds.last()?.0);
        Some(Series { name: "lower bound".to_owned(), style: None, points: bounds, join })
    }

    fn descent(
        &self,
        problem: usize,
        x: (&str, Scale),
        at: fn(&Improvement) -> f64,
        end: fn(&Progress) -> f64,
    ) -> Option<Figure> {
        let series = |(&search, runs): (&usize, &Vec<usize>)| {
            let mut runs: Vec<&Progress> = runs.iter().map(|&run| &self.progress[run]).collect();
            let last = |run: &Progress| run.improvements.last().map_or(f64::INFINITY, |best| best.cost);
            runs.sort_by(|a, b| last(a).total_cmp(&last(b)));
            let run = runs[(runs.len() - 1) / 2];
            let mut points: Vec<(f64, f64)> = run.improvements.iter().rev().map(|own| (at(own), own.cost)).collect();
            points.dedup_by_key(|point| point.0);
            points.reverse();
            self.series(search, thinned(&points, MOST_POINTS), Join::HoldUntil(end(run)), "no accepted design")
        };
        let series: Vec<Series> = self.study.problems[problem].runs.iter().map(series).collect();
        series.iter().find(|own| own.points.len() > 1)?;
        Figure::new(self.study.problem_label(problem, &[]), "", chart(&series, x, ("Best cost", Scale::Linear)))
    }
}

/// Of some unreliabilities with their costs, those that no other beats in both, cheapest first.
fn unbeaten(mut points: Vec<(f64, f64)>) -> Vec<(f64, f64)> {
    points.sort_by(|a, b| a.1.total_cmp(&b.1).then(a.0.total_cmp(&b.0)));
    points.dedup_by(|later, kept| later.0 >= kept.0);
    points
}
