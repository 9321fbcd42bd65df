//! The nodes and the candidate links. Nodes are numbered from 0 inside, and keep the file's ids outside.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{Design, LinkDetails, Metric, Names};
use crate::console::one_line;
use crate::error::Result;

/// Two node numbers, the smaller first.
pub type Pair = (usize, usize);

#[inline]
pub fn pair(u: usize, v: usize) -> Pair {
    (u.min(v), u.max(v))
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Node {
    pub id: String,
    pub name: Option<String>,
    /// `[x, y]`, or `[longitude, latitude]` in a geographic network. For drawing only.
    pub position: Option<[f64; 2]>,
    pub terminal: bool,
    pub cost: f64,
    pub reliability: f64,
}

impl Node {
    pub fn new(id: impl ToString) -> Self {
        Self { id: id.to_string(), name: None, position: None, terminal: false, cost: 0.0, reliability: 1.0 }
    }

    pub fn label(&self) -> &str {
        self.name.as_deref().unwrap_or(&self.id)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Link {
    pub u: usize,
    pub v: usize,
    /// NaN where the file gives neither a cost nor coordinates.
    pub cost: f64,
    /// The chance that one strand works.
    pub reliability: f64,
    /// Parallel links are one link of several strands: bought together, failing independently.
    pub strands: u32,
    /// A reliable link never fails, and under a hop limit all paths of a pair may share it.
    pub reliable: bool,
    /// A link that is already built costs nothing.
    pub existing: bool,
    /// What an existing link would cost to build, which prices its upgrade. 0 for the others.
    pub former_cost: f64,
}

impl Link {
    pub fn new(u: usize, v: usize, cost: f64) -> Self {
        let (u, v) = pair(u, v);
        Self { u, v, cost, reliability: 1.0, strands: 1, reliable: false, existing: false, former_cost: 0.0 }
    }

    pub fn into_existing(self) -> Self {
        Self { cost: 0.0, existing: true, former_cost: self.cost + self.former_cost, ..self }
    }

    /// The cost of which an upgrade's price is a multiple. An existing link is free, but its upgrade is not.
    pub fn upgrade_base(&self) -> f64 {
        self.cost + self.former_cost
    }

    pub fn ends(&self) -> Pair {
        (self.u, self.v)
    }

    pub fn failure(&self) -> f64 {
        if self.reliable { 0.0 } else { (1.0 - self.reliability).powi(self.strands as i32) }
    }

    fn add_parallel(&mut self, other: &Link) {
        let strands = self.strands + other.strands;
        if self.reliability != other.reliability {
            let all_fail = |link: &Link| (1.0 - link.reliability).powi(link.strands as i32);
            self.reliability = 1.0 - (all_fail(self) * all_fail(other)).powf(1.0 / f64::from(strands));
        }
        self.strands = strands;
        self.cost += other.cost;
        self.former_cost += other.former_cost;
        self.reliable |= other.reliable;
        self.existing &= other.existing;
    }
}

/// A simple graph. With a metric it is complete, and the listed links override the metric's.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Network {
    pub nodes: Vec<Node>,
    listed: Vec<Link>,
    pub metric: Option<Metric>,
    pub metric_reliability: f64,
    pub geographic: bool,
    /// One for each link that a file lists by named values. Other links have none.
    pub details: LinkDetails,
    /// The nodes whose label is another's too, sorted.
    namesakes: Vec<usize>,
}

fn namesakes(nodes: &[Node]) -> Vec<usize> {
    if nodes.iter().all(|node| node.name.is_none()) {
        return Vec::new();
    }
    let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
    nodes.iter().for_each(|node| *counts.entry(node.label()).or_default() += 1);
    (0..nodes.len()).filter(|&v| nodes[v].name.is_some() && counts[nodes[v].label()] > 1).collect()
}

impl Network {
    /// Drops self-loops, and joins parallel links into strands.
    pub fn new(nodes: Vec<Node>, mut listed: Vec<Link>, metric: Option<Metric>) -> Self {
        listed.retain(|link| link.u != link.v);
        listed.sort_by_key(Link::ends);
        listed.dedup_by(|later, kept| {
            let parallel = later.ends() == kept.ends();
            if parallel {
                kept.add_parallel(later);
            }
            parallel
        });
        let (details, namesakes) = (LinkDetails::default(), namesakes(&nodes));
        Self { nodes, listed, metric, metric_reliability: 1.0, geographic: false, details, namesakes }
    }

    pub fn link(&self, u: usize, v: usize) -> Option<Link> {
        match self.listed.binary_search_by_key(&pair(u, v), Link::ends) {
            Ok(index) => Some(self.listed[index]),
            Err(_) if u == v => None,
            Err(_) => {
                let cost = self.metric.as_ref()?.cost(u, v);
                Some(Link { reliability: self.metric_reliability, ..Link::new(u, v, cost) })
            }
        }
    }

    pub fn listed(&self) -> &[Link] {
        &self.listed
    }

    pub fn listed_mut(&mut self) -> &mut [Link] {
        &mut self.listed
    }

    /// Every link, ordered by its ends.
    pub fn links(&self) -> Box<dyn Iterator<Item = Link> + '_> {
        let count = self.nodes.len();
        match self.metric {
            Some(_) => Box::new((0..count).flat_map(move |u| (u + 1..count).filter_map(move |v| self.link(u, v)))),
            None => Box::new(self.listed.iter().copied()),
        }
    }

    pub fn link_count(&self) -> usize {
        if self.metric.is_some() { self.pair_count() } else { self.listed.len() }
    }

    pub fn is_complete(&self) -> bool {
        self.link_count() == self.pair_count()
    }

    fn pair_count(&self) -> usize {
        self.nodes.len() * self.nodes.len().saturating_sub(1) / 2
    }

    pub fn set_link_reliability(&mut self, reliability: f64) {
        self.metric_reliability = reliability;
        self.listed.iter_mut().for_each(|link| link.reliability = reliability);
    }

    /// The failure probability that all links share, if they do.
    pub fn uniform_link_failure(&self) -> Option<f64> {
        let implicit = self.metric.as_ref().map(|_| 1.0 - self.metric_reliability);
        let mut failures = implicit.into_iter().chain(self.listed.iter().map(Link::failure));
        let first = failures.next().unwrap_or(0.0);
        failures.all(|failure| failure == first).then_some(first)
    }

    pub fn terminals(&self) -> Vec<usize> {
        (0..self.nodes.len()).filter(|&v| self.nodes[v].terminal).collect()
    }

    pub fn id(&self, node: usize) -> &str {
        &self.nodes[node].id
    }

    /// For people: the node's name or else its id, and both where the name is not its alone.
    pub fn label(&self, node: usize) -> String {
        let label = one_line(self.nodes[node].label());
        if self.namesakes.binary_search(&node).is_ok() {
            format!("{label} ({})", one_line(self.id(node)))
        } else {
            label
        }
    }

    /// `u-v`, by their labels.
    pub fn link_name(&self, (u, v): Pair) -> String {
        format!("{}-{}", self.label(u), self.label(v))
    }

    pub fn design_by_ids(&self, links: &[(String, String)], upgraded: &[(String, String)]) -> Result<Design> {
        let names = self.names();
        let node = |id: &String| names.require(id, "site");
        let resolve = |pairs: &[(String, String)]| {
            pairs.iter().map(|(u, v)| Ok((node(u)?, node(v)?))).collect::<Result<Vec<Pair>>>()
        };
        Ok(Design::new(resolve(links)?).with_upgrades(resolve(upgraded)?))
    }

    pub fn names(&self) -> Names {
        let mut names = Names::default();
        names.reserve(self.nodes.len());
        self.nodes.iter().enumerate().for_each(|(number, node)| names.insert(node, number));
        names
    }
}
