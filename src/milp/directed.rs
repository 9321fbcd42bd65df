//! Directed cuts (Magnanti and Raghavan, 2005), which are far stronger where nodes need only one path.
//!
//! Direct each bridge of a design away from a root, and each other link half each way. Then a unit
//! flows from the root to every terminal, and r/2 flows both ways where the pair needs r > 1 paths.

use super::columns::DesignColumns;
use super::connectivity::ENTRIES_PER_ROUND;
use super::cut_loop::{Separator, VIOLATION};
use super::linear::{LinearModel, Row, Sense, ones};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{Adjacency, MaxFlow};
use crate::model::{Demand, Problem};

pub struct Directed<'a> {
    columns: &'a DesignColumns,
    /// The column of link 0 from `u` to `v`. Its reverse follows, and then link 1.
    first_arc: usize,
    /// From, to, and how much.
    flows: Vec<(usize, usize, f64)>,
    next: usize,
}

impl<'a> Directed<'a> {
    /// `None` where no terminal needs just one path, or the terminals need not be connected to each other.
    pub fn new(
        problem: &Problem,
        columns: &'a DesignColumns,
        demands: &[Demand],
        model: &mut LinearModel,
    ) -> Option<Self> {
        let (levels, terminals) = (problem.levels(), problem.network.terminals());
        let root = terminals.iter().copied().max_by_key(|&v| (levels[v], std::cmp::Reverse(v)))?;
        let joined = Adjacency::from_links(levels.len(), demands.iter().map(Demand::ends)).hops_from(root);
        let is_rooted = !problem.is_ring() && problem.service.sources.is_empty();
        if !is_rooted || !levels.contains(&1) || terminals.iter().any(|&v| joined[v] == usize::MAX) {
            return None;
        }
        let mut directed = Self { columns, first_arc: model.columns.len(), flows: Vec::new(), next: 0 };
        for link in 0..columns.links.len() {
            let arcs = [0, 1].map(|_| model.add_column(String::new(), 0.0, 1.0, false));
            model.add_row(ones(arcs).chain([(link, -1.0)]), Sense::Equal, 0.0);
        }
        // A cheapest design for single paths and no threshold is a tree, which enters each node once.
        let is_tree = levels[root] == 1 && problem.p_min.is_none();
        let sense = if is_tree { Sense::Equal } else { Sense::AtLeast };
        for v in 0..levels.len() {
            let [entering, leaving] = [true, false].map(|inward| {
                columns.incident[v]
                    .iter()
                    .map(|&link| directed.arc(link, (columns.links[link].v == v) == inward))
                    .collect::<Vec<_>>()
            });
            if let Some(used) = columns.used[v] {
                model.add_row(ones(entering).chain([(used, -1.0)]), sense, 0.0);
                model.add_row(ones(leaving).chain([(used, -1.0)]), Sense::AtLeast, 0.0);
            } else {
                model.add_row(ones(entering), sense, f64::from(u8::from(v != root)));
            }
        }
        for &v in terminals.iter().filter(|&&v| v != root) {
            let paths = problem.requirements.between(root, v) as f64;
            directed.flows.push((root, v, (paths / 2.0).max(1.0)));
            directed.flows.extend((paths > 1.0).then_some((v, root, paths / 2.0)));
        }
        Some(directed)
    }

    fn arc(&self, link: usize, forward: bool) -> usize {
        self.first_arc + 2 * link + usize::from(!forward)
    }
}

impl Separator for Directed<'_> {
    fn separate(&mut self, point: &[f64], anchors: &[usize], control: &Control) -> Result<Vec<Row>> {
        let (links, count) = (&self.columns.links, self.columns.incident.len());
        // Running the reversed graph from the other end finds the cut that is nearest to that end.
        let mut graphs = [MaxFlow::new(count), MaxFlow::new(count)];
        for (index, link) in links.iter().enumerate().filter(|&(index, _)| point[index] > 1e-9) {
            let [forward, backward] = [true, false].map(|forward| point[self.arc(index, forward)].max(0.0));
            graphs[0].add(link.u, link.v, forward, backward);
            graphs[1].add(link.u, link.v, backward, forward);
        }
        let (mut rows, mut entries, mut seen) = (Vec::new(), 0, Vec::new());
        for _ in (0..self.flows.len()).take_while(|_| !control.cancelled()) {
            self.next = (self.next + 1) % self.flows.len();
            let (from, to, amount) = self.flows[self.next];
            for (reversed, start, end) in [(true, to, from), (false, from, to)] {
                let graph = &mut graphs[usize::from(reversed)];
                if graph.run(start, |v| v == end, amount - VIOLATION) >= amount - VIOLATION {
                    break;
                }
                let is_upstream: Vec<bool> = (0..count).map(|v| graph.on_source_side(anchors[v]) != reversed).collect();
                if !seen.contains(&is_upstream) {
                    let crossing =
                        links.iter().enumerate().filter(|(_, link)| is_upstream[link.u] != is_upstream[link.v]);
                    rows.push(Row::new(
                        ones(crossing.map(|(index, link)| self.arc(index, is_upstream[link.u]))),
                        Sense::AtLeast,
                        amount,
                    ));
                    entries += rows[rows.len() - 1].terms.len();
                    seen.push(is_upstream);
                }
            }
            if entries > ENTRIES_PER_ROUND {
                break;
            }
        }
        Ok(rows)
    }
}
