//! Whether a patch has its required paths, from its labels.

use super::labels::{Labelled, VERTICES, members};

/// What the vertices and the fixed edges are, as masks.
#[derive(Debug, Clone, Default)]
pub struct Roles {
    pub terminals: u64,
    /// Those that need two paths.
    pub core: u64,
    /// The sites that a design can do without.
    pub steiner: u64,
    /// The vertices that two paths may not share, and those of them at a firm edge.
    pub single: u64,
    pub at_firm_edge: u64,
    pub firm_edges: u128,
}

impl Roles {
    /// Whether a bridge parts two core terminals, or leads to no terminal.
    #[inline]
    pub fn has_bad_bridge(&self, graph: &Labelled) -> bool {
        let is_bad = |edge: usize| {
            let parts = |mask: u64| mask & graph.side[edge] != 0 && mask & !graph.side[edge] != 0;
            graph.label[edge] == 0 && self.firm_edges >> edge & 1 == 0 && (parts(self.core) || !parts(self.terminals))
        };
        graph.label[..graph.count].iter().fold(false, |any, &label| any | (label == 0)) && (0..graph.count).any(is_bad)
    }

    /// Whether a vertex parts two core terminals that no bridge parts.
    pub fn has_bad_cut_vertex(&self, graph: &Labelled) -> bool {
        let busy = graph.degree.iter().enumerate().fold(0, |busy, (v, &degree)| busy | u64::from(degree > 3) << v);
        let suspects = self.single & (busy | self.at_firm_edge);
        if suspects == 0 || self.core == 0 {
            return false;
        }
        let mut adjacent = [0u64; VERTICES];
        for [a, b] in (0..graph.count).map(|edge| graph.ends_of(edge)) {
            adjacent[a] |= 1 << b;
            adjacent[b] |= 1 << a;
        }
        members(suspects).any(|suspect| {
            let (wanted, around) = (self.core & !(1 << suspect), adjacent[suspect]);
            let flood = |from: u64, until: u64| {
                let (mut reached, mut frontier) = (from | 1 << suspect, from);
                while frontier != 0 && until & !reached != 0 {
                    frontier = members(frontier).fold(0, |next, v| next | adjacent[v]) & !reached;
                    reached |= frontier;
                }
                until & !reached == 0
            };
            !flood(around & around.wrapping_neg(), around) && !flood(wanted & wanted.wrapping_neg(), wanted)
        })
    }
}
