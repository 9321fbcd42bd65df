//! A complete statement of what to design.

use serde::Serialize;

use super::{Design, Disjoint, Link, Network, Requirements, Service, Shape};
use crate::error::{Result, refuse};

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Problem {
    pub network: Network,
    pub requirements: Requirements,
    pub disjoint: Disjoint,
    pub shape: Shape,
    pub p_min: Option<f64>,
    /// With it, the best design is the most reliable one that costs no more.
    pub budget: Option<f64>,
    pub max_hops: Option<usize>,
    pub upgrade_factor: Option<f64>,
    pub service: Service,
}

impl Problem {
    pub fn node_count(&self) -> usize {
        self.network.nodes.len()
    }

    /// For each node, the most paths that it needs: to another node, or else to the sources, which need none.
    pub fn levels(&self) -> Vec<usize> {
        let mut levels = match &self.requirements {
            Requirements::Levels(levels) if !self.service.sources.is_empty() => levels.clone(),
            requirements => requirements.levels(self.node_count()),
        };
        self.service.sources.iter().for_each(|&source| levels[source] = 0);
        levels
    }

    /// The design's links as users know them, with no waypoints.
    pub fn whole_links(&self, design: &Design) -> Vec<Link> {
        self.network.whole_links(self.built_links(design))
    }

    pub fn built_links(&self, design: &Design) -> Vec<Link> {
        let mut links = Vec::with_capacity(design.links.len());
        links.extend(design.links.iter().filter_map(|&ends| self.built_link(design, ends)));
        links
    }

    /// The links, the Steiner nodes that they touch, and the terminals.
    pub fn cost(&self, design: &Design) -> f64 {
        let nodes = &self.network.nodes;
        let links: f64 =
            design.links.iter().filter_map(|&ends| self.built_link(design, ends)).map(|link| link.cost).sum();
        let steiner: f64 = design.nodes().into_iter().filter(|&v| !nodes[v].terminal).map(|v| nodes[v].cost).sum();
        links + steiner + self.terminal_cost()
    }

    /// The budget, with room for the rounding of a sum of costs.
    pub fn most_cost(&self) -> Option<f64> {
        self.budget.map(|budget| budget + (1e-14 * budget).min(0.25))
    }

    /// What every design pays.
    pub fn terminal_cost(&self) -> f64 {
        self.network.nodes.iter().filter(|node| node.terminal).map(|node| node.cost).sum::<f64>() + 0.0
    }

    /// The cost of building everything, against which the paper measures the construction's saving.
    pub fn whole_cost(&self) -> f64 {
        self.network.nodes.iter().fold(self.network.total_link_cost(), |total, node| total + node.cost)
    }

    /// Every candidate link, upgraded where that is on offer: no design is more reliable or better connected.
    pub fn everything(&self) -> Design {
        let design = Design::new(self.network.links().map(|link| link.ends()));
        let upgraded = if self.upgrade_factor.is_some() { design.links.clone() } else { Vec::new() };
        design.with_upgrades(upgraded)
    }

    pub fn require_costs(&self) -> Result<()> {
        let is_unpriced =
            |link: &&Link| link.cost.is_nan() || self.upgrade_factor.is_some() && link.former_cost.is_nan();
        if let Some(link) = self.network.listed().iter().find(is_unpriced) {
            refuse!(
                "link {} has no cost, and its ends have no coordinates to derive one from; add them, or set missing_link_cost",
                self.network.link_name(link.ends())
            );
        }
        Ok(())
    }
}
