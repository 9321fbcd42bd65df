//! A built network as the reliability engine sees it, and the scenarios under which it is judged.

use serde::{Deserialize, Serialize};

use super::chance::Chance;
use crate::model::{Design, Link, Node, Problem};

/// Probabilities that replace a network's own. Terminals and reliable links keep theirs.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Scenario {
    pub node: Option<f64>,
    pub link: Option<f64>,
}

impl Scenario {
    pub fn or(self, fallback: Self) -> Self {
        Self { node: self.node.or(fallback.node), link: self.link.or(fallback.link) }
    }
}

/// A node or a link, by the problem's own numbers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Component {
    Node(usize),
    Link(usize, usize),
}

/// Components are numbered: first the nodes that are terminals or have a link, then the links.
#[derive(Debug, Clone)]
pub struct System {
    original: Vec<usize>,
    pub(super) terminal: Vec<bool>,
    node_reliability: Vec<f64>,
    /// Their ends are this system's node numbers.
    pub(super) links: Vec<Link>,
}

impl System {
    pub fn new(nodes: &[Node], links: &[Link]) -> Self {
        let mut number: Vec<usize> = nodes.iter().map(|node| usize::from(node.terminal)).collect();
        links.iter().for_each(|link| (number[link.u], number[link.v]) = (1, 1));
        let original: Vec<usize> = (0..nodes.len()).filter(|&v| number[v] == 1).collect();
        original.iter().enumerate().for_each(|(place, &v)| number[v] = place);
        Self {
            terminal: original.iter().map(|&v| nodes[v].terminal).collect(),
            node_reliability: original.iter().map(|&v| nodes[v].reliability).collect(),
            links: links.iter().map(|link| Link { u: number[link.u], v: number[link.v], ..*link }).collect(),
            original,
        }
    }

    pub fn of(problem: &Problem, design: &Design) -> Self {
        Self::new(&problem.network.nodes, &problem.built_links(design))
    }

    pub fn node_count(&self) -> usize {
        self.terminal.len()
    }

    pub fn component_count(&self) -> usize {
        self.node_count() + self.links.len()
    }

    pub fn component(&self, number: usize) -> Component {
        match number.checked_sub(self.node_count()) {
            Some(link) => Component::Link(self.original[self.links[link].u], self.original[self.links[link].v]),
            None => Component::Node(self.original[number]),
        }
    }

    /// The chances that a component works and that it fails.
    #[inline]
    pub(super) fn chance(&self, component: usize, scenario: Scenario) -> (f64, f64) {
        let works = match component.checked_sub(self.node_count()).map(|link| &self.links[link]) {
            None if self.terminal[component] => self.node_reliability[component],
            None => scenario.node.unwrap_or(self.node_reliability[component]),
            Some(link) if link.strands == 1 && !link.reliable => scenario.link.unwrap_or(link.reliability),
            Some(link) => {
                let fails = Link { reliability: scenario.link.unwrap_or(link.reliability), ..*link }.failure();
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
        scenarios.iter().all(|&scenario| self.chance(component, scenario).1 == 0.0)
    }

    /// Whether a Steiner node can fail in any of the scenarios.
    pub(super) fn steiner_nodes_fail(&self, scenarios: &[Scenario]) -> bool {
        let own = (0..self.node_count()).any(|v| !self.terminal[v] && self.node_reliability[v] < 1.0);
        scenarios.iter().any(|scenario| scenario.node.map_or(own, |works| works < 1.0))
    }
}
