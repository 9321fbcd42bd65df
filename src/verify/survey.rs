//! How many disjoint paths one pair or site has, and which.
//!
//! The sources become one further node, the hub. Each link of a source leads there through a node of its own, which
//! keeps the graph simple and makes every path one hop longer.

use super::flow::{Flow, Goal};
use super::graph::Graph;
use super::hop_search::{Question, Rule, Search, WORK};
use super::paths::cut_text;
use super::pieces::Pieces;
use super::{many_paths, pairs};
use crate::error::{Error, Result};
use crate::model::{Demand, Disjoint, Pair, Problem, Shape};

pub struct Survey<'a> {
    pub problem: &'a Problem,
    graph: Graph,
    pub pieces: Pieces,
    by_node: bool,
    shared: Vec<bool>,
    /// For each node after the hub, the source and its neighbour.
    feeds: Vec<Pair>,
}

impl<'a> Survey<'a> {
    pub fn new(problem: &'a Problem, links: &[Pair], is_upgraded: impl Fn(Pair) -> bool) -> Self {
        let (hub, service) = (problem.node_count(), &problem.service);
        let by_node = problem.disjoint == Disjoint::Node || problem.shape == Shape::Ring;
        let is_reliable = |(u, v): Pair| is_upgraded((u, v)) || problem.network.link(u, v).is_some_and(|l| l.reliable);
        let (mut own, mut shared, mut feeds) = (Vec::new(), Vec::new(), Vec::new());
        for &(u, v) in links {
            match [u, v].map(|end| service.is_source(end)) {
                [true, true] => {}
                [false, false] => own.push((u, v)),
                [u_serves, _] => {
                    let (source, neighbour) = if u_serves { (u, v) } else { (v, u) };
                    feeds.push((source, neighbour));
                    own.extend([(neighbour, hub + feeds.len()), (hub, hub + feeds.len())]);
                }
            }
            shared.resize(own.len(), !by_node && problem.max_hops.is_some() && is_reliable((u, v)));
        }
        let graph = Graph::new(hub + 1 + feeds.len(), own);
        Self { problem, pieces: Pieces::new(&graph), graph, by_node, shared, feeds }
    }

    fn hub(&self) -> usize {
        self.problem.node_count()
    }

    pub fn has_sources(&self) -> bool {
        !self.problem.service.sources.is_empty()
    }

    pub fn degree(&self, node: usize) -> usize {
        self.graph.degree(node)
    }

    pub fn flow(&self) -> Flow<'_> {
        Flow::new(&self.graph, self.by_node, &self.shared)
    }

    /// Each pair that needs a path, or else each site with the hub as its second end.
    pub fn demands(&self) -> Box<dyn Iterator<Item = Demand> + '_> {
        if !self.has_sources() {
            return pairs::every(&self.problem.requirements);
        }
        Box::new(pairs::sites(self.problem).into_iter().map(|(site, paths)| Demand::new(site, self.hub(), paths)))
    }

    /// Counted up to what it needs.
    pub fn most(&self, flow: &mut Flow, demand: Demand) -> Result<usize> {
        let up_to_two = self.pieces.paths(demand.u, demand.v, self.by_node);
        Ok(match self.problem.max_hops {
            Some(_) if up_to_two > 0 => self.paths(flow, demand)?.len(),
            None if up_to_two == 2 && demand.paths > 2 => flow.count(demand.u, Goal::Node(demand.v), demand.paths),
            _ => up_to_two.min(demand.paths),
        })
    }

    /// As many as it has, up to what it needs, each as its nodes. A site's end at a source.
    pub fn paths(&self, flow: &mut Flow, demand: Demand) -> Result<Vec<Vec<usize>>> {
        for paths in (1..=demand.paths).rev() {
            let found = match self.problem.max_hops {
                None => flow.shortest(demand.u, demand.v, paths),
                Some(limit) => {
                    let max_hops = limit.min(self.hub()) + usize::from(self.has_sources());
                    let question =
                        Question { graph: &self.graph, shared: &self.shared, source: demand.u, sink: demand.v, paths };
                    Search::new(Rule { max_hops, by_node: self.by_node }).find(&question).ok_or_else(|| {
                        Error::Failed(format!("{}, and {WORK} search steps did not decide that", self.need(demand)))
                    })?
                }
            };
            if let Some(found) = found {
                let real = |node: usize| (node != self.hub()).then(|| self.feed(node).map_or(node, |feed| feed.0));
                return Ok(found.into_iter().map(|path| path.into_iter().filter_map(real).collect()).collect());
            }
        }
        Ok(Vec::new())
    }

    fn feed(&self, node: usize) -> Option<Pair> {
        node.checked_sub(self.hub() + 1).map(|place| self.feeds[place])
    }

    fn need(&self, demand: Demand) -> String {
        let network = &self.problem.network;
        let limit = self.problem.max_hops.map(|hops| format!(" of at most {hops} links")).unwrap_or_default();
        if !self.has_sources() {
            return pairs::need(network, demand, self.by_node) + &limit;
        }
        format!("{} needs {}{limit} to the sources", network.label(demand.u), pairs::paths(demand.paths, self.by_node))
    }

    /// The sites that lack a path to the sources, each with its cut.
    pub fn site_faults(&self, at_most: usize) -> Result<Vec<String>> {
        let (network, mut flow, mut faults) = (&self.problem.network, self.flow(), Vec::new());
        let is_by_flow = |paths: usize| paths > 2 && self.problem.max_hops.is_none();
        let sites = pairs::sites(self.problem).into_iter().filter(|site| is_by_flow(site.1)).collect();
        let short = many_paths::short_sites(&mut flow, self.hub() + 1..self.graph.node_count(), sites, at_most);
        for demand in self.demands().filter(|demand| !is_by_flow(demand.paths) || short.contains(&demand.u)) {
            let found = self.most(&mut flow, demand)?;
            if found == demand.paths {
                continue;
            }
            let mut fault = format!("{} but has {found}", self.need(demand));
            if flow.count(demand.u, Goal::Node(demand.v), found + 1) == found {
                let (nodes, links) = flow.cut();
                let link_name = |link: Pair| format!("link {}", network.link_name(self.feed(link.1).unwrap_or(link)));
                let node_name = |v: usize| self.feed(v).map_or_else(|| network.node_name(v), link_name);
                let members = nodes.into_iter().map(node_name).chain(links.into_iter().map(link_name));
                fault += &format!(": {}", cut_text(members.collect()));
            }
            faults.push(fault);
            if faults.len() == at_most {
                break;
            }
        }
        Ok(faults)
    }
}
