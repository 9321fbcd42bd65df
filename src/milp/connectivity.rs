//! Cut rows for the required paths, separated by maximum flow.
//!
//! Without a set Z of nodes, any cut between a pair must still carry r - |Z| links. For edge-disjoint
//! paths Z is empty.

use super::columns::{DesignColumns, needs_node_rows};
use super::cut_loop::{Separator, VIOLATION};
use super::linear::{LinearModel, Row, Sense, ones};
use crate::control::Control;
use crate::error::Result;
use crate::graph::MaxFlow;
use crate::model::{Demand, Problem};

/// A round ends once its rows hold this many entries.
pub const ENTRIES_PER_ROUND: usize = 400_000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Side {
    Near,
    Removed,
    Far,
}

pub struct Connectivity<'a> {
    columns: &'a DesignColumns,
    demands: Vec<Demand>,
    by_node: bool,
    /// Where the next round starts, so that a round cut short neglects no pair for long.
    next: usize,
}

impl<'a> Connectivity<'a> {
    /// Also adds the cut around each single node.
    pub fn new(problem: &Problem, columns: &'a DesignColumns, demands: Vec<Demand>, model: &mut LinearModel) -> Self {
        let mut levels = vec![0; problem.node_count()];
        demands.iter().for_each(|demand| {
            [demand.u, demand.v].into_iter().for_each(|end| levels[end] = levels[end].max(demand.paths))
        });
        for (v, level) in levels.into_iter().enumerate().filter(|&(_, level)| level > 0 && !problem.is_ring()) {
            model.add_row(ones(columns.incident[v].iter().copied()), Sense::AtLeast, level as f64);
        }
        Self { columns, demands, by_node: needs_node_rows(problem), next: 0 }
    }

    fn row(&self, side: &[Side], paths: usize) -> Row {
        let crosses = |&(_, link): &(usize, &crate::model::Link)| {
            matches!((side[link.u], side[link.v]), (Side::Near, Side::Far) | (Side::Far, Side::Near))
        };
        let removed = || (0..side.len()).filter(|&v| side[v] == Side::Removed);
        // A removed Steiner node stands for a path only if it is used.
        let terms = self
            .columns
            .links
            .iter()
            .enumerate()
            .filter(crosses)
            .map(|(index, _)| index)
            .chain(removed().filter_map(|v| self.columns.used[v]));
        Row::new(
            ones(terms),
            Sense::AtLeast,
            paths as f64 - removed().filter(|&v| self.columns.used[v].is_none()).count() as f64,
        )
    }
}

/// For each node that the point does not touch, the nearest one that it does. Such a node fits on either
/// side of a cut, and beside its neighbour it closes the cheap ways around.
pub fn anchors(columns: &DesignColumns, point: &[f64]) -> Vec<usize> {
    let is_touched: Vec<bool> = (0..columns.incident.len())
        .map(|v| columns.used[v].is_none() || columns.incident[v].iter().any(|&link| point[link] > 1e-9))
        .collect();
    let anchor = |v: usize| {
        let neighbours = columns.incident[v]
            .iter()
            .map(|&link| &columns.links[link])
            .map(|link| (link.cost.to_bits(), link.u + link.v - v));
        neighbours.filter(|&(_, other)| !is_touched[v] && is_touched[other]).min().map_or(v, |(_, other)| other)
    };
    (0..is_touched.len()).map(anchor).collect()
}

impl Separator for Connectivity<'_> {
    fn separate(&mut self, point: &[f64], control: &Control) -> Result<Vec<Row>> {
        let count = self.columns.incident.len();
        let mut flow = MaxFlow::new(2 * count);
        for v in 0..count {
            flow.add(
                2 * v,
                2 * v + 1,
                if self.by_node { self.columns.used[v].map_or(1.0, |column| point[column].max(0.0)) } else { 1e9 },
                0.0,
            );
        }
        for (link, &value) in self.columns.links.iter().zip(point).filter(|(_, value)| **value > 1e-9) {
            flow.add(2 * link.u + 1, 2 * link.v, value, 0.0);
            flow.add(2 * link.v + 1, 2 * link.u, value, 0.0);
        }
        let anchors = anchors(self.columns, point);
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
                        if anchors[v] == v {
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
