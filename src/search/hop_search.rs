//! Hop-limited designs, by ruin and recreate on the demands' paths, under annealing.
//!
//! The design is the union of the paths. A link that two paths of one demand share is upgraded,
//! unless it is reliable already.

use super::auto::Allowance;
use super::repair::Prices;
use super::{Found, Searcher};
use crate::error::{Error, Result};
use crate::graph::{Adjacency, Candidates, HopPaths, HopRule, links_of};
use crate::model::{Demand, Design, Disjoint, Pair, Problem, pair};
use crate::seed::{Draw, Rng};

const ROUNDS_PER_DEMAND: f64 = 600.0;
const MOST_ROUNDS: f64 = 60_000.0;
const MOST_RUINED: usize = 12;

type Paths = Vec<Vec<usize>>;

#[derive(Debug, Clone, Copy)]
struct Use {
    to: usize,
    demands: u32,
    upgrades: u32,
}

struct Routing<'a> {
    problem: &'a Problem,
    graph: &'a Candidates,
    max_hops: usize,
    has_reliable_links: bool,
    /// For each node, its links in use.
    uses: Vec<Vec<Use>>,
    cost: f64,
    /// A multiple on an upgrade's price in the path search. Without one, each second path would follow the first.
    upgrade_markup: f64,
    /// Labels of the path search: the cost, the node, and the label before.
    labels: Vec<(f64, usize, usize)>,
    least: Vec<f64>,
    newest: Vec<usize>,
}

pub fn search(searcher: &Searcher, rng: &mut Rng, allowance: Allowance) -> Result<Found> {
    let (problem, graph) = (&*searcher.problem, &searcher.graph);
    let (demands, count) = (problem.requirements.demands(), graph.node_count());
    let mut routing = Routing {
        problem,
        graph,
        max_hops: problem.max_hops.unwrap_or(count),
        has_reliable_links: problem.disjoint == Disjoint::Edge
            && problem.network.listed().iter().any(|link| link.reliable),
        uses: vec![Vec::new(); count],
        cost: 0.0,
        upgrade_markup: if rng.chance(0.5) { 1.0 } else { 100.0 },
        labels: Vec::new(),
        least: vec![0.0; count],
        newest: vec![0; count],
    };
    let mut order: Vec<usize> = (0..demands.len()).collect();
    rng.shuffle(&mut order);
    let mut paths = vec![Paths::new(); demands.len()];
    for &index in &order {
        paths[index] = routing
            .route(demands[index], Prices::noisy(0.2, rng), false)
            .map_or_else(|| routing.any_paths(demands[index]), Ok)?;
        routing.book(&paths[index], true);
    }
    let (construction_cost, mut best) = (routing.cost, (routing.cost, routing.design()));
    let rounds = allowance.rounds((ROUNDS_PER_DEMAND * demands.len() as f64).min(MOST_ROUNDS));
    let started = std::time::Instant::now();
    let progress = (0..rounds).map(|round| allowance.control.progress(round as f64 / rounds as f64, started, 0.0));
    for progress in progress.take_while(|&progress| progress < 1.0) {
        let heat = 0.5 * 0.03f64.powf(progress);
        let threshold = routing.cost - heat * best.0 / best.1.links.len().max(1) as f64 * (1.0 - rng.unit()).ln();
        routing.ruin_and_recreate(&demands, &mut paths, threshold, rng);
        if routing.cost < best.0 * (1.0 - super::TOLERANCE) {
            best = (routing.cost, routing.design());
        }
    }
    Ok(Found { design: best.1, construction_cost, moves: Vec::new() })
}

impl Routing<'_> {
    fn is_reliable(&self, (u, v): Pair) -> bool {
        self.has_reliable_links && self.problem.network.link(u, v).is_some_and(|link| link.reliable)
    }

    fn upgrade_cost(&self, cost: f64) -> f64 {
        self.problem.upgrade_factor.map_or(f64::INFINITY, |factor| (factor - 1.0) * cost)
    }

    fn design(&self) -> Design {
        let links = || self.uses.iter().enumerate().flat_map(|(u, uses)| uses.iter().map(move |entry| (u, entry)));
        Design::new(links().map(|(u, entry)| (u, entry.to)))
            .with_upgrades(links().filter(|(_, entry)| entry.upgrades > 0).map(|(u, entry)| (u, entry.to)))
    }

    /// Enters or withdraws one demand's paths. Each link is met from both ends, so each counts half.
    fn book(&mut self, paths: &Paths, enter: bool) {
        let mut links: Vec<Pair> = paths.iter().flat_map(|path| links_of(path)).collect();
        links.sort_unstable();
        for same in links.chunk_by(|a, b| a == b) {
            let ((u, v), upgrades) = (same[0], u32::from(same.len() > 1 && !self.is_reliable(same[0])));
            let (cost, extra) = (self.graph.cost(u, v), self.upgrade_cost(self.graph.cost(u, v)));
            let half_price = |entry: &Use| if entry.upgrades > 0 { cost + extra } else if entry.demands > 0 { cost } else { 0.0 } / 2.0;
            for (from, to) in [(u, v), (v, u)] {
                let (uses, node_cost) = (&mut self.uses[from], self.graph.node_cost[from]);
                self.cost += if uses.is_empty() { node_cost } else { 0.0 };
                let place = uses.iter().position(|entry| entry.to == to).unwrap_or_else(|| {
                    uses.push(Use { to, demands: 0, upgrades: 0 });
                    uses.len() - 1
                });
                let entry = &mut uses[place];
                self.cost -= half_price(entry);
                (entry.demands, entry.upgrades) = if enter {
                    (entry.demands + 1, entry.upgrades + upgrades)
                } else {
                    (entry.demands - 1, entry.upgrades - upgrades)
                };
                self.cost += half_price(entry);
                uses.retain(|entry| entry.demands > 0);
                self.cost -= if uses.is_empty() { node_cost } else { 0.0 };
            }
        }
    }

    /// Reroutes the demands that use one link, or a few at random. Keeps the result if it costs less than `threshold`.
    fn ruin_and_recreate(&mut self, demands: &[Demand], paths: &mut [Paths], threshold: f64, rng: &mut Rng) {
        let Some(chosen) = paths.get(rng.below(paths.len())) else { return };
        let path = &chosen[rng.below(chosen.len())];
        let step = rng.below(path.len() - 1);
        let link = [pair(path[step], path[step + 1])];
        let by_link = rng.chance(0.6);
        let mut ruined: Vec<usize> =
            (0..1 + rng.below(3)).map(|_| rng.below(paths.len())).skip(usize::from(by_link)).collect();
        ruined.extend(
            (0..paths.len())
                .filter(|&index| by_link && paths[index].iter().any(|path| links_of(path).any(|own| own == link[0]))),
        );
        ruined.sort_unstable();
        ruined.dedup();
        rng.shuffle(&mut ruined);
        if !rng.chance(0.1) {
            ruined.truncate(MOST_RUINED);
        }
        let (before, mut fresh) = (self.cost, Vec::new());
        ruined.iter().for_each(|&index| self.book(&paths[index], false));
        let prices = Prices {
            forbidden: if by_link { &link } else { &[] },
            ..Prices::noisy([0.1, 0.5, 2.0][rng.below(3)], rng)
        };
        self.upgrade_markup = [1.0, 1.0, 2.0, 100.0][rng.below(4)];
        for &index in &ruined {
            let expects_sharing = self.problem.upgrade_factor.is_some() && rng.chance(0.3 / self.upgrade_markup);
            let Some(new) = self.route(demands[index], prices, expects_sharing).filter(|_| self.cost < threshold)
            else {
                break;
            };
            self.book(&new, true);
            fresh.push(new);
        }
        if fresh.len() == ruined.len() && self.cost < threshold {
            ruined.into_iter().zip(fresh).for_each(|(index, new)| paths[index] = new);
        } else {
            fresh.iter().for_each(|new| self.book(new, false));
            ruined.iter().for_each(|&index| self.book(&paths[index], true));
            self.cost = before;
        }
    }

    /// One cheapest path after another. With `expects_sharing`, the first is priced as if it were upgraded.
    fn route(&mut self, demand: Demand, prices: Prices, expects_sharing: bool) -> Option<Paths> {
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
        if self.problem.disjoint == Disjoint::Node {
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
            || (own_uses > 0 || as_upgraded) && self.is_reliable(link);
        let upgrade = if (own_uses > 0 || as_upgraded) && !is_shareable {
            self.upgrade_markup * self.upgrade_cost(cost)
        } else {
            0.0
        };
        let building = if entry.is_some() || own_uses > 0 {
            0.0
        } else {
            cost + if self.uses[v].is_empty() { self.graph.node_cost[v] } else { 0.0 }
        };
        prices.of(u, v, building + upgrade)
    }

    /// Where one cheapest path blocks the next, any valid paths will do for a start.
    fn any_paths(&self, demand: Demand) -> Result<Paths> {
        let all = Adjacency::from_links(self.graph.node_count(), self.problem.network.links().map(|link| link.ends()));
        let is_reliable = |link| self.problem.upgrade_factor.is_some() || self.is_reliable(link);
        match (HopRule { max_hops: self.max_hops, disjoint: self.problem.disjoint, is_reliable: &is_reliable })
            .find(&all, demand, 20_000_000)
        {
            HopPaths::Found(paths) => Ok(paths),
            _ => Err(Error::Infeasible(format!(
                "found no {} short paths for {}",
                demand.paths,
                self.problem.network.link_name(demand.ends())
            ))),
        }
    }
}
