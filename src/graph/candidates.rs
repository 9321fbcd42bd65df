//! The candidate links in the forms that searches read: a cost matrix, and lists sorted by cost.

use super::Adjacency;
use super::nearest::nearest_arcs;
use crate::model::Network;

/// Up to this many nodes the matrix is always worth its memory.
const MATRIX_NODES: usize = 1200;
/// In a large complete graph a node lists this many nearest nodes, and as many nearest terminals.
const NEAREST: usize = 24;
/// A list of up to this many links is quicker to scan than the network is to ask.
const SHORT_LIST: usize = 8;

#[derive(Debug)]
pub struct Candidates {
    pub network: Network,
    pub terminal: Vec<bool>,
    pub terminals: Vec<usize>,
    /// What using a node adds: nothing for terminals, which every design has.
    pub node_cost: Vec<f64>,
    pub has_node_costs: bool,
    /// Whether the sorted lists leave out far links.
    pub truncated: bool,
    arcs: Vec<Vec<(usize, f64)>>,
    matrix: Vec<f64>,
    /// For each node, whether it is one of those between which links are free. Empty if there are none.
    merged: Vec<bool>,
}

impl Candidates {
    /// Takes O(n log n) for a large set of points, and else O(m log n) and the n² of the matrix, if it has one.
    pub fn new(network: &Network, needs_matrix: bool) -> Self {
        let count = network.nodes.len();
        let terminal: Vec<bool> = network.nodes.iter().map(|node| node.terminal).collect();
        let truncated = network.metric.is_some() && count > MATRIX_NODES;
        let matrix = if needs_matrix || count <= MATRIX_NODES { cost_matrix(network) } else { Vec::new() };
        let arcs = if truncated {
            nearest_arcs(network, &terminal, NEAREST)
        } else if network.metric.is_some() {
            matrix.chunks(count.max(1)).map(sorted_row).collect()
        } else {
            listed_arcs(network)
        };
        let node_cost: Vec<f64> =
            network.nodes.iter().map(|node| if node.terminal { 0.0 } else { node.cost }).collect();
        Self {
            has_node_costs: node_cost.iter().any(|&cost| cost > 0.0),
            network: network.clone(),
            terminal,
            terminals: network.terminals(),
            node_cost,
            truncated,
            arcs,
            matrix,
            merged: Vec::new(),
        }
    }

    /// A path may end at a source, so to a search it is a terminal. One that is none still costs only if it is used.
    pub fn with_sources(mut self, sources: &[usize]) -> Self {
        sources.iter().for_each(|&source| self.terminal[source] = true);
        Self { terminals: (0..self.node_count()).filter(|&v| self.terminal[v]).collect(), ..self }
    }

    /// With a free link between any two of these nodes, so that to a tree they are one.
    pub fn with_merged(mut self, nodes: &[usize]) -> Self {
        let count = self.node_count();
        self.merged = vec![false; count];
        nodes.iter().for_each(|&v| self.merged[v] = true);
        for &u in nodes {
            let others = || nodes.iter().rev().copied().filter(|&v| v != u);
            let kept = self.arcs[u].iter().copied().filter(|arc| !self.merged[arc.0]);
            self.arcs[u] = others().map(|v| (v, 0.0)).chain(kept).collect();
            others().for_each(|v| self.matrix.get_mut(u * count + v).into_iter().for_each(|cost| *cost = 0.0));
        }
        self
    }

    #[inline]
    pub fn node_count(&self) -> usize {
        self.terminal.len()
    }

    /// Infinite where there is no link.
    #[inline]
    pub fn cost(&self, u: usize, v: usize) -> f64 {
        match self.matrix.get(u * self.node_count() + v) {
            Some(&cost) => cost,
            None => self.cost_without_matrix(u, v),
        }
    }

    fn cost_without_matrix(&self, u: usize, v: usize) -> f64 {
        if !self.merged.is_empty() && u != v && self.merged[u] && self.merged[v] {
            0.0
        } else if !self.truncated && self.arcs[u].len() <= SHORT_LIST {
            self.arcs[u].iter().find(|arc| arc.0 == v).map_or(f64::INFINITY, |arc| arc.1)
        } else {
            self.network.link_cost(u, v)
        }
    }

    /// As `Link::upgrade_base`.
    #[inline]
    pub fn upgrade_base(&self, u: usize, v: usize) -> f64 {
        let cost = self.cost(u, v);
        if cost > 0.0 { cost } else { self.network.link(u, v).map_or(0.0, |link| link.upgrade_base()) }
    }

    /// The costs from one node to all. Only where the matrix was asked for.
    #[inline]
    pub fn row(&self, u: usize) -> &[f64] {
        &self.matrix[u * self.node_count()..][..self.node_count()]
    }

    /// Neighbours with their link costs, cheapest first.
    #[inline]
    pub fn arcs(&self, u: usize) -> &[(usize, f64)] {
        &self.arcs[u]
    }

    /// The links in the lists, each once and from its lower end, cheapest first. It takes O(m log n).
    pub fn links_by_cost(&self) -> Vec<(u32, u32)> {
        let from = |u: usize| {
            let upward = self.arcs(u).iter().filter(move |arc| u < arc.0);
            upward.map(move |&(v, cost)| (cost.to_bits(), u as u32, v as u32))
        };
        let mut links: Vec<(u64, u32, u32)> = (0..self.node_count()).flat_map(from).collect();
        links.sort_unstable();
        links.into_iter().map(|(_, u, v)| (u, v)).collect()
    }

    /// The cost of a node's cheapest link that is not free.
    pub fn least_positive_cost(&self, u: usize) -> Option<f64> {
        self.arcs(u).iter().map(|arc| arc.1).find(|&cost| cost > 0.0)
    }

    /// The links of a path and its inner nodes.
    pub fn path_cost(&self, path: &[usize]) -> f64 {
        let inner: f64 = path[1..path.len() - 1].iter().map(|&v| self.node_cost[v]).sum();
        path.windows(2).map(|ends| self.cost(ends[0], ends[1])).sum::<f64>() + inner
    }

    /// The links of a design and its Steiner nodes.
    pub fn design_cost(&self, design: &Adjacency) -> f64 {
        let nodes: f64 = (0..self.node_count()).filter(|&v| design.degree(v) > 0).map(|v| self.node_cost[v]).sum();
        design.links().map(|(u, v)| self.cost(u, v)).sum::<f64>() + nodes
    }

    /// What attaching a node to a design costs, beyond the link.
    #[inline]
    pub fn entry_cost(&self, design: &Adjacency, node: usize) -> f64 {
        if design.degree(node) == 0 { self.node_cost[node] } else { 0.0 }
    }

    /// The terminals, and the Steiner nodes that a design uses.
    pub fn used_nodes(&self, design: &Adjacency) -> Vec<usize> {
        (0..self.node_count()).filter(|&v| !self.is_spare(design, v)).collect()
    }

    /// Whether a node is a Steiner node that the design does not use.
    #[inline]
    pub fn is_spare(&self, design: &Adjacency, node: usize) -> bool {
        !self.terminal[node] && design.degree(node) == 0
    }
}

/// Costs are never negative, so their bits sort as they do.
fn by_cost(&(node, cost): &(usize, f64)) -> (u64, usize) {
    (cost.to_bits(), node)
}

fn cost_matrix(network: &Network) -> Vec<f64> {
    /// The upper triangle is mirrored in squares of this side, which stay in the cache.
    const TILE: usize = 32;
    let count = network.nodes.len();
    let mut matrix = vec![f64::INFINITY; count * count];
    (0..count).for_each(|u| network.costs_after(u, &mut matrix[u * count + u + 1..(u + 1) * count]));
    for first in (0..count).step_by(TILE) {
        for v in first..count {
            (first..v.min(first + TILE)).for_each(|u| matrix[v * count + u] = matrix[u * count + v]);
        }
    }
    matrix
}

/// Sorts plain numbers, which is much quicker than sorting pairs: a cost's last bits give way to its node.
fn sorted_row(row: &[f64]) -> Vec<(usize, f64)> {
    let node_bits = row.len().next_power_of_two() as u64 - 1;
    let mut keys: Vec<u64> = row.iter().zip(0..).map(|(cost, v)| cost.to_bits() & !node_bits | v).collect();
    keys.sort_unstable();
    let mut arcs: Vec<(usize, f64)> = keys.iter().map(|key| (key & node_bits) as usize).map(|v| (v, row[v])).collect();
    arcs.retain(|arc| arc.1 != f64::INFINITY);
    // Only costs that differ in those bits alone are still out of order.
    arcs.sort_unstable_by_key(by_cost);
    arcs
}

fn listed_arcs(network: &Network) -> Vec<Vec<(usize, f64)>> {
    let mut arcs = vec![Vec::new(); network.nodes.len()];
    for link in network.listed() {
        arcs[link.u].push((link.v, link.cost));
        arcs[link.v].push((link.u, link.cost));
    }
    arcs.iter_mut().for_each(|list| list.sort_unstable_by_key(by_cost));
    arcs
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Distance, Link, Metric, Node};
    use crate::seed::{Draw, Seed};

    #[test]
    fn costs_and_lists_are_the_networks_with_and_without_a_matrix() {
        for (count, has_metric) in [(70, true), (MATRIX_NODES + 1, true), (70, false), (MATRIX_NODES + 1, false)] {
            let mut rng = Seed::new(count as u64).rng();
            // Costs that differ only in their last bits.
            let points = (0..count).map(|_| [rng.below(9) as f64 + 1e-14 * rng.unit(), rng.below(9) as f64, 0.0]);
            let metric = Some(Metric::Points(Distance::Euclidean, points.collect())).filter(|_| has_metric);
            let listed: Vec<Link> =
                (0..3 * count).map(|_| Link::new(rng.below(count / 3), rng.below(count), rng.unit())).collect();
            let network = Network::new((0..count).map(Node::new).collect(), listed, metric);
            let graph = Candidates::new(&network, false);
            for u in (0..count).step_by(count / 30) {
                let cost = |v: usize| match network.listed().iter().find(|link| link.ends() == (u.min(v), u.max(v))) {
                    Some(link) => link.cost,
                    None => network.metric.as_ref().filter(|_| u != v).map_or(f64::INFINITY, |own| own.cost(u, v)),
                };
                let mut arcs: Vec<(usize, f64)> = (0..count).map(|v| (v, cost(v))).collect();
                assert!(arcs.iter().all(|&(v, cost)| graph.cost(u, v) == cost && graph.cost(v, u) == cost));
                arcs.retain(|arc| arc.1.is_finite());
                arcs.sort_by(|a, b| a.1.total_cmp(&b.1));
                let shown = if graph.truncated { NEAREST } else { count };
                assert!(graph.arcs(u).iter().take(shown).eq(arcs.iter().take(shown)), "node {u} of {count}");
            }
        }
    }
}
