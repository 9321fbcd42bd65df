//! The candidate links in the forms that searches read: a cost matrix, and lists sorted by cost.

use rayon::prelude::*;

use super::Adjacency;
use crate::model::Network;

/// Up to this many nodes the matrix is always worth its memory.
const MATRIX_NODES: usize = 1200;
/// In a large complete graph a node lists this many nearest nodes, and as many nearest terminals.
const NEAREST: usize = 24;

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
    /// The nodes between which links are free.
    merged: Vec<usize>,
}

impl Candidates {
    pub fn new(network: &Network, needs_matrix: bool) -> Self {
        let count = network.nodes.len();
        let terminal: Vec<bool> = network.nodes.iter().map(|node| node.terminal).collect();
        let truncated = network.metric.is_some() && count > MATRIX_NODES;
        let mut arcs = vec![Vec::new(); count];
        if truncated {
            arcs = (0..count).into_par_iter().map(|u| nearest_arcs(network, &terminal, u)).collect();
            let one_way: Vec<_> =
                arcs.iter().enumerate().flat_map(|(u, list)| list.iter().map(move |&(v, cost)| (u, v, cost))).collect();
            one_way.into_iter().for_each(|(u, v, cost)| arcs[v].push((u, cost)));
        } else {
            for link in network.links() {
                arcs[link.u].push((link.v, link.cost));
                arcs[link.v].push((link.u, link.cost));
            }
        }
        for list in &mut arcs {
            list.sort_unstable_by_key(by_cost);
            list.dedup();
        }
        let mut matrix = Vec::new();
        if needs_matrix || count <= MATRIX_NODES {
            matrix = vec![f64::INFINITY; count * count];
            for link in network.links() {
                matrix[link.u * count + link.v] = link.cost;
                matrix[link.v * count + link.u] = link.cost;
            }
        }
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
        for &u in nodes {
            self.arcs[u].retain(|arc| !nodes.contains(&arc.0));
            for &v in nodes.iter().filter(|&&v| v != u) {
                self.arcs[u].insert(0, (v, 0.0));
                self.matrix.get_mut(u * count + v).into_iter().for_each(|cost| *cost = 0.0);
            }
        }
        Self { merged: nodes.to_vec(), ..self }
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
            None if u != v && self.merged.contains(&u) && self.merged.contains(&v) => 0.0,
            None => self.network.link(u, v).map_or(f64::INFINITY, |link| link.cost),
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

fn nearest_arcs(network: &Network, terminal: &[bool], u: usize) -> Vec<(usize, f64)> {
    let all = (0..terminal.len()).filter_map(|v| Some((v, network.link(u, v)?.cost)));
    let (terminals, steiner): (Vec<_>, Vec<_>) = all.partition(|&(v, _)| terminal[v]);
    let nearest = |mut list: Vec<(usize, f64)>| {
        if list.len() > NEAREST {
            list.select_nth_unstable_by_key(NEAREST, by_cost);
        }
        list.into_iter().take(NEAREST)
    };
    nearest(terminals).chain(nearest(steiner)).collect()
}
