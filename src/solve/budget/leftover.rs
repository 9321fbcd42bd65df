//! Spends what a design leaves of the budget, on the links that add most reliability for their cost.

use super::Budgeted;
use super::judged::Judged;
use crate::control::Control;
use crate::model::{Design, Link};

/// Each step tries this many of the dearest links that fit. Where cheaper ones were of use, the search bought them.
const TRIED_LINKS: usize = 40;
const STEPS: usize = 3;

impl Budgeted {
    pub(super) fn spend_leftover(&self, mut best: Judged, control: &Control) -> Judged {
        let steps = if best.is_exact() && !self.problem.is_ring() { STEPS } else { 0 };
        for _ in 0..steps {
            let gain = |own: &Judged| (best.level() - own.level()) / (own.cost - best.cost).max(f64::MIN_POSITIVE);
            let tried = self.links_that_fit(&best).into_iter().map_while(|link| self.with_link(&best, link, control));
            let useful = tried.filter(|own| own.cost <= self.most_cost && own.level() < best.level() - 1e-9);
            let Some(better) = useful.max_by(|a, b| gain(a).total_cmp(&gain(b))) else { break };
            best = better;
        }
        best
    }

    fn links_that_fit(&self, Judged { found, cost, .. }: &Judged) -> Vec<Link> {
        let (network, nodes) = (&self.problem.network, found.design.nodes());
        let is_new = |link: &Link| {
            let is_within = [link.u, link.v].iter().all(|end| nodes.binary_search(end).is_ok());
            is_within && !found.design.contains(link.ends())
        };
        let mut links: Vec<Link> =
            network.links().filter(|link| cost + link.cost <= self.most_cost && is_new(link)).collect();
        links.sort_by(|a, b| b.cost.total_cmp(&a.cost));
        links.truncate(TRIED_LINKS);
        links
    }

    /// `None` if that takes too long.
    fn with_link(&self, best: &Judged, link: Link, control: &Control) -> Option<Judged> {
        let Design { links, upgraded } = &best.found.design;
        let design = Design::new(links.iter().copied().chain([link.ends()])).with_upgrades(upgraded.clone());
        Some(best.with_design(&self.problem, design, control)?.0)
    }
}
