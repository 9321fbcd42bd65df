//! The existing network and what is asked of it, and designs as the links that are added to it.

use crate::graph::{Adjacency, Blocks, Candidates};
use crate::model::{Design, Disjoint, Link, Pair, Problem};

pub struct Ground<'a> {
    pub graph: &'a Candidates,
    pub existing: Adjacency,
    pub levels: Vec<usize>,
    pub by_node: bool,
    pub sources: &'a [usize],
    /// The sources, or else a terminal of the highest level.
    pub roots: Vec<usize>,
}

/// New links, with their cost and that of their Steiner nodes.
#[derive(Debug, Clone)]
pub struct Addition {
    /// Sorted.
    pub links: Vec<Pair>,
    pub cost: f64,
}

/// Asks the end with fewer links, since the other may be a hub.
#[inline]
pub fn holds(links: &Adjacency, u: usize, v: usize) -> bool {
    if links.degree(u) <= links.degree(v) { links.has(u, v) } else { links.has(v, u) }
}

impl<'a> Ground<'a> {
    pub fn new(problem: &'a Problem, graph: &'a Candidates) -> Self {
        let (levels, sources) = (problem.levels(), &problem.service.sources[..]);
        let highest = graph.terminals.iter().copied().min_by_key(|&v| std::cmp::Reverse(levels[v]));
        let existing = problem.network.listed().iter().filter(|link| link.existing).map(Link::ends);
        Self {
            graph,
            existing: Adjacency::from_links(graph.node_count(), existing),
            levels,
            by_node: problem.path_disjointness() == Disjoint::Node,
            sources,
            roots: if sources.is_empty() { Vec::from_iter(highest) } else { sources.to_vec() },
        }
    }

    pub fn with(&self, new: &[Pair]) -> Adjacency {
        let mut links = self.existing.clone();
        new.iter().for_each(|&(u, v)| links.push(u, v));
        links
    }

    /// Without repeats, existing links and dead ends.
    pub fn addition(&self, links: impl IntoIterator<Item = Pair>) -> Addition {
        let new = Design::new(links.into_iter().filter(|&(u, v)| !holds(&self.existing, u, v)));
        let mut links = self.design(&new.links).links;
        links.retain(|&link| new.contains(link));
        let new = Design { links, upgraded: Vec::new() };
        let nodes = new.nodes().into_iter().map(|v| self.graph.entry_cost(&self.existing, v));
        Addition { cost: new.links.iter().map(|&(u, v)| self.graph.cost(u, v)).chain(nodes).sum(), links: new.links }
    }

    /// The new and existing links that are joined to the roots, without dead ends.
    pub fn design(&self, new: &[Pair]) -> Design {
        let (links, mut blocks) = (self.with(new), Blocks::new(self.graph.node_count()));
        blocks.explore_merged(&links, &self.roots);
        let mut is_kept: Vec<bool> = (0..links.node_count()).map(|v| blocks.reached(v)).collect();
        let mut leads_on = self.graph.terminal.clone();
        for &v in blocks.order[self.roots.len()..].iter().rev() {
            is_kept[v] = leads_on[v] || !blocks.is_below_bridge(v);
            leads_on[blocks.parent[v]] |= leads_on[v];
        }
        blocks.order.iter().for_each(|&v| is_kept[v] &= is_kept[blocks.parent[v]]);
        Design::new(links.links().filter(|&(u, v)| is_kept[u] && is_kept[v]))
    }
}
