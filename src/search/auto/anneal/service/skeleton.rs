//! A design as its key-paths, with labels from which its cuts can be read. All sources are one vertex, the root.

use std::ops::BitXorAssign;

use crate::graph::Marks;
use crate::search::auto::draft::Draft;
use crate::search::auto::odds::in_series;
use crate::seed::scramble;

/// Over a set of stretches, `cycles` cancels exactly when the set is a cut. `side` then cancels exactly when no
/// terminal is beyond that cut.
#[derive(Debug, Clone, Copy, Default)]
pub struct Labels {
    pub cycles: u64,
    pub side: u64,
}

impl BitXorAssign for Labels {
    #[inline]
    fn bitxor_assign(&mut self, other: Self) {
        self.cycles ^= other.cycles;
        self.side ^= other.side;
    }
}

/// A key-path.
#[derive(Debug, Clone, Copy)]
pub struct Stretch {
    pub nodes: [usize; 2],
    pub vertices: [usize; 2],
    /// That one of its links or inner nodes fails by itself.
    pub odds: f64,
    pub labels: Labels,
}

/// A terminal, or a Steiner node whose degree is not 2. They are numbered breadth-first.
#[derive(Debug, Clone, Copy)]
pub struct Vertex {
    pub node: usize,
    pub parent: usize,
    /// The stretch to its parent.
    pub stretch: usize,
    labels: Labels,
}

#[derive(Debug)]
pub struct Skeleton {
    roots: Vec<usize>,
    /// A threat takes several stretches down at once. First come the nodes, and then the shared risks.
    pub threat_odds: Vec<f64>,
    seen: Marks,
    walked: Marks,
    /// For each node that is a vertex, its number.
    pub vertex_of: Vec<usize>,
    pub vertices: Vec<Vertex>,
    pub stretches: Vec<Stretch>,
    /// The stretches that lead to no parent.
    pub chords: Vec<usize>,
    /// The threats to this design, and the stretches that each takes.
    pub threats: Vec<usize>,
    pub taken: Vec<Vec<usize>>,
}

impl Skeleton {
    pub fn new(roots: Vec<usize>, node_odds: Vec<f64>, risk_odds: &[f64]) -> Self {
        let (count, threat_odds) = (node_odds.len(), [&node_odds, risk_odds].concat());
        let (vertices, stretches, chords, threats) = Default::default();
        let (seen, walked, taken) = (Marks::new(count), Marks::new(count), vec![Vec::new(); threat_odds.len()]);
        Self {
            roots,
            threat_odds,
            seen,
            walked,
            vertex_of: vec![0; count],
            vertices,
            stretches,
            chords,
            threats,
            taken,
        }
    }

    pub fn build(&mut self, draft: &Draft) {
        self.seen.clear();
        self.walked.clear();
        self.stretches.clear();
        self.chords.clear();
        self.threats.drain(..).for_each(|threat| self.taken[threat].clear());
        self.vertices.clear();
        self.vertices.push(Vertex { node: self.roots[0], parent: 0, stretch: 0, labels: Labels::default() });
        self.roots.iter().for_each(|&root| _ = self.seen.insert(root));
        (0..self.roots.len()).for_each(|place| self.walk_from(draft, self.roots[place]));
        let mut next = 1;
        while let Some(vertex) = self.vertices.get(next) {
            self.walk_from(draft, vertex.node);
            next += 1;
        }
        for child in (1..self.vertices.len()).rev() {
            let Vertex { parent, stretch, labels, .. } = self.vertices[child];
            self.vertices[parent].labels ^= labels;
            self.stretches[stretch].labels = labels;
        }
    }

    fn walk_from(&mut self, draft: &Draft, node: usize) {
        self.walked.insert(node);
        for &first in draft.links.neighbours(node) {
            if self.walked.contains(first) {
                continue;
            }
            let (mut before, mut end, mut odds) = (node, first, 0.0);
            loop {
                odds = in_series(odds, draft.link_odds(before, end));
                if !draft.exposure.is_empty() {
                    draft.exposure.of(before, end).iter().for_each(|&risk| self.expose(self.vertex_of.len() + risk));
                }
                if draft.graph.terminal[end] || draft.links.degree(end) != 2 {
                    break;
                }
                self.walked.insert(end);
                odds = in_series(odds, self.threat_odds[end]);
                (before, end) = (end, draft.links.beyond(end, before));
            }
            self.expose(node);
            self.expose(end);
            self.add_stretch(draft, [node, end], odds);
        }
    }

    /// Notes that a threat takes the stretch that is being walked.
    #[inline]
    fn expose(&mut self, threat: usize) {
        if self.threat_odds[threat] > 0.0 {
            let (taken, stretch) = (&mut self.taken[threat], self.stretches.len());
            self.threats.extend(taken.is_empty().then_some(threat));
            if taken.last() != Some(&stretch) {
                taken.push(stretch);
            }
        }
    }

    #[inline]
    fn add_stretch(&mut self, draft: &Draft, nodes @ [node, end]: [usize; 2], odds: f64) {
        let (stretch, mut labels) = (self.stretches.len(), Labels::default());
        if self.seen.insert(end) {
            let side = if draft.graph.terminal[end] { scramble(!(end as u64)) } else { 0 };
            self.vertex_of[end] = self.vertices.len();
            self.vertices.push(Vertex {
                node: end,
                parent: self.vertex_of[node],
                stretch,
                labels: Labels { cycles: 0, side },
            });
        } else {
            labels.cycles = scramble(1 + self.chords.len() as u64);
            self.chords.push(stretch);
            nodes.into_iter().for_each(|own| self.vertices[self.vertex_of[own]].labels ^= labels);
        }
        self.stretches.push(Stretch { nodes, vertices: nodes.map(|own| self.vertex_of[own]), odds, labels });
    }
}
