//! The short paths that add the least to a routing's cost, for one demand.

use std::cell::OnceCell;

use super::routing::{Paths, Routing};
use crate::error::{NoDesign, Result};
use crate::graph::{Adjacency, HopPaths, HopRule, links_of};
use crate::model::{Demand, Disjoint, Pair, pair};
use crate::search::parts::Prices;

const HUBLESS_MARKUP: f64 = 3.0;
/// Among more nodes, a search of the links in use comes first, and bounds the search of all links.
const FEW_NODES: usize = 40;

/// How one step of the search sees the costs.
#[derive(Debug, Clone, Copy)]
pub struct Bias<'a> {
    pub prices: Prices<'a>,
    /// A multiple on an upgrade's price. Without one, each second path would follow the first.
    pub upgrade_markup: f64,
    /// If there are any, the new links that touch none of them are marked up.
    pub hubs: &'a [usize],
}

/// What a link is to the path that is being searched.
#[derive(Debug, Clone, Copy, Default)]
struct Standing {
    is_built: bool,
    is_upgraded: bool,
    /// Whether an earlier path of the same demand has it.
    is_taken: bool,
}

/// One path to find.
struct Request<'a> {
    routing: &'a Routing<'a>,
    bias: Bias<'a>,
    demand: Demand,
    earlier: &'a Paths,
    taken: &'a [Pair],
    as_upgraded: bool,
}

pub struct PathFinder {
    /// The cost, the node, and the label before.
    labels: Vec<(f64, usize, usize)>,
    least: Vec<f64>,
    newest: Vec<usize>,
    /// By their other ends, the links at the node that is being left, and those at the demand's far end.
    from_here: Vec<Standing>,
    to_end: Vec<Standing>,
    built: Vec<usize>,
    all_links: OnceCell<Adjacency>,
}

impl Request<'_> {
    /// Enters the standing of the node's links that are built or taken, and lists their other ends.
    #[inline]
    fn mark(&self, u: usize, standings: &mut [Standing], ends: &mut Vec<usize>) {
        let other_end = |&(a, b): &Pair| (a == u || b == u).then(|| a + b - u);
        for entry in &self.routing.uses[u] {
            standings[entry.to] = Standing { is_built: true, is_upgraded: entry.upgrades > 0, is_taken: false };
            ends.push(entry.to);
        }
        for v in self.taken.iter().filter_map(other_end) {
            let own = standings[v];
            ends.extend((!own.is_built).then_some(v));
            standings[v] = Standing { is_built: true, is_upgraded: own.is_upgraded || own.is_taken, is_taken: true };
        }
    }

    #[inline]
    fn price(&self, u: usize, v: usize, cost: f64, standing: Standing) -> f64 {
        let (routing, hubs, mut price) = (self.routing, self.bias.hubs, 0.0);
        if (standing.is_taken || self.as_upgraded) && !standing.is_upgraded && !routing.may_share(pair(u, v)) {
            price += self.bias.upgrade_markup * routing.upgrade_cost(pair(u, v));
        }
        if !standing.is_built {
            let is_favoured = hubs.is_empty() || hubs.iter().any(|&hub| hub == u || hub == v);
            price += cost * if is_favoured { 1.0 } else { HUBLESS_MARKUP };
            price += if routing.uses[v].is_empty() { routing.graph.node_cost[v] } else { 0.0 };
        }
        self.bias.prices.of(u, v, price)
    }
}

impl PathFinder {
    pub fn new(node_count: usize) -> Self {
        Self {
            labels: Vec::new(),
            least: vec![f64::INFINITY; node_count],
            newest: vec![0; node_count],
            from_here: vec![Standing::default(); node_count],
            to_end: vec![Standing::default(); node_count],
            built: Vec::new(),
            all_links: OnceCell::new(),
        }
    }

    /// One cheapest path after another, beyond the `kept` ones, unless they add far more than `most` to the cost. With
    /// `expects_sharing`, the first is priced as if it were upgraded.
    pub fn route(
        &mut self,
        routing: &Routing,
        demand: Demand,
        kept: &Paths,
        bias: Bias,
        most: f64,
        expects_sharing: bool,
    ) -> Option<Paths> {
        let (mut paths, mut at_end) = (kept.clone(), Vec::new());
        let mut taken: Vec<Pair> = kept.iter().flat_map(|path| links_of(path)).collect();
        let mut left = most * (1.0 + bias.prices.noise) * if bias.hubs.is_empty() { 1.0 } else { HUBLESS_MARKUP };
        while paths.len() < demand.paths {
            let as_upgraded = expects_sharing && paths.is_empty();
            let request = Request { routing, bias, demand, earlier: &paths, taken: &taken, as_upgraded };
            request.mark(demand.v, &mut self.to_end, &mut at_end);
            let nearly_built = if self.least.len() > FEW_NODES { self.search(&request, left, false) } else { None };
            let bound = nearly_built.as_ref().map_or(left, |own| own.0);
            let found = self.search(&request, bound, true).or(nearly_built);
            at_end.drain(..).for_each(|v| self.to_end[v] = Standing::default());
            let (price, path) = found?;
            left -= if as_upgraded { 0.0 } else { price };
            taken.extend(links_of(&path));
            paths.push(path);
        }
        Some(paths)
    }

    /// Bellman and Ford's rounds, one for each hop. Unless it `builds`, only a path's last link may be new.
    fn search(&mut self, request: &Request, mut bound: f64, builds: bool) -> Option<(f64, Vec<usize>)> {
        let (Request { routing, demand, .. }, graph) = (request, request.routing.graph);
        let by_node = routing.problem.path_disjointness() == Disjoint::Node;
        let closed = || request.earlier.iter().flatten().filter(|_| by_node).chain([&demand.u, &demand.v]);
        closed().for_each(|&node| self.least[node] = 0.0);
        self.labels.clear();
        self.labels.push((0.0, demand.u, 0));
        let (mut layer, mut last) = (0..1, None);
        for hop in 1..=routing.max_hops {
            for label in layer.clone() {
                let (reach, u, _) = self.labels[label];
                let standing = self.to_end[u];
                let cost = if standing.is_built || reach >= bound { 0.0 } else { graph.cost(u, demand.v) };
                if reach + cost < bound {
                    let offer = reach + request.price(u, demand.v, cost, standing);
                    (bound, last) = if offer < bound { (offer, Some(label)) } else { (bound, last) };
                }
            }
            for label in layer.clone().filter(|_| hop < routing.max_hops) {
                if self.labels[label].0 < bound {
                    self.leave(request, label, layer.end, bound, builds);
                }
            }
            layer = layer.end..self.labels.len();
            if layer.is_empty() {
                break;
            }
        }
        closed().chain(self.labels.iter().map(|label| &label.1)).for_each(|&node| self.least[node] = f64::INFINITY);
        let chain = std::iter::successors(Some(last?), |&label| (label > 0).then(|| self.labels[label].2));
        let mut path: Vec<usize> = std::iter::once(demand.v).chain(chain.map(|label| self.labels[label].1)).collect();
        path.reverse();
        Some((bound, path))
    }

    /// Extends a label by one link. The next layer of labels begins at `next_layer`.
    #[inline]
    fn leave(&mut self, request: &Request, label: usize, next_layer: usize, bound: f64, builds: bool) {
        let (reach, u, _) = self.labels[label];
        request.mark(u, &mut self.from_here, &mut self.built);
        let new = request.routing.graph.arcs(u).iter().copied().take_while(|arc| builds && reach + arc.1 < bound);
        let new = new.filter(|arc| !self.from_here[arc.0].is_built);
        self.built.iter().map(|&v| (v, 0.0)).chain(new).for_each(|(v, cost)| {
            if reach + cost >= self.least[v] {
                return;
            }
            let offer = reach + request.price(u, v, cost, self.from_here[v]);
            if offer < self.least[v].min(bound) {
                self.least[v] = offer;
                // A node keeps one label in each layer.
                if self.newest[v] < next_layer || self.labels.get(self.newest[v]).is_none_or(|own| own.1 != v) {
                    self.newest[v] = self.labels.len();
                    self.labels.push((offer, v, label));
                }
                self.labels[self.newest[v]] = (offer, v, label);
            }
        });
        self.built.drain(..).for_each(|v| self.from_here[v] = Standing::default());
    }

    /// Where one cheapest path blocks the next, any valid paths will do for a start.
    pub fn any_paths(&self, routing: &Routing, demand: Demand) -> Result<Paths> {
        let (problem, network) = (routing.problem, &routing.problem.network);
        let links = || Adjacency::from_links(problem.node_count(), network.links().map(|link| link.ends()));
        let may_share = |link| routing.may_upgrade() || routing.may_share(link);
        let rule = HopRule { max_hops: routing.max_hops, disjoint: problem.path_disjointness(), may_share: &may_share };
        match rule.find(self.all_links.get_or_init(links), demand, 20_000_000) {
            HopPaths::Found(paths) => Ok(paths),
            HopPaths::Impossible | HopPaths::Undecided => Err(NoDesign::NoneFound.because(format!(
                "found no {} short paths for {}",
                demand.paths,
                network.link_name(demand.ends())
            ))),
        }
    }
}
