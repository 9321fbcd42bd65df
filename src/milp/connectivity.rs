//! Cut rows for the required paths, separated by maximum flow.
//!
//! Without a set Z of nodes, any cut between a pair must still carry r - |Z| links. For edge-disjoint
//! paths Z is empty. A threshold has the same rows, with a weight on each link and node.

use super::columns::{DesignColumns, needs_node_rows};
use super::cut_loop::{Separator, VIOLATION};
use super::linear::{LinearModel, Row, Sense, ones};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{MaxFlow, essential_demands};
use crate::model::{Demand, Problem};

/// A round ends once its rows hold this many entries.
pub const ENTRIES_PER_ROUND: usize = 400_000;
const UNLIMITED: f64 = 1e9;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Side {
    Near,
    Removed,
    Far,
}

/// The pairs whose cuts imply all others. The first source stands for them all.
pub fn demands_to_cut(problem: &Problem) -> Vec<Demand> {
    let Some(&source) = problem.service.sources.first() else { return essential_demands(problem) };
    let sites =
        problem.levels().into_iter().enumerate().filter(|&(v, level)| level > 0 && !problem.service.is_source(v));
    sites.map(|(site, level)| Demand::new(source, site, level)).collect()
}

/// What each part of a cut counts for.
pub struct Capacities {
    pub links: Vec<f64>,
    /// `None` for a node that no cut holds.
    pub nodes: Vec<Option<f64>>,
    /// Whether an upgrade counts for 1 more.
    pub counts_upgrades: bool,
    /// Nodes that no cut separates.
    pub joined: Vec<usize>,
}

pub struct Connectivity<'a> {
    columns: &'a DesignColumns,
    demands: Vec<Demand>,
    capacities: Capacities,
    /// Where the next round starts, so that a round cut short neglects no pair for long.
    next: usize,
}

impl<'a> Connectivity<'a> {
    /// Each part of a cut counts for one path.
    pub fn new(problem: &Problem, columns: &'a DesignColumns, demands: Vec<Demand>, model: &mut LinearModel) -> Self {
        let (links, joined) = (vec![1.0; columns.links.len()], problem.service.sources.clone());
        let weight = |v: usize| (needs_node_rows(problem) && !problem.service.is_source(v)).then_some(1.0);
        let nodes = (0..problem.node_count()).map(weight).collect();
        let capacities = Capacities { links, nodes, counts_upgrades: false, joined };
        match problem.is_ring() {
            true => Self { columns, demands, capacities, next: 0 },
            false => Self::weighted(columns, demands, capacities, model),
        }
    }

    /// Also adds the cut around each single node.
    pub fn weighted(
        columns: &'a DesignColumns,
        demands: Vec<Demand>,
        capacities: Capacities,
        model: &mut LinearModel,
    ) -> Self {
        let mut levels = vec![0; columns.incident.len()];
        demands.iter().for_each(|demand| {
            [demand.u, demand.v].into_iter().for_each(|end| levels[end] = levels[end].max(demand.paths))
        });
        capacities.joined.iter().for_each(|&v| levels[v] = 0);
        let cuts = Self { columns, demands, capacities, next: 0 };
        for (v, level) in levels.into_iter().enumerate().filter(|&(_, level)| level > 0) {
            model.add_row(columns.incident[v].iter().flat_map(|&link| cuts.terms(link)), Sense::AtLeast, level as f64);
        }
        cuts
    }

    fn terms(&self, link: usize) -> impl Iterator<Item = (usize, f64)> + use<> {
        let upgrade = self.columns.upgraded[link].filter(|_| self.capacities.counts_upgrades);
        [(link, self.capacities.links[link])].into_iter().chain(ones(upgrade))
    }

    fn row(&self, side: &[Side], paths: usize) -> Row {
        let crosses = |&link: &usize| {
            let (u, v) = self.columns.links[link].ends();
            matches!((side[u], side[v]), (Side::Near, Side::Far) | (Side::Far, Side::Near))
        };
        let links = (0..self.columns.links.len()).filter(crosses).flat_map(|link| self.terms(link));
        let mut row = Row::new(links, Sense::AtLeast, paths as f64);
        for v in (0..side.len()).filter(|&v| side[v] == Side::Removed) {
            let weight = self.capacities.nodes[v].unwrap_or(paths as f64);
            // A removed Steiner node counts only if it is used.
            match self.columns.used[v] {
                Some(used) => row.terms.push((used, weight)),
                None => row.value -= weight,
            }
        }
        row
    }
}

impl Separator for Connectivity<'_> {
    fn separate(&mut self, point: &[f64], anchors: &[usize], control: &Control) -> Result<Vec<Row>> {
        let count = self.columns.incident.len();
        let mut flow = MaxFlow::new(2 * count);
        for (v, weight) in self.capacities.nodes.iter().enumerate() {
            let used = self.columns.used[v].map_or(1.0, |column| point[column].max(0.0));
            flow.add(2 * v, 2 * v + 1, weight.map_or(UNLIMITED, |weight| weight * used), 0.0);
        }
        let bought = (0..self.columns.links.len()).filter(|&link| point[link] > 1e-9).map(|link| {
            (self.columns.links[link].ends(), self.terms(link).map(|(column, weight)| weight * point[column]).sum())
        });
        let joined = self.capacities.joined.windows(2).map(|pair| ((pair[0], pair[1]), UNLIMITED));
        for ((u, v), capacity) in bought.chain(joined) {
            flow.add(2 * u + 1, 2 * v, capacity, 0.0);
            flow.add(2 * v + 1, 2 * u, capacity, 0.0);
        }
        let (mut rows, mut entries, mut seen) = (Vec::new(), 0, Vec::new());
        for _ in (0..self.demands.len()).take_while(|_| !control.cancelled()) {
            self.next = (self.next + 1) % self.demands.len();
            let demand = self.demands[self.next];
            for (from, to) in [(demand.v, demand.u), (demand.u, demand.v)] {
                if flow.run(2 * from + 1, |state| state == 2 * to, demand.paths as f64 - VIOLATION)
                    >= demand.paths as f64 - VIOLATION
                {
                    break;
                }
                let own_side = |v: usize| {
                    if flow.on_source_side(2 * v + 1) {
                        Side::Near
                    } else if flow.on_source_side(2 * v) {
                        Side::Removed
                    } else {
                        Side::Far
                    }
                };
                let side: Vec<Side> = (0..count)
                    .map(|v| {
                        if anchors[v] == v || self.capacities.joined.contains(&v) {
                            own_side(v)
                        } else if own_side(anchors[v]) == Side::Near {
                            Side::Near
                        } else {
                            Side::Far
                        }
                    })
                    .collect();
                if !seen.contains(&side) {
                    rows.push(self.row(&side, demand.paths));
                    entries += rows[rows.len() - 1].terms.len();
                    seen.push(side);
                }
            }
            if entries > ENTRIES_PER_ROUND {
                break;
            }
        }
        Ok(rows)
    }
}
