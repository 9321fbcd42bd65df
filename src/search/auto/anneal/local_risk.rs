//! A guess of how a change alters the risk, from the chains and degrees that it touches.
//!
//! It costs a few dozen steps whatever the design's size, and turns most changes away before the
//! estimate over the whole design is needed.

use super::service::Limit;
use crate::graph::Marks;
use crate::search::auto::draft::Draft;
use crate::search::auto::odds::{Series, in_series, probability};

#[derive(Debug)]
pub struct LocalRisk {
    /// Each node's part of the guess for the current design.
    share: Vec<f64>,
    pending: Vec<(usize, f64)>,
    seen: Marks,
    /// The chance that a typical chain fails.
    typical: f64,
    /// The running mean error of the guess.
    pub error: f64,
    /// Where each site or pair is judged by itself, the guess is instead the excess that the touched chains cause.
    pub limit: Option<Limit>,
}

/// A chain ends at a source, which serves it.
#[inline]
fn is_inner(draft: &Draft, node: usize) -> bool {
    draft.links.degree(node) == 2 && !draft.tables.is_source[node]
}

impl LocalRisk {
    pub fn new(draft: &Draft) -> Self {
        let count = draft.graph.node_count();
        let mut local = Self {
            share: vec![0.0; count],
            pending: Vec::new(),
            seen: Marks::new(count),
            typical: 0.0,
            error: 0.0,
            limit: None,
        };
        local.refresh(draft);
        local
    }

    /// Starts again from the design as it is now.
    pub fn refresh(&mut self, draft: &Draft) {
        let (mut odds, mut chain_ends) = (0.0, 0);
        for &node in &draft.members {
            let neighbours = draft.links.neighbours(node);
            odds += neighbours.iter().map(|&next| draft.exposed_odds(node, next).min(1.0)).sum::<f64>();
            chain_ends += if neighbours.len() == 2 { 0 } else { neighbours.len() };
        }
        let typical = odds / chain_ends.max(6) as f64;
        self.typical = typical / (1.0 + typical);
        self.share.fill(0.0);
        self.begin();
        draft.members.iter().for_each(|&node| self.visit(draft, node));
        self.commit();
    }

    fn begin(&mut self) {
        self.seen.clear();
        self.pending.clear();
    }

    /// The guess for the pending change.
    #[inline]
    pub fn change(&mut self, draft: &Draft) -> f64 {
        self.begin();
        for edit in &draft.edits {
            self.visit(draft, edit.u);
            self.visit(draft, edit.v);
        }
        self.pending.iter().map(|&(node, share)| share - self.share[node]).sum()
    }

    /// The nodes that the last guess looked at.
    pub fn touched(&self) -> impl Iterator<Item = usize> {
        self.pending.iter().map(|entry| entry.0)
    }

    pub fn commit(&mut self) {
        let keeps_shares = self.limit.is_none();
        self.pending.iter().for_each(|&(node, share)| self.share[node] = if keeps_shares { share } else { 0.0 });
    }

    #[inline]
    fn visit(&mut self, draft: &Draft, node: usize) {
        let neighbours = draft.links.neighbours(node);
        if is_inner(draft, node) {
            return self.walk_chain(draft, node, neighbours[0]);
        }
        if !self.seen.insert(node) {
            return;
        }
        let share = match neighbours {
            [] => 0.0,
            _ if self.limit.is_some() || draft.tables.is_source[node] => 0.0,
            &[only] => libm::log1p(draft.exposed_odds(node, only)),
            _ if draft.graph.terminal[node] => neighbours.iter().fold(1.0, |all, _| all * self.typical),
            _ => draft.tables.node_odds[node] * self.typical * self.typical * 9.0,
        };
        self.pending.push((node, share));
        // A chain that was part of a longer one before the change now ends here.
        for &next in neighbours.iter().filter(|&&next| is_inner(draft, next)) {
            self.walk_chain(draft, next, node);
        }
    }

    /// Spreads the risk of the chain through `node` over its inner nodes.
    #[inline]
    fn walk_chain(&mut self, draft: &Draft, node: usize, towards: usize) {
        if self.seen.contains(node) {
            return;
        }
        let links = &draft.links;
        let (mut inner, mut end) = (node, towards);
        while is_inner(draft, end) && end != node {
            (inner, end) = (end, links.beyond(end, inner));
        }
        let (start, mut before, mut series) = (self.pending.len(), end, Series::default());
        let mut stretch = draft.exposed_odds(end, inner) + draft.tables.node_odds[end];
        while is_inner(draft, inner) && self.seen.insert(inner) {
            if draft.graph.terminal[inner] {
                series.add_stretch(std::mem::take(&mut stretch));
            }
            self.pending.push((inner, series.single));
            (before, inner) = (inner, links.beyond(inner, before));
            stretch = in_series(stretch + draft.tables.node_odds[before], draft.exposed_odds(before, inner));
        }
        series.add_stretch(stretch + draft.tables.node_odds[inner]);
        if let Some(limit) = self.limit {
            for (node, share) in &mut self.pending[start..] {
                let stranding = probability(*share) * probability(series.single - *share);
                *share = if draft.graph.terminal[*node] { limit.excess(stranding) } else { 0.0 };
            }
            return;
        }
        let count = (self.pending.len() - start) as f64;
        // A longer chain also weakens the cuts around its two ends.
        let at_ends = 2.0 * self.typical * self.typical * series.single * count / (count + 1.0);
        let stranding = series.stranding();
        let share = (at_ends + if stranding < 0.05 { stranding } else { libm::log1p(stranding.min(f64::MAX)) }) / count;
        self.pending[start..].iter_mut().for_each(|entry| entry.1 = share);
    }
}
