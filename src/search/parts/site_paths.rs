//! The paths from the sites to the sources, which count as one node.

use crate::graph::{Adjacency, Blocks};
use crate::model::{Demand, Disjoint, Problem};

#[derive(Debug, Clone)]
pub struct SitePaths {
    pub sources: Vec<usize>,
    /// One for each site that needs a path: `u` is the site, and `v` stands for all sources.
    pub demands: Vec<Demand>,
    disjoint: Disjoint,
    /// For each node, whether one failure can part it from the sources.
    is_weak: Vec<bool>,
}

impl SitePaths {
    /// `None` without sources, and for a ring, which passes through them as through any terminal.
    pub fn of(problem: &Problem) -> Option<Self> {
        let (service, levels) = (&problem.service, problem.levels());
        let &v = service.sources.first().filter(|_| !problem.is_ring())?;
        let sites = problem.network.terminals().into_iter().filter(|&u| !service.is_source(u));
        let demands = sites.map(|u| Demand { u, v, paths: levels[u].max(usize::from(problem.p_min.is_some())) });
        Some(Self {
            sources: service.sources.clone(),
            demands: demands.filter(|demand| demand.paths > 0).collect(),
            disjoint: problem.disjoint,
            is_weak: vec![false; problem.node_count()],
        })
    }

    /// A site that lacks its first or second path, in linear time.
    pub fn violation(&mut self, design: &Adjacency, blocks: &mut Blocks) -> Option<Demand> {
        blocks.explore_merged(design, &self.sources);
        for &v in &blocks.order[self.sources.len()..] {
            let parent = blocks.parent[v];
            let is_below_cut_node =
                self.disjoint == Disjoint::Node && blocks.starts_block(v) && blocks.parent[parent] != parent;
            self.is_weak[v] = self.is_weak[parent] || blocks.is_below_bridge(v) || is_below_cut_node;
        }
        self.demands
            .iter()
            .copied()
            .find(|demand| !blocks.reached(demand.u) || demand.paths > 1 && self.is_weak[demand.u])
    }
}
