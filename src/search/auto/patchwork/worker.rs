//! The choice of one patch after another within a region.

use super::patch::Patch;
use super::price::Price;
use super::region::{Changes, Region};
use crate::graph::Adjacency;
use crate::model::Disjoint;
use crate::search::auto::move_tables::SearchSpace;
use crate::seed::{Draw, Rng};

/// The mean number of sites in a patch, and of the junctions around it that keep their links as they are.
const SIZE: f64 = 24.0;
const HALO: usize = 6;
/// So many Steiner nodes are drawn for a patch, each from so many that are nearest to a site.
const SPARE_NODES: (usize, usize) = (10, 6);
/// A link that costs this multiple of the mean joins clusters. At times a patch is made of the ends of a few of them.
const LONG_LINK: f64 = 5.0;
const LONG_LINKS_SHARE: f64 = 0.15;
const MOST_LONG_LINKS: usize = 6;

/// How hard each patch is searched.
#[derive(Debug, Clone, Copy)]
pub struct Pass {
    pub price: Price,
    /// For a patch of the mean size.
    pub kicks: usize,
    pub temperature: f64,
}

pub struct Worker<'a> {
    space: SearchSpace<'a>,
    pub patch: Patch,
    /// The sites that no patch has had near its centre since all last were, in random order.
    waiting: Vec<usize>,
    /// Shrinks where designs are too dense for a patch of the usual size.
    size: f64,
}

impl<'a> Worker<'a> {
    pub fn new(space: SearchSpace<'a>) -> Self {
        Self { space, patch: Patch::new(), waiting: Vec::new(), size: SIZE }
    }

    /// Whether every site has been near the centre of a patch.
    pub fn has_covered(&self) -> bool {
        self.waiting.is_empty()
    }

    /// Searches the next patch. Returns its changes and what they add to the risk. `design` tells which of the Steiner
    /// nodes that the region lacks are in use.
    pub fn improve(&mut self, region: &Region, design: &Adjacency, pass: Pass, rng: &mut Rng) -> (Changes, f64) {
        self.patch.work += 1;
        if self.waiting.is_empty() {
            self.waiting = region.sites().into_iter().filter_map(|site| region.vertices[site].node).collect();
            rng.shuffle(&mut self.waiting);
        }
        let centre = self.waiting.pop().and_then(|node| region.vertex_of(node)).filter(|&site| region.is_site(site));
        let Some(centre) = centre else { return Default::default() };
        let mut seeds = if pass.kicks > 0 && rng.chance(LONG_LINKS_SHARE) {
            self.ends_of_long_links(region, rng)
        } else {
            Vec::new()
        };
        seeds.extend(seeds.is_empty().then_some(centre));
        let mut sites = self.sites_around(region, seeds, rng);
        let inner: Vec<usize> =
            sites[..sites.len() / 2].iter().filter_map(|&site| region.vertices[site].node).collect();
        self.waiting.retain(|node| !inner.contains(node));
        let spare = if pass.kicks > 0 { self.spare_nodes(region, design, &inner, rng) } else { Vec::new() };
        let (by_node, mut halo) = (self.space.problem.path_disjointness() == Disjoint::Node, HALO);
        while sites.len() > 2 {
            self.patch.work += 2 * region.edges.len() as u64;
            if self.patch.load(self.space, &region.around(&sites, halo, by_node), &spare, pass.price).is_some() {
                self.size = (1.02 * self.size).min(SIZE);
                self.patch.search(pass.kicks * sites.len() / SIZE as usize, pass.temperature, rng);
                return self.patch.outcome();
            }
            sites.truncate(sites.len() * 3 / 4);
            (halo, self.size) = (halo / 2, (0.85 * self.size).max(8.0));
        }
        Default::default()
    }

    fn ends_of_long_links(&self, region: &Region, rng: &mut Rng) -> Vec<usize> {
        let (mut links, graph) = (region.links(), self.space.graph);
        let mean = links.iter().map(|&(u, v)| graph.cost(u, v)).sum::<f64>() / links.len() as f64;
        links.retain(|&(u, v)| graph.cost(u, v) > LONG_LINK * mean);
        rng.shuffle(&mut links);
        let ends = links.into_iter().take(MOST_LONG_LINKS).flat_map(|(u, v)| [u, v]);
        let mut sites: Vec<usize> = ends.filter_map(|node| region.vertex_of(node)).collect();
        sites.sort_unstable();
        sites.dedup();
        sites
    }

    /// Breadth first, along the design's links and the cheapest others.
    fn sites_around(&self, region: &Region, mut sites: Vec<usize>, rng: &mut Rng) -> Vec<usize> {
        let (size, by_cost) = ((self.size * (0.75 + 0.5 * rng.unit())) as usize, 3 + rng.below(4));
        let mut next = 0;
        while let Some(&site) = sites.get(next).filter(|_| sites.len() < size) {
            next += 1;
            for near in region.sites_near(self.space, site, by_cost) {
                if !sites.contains(&near) && sites.len() < size {
                    sites.push(near);
                }
            }
        }
        sites
    }

    fn spare_nodes(&self, region: &Region, design: &Adjacency, nodes: &[usize], rng: &mut Rng) -> Vec<usize> {
        let is_spare = |&node: &usize| region.vertex_of(node).map_or(design.degree(node) == 0, |v| !region.is_site(v));
        let near = |_| {
            rng.pick(nodes).and_then(|node| {
                let list = &self.space.tables.near_steiner[node];
                rng.pick(&list[..list.len().min(SPARE_NODES.1)])
            })
        };
        let mut spare: Vec<usize> = (0..SPARE_NODES.0).filter_map(near).filter(is_spare).collect();
        spare.sort_unstable();
        spare.dedup();
        spare
    }
}
