//! A design as the union of the demands' paths. A link that two paths of one demand share is upgraded,
//! unless it is reliable already.

use crate::graph::{Candidates, links_of};
use crate::model::{Design, Pair, Problem};

pub type Paths = Vec<Vec<usize>>;

#[derive(Debug, Clone, Copy)]
pub struct Use {
    pub to: usize,
    pub demands: u32,
    pub upgrades: u32,
}

pub struct Routing<'a> {
    pub problem: &'a Problem,
    pub graph: &'a Candidates,
    pub max_hops: usize,
    pub has_shareable_links: bool,
    /// For each node, its links in use.
    pub uses: Vec<Vec<Use>>,
    pub cost: f64,
    /// The part of the cost that upgrades add.
    pub upgrades_cost: f64,
}

impl<'a> Routing<'a> {
    pub fn new(problem: &'a Problem, graph: &'a Candidates) -> Self {
        let count = graph.node_count();
        Self {
            problem,
            graph,
            max_hops: problem.most_hops(),
            has_shareable_links: problem.network.listed().iter().any(|link| problem.may_share(link)),
            uses: vec![Vec::new(); count],
            cost: 0.0,
            upgrades_cost: 0.0,
        }
    }

    pub fn may_share(&self, (u, v): Pair) -> bool {
        self.has_shareable_links && self.problem.network.link(u, v).is_some_and(|link| self.problem.may_share(&link))
    }

    /// Whether an upgrade lets paths share a link.
    pub fn may_upgrade(&self) -> bool {
        self.problem.shares_reliable_links() && self.problem.upgrade_factor.is_some()
    }

    pub fn upgrade_cost(&self, (u, v): Pair) -> f64 {
        self.problem.upgrade_price(self.graph.upgrade_base(u, v)).unwrap_or(f64::INFINITY)
    }

    /// How many demands use a link.
    pub fn users(&self, (u, v): Pair) -> usize {
        self.uses[u].iter().find(|entry| entry.to == v).map_or(0, |entry| entry.demands as usize)
    }

    pub fn design(&self) -> Design {
        let links = || self.uses.iter().enumerate().flat_map(|(u, uses)| uses.iter().map(move |entry| (u, entry)));
        Design::new(links().map(|(u, entry)| (u, entry.to)))
            .with_upgrades(links().filter(|(_, entry)| entry.upgrades > 0).map(|(u, entry)| (u, entry.to)))
    }

    /// Enters or withdraws one demand's paths. Each link is met from both ends, so each counts half.
    pub fn book(&mut self, paths: &Paths, enter: bool) {
        let mut links: Vec<Pair> = paths.iter().flat_map(|path| links_of(path)).collect();
        links.sort_unstable();
        for same in links.chunk_by(|a, b| a == b) {
            let ((u, v), upgrades) = (same[0], u32::from(same.len() > 1 && !self.may_share(same[0])));
            let (cost, extra) = (self.graph.cost(u, v), self.upgrade_cost((u, v)));
            let half_upgrade = |entry: &Use| if entry.upgrades > 0 { extra / 2.0 } else { 0.0 };
            let half_price = |entry: &Use| if entry.demands > 0 { cost / 2.0 + half_upgrade(entry) } else { 0.0 };
            for (from, to) in [(u, v), (v, u)] {
                let (uses, node_cost) = (&mut self.uses[from], self.graph.node_cost[from]);
                self.cost += if uses.is_empty() { node_cost } else { 0.0 };
                let place = uses.iter().position(|entry| entry.to == to).unwrap_or_else(|| {
                    uses.push(Use { to, demands: 0, upgrades: 0 });
                    uses.len() - 1
                });
                let entry = &mut uses[place];
                self.cost -= half_price(entry);
                self.upgrades_cost -= half_upgrade(entry);
                (entry.demands, entry.upgrades) = if enter {
                    (entry.demands + 1, entry.upgrades + upgrades)
                } else {
                    (entry.demands - 1, entry.upgrades - upgrades)
                };
                self.cost += half_price(entry);
                self.upgrades_cost += half_upgrade(entry);
                if entry.demands == 0 {
                    uses.swap_remove(place);
                }
                self.cost -= if uses.is_empty() { node_cost } else { 0.0 };
            }
        }
    }
}
