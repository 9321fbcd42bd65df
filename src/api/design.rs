//! Pricing and judging a given design.

use petgraph::graph::{NodeIndex, UnGraph};

use super::Problem;
use crate::error::{Result, refuse};
use crate::model::{self, Pair};
use crate::reliability::{Estimate, ReliabilityOptions, System, judge};
use crate::seed::Seed;
use crate::solve::{Assessment, assess};
use crate::verify;

/// The links to build, each as the ids of its two ends.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Design {
    /// Every link.
    pub links: Vec<(String, String)>,
    /// Those of them that are made reliable at a price.
    pub upgraded: Vec<(String, String)>,
    /// Where two nodes have several links, the numbers of those that are built, from 1 in the order of their file.
    /// Ends that are in `links` but not here stand for all their links.
    pub parallel: Vec<(String, String, usize)>,
}

impl Problem {
    /// What a design costs: its links, their upgrades and its nodes, with the existing links that it leaves out.
    pub fn cost(&self, design: &Design) -> Result<f64> {
        let cost = self.model.cost(&self.model.with_existing_links(self.buildable(design)?));
        if cost.is_nan() {
            self.model.require_costs()?;
        }
        Ok(cost)
    }

    /// What keeps a design from meeting the requirements and the threshold. Empty if nothing does.
    pub fn check(&self, design: &Design) -> Result<Vec<String>> {
        Ok(self.assess(design, &ReliabilityOptions::default(), 0)?.faults)
    }

    /// The whole verdict of `survnet check`. `seed` matters only to a sampler.
    pub fn assess(&self, design: &Design, options: &ReliabilityOptions, seed: u64) -> Result<Assessment> {
        let design = self.numbered(design)?;
        self.unless_cancelled(|control| assess(&self.model, &design, options, seed, control))
    }

    /// The probability that a design keeps all terminals connected. `seed` matters only to a sampler.
    pub fn reliability(&self, design: &Design, options: &ReliabilityOptions, seed: u64) -> Result<Estimate> {
        options.validate()?;
        let system = System::of(&self.model, &self.buildable(design)?);
        self.unless_cancelled(|control| judge(&system, options, None, Seed::new(seed), control))
    }

    /// A design as a graph whose nodes hold their ids, and whose edges hold their costs.
    pub fn graph(&self, design: &Design) -> Result<UnGraph<String, f64>> {
        let (design, mut graph) = (self.buildable(design)?, UnGraph::default());
        let mut nodes = design.nodes();
        nodes.retain(|&node| node < self.model.network.site_count());
        for &node in &nodes {
            graph.add_node(self.model.network.id(node).to_owned());
        }
        let index = |node: usize| NodeIndex::new(nodes.partition_point(|&other| other < node));
        graph.extend_with_edges(
            self.model.whole_links(&design).iter().map(|link| (index(link.u), index(link.v), link.cost)),
        );
        Ok(graph)
    }

    pub(super) fn named(&self, design: &model::Design) -> Design {
        let id = |node: usize| self.model.network.id(node).to_owned();
        let ids = |(u, v): Pair| (id(u), id(v));
        let whole = |&(u, v): &Pair| self.model.network.link(u, v).unwrap_or(model::Link::new(u, v, 0.0));
        let links = self.model.network.whole_links(design.links.iter().map(whole));
        let parallel = links.iter().filter(|link| link.parallel > 0);
        Design {
            links: links.iter().map(|link| ids(link.ends())).collect(),
            upgraded: design.upgraded.iter().copied().map(ids).collect(),
            parallel: parallel.map(|link| (id(link.u), id(link.v), link.parallel.into())).collect(),
        }
    }

    pub(super) fn numbered(&self, design: &Design) -> Result<model::Design> {
        self.model.network.design_by_ids(&design.links, &design.upgraded, &design.parallel)
    }

    pub(super) fn buildable(&self, design: &Design) -> Result<model::Design> {
        let design = self.numbered(design)?;
        match verify::unknown_links(&self.model, &design).first() {
            Some(fault) => refuse!("{fault}"),
            None => Ok(design),
        }
    }
}
