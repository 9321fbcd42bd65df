//! A design with all that its writers need.

use crate::model::{Design, Link, LinkDetail, LinkDetails, Node, Pair, Point, Problem, Service};

#[derive(Debug)]
pub struct Built<'a> {
    pub nodes: &'a [Node],
    pub geographic: bool,
    /// Whole links, ordered by their ends.
    pub links: Vec<Link>,
    pub upgraded: Vec<Pair>,
    pub details: LinkDetails,
    pub service: &'a Service,
    /// A results file holds designs without their problem.
    pub problem: Option<&'a Problem>,
}

impl<'a> Built<'a> {
    pub fn new(problem: &'a Problem, design: &Design) -> Self {
        let network = &problem.network;
        Self {
            nodes: network.sites(),
            geographic: network.geographic,
            links: problem.whole_links(design),
            upgraded: design.upgraded.clone(),
            details: network.details.clone(),
            service: &problem.service,
            problem: Some(problem),
        }
    }

    pub(super) fn is_upgraded(&self, link: &Link) -> bool {
        self.upgraded.contains(&link.ends())
    }

    pub fn used_nodes(&self) -> Vec<bool> {
        let mut used: Vec<bool> = self.nodes.iter().map(|node| node.terminal).collect();
        self.links.iter().for_each(|link| (used[link.u], used[link.v]) = (true, true));
        used
    }

    /// The terminals, and the other ends of the links.
    pub(super) fn nodes_in_use(&self) -> impl Iterator<Item = &Node> {
        self.nodes.iter().zip(self.used_nodes()).filter_map(|(node, is_used)| is_used.then_some(node))
    }

    pub(super) fn is_planar(&self) -> bool {
        !self.geographic && self.nodes.iter().any(|node| node.position.is_some())
    }

    fn detail(&self, link: &Link) -> Option<&LinkDetail> {
        self.details.of(link)
    }

    /// Its number, if its ends have several links.
    pub(super) fn parallel(&self, link: &Link) -> Option<u16> {
        Some(link.parallel).filter(|&number| number > 0)
    }

    pub(super) fn link_id(&self, link: &Link) -> Option<&str> {
        self.detail(link)?.id()
    }

    pub(super) fn given_length(&self, link: &Link) -> Option<f64> {
        self.detail(link)?.given_length()
    }

    pub(super) fn route(&self, link: &Link) -> &[Point] {
        self.detail(link).map_or(&[], LinkDetail::route)
    }

    /// The link's route, or else the straight line between its ends.
    pub(super) fn line(&self, link: &Link) -> Option<Vec<Point>> {
        match self.route(link) {
            [] => Some(vec![self.nodes[link.u].position?, self.nodes[link.v].position?]),
            route => Some(route.to_vec()),
        }
    }
}
