//! Three paths and more, with few flows and short ones.
//!
//! Take a group of at least r nodes, any two of which have r disjoint paths. Another node has r paths to each of
//! them just if it has r disjoint paths into the group (Even, 1975): a smaller cut spares one of those paths and
//! its end. Nodes join in a scrambled order, so that a member is soon near every node, even on a long ladder.

use std::cmp::Reverse;
use std::ops::Range;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashSet;

use super::flow::{Flow, Goal};
use super::pairs;
use crate::model::Demand;
use crate::seed::scramble;

/// A group for listed pairs stops growing once it has refused this many nodes more than it holds.
const REFUSALS: usize = 16;

struct Group {
    members: Vec<usize>,
    has: Vec<bool>,
}

impl Group {
    fn new(flow: &Flow) -> Self {
        Self { members: Vec::new(), has: vec![false; flow.graph.node_count()] }
    }

    /// Adds the node, or else returns a member to which it has fewer paths.
    fn join(&mut self, flow: &mut Flow, node: usize, paths: usize) -> Option<usize> {
        let obstacle = if self.members.len() < paths {
            self.members.iter().copied().find(|&member| flow.count(node, Goal::Node(member), paths) < paths)
        } else if flow.count(node, Goal::AnyOf(&self.has), paths) < paths {
            let (cut_nodes, _) = flow.cut();
            self.members.iter().copied().find(|member| !cut_nodes.contains(member))
        } else {
            None
        };
        if obstacle.is_none() {
            self.members.push(node);
            self.has[node] = true;
        }
        obstacle
    }
}

pub fn short_by_levels(flow: &mut Flow, levels: &[usize], at_most: usize) -> Vec<Demand> {
    let (mut nodes, mut group) = (pairs::ranked(levels, 3), Group::new(flow));
    nodes.sort_by_key(|&v| (Reverse(levels[v]), scramble(v as u64)));
    let short_pair = |node| group.join(flow, node, levels[node]).map(|member| pairs::between(levels, member, node));
    nodes.into_iter().filter_map(short_pair).take(at_most).collect()
}

/// Some of the sites that lack paths to a hub, if any does, sorted. `feeds` are the hub's neighbours, with one other
/// link each. A site has its paths just if it has as many into those and the sites that are known to have theirs.
pub fn short_sites(flow: &mut Flow, feeds: Range<usize>, mut sites: Vec<(usize, usize)>, at_most: usize) -> Vec<usize> {
    let mut is_served: Vec<bool> = (0..flow.graph.node_count()).map(|v| feeds.contains(&v)).collect();
    sites.sort_by_key(|&(site, paths)| (Reverse(paths), scramble(site as u64)));
    let is_short = |&(site, paths): &(usize, usize)| {
        is_served[site] = flow.count(site, Goal::AnyOf(&is_served), paths) == paths;
        !is_served[site]
    };
    let mut short: Vec<usize> = sites.into_iter().filter(is_short).map(|site| site.0).take(at_most).collect();
    short.sort_unstable();
    short
}

pub fn short_of_listed(flow: &mut Flow, demands: &[Demand], at_most: usize) -> Vec<Demand> {
    let mut demands: Vec<Demand> = demands.iter().copied().filter(|demand| demand.paths > 2).collect();
    demands.sort_by_key(|demand| Reverse(demand.paths));
    let (mut confirmed, mut short) = (Confirmed::new(flow), Vec::new());
    for alike in demands.chunk_by(|a, b| a.paths == b.paths) {
        let group = group_among(flow, alike);
        for &demand in alike.iter().filter(|demand| !(group.has[demand.u] && group.has[demand.v])) {
            if confirmed.imply(demand) || flow.count(demand.u, Goal::Node(demand.v), demand.paths) == demand.paths {
                confirmed.add(demand);
            } else {
                short.push(demand);
                if short.len() == at_most {
                    return short;
                }
            }
        }
    }
    short
}

/// A group of the pairs' ends. The pairs all need the same number of paths.
fn group_among(flow: &mut Flow, demands: &[Demand]) -> Group {
    let mut is_end = vec![false; flow.graph.node_count()];
    demands.iter().for_each(|demand| (is_end[demand.u], is_end[demand.v]) = (true, true));
    let mut ends: Vec<usize> = (0..is_end.len()).filter(|&v| is_end[v]).collect();
    ends.sort_by_key(|&v| scramble(v as u64));
    let (mut group, mut refused) = (Group::new(flow), 0);
    for node in ends {
        refused += usize::from(group.join(flow, node, demands[0].paths).is_some());
        if refused > group.members.len() + REFUSALS {
            break;
        }
    }
    group
}

/// The pairs that are known to have at least as many paths as any that is still to come.
enum Confirmed {
    /// Edge-disjoint paths carry over from pair to pair.
    Classes(UnionFind<usize>),
    /// Node-disjoint ones carry over only by r common partners, one of which a smaller cut must spare.
    Partners(Vec<FxHashSet<u32>>),
}

impl Confirmed {
    fn new(flow: &Flow) -> Self {
        let count = flow.graph.node_count();
        if flow.by_node {
            Self::Partners(vec![FxHashSet::default(); count])
        } else {
            Self::Classes(UnionFind::new(count))
        }
    }

    fn imply(&self, Demand { u, v, paths }: Demand) -> bool {
        match self {
            Self::Classes(classes) => classes.equiv(u, v),
            Self::Partners(partners) => partners[u].intersection(&partners[v]).nth(paths - 1).is_some(),
        }
    }

    fn add(&mut self, Demand { u, v, .. }: Demand) {
        match self {
            Self::Classes(classes) => _ = classes.union(u, v),
            Self::Partners(partners) => _ = (partners[u].insert(v as u32), partners[v].insert(u as u32)),
        }
    }
}
