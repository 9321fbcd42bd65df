//! Maximum flow with real capacities, by shortest augmenting paths (Edmonds and Karp, 1972).
//!
//! Callers ask only whether a small amount fits, and need the cut when it does not, which
//! `petgraph`'s flows do not offer.

use super::Marks;

const NEGLIGIBLE: f64 = 1e-9;

#[derive(Debug, Clone)]
pub struct MaxFlow {
    leaving: Vec<Vec<usize>>,
    /// Arc `a ^ 1` is the reverse of arc `a`.
    head: Vec<usize>,
    pub capacity: Vec<f64>,
    residual: Vec<f64>,
    seen: Marks,
    via: Vec<usize>,
    queue: Vec<usize>,
}

impl MaxFlow {
    pub fn new(node_count: usize) -> Self {
        Self {
            leaving: vec![Vec::new(); node_count],
            head: Vec::new(),
            capacity: Vec::new(),
            residual: Vec::new(),
            seen: Marks::new(node_count),
            via: vec![0; node_count],
            queue: Vec::new(),
        }
    }

    /// Returns the forward arc's place in `capacity`. The backward one follows it.
    pub fn add(&mut self, from: usize, to: usize, forward: f64, backward: f64) -> usize {
        let arc = self.head.len();
        self.leaving[from].push(arc);
        self.leaving[to].push(arc + 1);
        self.head.extend([to, from]);
        self.capacity.extend([forward, backward]);
        arc
    }

    /// The flow from `source` to the sinks, stopping at `enough`. If less fits, `on_source_side`
    /// tells the minimum cut that is nearest to the source.
    pub fn run(&mut self, source: usize, is_sink: impl Fn(usize) -> bool, enough: f64) -> f64 {
        self.residual.clone_from(&self.capacity);
        let mut total = 0.0;
        while total < enough
            && let Some(sink) = self.search(source, &is_sink)
        {
            let arcs = std::iter::successors(Some(self.via[sink]), |&arc| {
                Some(self.head[arc ^ 1]).filter(|&tail| tail != source).map(|tail| self.via[tail])
            });
            let amount = arcs.clone().map(|arc| self.residual[arc]).fold(f64::INFINITY, f64::min);
            total += amount;
            for arc in arcs {
                self.residual[arc] -= amount;
                self.residual[arc ^ 1] += amount;
            }
        }
        total
    }

    fn search(&mut self, source: usize, is_sink: &impl Fn(usize) -> bool) -> Option<usize> {
        self.seen.clear();
        self.seen.insert(source);
        self.queue.clear();
        self.queue.push(source);
        let mut next = 0;
        while let Some(&node) = self.queue.get(next) {
            next += 1;
            for &arc in &self.leaving[node] {
                let head = self.head[arc];
                if self.residual[arc] > NEGLIGIBLE && self.seen.insert(head) {
                    self.via[head] = arc;
                    if is_sink(head) {
                        return Some(head);
                    }
                    self.queue.push(head);
                }
            }
        }
        None
    }

    pub fn on_source_side(&self, node: usize) -> bool {
        self.seen.contains(node)
    }
}
