//! Part of a design as a problem of its own: the links that may change, and a stand-in for all the others.

use rustc_hash::FxHashMap;

use crate::graph::Adjacency;
use crate::model::{Pair, pair};
use crate::search::auto::move_tables::SearchSpace;
use crate::search::auto::odds::in_series;

#[derive(Debug, Clone, Copy, Default)]
pub struct Vertex {
    /// The problem's node, if its links may change.
    pub node: Option<usize>,
    /// Whether it is or stands for a terminal, and one that needs two paths.
    pub terminal: bool,
    pub core: bool,
    /// It stands for a whole block, so no single failure removes it.
    pub is_block: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Free,
    Fixed,
    /// Fixed, and stands for links in parallel, so no single failure removes it.
    Firm,
}

#[derive(Debug, Clone, Copy)]
pub struct Edge {
    pub ends: [usize; 2],
    /// That it fails, or a Steiner node at one of its ends.
    pub odds: f64,
    pub kind: Kind,
}

/// Links to drop and to add, by the problem's nodes.
#[derive(Debug, Default)]
pub struct Changes {
    pub dropped: Vec<Pair>,
    pub added: Vec<Pair>,
}

impl Changes {
    pub fn between(mut before: Vec<Pair>, mut after: Vec<Pair>) -> Self {
        before.sort_unstable();
        after.sort_unstable();
        let only_in = |own: &[Pair], other: &[Pair]| {
            own.iter().copied().filter(|link| other.binary_search(link).is_err()).collect()
        };
        Self { dropped: only_in(&before, &after), added: only_in(&after, &before) }
    }

    pub fn is_empty(&self) -> bool {
        self.dropped.is_empty() && self.added.is_empty()
    }
}

/// For each vertex of a multigraph, its neighbours with the edges to them.
#[derive(Debug, Default)]
pub struct Incidence {
    first: Vec<usize>,
    arcs: Vec<(usize, usize)>,
}

impl Incidence {
    pub fn new(vertices: usize, edges: &[Edge]) -> Self {
        let mut first = vec![0; vertices + 1];
        edges.iter().flat_map(|edge| edge.ends).for_each(|end| first[end] += 1);
        (1..=vertices).for_each(|v| first[v] += first[v - 1]);
        let mut arcs = vec![(0, 0); 2 * edges.len()];
        for (number, &Edge { ends: [a, b], .. }) in edges.iter().enumerate() {
            for (from, to) in [(a, b), (b, a)] {
                first[from] -= 1;
                arcs[first[from]] = (to, number);
            }
        }
        Self { first, arcs }
    }

    #[inline]
    pub fn of(&self, vertex: usize) -> &[(usize, usize)] {
        &self.arcs[self.first[vertex]..self.first[vertex + 1]]
    }
}

#[derive(Debug)]
pub struct Region {
    pub vertices: Vec<Vertex>,
    pub edges: Vec<Edge>,
    pub incidence: Incidence,
    place: FxHashMap<usize, usize>,
}

/// That a link fails, or a Steiner node at one of its ends.
#[inline]
pub fn odds_with_ends(SearchSpace { graph, tables, .. }: SearchSpace, u: usize, v: usize) -> f64 {
    let own = tables.uniform_odds.unwrap_or_else(|| tables.own_odds(graph, u.min(v), u.max(v)));
    in_series(own, tables.node_odds[u] + tables.node_odds[v])
}

impl Region {
    pub fn new(vertices: Vec<Vertex>, edges: Vec<Edge>) -> Self {
        let place = vertices.iter().enumerate().filter_map(|(place, vertex)| Some((vertex.node?, place))).collect();
        Self { incidence: Incidence::new(vertices.len(), &edges), vertices, edges, place }
    }

    /// A whole design, whose nodes are `members`.
    pub fn whole(space: SearchSpace, links: &Adjacency, members: &[usize]) -> Self {
        let mut region = Self::new(Vec::new(), Vec::new());
        members.iter().for_each(|&node| _ = region.admit(space, node));
        let from = |&u: &usize| links.neighbours(u).iter().filter(move |&&v| u < v).map(move |&v| (u, v));
        region.apply(space, &Changes { dropped: Vec::new(), added: members.iter().flat_map(from).collect() });
        region
    }

    pub fn vertex_of(&self, node: usize) -> Option<usize> {
        self.place.get(&node).copied()
    }

    fn admit(&mut self, space: SearchSpace, node: usize) -> usize {
        *self.place.entry(node).or_insert_with(|| {
            let (terminal, core) = (space.graph.terminal[node], space.tables.least_degree[node] > 1);
            self.vertices.push(Vertex { node: Some(node), terminal, core, is_block: false });
            self.vertices.len() - 1
        })
    }

    /// The vertices that have links, and may change them.
    pub fn sites(&self) -> Vec<usize> {
        (0..self.vertices.len()).filter(|&v| self.is_site(v)).collect()
    }

    pub fn is_site(&self, vertex: usize) -> bool {
        self.vertices[vertex].node.is_some() && !self.incidence.of(vertex).is_empty()
    }

    fn link_of(vertices: &[Vertex], edge: &Edge) -> Option<Pair> {
        let [u, v] = edge.ends.map(|end| vertices[end].node);
        u.zip(v).filter(|_| edge.kind == Kind::Free).map(|(u, v)| pair(u, v))
    }

    /// The links that may change.
    pub fn links(&self) -> Vec<Pair> {
        self.edges.iter().filter_map(|edge| Self::link_of(&self.vertices, edge)).collect()
    }

    pub fn apply(&mut self, space: SearchSpace, changes: &Changes) {
        let vertices = &self.vertices;
        self.edges.retain(|edge| Self::link_of(vertices, edge).is_none_or(|link| !changes.dropped.contains(&link)));
        for &(u, v) in &changes.added {
            let ends = [self.admit(space, u), self.admit(space, v)];
            self.edges.push(Edge { ends, odds: odds_with_ends(space, u, v), kind: Kind::Free });
        }
        self.incidence = Incidence::new(self.vertices.len(), &self.edges);
    }

    /// The sites next to one, by cost or in the design.
    pub fn sites_near(&self, space: SearchSpace, site: usize, by_cost: usize) -> impl Iterator<Item = usize> {
        let nearest = self.vertices[site].node.map_or(&[][..], |node| &space.tables.near_terminals[node]);
        let linked = self.incidence.of(site).iter().filter(|arc| self.edges[arc.1].kind == Kind::Free).map(|arc| arc.0);
        nearest.iter().take(by_cost).filter_map(|&node| self.vertex_of(node)).chain(linked)
    }
}
