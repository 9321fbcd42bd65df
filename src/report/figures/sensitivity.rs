//! The figures of a sensitivity sweep. Two swept axes give heat maps, and one gives lines.

use rayon::prelude::*;

use super::{Figure, Gallery, singly};
use crate::reliability::Scenario;
use crate::report::Digest;
use crate::report::digest::Detail;
use crate::report::plots::{Join, Scale, Series, Shading, chart, chart_over, heat_map};
use crate::report::sample::thinned;
use crate::report::sensitivity::{Grid, Judge, Surface};
use crate::report::text::setting;

const MOST_POINTS: usize = 150;
const LINKS: (&str, Scale) = ("Link reliability", Scale::Reliability);
const NODES: (&str, Scale) = ("Node reliability", Scale::Reliability);

impl Grid {
    fn heat_map(&self, shading: Shading, values: &[f64]) -> Option<String> {
        let [nodes, links] = [&self.nodes, &self.links].map(|axis| axis.iter().flatten().copied().collect::<Vec<_>>());
        let find = |node, link| self.find(Scenario::new(Some(node), Some(link)));
        heat_map(&nodes, &links, shading, |node, link| find(node, link).map_or(f64::NAN, |place| values[place]))
    }

    fn swept_axis(&self) -> (&'static str, Scale) {
        if self.links.len() > 1 { LINKS } else { NODES }
    }

    /// The finite values, along the only swept axis.
    fn curve(&self, values: &[f64]) -> Vec<(f64, f64)> {
        let swept = |scenario: &Scenario| if self.links.len() > 1 { scenario.link } else { scenario.node };
        let points = self.scenarios.iter().zip(values).filter_map(|(at, &value)| Some((1.0 - swept(at)?, value)));
        let mut points: Vec<(f64, f64)> = points.filter(|point| point.1.is_finite()).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        thinned(&points, MOST_POINTS)
    }
}

impl Detail {
    fn mean_unreliabilities(&self) -> Vec<f64> {
        self.unreliability_sums.iter().map(|sum| sum / self.designs as f64).collect()
    }
}

impl Digest<'_> {
    pub(super) fn sensitivity_galleries(&self) -> [Gallery; 3] {
        let drawn = &self.wanted.drawn;
        let means: Vec<f64> = self.details.values().flat_map(Detail::mean_unreliabilities).collect();
        let shading = Shading::for_unreliabilities(means.iter().copied());
        [
            Gallery {
                id: "surface",
                title: "Cost surfaces",
                note: "In each scenario, the cheapest stored design that still meets the threshold, whichever search, seed, \
                       threshold or probabilities it was made for. In grey cells none does, though one may exist.",
                groups: singly(self.surfaces.list.iter().map(|surface| self.surface(surface))),
            },
            Gallery {
                id: "threshold",
                title: "Threshold lines",
                note: "Each search's best design meets the threshold above and to the right of its line. \
                       The more upright a line is, the less the Steiner nodes matter.",
                groups: singly(drawn.par_iter().map(|&problem| self.lines(problem)).collect::<Vec<_>>()),
            },
            Gallery {
                id: "reliability",
                title: "Sensitivity",
                note: "The mean reliability of a search's designs in each scenario. All maps are coloured by nines, on one scale.",
                groups: drawn
                    .iter()
                    .map(|&problem| self.reliabilities(problem, shading))
                    .filter(|own| !own.is_empty())
                    .collect(),
            },
        ]
    }

    fn surface(&self, surface: &Surface) -> Option<Figure> {
        let grid = &self.grids[surface.grid];
        let range = [surface.met().reduce(f64::min)?, surface.met().reduce(f64::max)?];
        if range[0] == range[1] && surface.met().count() == surface.costs.len() {
            return None;
        }
        let svg = if grid.is_plane() {
            grid.heat_map(Shading::Cost(range), &surface.costs)
        } else {
            let (name, points) = ("cheapest stored design".to_owned(), grid.curve(&surface.costs));
            chart(
                &[Series { name, style: None, points, join: Join::HoldBack }],
                grid.swept_axis(),
                ("Cost", Scale::Linear),
            )
        };
        let title = format!(
            "{}, R ≥ {}",
            self.study.problem_label(surface.problem, &grid.free_keys()),
            setting(surface.threshold)
        );
        let caption = format!("Met in {} of {} scenarios.", surface.met().count(), surface.costs.len());
        Figure::new(title, caption, svg)
    }

    fn lines(&self, problem: usize) -> Option<Figure> {
        let mut is_exact = true;
        let series = |&search: &usize| {
            let Some(judge) = Judge::new(self, problem, search).filter(|judge| judge.grid.is_plane()) else {
                let is_solved = self.details[&(problem, search)].chosen.as_ref().is_some_and(|own| own.is_accepted);
                return self.series(
                    search,
                    Vec::new(),
                    Join::Curve,
                    if is_solved { "not swept" } else { "no accepted design" },
                );
            };
            is_exact &= judge.is_exact();
            let line = judge.line();
            let points = line.iter().flatten().map(|&(link, node)| (1.0 - link, 1.0 - node)).collect();
            self.series(
                search,
                points,
                Join::Curve,
                if line == Err(true) { "meets it everywhere" } else { "meets it nowhere" },
            )
        };
        let series: Vec<Series> = self.study.problems[problem].runs.keys().map(series).collect();
        let grid = &self.grids[self.grid_of(self.study.runs_of(problem).next()?)];
        let corner = |end: fn(&[Option<f64>]) -> Option<&Option<f64>>| {
            Some((1.0 - (*end(&grid.links)?)?, 1.0 - (*end(&grid.nodes)?)?))
        };
        let window: Vec<(f64, f64)> = [corner(<[_]>::first), corner(<[_]>::last)].into_iter().flatten().collect();
        let method = if is_exact { "" } else { ", read off the stored scenarios" };
        let caption = format!("R = {}{method}.", setting(self.threshold(problem)));
        Figure::new(self.study.problem_label(problem, &[]), caption, chart_over(&series, LINKS, NODES, &window))
    }

    fn reliabilities(&self, problem: usize, shading: Shading) -> Vec<Figure> {
        let details: Vec<(usize, &Grid, Vec<f64>)> = (self.details.range((problem, 0)..(problem + 1, 0)))
            .map(|(&(_, search), detail)| (search, &self.grids[detail.grid], detail.mean_unreliabilities()))
            .filter(|(_, grid, _)| grid.is_sweep())
            .collect();
        if details.iter().all(|(_, _, means)| means.iter().all(|&mean| mean == means[0] || mean.is_nan())) {
            return Vec::new();
        }
        let maps = details.iter().filter(|(_, grid, _)| grid.is_plane());
        let maps = maps
            .map(|(search, grid, means)| Figure::new(self.title(problem, *search), "", grid.heat_map(shading, means)));
        let lines = [LINKS, NODES].map(|axis| {
            let along = details.iter().filter(|(_, grid, _)| !grid.is_plane() && grid.swept_axis() == axis);
            let series: Vec<Series> = along
                .map(|(search, grid, means)| self.series(*search, grid.curve(means), Join::Line, "no design"))
                .collect();
            Figure::new(
                self.study.problem_label(problem, &[]),
                "",
                chart(&series, axis, ("Mean reliability", Scale::Reliability)),
            )
        });
        maps.chain(lines).flatten().collect()
    }
}
