//! Parallel links in a simple graph.
//!
//! Each link between two nodes but the first runs through a waypoint: a hidden node, numbered after the sites, that
//! costs nothing and never fails. The half from the lower end has the link's values, and the other half is a free
//! joint. Searches, the checker and the integer models see the halves. Users and stored files see whole links.

use serde::{Deserialize, Serialize};

use super::{Design, Link, Network, Node, Pair, pair};
use crate::error::{Result, refuse};

/// The link that a hidden node lies on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Waypoint {
    pub ends: Pair,
    /// As `Link::parallel`, so at least 2.
    pub number: u16,
}

/// From whole links to halves, with the waypoints added to the nodes. Both lists of links are ordered by their ends.
pub fn split_links(nodes: &mut Vec<Node>, links: &mut Vec<Link>) {
    let mut joints = Vec::new();
    for link in links.iter_mut().filter(|link| link.parallel > 1) {
        let (waypoint, place) = (Waypoint { ends: link.ends(), number: link.parallel }, nodes.len());
        let id = format!("{}-{} #{}", nodes[link.u].id, nodes[link.v].id, link.parallel);
        nodes.push(Node { waypoint: Some(waypoint), ..Node::new(id) });
        joints.push(Link { reliable: true, existing: link.existing, ..Link::new(link.v, place, 0.0) });
        (link.v, link.parallel) = (place, 0);
    }
    links.append(&mut joints);
    links.sort_by_key(Link::ends);
}

/// The link that a half belongs to. A joint gives none, so that each link comes once.
pub fn whole_link(nodes: &[Node], link: Link) -> Option<Link> {
    match nodes[link.v].waypoint {
        None => Some(link),
        Some(Waypoint { ends: (u, v), number }) => (link.u == u).then_some(Link { v, parallel: number, ..link }),
    }
}

impl Network {
    /// The nodes that users know.
    pub fn sites(&self) -> &[Node] {
        &self.nodes[..self.site_count()]
    }

    /// Merged ones do not count.
    pub fn has_parallel_links(&self) -> bool {
        self.site_count() < self.nodes.len()
    }

    /// Ordered by their ends, and then as in their file.
    pub fn whole_links(&self, halves: impl IntoIterator<Item = Link>) -> Vec<Link> {
        let whole = |link: Link| if link.v < self.site_count() { Some(link) } else { whole_link(&self.nodes, link) };
        let mut links: Vec<Link> = halves.into_iter().filter_map(whole).collect();
        links.sort_by_key(|link| (link.ends(), link.parallel));
        links
    }

    /// The pairs that stand for each link between two sites, as many for the first as for the others.
    fn halves_between(&self, ends: Pair) -> impl Iterator<Item = [Pair; 2]> {
        let hidden = &self.nodes[self.site_count()..];
        let place = |is_before: &dyn Fn(Pair) -> bool| {
            self.site_count() + hidden.partition_point(|node| node.waypoint.is_some_and(|own| is_before(own.ends)))
        };
        let waypoints = place(&|own| own < ends)..place(&|own| own <= ends);
        std::iter::once([ends; 2]).chain(waypoints.map(move |waypoint| [(ends.0, waypoint), (ends.1, waypoint)]))
    }

    /// All links between two sites, as in their file.
    pub fn links_between(&self, ends: Pair) -> Vec<Link> {
        self.whole_links(self.halves_between(ends).filter_map(|[(u, v), _]| self.link(u, v)))
    }

    /// From ends, and the number of a parallel link. With the number 0, it takes all links between the ends.
    pub fn design_of(&self, links: impl IntoIterator<Item = (Pair, usize)>) -> Result<Design> {
        if !self.has_parallel_links() {
            return Ok(Design::new(links.into_iter().map(|link| link.0)));
        }
        let mut pairs = Vec::new();
        for ((u, v), number) in links {
            let all: Vec<[Pair; 2]> = self.halves_between(pair(u, v)).collect();
            match all.get(number.wrapping_sub(1)) {
                Some(halves) => pairs.extend(halves),
                None if number == 0 || all.len() == 1 => pairs.extend(all.into_iter().flatten()),
                None => refuse!(
                    "there is no link {number} between {} and {}, which have {}",
                    self.label(u),
                    self.label(v),
                    all.len()
                ),
            }
        }
        Ok(Design::new(pairs))
    }

    /// Half a link joins nothing, but a search may leave one that is free.
    pub fn without_loose_halves(&self, design: Design) -> Design {
        let has_other_half = |&(end, place): &Pair| {
            self.nodes[place].waypoint.is_none_or(|own| design.contains((own.ends.0 + own.ends.1 - end, place)))
        };
        if !self.has_parallel_links() {
            return design;
        }
        Design { links: design.links.iter().copied().filter(has_other_half).collect(), upgraded: design.upgraded }
    }
}
