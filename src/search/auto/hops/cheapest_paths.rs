//! The short paths that add the least to a routing's cost, for one demand.

use super::routing::{Paths, Routing};
use crate::error::{NoDesign, Result};
use crate::graph::{Adjacency, HopPaths, HopRule, links_of};
use crate::model::{Demand, Disjoint, Pair, pair};
use crate::search::parts::Prices;

const HUBLESS_MARKUP: f64 = 3.0;

impl Routing<'_> {
    /// One cheapest path after another. With `expects_sharing`, the first is priced as if it were upgraded.
    pub fn route(&mut self, demand: Demand, prices: Prices, expects_sharing: bool) -> Option<Paths> {
        let mut paths = Paths::new();
        while paths.len() < demand.paths {
            paths.push(self.cheapest_path(demand, &paths, prices, expects_sharing && paths.is_empty())?);
        }
        Some(paths)
    }

    /// Bellman and Ford's rounds, one for each hop.
    fn cheapest_path(
        &mut self,
        demand: Demand,
        earlier: &Paths,
        prices: Prices,
        as_upgraded: bool,
    ) -> Option<Vec<usize>> {
        let own: Vec<Pair> = earlier.iter().flat_map(|path| links_of(path)).collect();
        self.least.fill(f64::INFINITY);
        if self.problem.path_disjointness() == Disjoint::Node {
            earlier.iter().flatten().filter(|&&node| node != demand.v).for_each(|&node| self.least[node] = 0.0);
        }
        self.least[demand.u] = 0.0;
        self.labels.clear();
        self.labels.push((0.0, demand.u, 0));
        let (mut layer, mut arrival) = (0..1, None);
        for hop in 1..=self.max_hops {
            for label in layer.clone() {
                let (reach, u, _) = self.labels[label];
                if u == demand.v {
                    continue;
                }
                let last_step = [(demand.v, self.graph.cost(u, demand.v))];
                let arcs = if hop == self.max_hops { &last_step } else { self.graph.arcs(u) };
                let paid = self.uses[u]
                    .iter()
                    .map(|entry| entry.to)
                    .chain(own.iter().filter(|link| link.0 == u || link.1 == u).map(|link| link.0 + link.1 - u));
                let paid: Vec<(usize, f64)> =
                    paid.filter(|&v| hop < self.max_hops || v == demand.v).map(|v| (v, 0.0)).collect();
                for &(v, at_least) in paid.iter().chain(&last_step).chain(arcs) {
                    if reach + at_least >= self.least[demand.v] && at_least > last_step[0].1 {
                        break;
                    }
                    if reach + at_least >= self.least[v] {
                        continue;
                    }
                    let offer = reach + self.price(u, v, &own, prices, as_upgraded);
                    if offer < self.least[v].min(self.least[demand.v]) {
                        self.least[v] = offer;
                        // A node keeps one label in each layer.
                        if self.newest[v] < layer.end
                            || self.labels.get(self.newest[v]).is_none_or(|label| label.1 != v)
                        {
                            self.newest[v] = self.labels.len();
                            self.labels.push((offer, v, label));
                        }
                        self.labels[self.newest[v]] = (offer, v, label);
                        arrival = if v == demand.v { Some(self.newest[v]) } else { arrival };
                    }
                }
            }
            layer = layer.end..self.labels.len();
            if layer.is_empty() {
                break;
            }
        }
        let chain = std::iter::successors(Some(arrival?), |&label| (label > 0).then(|| self.labels[label].2));
        let mut path: Vec<usize> = chain.map(|label| self.labels[label].1).collect();
        path.reverse();
        Some(path)
    }

    fn price(&self, u: usize, v: usize, own: &[Pair], prices: Prices, as_upgraded: bool) -> f64 {
        let (link, cost) = (pair(u, v), self.graph.cost(u, v));
        let entry = self.uses[u].iter().find(|entry| entry.to == v);
        let own_uses = own.iter().filter(|&&other| other == link).count();
        let is_shareable = own_uses > 1
            || entry.is_some_and(|entry| entry.upgrades > 0)
            || (own_uses > 0 || as_upgraded) && self.may_share(link);
        let upgrade = if (own_uses > 0 || as_upgraded) && !is_shareable {
            self.upgrade_markup * self.upgrade_cost(link)
        } else {
            0.0
        };
        let building = if entry.is_some() || own_uses > 0 {
            0.0
        } else {
            let is_favoured = self.hubs.is_empty() || self.hubs.contains(&u) || self.hubs.contains(&v);
            cost * if is_favoured { 1.0 } else { HUBLESS_MARKUP }
                + if self.uses[v].is_empty() { self.graph.node_cost[v] } else { 0.0 }
        };
        prices.of(u, v, building + upgrade)
    }

    /// Where one cheapest path blocks the next, any valid paths will do for a start.
    pub fn any_paths(&self, demand: Demand) -> Result<Paths> {
        let all = Adjacency::from_links(self.graph.node_count(), self.problem.network.links().map(|link| link.ends()));
        let can_upgrade = self.problem.shares_reliable_links() && self.problem.upgrade_factor.is_some();
        let may_share = |link| can_upgrade || self.may_share(link);
        match (HopRule { max_hops: self.max_hops, disjoint: self.problem.path_disjointness(), may_share: &may_share })
            .find(&all, demand, 20_000_000)
        {
            HopPaths::Found(paths) => Ok(paths),
            HopPaths::Impossible | HopPaths::Undecided => Err(NoDesign::NoneFound.because(format!(
                "found no {} short paths for {}",
                demand.paths,
                self.problem.network.link_name(demand.ends())
            ))),
        }
    }
}
