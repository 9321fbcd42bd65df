//! The links that a point buys any of, as a graph.

use super::sides::Side;
use crate::milp::columns::DesignColumns;
use crate::milp::linear::LinearModel;

pub struct Support<'a> {
    pub columns: &'a DesignColumns,
    point: &'a [f64],
    pub links: Vec<usize>,
    /// For each node, its neighbours, each with the link to it.
    pub arcs: Vec<Vec<(usize, usize)>>,
    pub degrees: Vec<f64>,
    anchors: &'a [usize],
}

impl<'a> Support<'a> {
    pub fn new(columns: &'a DesignColumns, point: &'a [f64], anchors: &'a [usize]) -> Self {
        let links: Vec<usize> = (0..columns.links.len()).filter(|&link| point[link] > 1e-7).collect();
        let mut arcs = vec![Vec::new(); columns.incident.len()];
        for &link in &links {
            let (u, v) = columns.links[link].ends();
            arcs[u].push((v, link));
            arcs[v].push((u, link));
        }
        let degrees = arcs.iter().map(|own| own.iter().map(|arc| point[arc.1]).sum()).collect();
        Self { columns, point, links, arcs, degrees, anchors }
    }

    /// 0 for a column that is newer than the point.
    pub fn value(&self, column: usize) -> f64 {
        self.point.get(column).copied().unwrap_or(0.0)
    }

    /// The links of this graph that leave `nodes`, which must be sorted.
    pub fn leaving(&self, nodes: &[usize]) -> Vec<usize> {
        let arcs = nodes.iter().flat_map(|&v| &self.arcs[v]);
        arcs.filter(|arc| nodes.binary_search(&arc.0).is_err()).map(|arc| arc.1).collect()
    }

    /// For each node, its part of the side. An unused node that is no root is in the part of the one beside it.
    pub fn surround(&self, side: &Side, is_root: &[bool]) -> Vec<Option<usize>> {
        let mut listed = vec![None; self.arcs.len()];
        side.nodes.iter().for_each(|&v| listed[v] = side.part_of(v));
        (0..self.arcs.len()).map(|v| listed[v].or(listed[self.anchors[v]].filter(|_| !is_root[v]))).collect()
    }

    /// All open candidate links from one part to another.
    pub fn between(&self, parts: &[Option<usize>], model: &LinearModel) -> Vec<usize> {
        let onward = |v: usize| {
            self.columns.incident[v].iter().copied().filter(move |&link| {
                let other = self.columns.links[link].u + self.columns.links[link].v - v;
                parts[other] > parts[v] && model.columns[link].upper > 0.0
            })
        };
        (0..parts.len()).filter(|&v| parts[v].is_some()).flat_map(onward).collect()
    }

    /// All open candidate links with just one end in a part.
    pub fn crossing(&self, parts: &[Option<usize>], model: &LinearModel) -> Vec<usize> {
        let is_inside: Vec<bool> = parts.iter().map(Option::is_some).collect();
        let smaller = 2 * is_inside.iter().filter(|&&own| own).count() <= is_inside.len();
        let links = (0..is_inside.len()).filter(|&v| is_inside[v] == smaller).flat_map(|v| &self.columns.incident[v]);
        let crosses = |&link: &usize| {
            let (u, v) = self.columns.links[link].ends();
            is_inside[u] != is_inside[v] && model.columns[link].upper > 0.0
        };
        links.copied().filter(crosses).collect()
    }
}
