//! What does not change while a patch is searched: costs, odds and near lists, by the patch's own numbers.

use super::labels::{Labelled, VERTICES, members};
use super::roles::Roles;
use crate::model::Disjoint;
use crate::search::auto::move_tables::SearchSpace;
use crate::search::auto::patchwork::region::{Kind, Region, odds_with_ends};

const NEAR: usize = 16;

#[derive(Debug, Clone, Copy, Default)]
pub struct Near {
    pub site: u32,
    pub cost: f32,
}

pub struct Tables {
    /// The problem's node for each site. Other vertices follow the sites.
    pub nodes: Vec<usize>,
    /// What a mean link costs. The costs here are multiples of it.
    pub unit: f64,
    pub cost: Box<[[f32; VERTICES]; VERTICES]>,
    pub node_cost: [f32; VERTICES],
    /// Each link's odds, less the least of all.
    pub extra_odds: Box<[[f32; VERTICES]; VERTICES]>,
    pub least_odds: f64,
    /// Cheapest first, and filled up with infinite costs.
    pub near: Box<[[Near; NEAR]; VERTICES]>,
    pub least_degree: [u8; VERTICES],
    pub roles: Roles,
    /// How many edges are fixed. They come first.
    pub fixed: usize,
}

impl Tables {
    pub fn new() -> Self {
        Self {
            nodes: Vec::new(),
            unit: 1.0,
            cost: Box::new([[0.0; VERTICES]; VERTICES]),
            node_cost: [0.0; VERTICES],
            extra_odds: Box::new([[0.0; VERTICES]; VERTICES]),
            least_odds: 0.0,
            near: Box::new([[Near::default(); NEAR]; VERTICES]),
            least_degree: [0; VERTICES],
            roles: Roles::default(),
            fixed: 0,
        }
    }

    pub fn sites(&self) -> u64 {
        u64::MAX >> (VERTICES - self.nodes.len())
    }

    #[inline]
    pub fn odds(&self, u: usize, v: usize) -> f64 {
        self.least_odds + f64::from(self.extra_odds[u][v])
    }

    pub fn set_cost(&mut self, u: usize, v: usize, cost: f32) {
        (self.cost[u][v], self.cost[v][u]) = (cost, cost);
    }

    /// The region's sites come first among its vertices. The `spare` Steiner nodes follow them here. `None` if it is
    /// too large.
    pub fn load(&mut self, space: SearchSpace, region: &Region, spare: &[usize]) -> Option<Labelled> {
        let linked = region.vertices.iter().take_while(|vertex| vertex.node.is_some()).count();
        let room = VERTICES.checked_sub(region.vertices.len())?;
        self.nodes.clear();
        self.nodes
            .extend(region.vertices.iter().filter_map(|vertex| vertex.node).chain(spare.iter().copied().take(room)));
        let shift = self.nodes.len() - linked;
        let number = |vertex: usize| if vertex < linked { vertex } else { vertex + shift };
        let by_node = space.problem.path_disjointness() == Disjoint::Node;
        self.roles = Roles::default();
        for (place, vertex) in region.vertices.iter().enumerate() {
            self.roles.terminals |= u64::from(vertex.terminal) << number(place);
            self.roles.core |= u64::from(vertex.core) << number(place);
            self.roles.single |= u64::from(by_node && !vertex.is_block) << number(place);
        }
        // A core terminal beyond a vertex makes it one, and a path of terminals that ends there needs it as well.
        self.roles.terminals |= self.roles.core & !self.sites();
        self.roles.single |= if by_node { self.sites() } else { 0 };
        self.roles.steiner = self.sites() & !self.roles.terminals;
        self.price_links(space, region);
        self.label(region, number)
    }

    fn price_links(&mut self, space: SearchSpace, region: &Region) {
        let (graph, count) = (space.graph, self.nodes.len());
        let costs: Vec<f64> =
            region.links().into_iter().map(|(u, v)| graph.cost(u, v)).filter(|&cost| cost > 0.0).collect();
        let cheapest = || self.nodes.iter().filter_map(|&v| graph.least_positive_cost(v)).reduce(f64::min);
        self.unit =
            if costs.is_empty() { cheapest().unwrap_or(1.0) } else { costs.iter().sum::<f64>() / costs.len() as f64 };
        let (scale, mut odds) = (1.0 / self.unit, Vec::with_capacity(count * count / 2));
        for a in 0..count {
            let u = self.nodes[a];
            self.cost[a][a] = f32::INFINITY;
            self.node_cost[a] = (graph.node_cost[u] * scale) as f32;
            self.least_degree[a] = if graph.terminal[u] { space.tables.least_degree[u].max(1) as u8 } else { 2 };
            for b in 0..a {
                let cost = graph.cost(u, self.nodes[b]);
                self.set_cost(a, b, (cost * scale) as f32);
                odds.push(if cost.is_finite() { odds_with_ends(space, u, self.nodes[b]) } else { 1.0 });
            }
        }
        self.least_odds = odds.iter().copied().fold(1.0, f64::min);
        for ((a, b), odds) in (0..count).flat_map(|a| (0..a).map(move |b| (a, b))).zip(odds) {
            let extra = (odds - self.least_odds) as f32;
            (self.extra_odds[a][b], self.extra_odds[b][a]) = (extra, extra);
        }
        for a in 0..count {
            // The last bits of a cost give way to the site's number, so that plain integers are sorted.
            let mut keys: [u32; VERTICES] = std::array::from_fn(|b| self.cost[a][b].to_bits() & !63 | b as u32);
            keys[..count].sort_unstable();
            self.near[a] = std::array::from_fn(|rank| {
                let site = if rank < count { keys[rank] & 63 } else { a as u32 };
                Near { site, cost: self.cost[a][site as usize] }
            });
        }
    }

    /// Adds each edge once one of its ends is attached, and then moves the fixed ones to the front.
    fn label(&mut self, region: &Region, number: impl Fn(usize) -> usize) -> Option<Labelled> {
        let root = members(self.roles.terminals).next()?;
        let (mut graph, mut waiting, mut kinds) = (Labelled::new(root), region.edges.clone(), Vec::new());
        while !waiting.is_empty() {
            let before = waiting.len();
            waiting.retain(|edge| {
                let [a, b] = edge.ends.map(&number);
                let odds = if edge.kind == Kind::Free { self.odds(a, b) } else { edge.odds };
                graph.add(a, b, odds).map(|()| kinds.push(edge.kind)).is_none()
            });
            if waiting.len() == before {
                return None;
            }
        }
        self.fixed = 0;
        for (edge, kind) in kinds.into_iter().enumerate().filter(|&(_, kind)| kind != Kind::Free) {
            graph.swap(self.fixed, edge);
            if kind == Kind::Firm {
                self.roles.firm_edges |= 1 << self.fixed;
                graph.ends_of(self.fixed).into_iter().for_each(|end| self.roles.at_firm_edge |= 1 << end);
            }
            self.fixed += 1;
        }
        Some(graph)
    }
}
