//! A small graph that stands in for all links outside a set of sites.
//!
//! The links next to the sites stay as they are. Beyond them each block becomes one vertex, dead ends are pruned and
//! paths are merged. So a change among the sites keeps one and two paths exactly if it keeps them in the whole design.
//! Of the cuts, those with two or more links inside one far block are lost. It takes linear time.

use super::region::{Edge, Incidence, Kind, Region, Vertex};
use crate::search::auto::odds::{MOST_ODDS, odds_of, probability};

const UNSEEN: usize = usize::MAX;

impl Region {
    /// The region in which only links between `sites` may change. They are its first vertices, in their order.
    /// The links as far as the nearest `halo` junctions stay as they are.
    pub fn around(&self, sites: &[usize], halo: usize, by_node: bool) -> Region {
        let mut vertices: Vec<Vertex> = self.vertices.iter().map(|&vertex| Vertex { node: None, ..vertex }).collect();
        sites.iter().for_each(|&site| vertices[site] = self.vertices[site]);
        let is_near = self.near(sites, halo);
        let as_kept = |edge: &Edge| {
            let is_outside = edge.ends.iter().any(|&end| vertices[end].node.is_none());
            Edge { kind: if is_outside && edge.kind == Kind::Free { Kind::Fixed } else { edge.kind }, ..*edge }
        };
        let is_kept = |edge: &Edge| edge.ends.iter().all(|&end| is_near[end]);
        let mut edges: Vec<Edge> = self.edges.iter().filter(|edge| is_kept(edge)).map(as_kept).collect();
        let mut star = Star::new(self);
        self.for_each_block(&is_near, |block| match *block {
            [only] => {
                let edge = self.edges[only];
                edges.push(Edge { kind: if edge.kind == Kind::Free { Kind::Fixed } else { edge.kind }, ..edge });
            }
            _ => star.replace(block, &is_near, &mut vertices, &mut edges),
        });
        simplify(vertices, &edges, sites, by_node)
    }

    fn near(&self, sites: &[usize], mut halo: usize) -> Vec<bool> {
        let (mut is_near, mut queue, mut next) = (vec![false; self.vertices.len()], sites.to_vec(), 0);
        sites.iter().for_each(|&site| is_near[site] = true);
        while let Some(&vertex) = queue.get(next) {
            next += 1;
            for &(other, _) in self.incidence.of(vertex) {
                if halo > 0 && !std::mem::replace(&mut is_near[other], true) {
                    halo -= usize::from(self.incidence.of(other).len() > 2);
                    queue.push(other);
                }
            }
        }
        is_near
    }

    /// The edges of each block that is left without the edges between near vertices (Hopcroft and Tarjan, 1973).
    fn for_each_block(&self, is_near: &[bool], mut visit: impl FnMut(&[usize])) {
        struct Frame {
            vertex: usize,
            entered_by: usize,
            next: usize,
            low: usize,
            first_open: usize,
        }
        let (mut rank, mut count) = (vec![UNSEEN; self.vertices.len()], 0);
        let (mut path, mut open) = (Vec::<Frame>::new(), Vec::new());
        for root in (0..is_near.len()).filter(|&v| is_near[v]) {
            if rank[root] == UNSEEN {
                rank[root] = count;
                path.push(Frame { vertex: root, entered_by: UNSEEN, next: 0, low: count, first_open: 0 });
                count += 1;
            }
            while let Some(top) = path.last_mut() {
                let Some(&(other, edge)) = self.incidence.of(top.vertex).get(top.next) else {
                    let (low, first_open) = (top.low, top.first_open);
                    path.pop();
                    if let Some(parent) = path.last_mut() {
                        parent.low = parent.low.min(low);
                        if low >= rank[parent.vertex] {
                            visit(&open[first_open..]);
                            open.truncate(first_open);
                        }
                    }
                    continue;
                };
                top.next += 1;
                if edge == top.entered_by || is_near[top.vertex] && is_near[other] {
                    continue;
                }
                if rank[other] == UNSEEN {
                    rank[other] = count;
                    path.push(Frame { vertex: other, entered_by: edge, next: 0, low: count, first_open: open.len() });
                    open.push(edge);
                    count += 1;
                } else if rank[other] < rank[top.vertex] {
                    top.low = top.low.min(rank[other]);
                    open.push(edge);
                }
            }
        }
    }

    /// The chance that the path fails which leaves by this arc and runs to the next junction.
    fn chain_failure(&self, from: usize, (mut vertex, mut edge): (usize, usize), is_near: &[bool]) -> f64 {
        let mut odds = self.edges[edge].odds;
        while let &[a, b] = self.incidence.of(vertex)
            && vertex != from
            && !is_near[vertex]
        {
            (vertex, edge) = if a.1 == edge { b } else { a };
            odds += self.edges[edge].odds;
        }
        probability(odds)
    }
}

/// Replaces blocks by stars.
struct Star<'a> {
    region: &'a Region,
    /// For each vertex, its edges in the present block. For each edge, the centre of its block.
    degree_within: Vec<usize>,
    centre_of: Vec<usize>,
}

impl<'a> Star<'a> {
    fn new(region: &'a Region) -> Self {
        Self { region, degree_within: vec![0; region.vertices.len()], centre_of: vec![UNSEEN; region.edges.len()] }
    }

    /// A vertex that leads out of the block is joined to the centre, and fails to be if all its ways in do.
    fn replace(&mut self, block: &[usize], is_near: &[bool], vertices: &mut Vec<Vertex>, edges: &mut Vec<Edge>) {
        let (region, centre) = (self.region, vertices.len());
        vertices.push(Vertex { is_block: true, ..Vertex::default() });
        for &edge in block {
            self.centre_of[edge] = centre;
            region.edges[edge].ends.into_iter().for_each(|end| self.degree_within[end] += 1);
        }
        for end in block.iter().flat_map(|&edge| region.edges[edge].ends) {
            let (within, arcs) = (std::mem::take(&mut self.degree_within[end]), region.incidence.of(end));
            if within == arcs.len() && !is_near[end] {
                vertices[centre].terminal |= vertices[end].terminal;
                vertices[centre].core |= vertices[end].core;
            } else if within > 0 {
                let ways_in = arcs.iter().filter(|arc| self.centre_of[arc.1] == centre);
                let failure: f64 = ways_in.map(|&arc| region.chain_failure(end, arc, is_near)).product();
                edges.push(Edge { ends: [end, centre], odds: odds_of(failure), kind: Kind::Firm });
            }
        }
    }
}

/// Prunes the dead ends and merges the paths that pass no site.
fn simplify(mut vertices: Vec<Vertex>, edges: &[Edge], sites: &[usize], by_node: bool) -> Region {
    let incidence = Incidence::new(vertices.len(), edges);
    let mut degree: Vec<usize> = (0..vertices.len()).map(|v| incidence.of(v).len()).collect();
    let mut is_done = vec![false; edges.len()];
    let onward = |vertex: usize, is_done: &[bool]| incidence.of(vertex).iter().copied().find(|arc| !is_done[arc.1]);
    for mut leaf in 0..vertices.len() {
        while degree[leaf] == 1
            && vertices[leaf].node.is_none()
            && let Some((parent, edge)) = onward(leaf, &is_done)
        {
            (is_done[edge], degree[leaf]) = (true, 0);
            degree[parent] -= 1;
            vertices[parent].terminal |= vertices[leaf].terminal;
            vertices[parent].core |= vertices[leaf].core;
            leaf = parent;
        }
    }
    // The cut around a Steiner site is harmless only as far as the next terminal, so that one stays.
    let is_steiner_site = |vertex: Vertex| vertex.node.is_some() && !vertex.terminal;
    // Where some terminals need only one path, a core block may hang on a bridge, so it stays too.
    let is_mixed = vertices.iter().any(|vertex| vertex.terminal && !vertex.core);
    let stays = |&v: &usize| {
        let guards = || vertices[v].terminal && incidence.of(v).iter().any(|arc| is_steiner_site(vertices[arc.0]));
        let anchors =
            || is_mixed && vertices[v].core && incidence.of(v).iter().any(|arc| edges[arc.1].kind == Kind::Firm);
        vertices[v].node.is_none() && (degree[v] > 2 || degree[v] == 2 && (guards() || anchors()))
    };
    let kept: Vec<usize> = sites.iter().copied().chain((0..vertices.len()).filter(stays)).collect();
    let mut number = vec![UNSEEN; vertices.len()];
    kept.iter().enumerate().for_each(|(place, &v)| number[v] = place);
    let mut merged = Vec::new();
    for &start in &kept {
        while let Some((mut end, first)) = onward(start, &is_done) {
            let (Edge { mut odds, mut kind, .. }, mut holds_core) = (edges[first], false);
            is_done[first] = true;
            while number[end] == UNSEEN
                && let Some((next, edge)) = onward(end, &is_done)
            {
                is_done[edge] = true;
                let is_firm = kind == Kind::Firm && edges[edge].kind == kind && (vertices[end].is_block || !by_node);
                kind = if is_firm { Kind::Firm } else { Kind::Fixed };
                (odds, holds_core, end) = (odds + edges[edge].odds, holds_core | vertices[end].core, next);
            }
            // A core terminal on a path needs both its ends.
            if holds_core {
                vertices[start].core = true;
                vertices[end].core = true;
            }
            if start != end {
                merged.push(Edge { ends: [number[start], number[end]], odds: odds.min(MOST_ODDS), kind });
            }
        }
    }
    Region::new(kept.into_iter().map(|v| vertices[v]).collect(), merged)
}
