//! Where a design just meets its threshold, and whether links or nodes matter more there.

use super::Grid;
use crate::reliability::{Exact, Scenario, System};
use crate::report::Digest;
use crate::report::digest::Chosen;

/// A report must stay quick, so a design that needs more is read off its stored scenarios.
const EXACT_BYTES: usize = 3 << 20;
/// Halvings of a range of at most 16 nines.
const ROUNDS: usize = 30;
const LINE_POINTS: usize = 16;

/// The least reliability of some components at which a design meets the threshold.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Least {
    At(f64),
    /// It meets the threshold even at the low end of the range.
    AtMost(f64),
    /// It misses the threshold even at the high end of the range.
    Above(f64),
    Unknown,
}

#[derive(Debug, Clone, Copy)]
pub struct Margins {
    pub problem: usize,
    pub search: usize,
    pub cost: f64,
    pub is_exact: bool,
    /// Whether the design uses a Steiner node.
    pub has_nodes: bool,
    /// With the Steiner nodes as in the case.
    pub link: Least,
    /// With the links as in the case.
    pub node: Least,
    /// With links and Steiner nodes equally reliable.
    pub both: Least,
    /// dR/dp at that last point, when all links improve together, and when all Steiner nodes do.
    pub slopes: Option<[f64; 2]>,
}

impl Margins {
    /// None if it is not known, or the two are equal.
    pub fn links_matter_more(&self) -> Option<bool> {
        self.slopes.filter(|[links, nodes]| (links - nodes).abs() > 1e-6 * links).map(|[links, nodes]| links > nodes)
    }
}

/// Gives one design's unreliability in any scenario.
pub struct Judge<'a> {
    exact: Option<(Exact, System)>,
    design: &'a Chosen,
    pub grid: &'a Grid,
    has_nodes: bool,
    base: Scenario,
    allowed: f64,
}

impl<'a> Judge<'a> {
    /// None unless the search has an accepted design for the problem, in a sensitivity sweep.
    pub fn new(digest: &'a Digest, problem: usize, search: usize) -> Option<Self> {
        let design = digest.details[&(problem, search)].chosen.as_ref().filter(|design| design.is_accepted)?;
        let grid = Some(&digest.grids[digest.grid_of(design.run)]).filter(|grid| grid.is_sweep())?;
        let case = digest.study.case(design.run);
        let nodes = case.manifest.nodes(digest.study.runs[design.run].case);
        let has_nodes = design.links.iter().any(|link| !nodes[link.u].terminal || !nodes[link.v].terminal);
        let system = System::serving(&nodes, &design.links, &case.info.service);
        let all_fail = Scenario::new(Some(0.5), Some(0.5));
        // A file may not hold all that can fail, so the rebuilt design must give the stored value again.
        let is_faithful = |exact: &Exact| {
            let (again, stored) = (exact.estimates(&system, &[case.info.base])[0].unreliability, &design.estimate);
            let [low, high] = stored.unreliability_interval();
            (again - stored.unreliability).abs() <= 2.0 * (high - low) + 1e-9 * again
        };
        let exact = system.is_plain().then(|| Exact::build(&system, &[all_fail], EXACT_BYTES)).flatten();
        let exact = exact.filter(is_faithful).map(|exact| (exact, system));
        Some(Self { exact, design, grid, has_nodes, base: case.info.base, allowed: 1.0 - digest.threshold(problem) })
    }

    pub fn is_exact(&self) -> bool {
        self.exact.is_some()
    }

    /// NaN where it is not known. A probability that a scenario leaves open is the case's.
    fn unreliabilities(&self, scenarios: &[Scenario]) -> Vec<f64> {
        let Some((exact, system)) = &self.exact else {
            let stored = |scenario: &Scenario| {
                let own = |wanted: Option<f64>, base, axis: &[Option<f64>]| wanted.or(axis[0].and(base));
                let node = own(scenario.node, self.base.node, &self.grid.nodes);
                let link = own(scenario.link, self.base.link, &self.grid.links);
                self.grid.interpolate(&self.design.unreliabilities, Scenario::new(node, link)).unwrap_or(f64::NAN)
            };
            return scenarios.iter().map(stored).collect();
        };
        let scenarios: Vec<Scenario> = scenarios.iter().map(|scenario| scenario.or(self.base)).collect();
        exact.estimates(system, &scenarios).iter().map(|estimate| estimate.unreliability).collect()
    }

    /// Bisects along several paths at once. Path i leads through `at(i, p)` as p rises through `ranges[i]`.
    fn least(&self, ranges: &[[f64; 2]], at: impl Fn(usize, f64) -> Scenario) -> Vec<Least> {
        let judge = |points: Vec<f64>| {
            self.unreliabilities(&points.into_iter().enumerate().map(|(path, p)| at(path, p)).collect::<Vec<_>>())
        };
        let [at_low, at_high] = [0, 1].map(|end| judge(ranges.iter().map(|range| range[end]).collect()));
        let mut brackets = ranges.to_vec();
        for _ in 0..ROUNDS {
            let middles: Vec<f64> = brackets.iter().map(|&range| in_nines(range, 0.5)).collect();
            for ((bracket, &middle), value) in brackets.iter_mut().zip(&middles).zip(judge(middles.clone())) {
                bracket[usize::from(value <= self.allowed)] = middle;
            }
        }
        let verdict = |path: usize| match (at_low[path], at_high[path]) {
            (low, high) if low.is_nan() || high.is_nan() => Least::Unknown,
            (low, _) if low <= self.allowed => Least::AtMost(ranges[path][0]),
            (_, high) if high > self.allowed => Least::Above(ranges[path][1]),
            _ => Least::At(brackets[path][1]),
        };
        (0..ranges.len()).map(verdict).collect()
    }

    pub fn margins(&self, problem: usize, search: usize) -> Margins {
        let [links, nodes] =
            [&self.grid.links, &self.grid.nodes].map(|axis| if self.is_exact() { [0.0, 1.0] } else { ends(axis) });
        let ranges = [links, nodes, [links[0].max(nodes[0]), links[1].min(nodes[1])]];
        let found = self.least(&ranges, |path, p| Scenario::new((path != 0).then_some(p), (path != 1).then_some(p)));
        let slopes = if let Least::At(p) = found[2] { self.slopes(p) } else { None };
        let (cost, is_exact, has_nodes) = (self.design.cost, self.is_exact(), self.has_nodes);
        Margins { problem, search, cost, is_exact, has_nodes, link: found[0], node: found[1], both: found[2], slopes }
    }

    fn slopes(&self, p: f64) -> Option<[f64; 2]> {
        let step = 1e-3 * p.min(1.0 - p);
        let points = [(p - step, p), (p + step, p), (p, p - step), (p, p + step)];
        let values = self.unreliabilities(&points.map(|(link, node)| Scenario::new(Some(node), Some(link))));
        let slopes = [0, 2].map(|first| (values[first] - values[first + 1]) / (2.0 * step));
        slopes.iter().all(|slope| slope.is_finite()).then(|| slopes.map(|slope| slope.max(0.0)))
    }

    /// The link and node reliabilities within the grid at which the design just meets the threshold.
    /// If there are none, whether it meets the threshold all over the grid.
    pub fn line(&self) -> Result<Vec<(f64, f64)>, bool> {
        let (links, nodes) = (ends(&self.grid.links), ends(&self.grid.nodes));
        let edges = self.least(&[nodes; 2], |path, p| Scenario::new(Some(p), Some(links[path])));
        let level = |edge: Least, otherwise: f64| if let Least::At(p) = edge { p } else { otherwise };
        let range = match (edges[0], edges[1]) {
            (Least::AtMost(_), _) => return Err(true),
            (_, Least::Above(_)) => return Err(false),
            (with_worst_links, with_best_links) => {
                [level(with_best_links, nodes[0]), level(with_worst_links, nodes[1])]
            }
        };
        // The plot may be linear or in nines, and the line must be smooth in both.
        let shares = (0..=LINE_POINTS).map(|step| step as f64 / LINE_POINTS as f64);
        let levels = shares.flat_map(|share| [range[0] + (range[1] - range[0]) * share, in_nines(range, share)]);
        let mut levels: Vec<f64> = levels.map(|level| level.max(range[0]).min(range[1])).collect();
        levels.sort_by(f64::total_cmp);
        let found = self.least(&vec![links; levels.len()], |path, p| Scenario::new(Some(levels[path]), Some(p)));
        let point = |(least, level)| match least {
            Least::At(p) | Least::AtMost(p) | Least::Above(p) => Some((p, level)),
            Least::Unknown => None,
        };
        Ok(found.into_iter().zip(levels).filter_map(point).collect())
    }
}

/// NaN for an axis that is left to the case.
fn ends(axis: &[Option<f64>]) -> [f64; 2] {
    [axis[0], axis[axis.len() - 1]].map(|value| value.unwrap_or(f64::NAN))
}

/// The probability that lies `share` of the way through a range, counted in nines.
fn in_nines(range: [f64; 2], share: f64) -> f64 {
    let [from, to] = range.map(|works| (1.0 - works).max(f64::EPSILON / 2.0));
    1.0 - from * libm::pow(to / from, share)
}
