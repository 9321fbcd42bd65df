//! The nodes and the candidate links. Nodes are numbered from 0 inside, and keep the file's ids outside.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::link_index::LinkIndex;
use super::{Design, LinkDetails, Metric, MetricRates, Names, Waypoint, split_links, whole_link};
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
    /// `[x, y]`, or `[longitude, latitude]` in a geographic network. Lengths and discs are measured from it.
    pub position: Option<[f64; 2]>,
    pub terminal: bool,
    pub cost: f64,
    pub reliability: f64,
    /// Set on the hidden nodes that keep parallel links apart.
    pub waypoint: Option<Waypoint>,
}

impl Node {
    pub fn new(id: impl ToString) -> Self {
        Self {
            id: id.to_string(),
            name: None,
            position: None,
            terminal: false,
            cost: 0.0,
            reliability: 1.0,
            waypoint: None,
        }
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
    /// They are bought together and count as one path, but fail independently.
    pub strands: u32,
    /// A reliable link never fails, and under a hop limit all paths of a pair may share it.
    pub reliable: bool,
    /// A link that is already built costs nothing.
    pub existing: bool,
    /// What an existing link would cost to build, which prices its upgrade. 0 for the others.
    pub former_cost: f64,
    /// Its length if its reliability comes from a rate of cuts, and else 0.
    pub km: f64,
    /// Its number, from 1, among several links between its ends. 0 for an only link.
    pub parallel: u16,
}

impl Link {
    pub fn new(u: usize, v: usize, cost: f64) -> Self {
        let (u, v) = pair(u, v);
        Self {
            u,
            v,
            cost,
            reliability: 1.0,
            strands: 1,
            reliable: false,
            existing: false,
            former_cost: 0.0,
            km: 0.0,
            parallel: 0,
        }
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

    /// Whether it has the same values. A length that is summed from the other end may differ in its last digits.
    pub fn agrees_with(&self, other: &Link) -> bool {
        (self.cost.to_bits() == other.cost.to_bits() || (self.cost - other.cost).abs() <= 1e-9 * self.cost)
            && (self.failure(), self.existing) == (other.failure(), other.existing)
    }

    fn add_parallel(&mut self, other: &Link) {
        let strands = self.strands + other.strands;
        if self.reliability != other.reliability {
            let all_fail = |link: &Link| (1.0 - link.reliability).powi(link.strands as i32);
            self.reliability = 1.0 - (all_fail(self) * all_fail(other)).powf(1.0 / f64::from(strands));
        }
        (self.strands, self.km, self.parallel) = (strands, self.km.max(other.km), 0);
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
    pub metric_rates: MetricRates,
    pub geographic: bool,
    /// One for each link that a file lists by named values. Other links have none.
    pub details: LinkDetails,
    /// The nodes whose label is another's too, sorted.
    namesakes: Vec<usize>,
    /// How many of the nodes, at their end, are waypoints.
    waypoints: usize,
    #[serde(skip)]
    index: LinkIndex,
}

fn pair_count(nodes: usize) -> usize {
    nodes * nodes.saturating_sub(1) / 2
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
    pub fn new(nodes: Vec<Node>, listed: Vec<Link>, metric: Option<Metric>) -> Self {
        let mut network = Self {
            namesakes: namesakes(&nodes),
            nodes,
            listed: Vec::new(),
            metric,
            metric_reliability: 1.0,
            metric_rates: MetricRates::default(),
            geographic: false,
            details: LinkDetails::default(),
            waypoints: 0,
            index: LinkIndex::default(),
        };
        network.list_merged(listed);
        network
    }

    /// Replaces the listed links, and joins parallel ones into strands.
    pub(super) fn list_merged(&mut self, mut listed: Vec<Link>) {
        listed.retain(|link| link.u != link.v);
        listed.sort_by_key(Link::ends);
        listed.dedup_by(|later, kept| {
            let parallel = later.ends() == kept.ends();
            if parallel {
                kept.add_parallel(later);
            }
            parallel
        });
        (self.listed, self.index) = (listed, LinkIndex::default());
    }

    /// Replaces the listed links, and keeps parallel ones apart. They must be numbered, and ordered by their ends.
    pub(super) fn list_apart(&mut self, mut listed: Vec<Link>) {
        let sites = self.nodes.len();
        split_links(&mut self.nodes, &mut listed);
        (self.listed, self.waypoints, self.index) = (listed, self.nodes.len() - sites, LinkIndex::default());
    }

    /// Without the waypoints.
    #[inline]
    pub fn site_count(&self) -> usize {
        self.nodes.len() - self.waypoints
    }

    /// The listed links to the nodes that follow this one.
    #[inline]
    fn listed_after(&self, node: usize) -> &[Link] {
        if self.listed.is_empty() { &[] } else { &self.listed[self.index.range(&self.listed, node)] }
    }

    #[inline]
    fn listed_link(&self, u: usize, v: usize) -> Option<&Link> {
        let own = self.listed_after(u.min(v));
        own.binary_search_by_key(&u.max(v), |link| link.v).ok().map(|place| &own[place])
    }

    /// What the metric asks for a link between two sites, whether or not a listed one overrides it.
    #[inline]
    pub(crate) fn metric_cost(&self, u: usize, v: usize) -> f64 {
        self.metric.as_ref().map_or(f64::INFINITY, |metric| metric.cost(u, v) * self.metric_rates.cost)
    }

    /// Infinite where there is no link.
    #[inline]
    pub(crate) fn link_cost(&self, u: usize, v: usize) -> f64 {
        match self.listed_link(u, v) {
            Some(link) => link.cost,
            None if u == v || u.max(v) >= self.site_count() => f64::INFINITY,
            None => self.metric_cost(u, v),
        }
    }

    /// Fills `row` with the `link_cost` from a node to each that follows it.
    pub(crate) fn costs_after(&self, u: usize, row: &mut [f64]) {
        let priced = self.metric.as_ref().map_or(0, |_| self.site_count().saturating_sub(u + 1));
        if let Some(metric) = self.metric.as_ref().filter(|_| priced > 0) {
            metric.costs_after(u, &mut row[..priced]);
        }
        row[..priced].iter_mut().for_each(|cost| *cost *= self.metric_rates.cost);
        row[priced..].fill(f64::INFINITY);
        self.listed_after(u).iter().for_each(|link| row[link.v - u - 1] = link.cost);
    }

    /// The costs of all links, added in the order of their ends.
    pub(super) fn total_link_cost(&self) -> f64 {
        if self.metric.is_none() {
            return self.listed.iter().map(|link| link.cost).sum();
        }
        let mut row = vec![0.0; self.nodes.len()];
        (0..self.nodes.len()).fold(0.0, |total, u| {
            self.costs_after(u, &mut row[u + 1..]);
            row[u + 1..].iter().filter(|cost| !cost.is_infinite()).fold(total, |total, cost| total + cost)
        })
    }

    #[inline]
    pub fn link(&self, u: usize, v: usize) -> Option<Link> {
        match self.listed_link(u, v) {
            Some(&link) => Some(link),
            None if u == v || u.max(v) >= self.site_count() => None,
            None => {
                let distance = self.metric.as_ref()?.cost(u, v);
                let (km, reliability) = match self.metric_rates.cuts {
                    Some((scale, rate)) => (scale * distance, rate.reliability(scale * distance)),
                    None => (0.0, self.metric_reliability),
                };
                Some(Link { reliability, km, ..Link::new(u, v, distance * self.metric_rates.cost) })
            }
        }
    }

    pub fn listed(&self) -> &[Link] {
        &self.listed
    }

    pub fn listed_mut(&mut self) -> &mut [Link] {
        self.index = LinkIndex::default();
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
        if self.metric.is_some() { pair_count(self.site_count()) + 2 * self.waypoints } else { self.listed.len() }
    }

    pub fn is_complete(&self) -> bool {
        self.link_count() == pair_count(self.nodes.len())
    }

    pub fn set_link_reliability(&mut self, reliability: f64) {
        (self.metric_reliability, self.metric_rates.cuts) = (reliability, None);
        self.listed.iter_mut().for_each(|link| (link.reliability, link.km) = (reliability, 0.0));
    }

    pub fn links_fail(&self) -> bool {
        let implicit_fail = self.metric_reliability < 1.0 || self.metric_rates.cuts.is_some();
        self.metric.is_some() && implicit_fail || self.listed.iter().any(|link| link.failure() > 0.0)
    }

    /// The failure probability that all links share, if they do.
    pub fn uniform_link_failure(&self) -> Option<f64> {
        if self.metric_rates.cuts.is_some() {
            return None;
        }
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
        if let Some(waypoint) = self.nodes[node].waypoint {
            return self.link_name((waypoint.ends.0, node));
        }
        let label = one_line(self.nodes[node].label());
        if self.namesakes.binary_search(&node).is_ok() {
            format!("{label} ({})", one_line(self.id(node)))
        } else {
            label
        }
    }

    /// `u-v`, by their labels. Either half of a parallel link gives the name of the whole.
    pub fn link_name(&self, (u, v): Pair) -> String {
        let (u, v) = self.nodes[u.max(v)].waypoint.map_or((u, v), |waypoint| (waypoint.ends.0, u.max(v)));
        match self.link(u, v).and_then(|link| whole_link(&self.nodes, link)).filter(|link| link.parallel > 0) {
            Some(link) => self.whole_link_name(&link),
            None => format!("{}-{}", self.label(u), self.label(v)),
        }
    }

    /// One of several links between its ends also goes by its id, or else by its number.
    pub fn whole_link_name(&self, link: &Link) -> String {
        let ends = format!("{}-{}", self.label(link.u), self.label(link.v));
        match self.details.of(link).and_then(|detail| detail.id()) {
            _ if link.parallel == 0 => ends,
            Some(id) if id.parse::<u16>().is_err() => format!("{ends} ({})", one_line(id)),
            _ => format!("{ends} #{}", link.parallel),
        }
    }

    /// Such as "node A". A waypoint is part of its link.
    pub fn node_name(&self, node: usize) -> String {
        format!("{} {}", if self.nodes[node].waypoint.is_some() { "link" } else { "node" }, self.label(node))
    }

    /// Two ids stand for all links between them, unless `parallel` gives the numbers of some.
    pub fn design_by_ids<Id: AsRef<str>>(
        &self,
        links: &[(Id, Id)],
        upgraded: &[(Id, Id)],
        parallel: &[(Id, Id, usize)],
    ) -> Result<Design> {
        let names = self.names();
        let ends = |u: &Id, v: &Id| Ok(pair(names.require(u.as_ref(), "site")?, names.require(v.as_ref(), "site")?));
        let resolve = |pairs: &[(Id, Id)]| pairs.iter().map(|(u, v)| ends(u, v)).collect::<Result<Vec<Pair>>>();
        let mut numbers: FxHashMap<Pair, Vec<usize>> = FxHashMap::default();
        for (u, v, number) in parallel {
            numbers.entry(ends(u, v)?).or_default().push(*number);
        }
        let numbered = |ends: Pair| numbers.get(&ends).map_or(&[0][..], |own| own).iter().map(move |&own| (ends, own));
        Ok(self.design_of(resolve(links)?.into_iter().flat_map(numbered))?.with_upgrades(resolve(upgraded)?))
    }

    pub fn names(&self) -> Names {
        let mut names = Names::default();
        names.reserve(self.nodes.len());
        self.sites().iter().enumerate().for_each(|(number, node)| names.insert(node, number));
        names
    }
}
