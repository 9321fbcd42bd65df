//! A sparse graph that changes link by link: the working form of a design.

use super::links_of;
use crate::model::{Design, Pair};

#[derive(Debug, Clone, Default)]
pub struct Adjacency {
    neighbours: Vec<Vec<usize>>,
}

impl Adjacency {
    pub fn new(node_count: usize) -> Self {
        Self { neighbours: vec![Vec::new(); node_count] }
    }

    /// The links must be distinct.
    pub fn from_links(node_count: usize, links: impl IntoIterator<Item = Pair>) -> Self {
        let mut graph = Self::new(node_count);
        links.into_iter().for_each(|(u, v)| graph.push(u, v));
        graph
    }

    pub fn node_count(&self) -> usize {
        self.neighbours.len()
    }

    #[inline]
    pub fn neighbours(&self, node: usize) -> &[usize] {
        &self.neighbours[node]
    }

    #[inline]
    pub fn degree(&self, node: usize) -> usize {
        self.neighbours[node].len()
    }

    #[inline]
    #[expect(clippy::manual_contains, reason = "`contains` is tuned for long slices, and these hold two to four items")]
    pub fn has(&self, u: usize, v: usize) -> bool {
        self.neighbours[u].iter().any(|&w| w == v)
    }

    /// Adds a link that is known to be absent.
    #[inline]
    pub fn push(&mut self, u: usize, v: usize) {
        self.neighbours[u].push(v);
        self.neighbours[v].push(u);
    }

    /// Returns whether the link is new.
    #[inline]
    pub fn add(&mut self, u: usize, v: usize) -> bool {
        let new = !self.has(u, v);
        if new {
            self.push(u, v);
        }
        new
    }

    #[inline]
    pub fn remove(&mut self, u: usize, v: usize) {
        for (from, to) in [(u, v), (v, u)] {
            let list = &mut self.neighbours[from];
            if let Some(place) = list.iter().position(|&w| w == to) {
                list.swap_remove(place);
            }
        }
    }

    pub fn add_path(&mut self, path: &[usize]) {
        for (u, v) in links_of(path) {
            self.add(u, v);
        }
    }

    pub fn remove_path(&mut self, path: &[usize]) {
        links_of(path).for_each(|(u, v)| self.remove(u, v));
    }

    /// The other neighbour of a node of degree 2.
    #[inline]
    pub fn beyond(&self, node: usize, from: usize) -> usize {
        let list = &self.neighbours[node];
        list[0] ^ list[1] ^ from
    }

    pub fn links(&self) -> impl Iterator<Item = Pair> + '_ {
        self.neighbours
            .iter()
            .enumerate()
            .flat_map(|(u, list)| list.iter().filter(move |&&v| u < v).map(move |&v| (u, v)))
    }

    pub fn design(&self) -> Design {
        Design::new(self.links())
    }

    /// Removes non-terminal leaves until none is left.
    pub fn prune(&mut self, terminal: &[bool]) {
        for start in 0..self.node_count() {
            let mut node = start;
            while !terminal[node] && self.degree(node) == 1 {
                let next = self.neighbours[node][0];
                self.remove(node, next);
                node = next;
            }
        }
    }

    /// The fewest links from `source` to each node, or `usize::MAX`.
    pub fn hops_from(&self, source: usize) -> Vec<usize> {
        let mut hops = vec![usize::MAX; self.node_count()];
        hops[source] = 0;
        let mut queue = std::collections::VecDeque::from([source]);
        while let Some(u) = queue.pop_front() {
            for &v in self.neighbours(u) {
                if hops[v] == usize::MAX {
                    hops[v] = hops[u] + 1;
                    queue.push_back(v);
                }
            }
        }
        hops
    }

    /// The key-path that leaves `start` through `next`: it runs on through Steiner nodes of degree 2.
    pub fn key_path(&self, start: usize, next: usize, terminal: &[bool]) -> Vec<usize> {
        let mut path = Vec::with_capacity(8);
        path.extend([start, next]);
        while let [.., before, last] = path[..]
            && last != start
            && !terminal[last]
            && self.degree(last) == 2
        {
            path.push(self.beyond(last, before));
        }
        path
    }

    /// Each key-path once. Its ends are terminals, or Steiner nodes whose degree is not 2.
    pub fn key_paths(&self, terminal: &[bool]) -> Vec<Vec<usize>> {
        let is_end = |v: usize| terminal[v] || self.degree(v) != 2;
        let ends = (0..self.node_count()).filter(|&v| is_end(v));
        let first_links = ends.flat_map(|u| self.neighbours(u).iter().map(move |&v| (u, v)));
        let paths = first_links.filter(|&(u, v)| u < v || !is_end(v)).map(|(u, v)| self.key_path(u, v, terminal));
        paths.filter(|path| (path[0], path[1]) < (path[path.len() - 1], path[path.len() - 2])).collect()
    }
}
