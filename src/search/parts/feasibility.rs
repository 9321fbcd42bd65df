//! A quick test of the required paths, for designs that change a little at a time.
//!
//! One depth-first search settles connectivity, and the common case that all critical terminals need
//! two paths. Other pairs keep the paths that they had last time, and only mend the broken ones.

use super::SitePaths;
use crate::control::Control;
use crate::graph::{Adjacency, Blocks, DisjointPaths, HopPaths, HopRule, essential_demands, links_of};
use crate::model::{Demand, Disjoint, Pair, Problem, Requirements};

/// A design whose paths take longer than this to find is treated as lacking them.
const HOP_STEPS: u64 = 5_000;

#[derive(Debug, Clone)]
struct Witness {
    demand: Demand,
    /// The paths one after another, each from `demand.u` to `demand.v` or a source.
    nodes: Vec<usize>,
    /// The links that the paths share, which must stay open to sharing.
    shared: Vec<Pair>,
}

#[derive(Debug, Clone)]
pub struct Feasibility {
    terminals: Vec<usize>,
    /// Whether all terminals must be connected, whatever the pairs say.
    pub connected: bool,
    /// The terminals among which every pair needs two paths, if that holds for all that need two.
    core: Vec<usize>,
    disjoint: Disjoint,
    max_hops: Option<usize>,
    witnesses: Vec<Witness>,
    /// Where there are sources, it takes the place of `core`.
    pub sites: Option<SitePaths>,
    pub blocks: Blocks,
    /// For each node, a core terminal in its subtree.
    core_below: Vec<Option<usize>>,
    pub flow: DisjointPaths,
    /// Paths searched so far, as a measure of work.
    pub searches: u64,
    /// Once it says stop, a pair whose paths would have to be searched counts as lacking them.
    pub control: Control,
}

#[inline]
fn ends_path(node: usize, demand: Demand, sites: &Option<SitePaths>) -> bool {
    node == demand.v || sites.as_ref().is_some_and(|sites| sites.sources.binary_search(&node).is_ok())
}

impl Feasibility {
    pub fn new(problem: &Problem) -> Self {
        let (count, levels, terminals) = (problem.node_count(), problem.levels(), problem.network.terminals());
        let (is_ring, disjoint) = (problem.is_ring(), problem.path_disjointness());
        let sites = SitePaths::of(problem);
        let demands = sites.as_ref().map_or_else(|| essential_demands(problem), |sites| sites.demands.clone());
        let joined = Adjacency::from_links(count, demands.iter().map(Demand::ends)).hops_from(terminals[0]);
        let connected =
            problem.p_min.is_some() || sites.is_some() || terminals.iter().all(|&v| joined[v] != usize::MAX);
        let mut core: Vec<usize> = terminals.iter().copied().filter(|&v| levels[v] > 1).collect();
        let is_clique = match &problem.requirements {
            Requirements::Levels(_) => true,
            Requirements::Pairs(all) => {
                2 * all.iter().filter(|demand| demand.paths > 1).count() + core.len() == core.len() * core.len()
            }
        };
        if !connected || !is_clique || problem.max_hops.is_some() || is_ring {
            core.clear();
        }
        let settled = if problem.max_hops.is_some() {
            0
        } else if is_ring || !core.is_empty() || sites.is_some() {
            2
        } else {
            usize::from(connected)
        };
        let witness = |demand| Witness { demand, nodes: Vec::new(), shared: Vec::new() };
        Self {
            terminals,
            connected,
            core,
            disjoint,
            max_hops: problem.max_hops,
            witnesses: demands.into_iter().filter(|demand| demand.paths > settled).map(witness).collect(),
            blocks: Blocks::new(count),
            core_below: vec![None; count],
            flow: DisjointPaths::new(count, disjoint).with_sinks(sites.as_ref().map_or(&[], |sites| &sites.sources)),
            sites,
            searches: 0,
            control: Control::default(),
        }
    }

    /// A pair that lacks paths, where no link may be shared.
    pub fn violation(&mut self, design: &Adjacency) -> Option<Demand> {
        self.structure_violation(design).or_else(|| self.path_violation(design, &|_| false))
    }

    /// After `structure_violation` has passed: whether none of the `linked` nodes is apart from the terminals.
    #[inline]
    pub fn is_whole(&self, design: &Adjacency, linked: usize) -> bool {
        let unused = |sites: &SitePaths| sites.sources.iter().filter(|&&source| design.degree(source) == 0).count();
        !self.connected || self.blocks.order.len() == linked + self.sites.as_ref().map_or(0, unused)
    }

    /// The part that takes linear time. Afterwards `blocks` describes the design, if it must be connected.
    pub fn structure_violation(&mut self, design: &Adjacency) -> Option<Demand> {
        if !self.connected {
            return None;
        }
        if let Some(sites) = &mut self.sites {
            return sites.violation(design, &mut self.blocks);
        }
        let root = *self.core.first().unwrap_or(&self.terminals[0]);
        let blocks = &mut self.blocks;
        blocks.explore(design, root);
        if let Some(&apart) = self.terminals.iter().find(|&&v| !blocks.reached(v)) {
            return Some(Demand::new(root, apart, 1));
        }
        let is_weak =
            |v: usize| if self.disjoint == Disjoint::Node { blocks.starts_block(v) } else { blocks.is_below_bridge(v) };
        if self.core.is_empty()
            || !blocks.is_below_bridge(blocks.order[1]) && !blocks.order[2..].iter().any(|&v| is_weak(v))
        {
            return None;
        }
        blocks.order.iter().for_each(|&v| self.core_below[v] = None);
        self.core.iter().for_each(|&v| self.core_below[v] = Some(v));
        // The root may lead one block of core terminals, but not two.
        let mut in_root_block = None;
        for &v in blocks.order[1..].iter().rev() {
            let (Some(below), parent) = (self.core_below[v], blocks.parent[v]) else { continue };
            if blocks.is_below_bridge(v) || is_weak(v) && parent != root {
                return Some(Demand::new(root, below, 2));
            } else if is_weak(v)
                && let Some(other) = in_root_block.replace(below)
            {
                return Some(Demand::new(other, below, 2));
            }
            self.core_below[parent].get_or_insert(below);
        }
        None
    }

    pub fn path_violation(&mut self, design: &Adjacency, may_share: &dyn Fn(Pair) -> bool) -> Option<Demand> {
        for place in 0..self.witnesses.len() {
            let witness = &self.witnesses[place];
            let is_whole = witness
                .nodes
                .windows(2)
                .all(|ends| design.has(ends[0], ends[1]) || ends_path(ends[0], witness.demand, &self.sites));
            if is_whole && !witness.nodes.is_empty() && witness.shared.iter().all(|&link| may_share(link)) {
                continue;
            }
            self.searches += 1;
            if self.control.should_stop() || !self.mend(place, design, may_share) {
                // The pairs that fail are few, so they are tried first from now on.
                self.witnesses[..=place].rotate_right(1);
                return Some(self.witnesses[0].demand);
            }
        }
        None
    }

    fn mend(&mut self, place: usize, design: &Adjacency, may_share: &dyn Fn(Pair) -> bool) -> bool {
        let Witness { demand, nodes, shared } = &mut self.witnesses[place];
        if let Some(max_hops) = self.max_hops {
            let HopPaths::Found(paths) =
                (HopRule { max_hops, disjoint: self.disjoint, may_share }).find(design, *demand, HOP_STEPS)
            else {
                return false;
            };
            let mut links: Vec<Pair> = paths.iter().flat_map(|path| links_of(path)).collect();
            links.sort_unstable();
            *shared = links.windows(2).filter(|two| two[0] == two[1]).map(|two| two[0]).collect();
            *nodes = paths.concat();
            return true;
        }
        self.flow.reset(demand.u, demand.v);
        let paths = nodes.split_inclusive(|&node| ends_path(node, *demand, &self.sites));
        paths
            .filter(|path| path.windows(2).all(|ends| design.has(ends[0], ends[1])))
            .for_each(|path| self.flow.load(path));
        let enough = self.flow.grow(design, demand.paths) == demand.paths;
        if enough {
            nodes.clear();
            self.flow.drain_paths(nodes);
        }
        enough
    }
}
