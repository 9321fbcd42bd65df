//! Disjoint paths under a hop limit. No pair implies another, so each is checked. Most are settled by walking
//! greedily along distances that all pairs of one node share, and the others go to the exact search.

use super::graph::{FAR, Graph};
use super::hop_search::{Question, Rule, Search, WORK};
use super::pairs;
use crate::error::{Error, Result};
use crate::model::{Demand, Problem};

/// `shared` marks the links that all paths of a pair may use. A pair that cannot be decided is an error,
/// unless another pair shows that the design is infeasible.
pub fn faults(problem: &Problem, graph: &Graph, rule: Rule, shared: &[bool], at_most: usize) -> Result<Vec<String>> {
    /// After this many pairs without an answer, the check ends.
    const UNDECIDED: usize = 3;
    let need =
        |demand| format!("{} of at most {} links", pairs::need(&problem.network, demand, rule.by_node), rule.max_hops);
    let mut walker = Walker::new(graph, rule, shared);
    let (mut faults, mut undecided) = (Vec::new(), Vec::new());
    for demand in pairs::every(&problem.requirements) {
        let exactly = || {
            let question = Question { graph, shared, source: demand.v, sink: demand.u, paths: demand.paths };
            Search::new(rule).find(&question).map(|found| found.is_some())
        };
        match walker.settle(demand).or_else(exactly) {
            Some(true) => {}
            Some(false) => faults.push(format!("{}, and have fewer", need(demand))),
            None => undecided.push(demand),
        }
        if faults.len() == at_most || undecided.len() == UNDECIDED {
            break;
        }
    }
    match undecided.first() {
        Some(&demand) if faults.is_empty() => Err(Error::Failed(format!(
            "{}, and {WORK} search steps did not decide whether they have them",
            need(demand)
        ))),
        _ => Ok(faults),
    }
}

struct Walker<'a> {
    graph: &'a Graph,
    rule: Rule,
    shared: &'a [bool],
    /// The node to which the distances are measured.
    home: Option<usize>,
    distance: Vec<usize>,
    distance_on_shared: Vec<usize>,
    /// Walks are numbered from 1. Each node and link has the number of the last that used it.
    walks: u64,
    node_walk: Vec<u64>,
    link_walk: Vec<u64>,
}

impl<'a> Walker<'a> {
    fn new(graph: &'a Graph, rule: Rule, shared: &'a [bool]) -> Self {
        Self {
            graph,
            rule,
            shared,
            home: None,
            distance: Vec::new(),
            distance_on_shared: Vec::new(),
            walks: 0,
            node_walk: vec![0; graph.node_count()],
            link_walk: vec![0; graph.links.len()],
        }
    }

    /// Whether the pair has its paths, where that is plain.
    fn settle(&mut self, Demand { u, v, paths }: Demand) -> Option<bool> {
        if self.home.replace(u) != Some(u) {
            self.distance = self.graph.distances(u, self.rule.max_hops, |_| true);
            self.distance_on_shared = self.graph.distances(u, self.rule.max_hops, |arc| self.shared[arc.link]);
        }
        if self.distance[v] == FAR {
            return Some(false);
        }
        let first = self.walks + 1;
        let is_served = paths == 1 || self.distance_on_shared[v] != FAR;
        (is_served || (0..paths).all(|_| self.walk_home(v, first))).then_some(true)
    }

    /// Always steps to the free neighbour that is nearest home. The pair's walks are those from `first` on.
    fn walk_home(&mut self, mut node: usize, first: u64) -> bool {
        self.walks += 1;
        let barred_from = if self.rule.by_node { first } else { self.walks };
        let mut hops_left = self.rule.max_hops;
        while Some(node) != self.home {
            self.node_walk[node] = self.walks;
            let free = self.graph.arcs(node).filter(|arc| {
                self.distance[arc.to] < hops_left
                    && self.node_walk[arc.to] < barred_from
                    && (self.link_walk[arc.link] < first || self.shared[arc.link])
            });
            let Some(arc) = free.min_by_key(|arc| self.distance[arc.to]) else { return false };
            self.link_walk[arc.link] = self.walks;
            (node, hops_left) = (arc.to, hops_left - 1);
        }
        true
    }
}
