//! One step of the search: some demands lose their paths, and get new ones under biased prices.

use super::cheapest_paths::{Bias, PathFinder};
use super::routing::{Paths, Routing};
use crate::graph::links_of;
use crate::model::{Demand, Pair, pair};
use crate::search::parts::Prices;
use crate::seed::{Draw, Rng};

const USUAL_RUINED: f64 = 20.0;
/// The share of steps in which a demand keeps some paths. Routed afresh, its first path often blocks a free second one.
const PARTIAL_SHARE: f64 = 0.6;

pub struct Rerouter<'a> {
    pub routing: Routing<'a>,
    pub demands: &'a [Demand],
    pub paths: Vec<Paths>,
    pub finder: PathFinder,
}

impl Rerouter<'_> {
    /// Reroutes the demands that use one link, or a few at random. Keeps the result unless its cost rises by
    /// `leeway` or more, where upgrades count with a `surcharge`, as a share of their price.
    pub fn ruin_and_recreate(&mut self, leeway: f64, surcharge: f64, rng: &mut Rng) {
        let count = self.paths.len();
        let link = self.random_link(rng);
        let by_link = rng.chance(0.6);
        // A link goes only with all of its demands, so a busy one is tried less often, and never in part.
        if by_link && !rng.chance(USUAL_RUINED / self.routing.users(link) as f64) {
            return;
        }
        let mut ruined: Vec<usize> = (usize::from(by_link)..1 + rng.below(3)).map(|_| rng.below(count)).collect();
        let uses_link = |path: &Vec<usize>| by_link && links_of(path).any(|own| own == link);
        if by_link {
            ruined.extend((0..count).filter(|&index| self.paths[index].iter().any(uses_link)));
        }
        ruined.sort_unstable();
        ruined.dedup();
        rng.shuffle(&mut ruined);
        // Gathering the new links at one node lets it grow into a hub.
        let hub = rng.chance(0.25).then(|| rng.below(self.routing.graph.node_count()));
        let forbidden = (by_link && rng.chance(0.8)).then_some(link);
        // An upgrade for the second path also serves the later ones.
        let shared_markup = 1.0 / (self.demands[ruined[0]].paths.max(2) - 1) as f64;
        let bias = Bias {
            prices: Prices {
                forbidden: forbidden.as_slice(),
                ..Prices::noisy([0.05, 0.2, 0.6, 1.5][rng.below(4)], rng)
            },
            upgrade_markup: (1.0 + surcharge) * [shared_markup, 1.0, 2.0, 100.0][rng.below(4)],
            hubs: hub.as_slice(),
        };
        let is_partial = rng.chance(PARTIAL_SHARE);
        let with_kept = |index: usize| {
            let own = &self.paths[index];
            let lost = if own.iter().any(uses_link) { own.len() } else { rng.below(own.len()) };
            let kept =
                own.iter().enumerate().filter(|&(number, path)| is_partial && number != lost && !uses_link(path));
            (index, kept.map(|(_, path)| path.clone()).collect())
        };
        let ruined = ruined.into_iter().map(with_kept).collect();
        self.recreate(ruined, bias, leeway, surcharge, rng);
    }

    fn random_link(&self, rng: &mut Rng) -> Pair {
        let paths = &self.paths[rng.below(self.paths.len())];
        let path = &paths[rng.below(paths.len())];
        let step = rng.below(path.len() - 1);
        pair(path[step], path[step + 1])
    }

    /// `ruined` holds the demands, each with the paths that it keeps.
    fn recreate(&mut self, mut ruined: Vec<(usize, Paths)>, bias: Bias, leeway: f64, surcharge: f64, rng: &mut Rng) {
        let routing = &mut self.routing;
        let burden = |routing: &Routing| routing.cost + surcharge * routing.upgrades_cost;
        let (before, threshold) = ((routing.cost, routing.upgrades_cost), burden(routing) + leeway);
        for (index, kept) in &ruined {
            routing.book(kept, true);
            routing.book(&self.paths[*index], false);
        }
        let is_done = ruined.iter_mut().all(|(index, paths)| {
            let (demand, most) = (self.demands[*index], threshold - burden(routing));
            let expects_sharing = routing.may_upgrade() && rng.chance(0.3 / bias.upgrade_markup);
            let Some(new) = self.finder.route(routing, demand, paths, bias, most, expects_sharing) else {
                return false;
            };
            routing.book(&new, true);
            routing.book(&std::mem::replace(paths, new), false);
            burden(routing) < threshold
        });
        for (index, paths) in ruined {
            if is_done {
                self.paths[index] = paths;
            } else {
                routing.book(&self.paths[index], true);
                routing.book(&paths, false);
                (routing.cost, routing.upgrades_cost) = before;
            }
        }
    }
}
