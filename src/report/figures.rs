//! Which figures a report has, and what each shows.

use rayon::prelude::*;
use serde::Serialize;

use super::digest::{Digest, spread};
use super::number;
use super::plots::{Axis, Series, heat_map, step_chart};
use super::tables::reliability;
use crate::formats::Built;
use crate::results::Point;
use crate::solve::design_picture;

const FRONT_POINTS: usize = 150;

#[derive(Debug, Serialize)]
pub struct Figure {
    svg: String,
    title: String,
    caption: String,
}

#[derive(Debug, Serialize)]
pub struct Gallery {
    title: &'static str,
    note: &'static str,
    figures: Vec<Figure>,
}

fn tick(value: &f64) -> String {
    let text = number(*value);
    if text.contains('.') && !text.contains('e') {
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    } else {
        text
    }
}

impl Digest<'_> {
    pub fn galleries(&self) -> Vec<Gallery> {
        let with_details = |ignored| {
            self.groups(ignored).into_iter().filter(|group| group.iter().any(|case| self.details.contains_key(case)))
        };
        let galleries = [
            Gallery {
                title: "Best designs",
                note: "Critical links are those whose repair would raise the reliability most: dR/dp times the chance of failing.",
                figures: self.details.par_iter().filter_map(|(&case, _)| self.design(case)).collect(),
            },
            Gallery {
                title: "Cost against reliability",
                note: "The designs that no other of their algorithm beats in both, over all thresholds.",
                figures: with_details(&["p_min"]).filter_map(|group| self.front(&group)).collect(),
            },
            Gallery {
                title: "Sensitivity",
                note: "The mean reliability of a case's designs in each scenario.",
                figures: self.details.keys().filter_map(|&case| self.sensitivity(case)).collect(),
            },
            Gallery {
                title: "Best cost against iterations",
                note: "The cheapest accepted design so far.",
                figures: with_details(&[]).filter_map(|group| self.convergence(&group)).collect(),
            },
        ];
        galleries.into_iter().filter(|gallery| !gallery.figures.is_empty()).collect()
    }

    fn design(&self, case: usize) -> Option<Figure> {
        let (info, detail, nodes) = (&self.manifest.cases[case], &self.details[&case], self.manifest.nodes(case));
        let record = detail.shown.as_ref()?;
        let built = Built {
            nodes: &nodes,
            geographic: info.geographic,
            links: record.links.clone(),
            upgraded: record.upgraded.clone(),
            details: Default::default(),
            problem: None,
        };
        let verdict =
            if detail.improvements.is_empty() { "None was accepted, and this is the most reliable. " } else { "" };
        let caption = format!(
            "{verdict}Cost {}, R = {} ({}), {} links.",
            number(record.cost),
            reliability(record.estimate().reliability),
            record.estimate().method.name(),
            record.links.len()
        );
        Some(Figure { svg: design_picture(&built), title: info.label.clone(), caption })
    }

    fn front(&self, group: &[usize]) -> Option<Figure> {
        let mut firsts = group.to_vec();
        firsts.sort_by_key(|&case| self.summary.families[case]);
        firsts.dedup_by_key(|case| self.summary.families[*case]);
        let front = |case: usize| &self.summary.fronts[self.summary.families[case]];
        let all = || firsts.iter().flat_map(|&case| front(case));
        // Near 1 only the number of nines tells designs apart.
        let in_nines = all().all(|point| point.unreliability > 0.0) && all().any(|point| point.unreliability < 1e-3);
        let place = |point: &Point| {
            (point.cost, if in_nines { -point.unreliability.log10() } else { 1.0 - point.unreliability })
        };
        let series = |&case: &usize| {
            let points =
                spread(front(case).len(), FRONT_POINTS).into_iter().map(|index| place(&front(case)[index])).collect();
            Series {
                name: self.search_label(case),
                points,
                end: front(case).last().map_or(f64::NAN, |point| point.cost),
            }
        };
        let series: Vec<Series> = firsts.iter().map(series).collect();
        let y =
            Axis { name: if in_nines { "Nines of reliability, -log10(1 - R)" } else { "Reliability" }, label: &tick };
        let is_worth_drawing =
            all().count() > 1 && all().all(|point| point.cost.is_finite() && point.unreliability.is_finite());
        let svg = is_worth_drawing.then(|| step_chart(&series, Axis { name: "Cost", label: &tick }, y))?;
        Some(Figure { svg, title: self.problem_label(group[0], &["p_min"]), caption: String::new() })
    }

    fn sensitivity(&self, case: usize) -> Option<Figure> {
        let designs = Some(self.summary.cases[case].designs)
            .filter(|&designs| designs > 0 && self.manifest.scenarios.len() > 1)?;
        let means: Vec<f64> = self.details[&case].unreliability_sums.iter().map(|sum| sum / designs as f64).collect();
        Some(Figure {
            svg: heat_map(&self.grid.nodes, &self.grid.links, &means),
            title: self.manifest.cases[case].label.clone(),
            caption: String::new(),
        })
    }

    fn convergence(&self, group: &[usize]) -> Option<Figure> {
        let series = |&case: &usize| {
            let points = self
                .details
                .get(&case)
                .map(|detail| detail.improvements.clone())
                .filter(|points| points.iter().all(|point| point.1.is_finite()))?;
            Some(Series { name: self.search_label(case), points, end: self.manifest.cases[case].iterations as f64 })
        };
        let series: Vec<Series> = group.iter().filter_map(series).collect();
        let x =
            Axis { name: "Iterations", label: &|value| if value.fract() == 0.0 { tick(value) } else { String::new() } };
        let svg = series
            .iter()
            .any(|series| series.end > 1.0 && !series.points.is_empty())
            .then(|| step_chart(&series, x, Axis { name: "Best cost", label: &tick }))?;
        Some(Figure { svg, title: self.problem_label(group[0], &[]), caption: String::new() })
    }
}
