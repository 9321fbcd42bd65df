//! A built network as the reliability engine sees it, and the scenarios under which it is judged.

use serde::{Deserialize, Serialize};

use super::chance::Chance;
use crate::model::{CutRate, Design, Link, Node, Pair, Problem, ProblemOptions, Service, Target, split_links};

/// Probabilities that replace a network's own. Terminals and reliable links keep theirs.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Scenario {
    pub node: Option<f64>,
    pub link: Option<f64>,
    /// These two are for the links that fail by their length, unless `link` is set.
    pub failures_per_1000km: Option<f64>,
    pub repair_hours: Option<f64>,
}

impl Scenario {
    pub fn new(node: Option<f64>, link: Option<f64>) -> Self {
        Self { node, link, ..Self::default() }
    }

    /// The values that a problem's flags set.
    pub fn of(options: &ProblemOptions) -> Self {
        let &ProblemOptions { failures_per_1000km, repair_hours, .. } = options;
        Self { node: options.node_reliability, link: options.link_reliability, failures_per_1000km, repair_hours }
    }

    pub fn or(self, fallback: Self) -> Self {
        Self {
            node: self.node.or(fallback.node),
            link: self.link.or(fallback.link),
            failures_per_1000km: self.failures_per_1000km.or(fallback.failures_per_1000km),
            repair_hours: self.repair_hours.or(fallback.repair_hours),
        }
    }

    pub fn sets_rates(&self) -> bool {
        self.failures_per_1000km.is_some() || self.repair_hours.is_some()
    }
}

/// A node, a link or a shared risk, by the problem's own numbers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Component {
    Node(usize),
    Link(usize, usize),
    Risk(usize),
}

/// A risk that can take part of this network down.
#[derive(Debug, Clone)]
pub(super) struct SharedRisk {
    /// Its place among the problem's risks.
    pub number: usize,
    pub failure: f64,
    /// Sorted component numbers.
    pub members: Vec<usize>,
}

/// Components are numbered: first the nodes that are terminals, sources or have a link, then the links. Where there
/// are sources, one more terminal stands for them all, with a link to each. Neither it nor those links can fail.
#[derive(Debug, Clone)]
pub struct System {
    /// For each node but that one, its number in the problem.
    original: Vec<usize>,
    /// The nodes that must be connected.
    pub(super) terminal: Vec<bool>,
    node_reliability: Vec<f64>,
    /// The nodes that no scenario changes.
    keeps_own: Vec<bool>,
    /// Their ends are this system's node numbers.
    pub(super) links: Vec<Link>,
    pub(super) risks: Vec<SharedRisk>,
    /// For each component, whether a risk holds it. Empty without risks.
    at_risk: Vec<bool>,
    /// The pairs that are judged each by itself, in place of all terminals together. Sorted.
    pub(super) each: Option<Vec<Pair>>,
}

impl System {
    /// With independent failures, and all terminals to be connected.
    #[cfg(test)]
    pub fn new(nodes: &[Node], links: &[Link]) -> Self {
        Self::serving(nodes, links, &Service::default())
    }

    /// The links may be whole, as they are stored, or halves.
    pub fn serving(nodes: &[Node], links: &[Link], service: &Service) -> Self {
        if links.iter().any(|link| link.parallel > 1) {
            let (mut nodes, mut links) = (nodes.to_vec(), links.to_vec());
            split_links(&mut nodes, &mut links);
            return Self::serving(&nodes, &links, service);
        }
        let mut number: Vec<usize> = nodes.iter().map(|node| usize::from(node.terminal)).collect();
        links.iter().for_each(|link| (number[link.u], number[link.v]) = (1, 1));
        service.sources.iter().for_each(|&source| number[source] = 1);
        let original: Vec<usize> = (0..nodes.len()).filter(|&v| number[v] == 1).collect();
        original.iter().enumerate().for_each(|(place, &v)| number[v] = place);
        let mut system = Self {
            terminal: original.iter().map(|&v| nodes[v].terminal && !service.is_source(v)).collect(),
            node_reliability: original.iter().map(|&v| nodes[v].reliability).collect(),
            keeps_own: original.iter().map(|&v| nodes[v].terminal || nodes[v].waypoint.is_some()).collect(),
            links: links.iter().map(|link| Link { u: number[link.u], v: number[link.v], ..*link }).collect(),
            original,
            risks: Vec::new(),
            at_risk: Vec::new(),
            each: None,
        };
        let all_sources = system.node_count();
        system.each = match &service.target {
            Target::All => None,
            Target::EachSite => Some(system.terminals().into_iter().map(|site| (all_sources, site)).collect()),
            Target::EachPair(pairs) => Some(pairs.iter().map(|&(u, v)| (number[u], number[v])).collect()),
        };
        if !service.sources.is_empty() {
            system.terminal.push(true);
            system.node_reliability.push(1.0);
            system.keeps_own.push(true);
            let feed = |&source: &usize| Link { reliable: true, ..Link::new(number[source], all_sources, 0.0) };
            system.links.extend(service.sources.iter().map(feed));
        }
        system.add_risks(nodes, links, service);
        system
    }

    pub fn of(problem: &Problem, design: &Design) -> Self {
        Self::serving(&problem.network.nodes, &problem.built_links(design), &problem.service)
    }

    fn add_risks(&mut self, nodes: &[Node], links: &[Link], service: &Service) {
        for (number, risk) in service.risks.iter().enumerate().filter(|entry| entry.1.failure > 0.0) {
            let own_nodes = risk.nodes.iter().filter_map(|node| self.original.binary_search(node).ok());
            let own_links = (0..links.len()).filter(|&index| risk.takes_link(nodes, links[index].ends()));
            let members: Vec<usize> = own_nodes.chain(own_links.map(|index| self.node_count() + index)).collect();
            if !members.is_empty() {
                self.at_risk.resize(self.component_count(), false);
                members.iter().for_each(|&member| self.at_risk[member] = true);
                self.risks.push(SharedRisk { number, failure: risk.failure, members });
            }
        }
    }

    /// Whether its failures are independent, and it has one value for all terminals.
    pub fn is_plain(&self) -> bool {
        self.risks.is_empty() && self.each.is_none()
    }

    pub(super) fn without_risks(&self) -> Self {
        Self { risks: Vec::new(), at_risk: Vec::new(), ..self.clone() }
    }

    /// With only these two to be connected.
    pub(super) fn narrowed(&self, (u, v): Pair) -> Self {
        Self { terminal: (0..self.node_count()).map(|own| own == u || own == v).collect(), each: None, ..self.clone() }
    }

    /// With the scenario's probabilities as its own.
    pub(super) fn in_scenario(&self, scenario: Scenario) -> Self {
        let node_reliability = (0..self.node_count()).map(|v| self.chance(v, scenario).0).collect();
        let links = self.links.iter().map(|link| Link { reliability: strand_reliability(link, scenario), ..*link });
        Self { node_reliability, links: links.collect(), ..self.clone() }
    }

    pub fn node_count(&self) -> usize {
        self.terminal.len()
    }

    pub fn component_count(&self) -> usize {
        self.node_count() + self.links.len()
    }

    pub(super) fn terminals(&self) -> Vec<usize> {
        (0..self.node_count()).filter(|&v| self.terminal[v]).collect()
    }

    /// `None` for what stands for the sources.
    pub fn component(&self, number: usize) -> Option<Component> {
        let original = |node: usize| self.original.get(node).copied();
        Some(match number.checked_sub(self.node_count()) {
            Some(link) => Component::Link(original(self.links[link].u)?, original(self.links[link].v)?),
            None => Component::Node(original(number)?),
        })
    }

    /// By the problem's numbers. A site and the sources come as the site twice.
    pub(super) fn original_pair(&self, (u, v): Pair) -> Pair {
        (*self.original.get(u).unwrap_or(&self.original[v]), self.original[v])
    }

    /// The components that these of its risks take down, some of them more than once.
    pub(super) fn members_of(&self, risks: impl IntoIterator<Item = usize>) -> Vec<usize> {
        risks.into_iter().flat_map(|risk| self.risks[risk].members.iter().copied()).collect()
    }

    /// Whether a scenario's node reliability applies to this node.
    pub(super) fn is_steiner(&self, node: usize) -> bool {
        !self.keeps_own[node]
    }

    /// The chances that a component works and that it fails, while no risk is down.
    #[inline]
    pub(super) fn chance(&self, component: usize, scenario: Scenario) -> (f64, f64) {
        let works = match component.checked_sub(self.node_count()).map(|link| &self.links[link]) {
            None if self.keeps_own[component] => self.node_reliability[component],
            None => scenario.node.unwrap_or(self.node_reliability[component]),
            Some(link) if link.strands == 1 && !link.reliable => strand_reliability(link, scenario),
            Some(link) => {
                let fails = Link { reliability: strand_reliability(link, scenario), ..*link }.failure();
                return (1.0 - fails, fails);
            }
        };
        (works, 1.0 - works)
    }

    pub(super) fn failures(&self, scenario: Scenario) -> Vec<f64> {
        (0..self.component_count()).map(|component| self.chance(component, scenario).1).collect()
    }

    pub(super) fn table(&self, scenario: Scenario) -> Vec<Chance<1>> {
        let chances = (0..self.component_count()).map(|component| self.chance(component, scenario));
        chances.map(|(works, fails)| Chance { works: [works], fails: [fails] }).collect()
    }

    pub(super) fn never_fails(&self, component: usize, scenarios: &[Scenario]) -> bool {
        self.at_risk.get(component) != Some(&true)
            && scenarios.iter().all(|&scenario| self.chance(component, scenario).1 == 0.0)
    }

    /// Whether a node that is no terminal can fail in any of the scenarios.
    pub(super) fn steiner_nodes_fail(&self, scenarios: &[Scenario]) -> bool {
        (0..self.node_count()).any(|v| !self.terminal[v] && !self.never_fails(v, scenarios))
    }
}

#[inline]
fn strand_reliability(link: &Link, scenario: Scenario) -> f64 {
    let rate = || CutRate::of(scenario.failures_per_1000km, scenario.repair_hours).filter(|_| link.km > 0.0);
    scenario.link.unwrap_or_else(|| rate().map_or(link.reliability, |rate| rate.reliability(link.km)))
}
