//! Disjoint paths under a hop limit, decided exactly by backtracking.
//!
//! The question is NP-hard from five hops on, so the search has a step budget and may give up.

use super::{Adjacency, DisjointPaths, links_of};
use crate::model::{Demand, Disjoint, Pair, pair};

pub struct HopRule<'a> {
    pub max_hops: usize,
    pub disjoint: Disjoint,
    /// Whether all paths of a pair may share a link.
    pub may_share: &'a dyn Fn(Pair) -> bool,
}

#[derive(Debug, PartialEq)]
pub enum HopPaths {
    Found(Vec<Vec<usize>>),
    Impossible,
    Undecided,
}

impl HopRule<'_> {
    pub fn find(&self, graph: &Adjacency, demand: Demand, max_steps: u64) -> HopPaths {
        let to_sink = graph.hops_from(demand.v);
        let mut search = Backtrack {
            rule: self,
            graph,
            demand,
            to_sink,
            paths: Vec::new(),
            taken: Vec::new(),
            steps_left: max_steps,
        };
        // Most cases are settled within a few steps. A flow settles most of the others.
        let quick = max_steps.min(200);
        for steps in [quick, max_steps] {
            search.steps_left = steps;
            if search.extend(&mut vec![demand.u]) {
                return HopPaths::Found(search.paths);
            }
            if search.steps_left > 0 {
                return HopPaths::Impossible;
            }
            if steps == quick
                && let Some(answer) = self.by_flow(graph, demand, &search.to_sink)
            {
                return answer;
            }
        }
        HopPaths::Undecided
    }

    /// Ignores the hop limit, on the links that some short path could use.
    fn by_flow(&self, graph: &Adjacency, demand: Demand, to_sink: &[usize]) -> Option<HopPaths> {
        let from_source = graph.hops_from(demand.u);
        let fits = |u: usize, v: usize| from_source[u].saturating_add(to_sink[v]) < self.max_hops;
        let usable =
            Adjacency::from_links(graph.node_count(), graph.links().filter(|&(u, v)| fits(u, v) || fits(v, u)));
        let mut flow = DisjointPaths::new(graph.node_count(), self.disjoint);
        flow.reset(demand.u, demand.v);
        if flow.grow(&usable, demand.paths) < demand.paths {
            return (!flow.cut(&usable).links.into_iter().any(self.may_share)).then_some(HopPaths::Impossible);
        }
        let mut nodes = Vec::new();
        flow.drain_paths(&mut nodes);
        let paths: Vec<Vec<usize>> = nodes.split_inclusive(|&node| node == demand.v).map(<[usize]>::to_vec).collect();
        paths.iter().all(|path| path.len() - 1 <= self.max_hops).then_some(HopPaths::Found(paths))
    }
}

struct Backtrack<'a> {
    rule: &'a HopRule<'a>,
    graph: &'a Adjacency,
    demand: Demand,
    to_sink: Vec<usize>,
    paths: Vec<Vec<usize>>,
    taken: Vec<Pair>,
    steps_left: u64,
}

impl Backtrack<'_> {
    /// Deeper than this the search gives up rather than overflow the stack.
    const MAX_DEPTH: usize = 1000;

    fn extend(&mut self, path: &mut Vec<usize>) -> bool {
        let here = path[path.len() - 1];
        if here == self.demand.v {
            return self.keep(path);
        }
        if self.steps_left == 0 || self.taken.len() + path.len() > Self::MAX_DEPTH {
            self.steps_left = 0;
            return false;
        }
        self.steps_left -= 1;
        let mut choices: Vec<usize> =
            self.graph.neighbours(here).iter().copied().filter(|&next| self.may_step(path, next)).collect();
        choices.sort_by_key(|&next| (self.to_sink[next], next));
        choices.into_iter().any(|next| {
            path.push(next);
            let done = self.extend(path);
            path.pop();
            done
        })
    }

    fn may_step(&self, path: &[usize], next: usize) -> bool {
        let link = pair(path[path.len() - 1], next);
        // Paths are taken in the order of their first steps, so no set of them is tried twice.
        let out_of_order = path.len() == 1
            && self.paths.last().is_some_and(|last| (self.to_sink[next], next) < (self.to_sink[last[1]], last[1]));
        let node_taken = self.rule.disjoint == Disjoint::Node
            && next != self.demand.v
            && self.paths.iter().any(|other| other.contains(&next));
        self.to_sink[next].saturating_add(path.len()) <= self.rule.max_hops
            && !out_of_order
            && !node_taken
            && !path.contains(&next)
            && (!self.taken.contains(&link) || (self.rule.may_share)(link))
    }

    fn keep(&mut self, path: &[usize]) -> bool {
        let before = self.taken.len();
        self.taken.extend(links_of(path));
        self.paths.push(path.to_vec());
        if self.paths.len() == self.demand.paths || self.extend(&mut vec![self.demand.u]) {
            return true;
        }
        self.paths.pop();
        self.taken.truncate(before);
        false
    }
}
