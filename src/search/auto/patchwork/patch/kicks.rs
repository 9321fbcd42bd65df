//! Iterated local search on a patch. A kick forces links in or out by their cost. The patch descends under those
//! costs, so that the kick is not simply undone, and then under the true ones.

use super::Patch;
use super::change::{Change, LEAST_GAIN};
use super::labels::members;
use crate::search::moves::Move;
use crate::seed::{Draw, Rng};

const VISITED: usize = 1024;
/// What holds a forced link in the design, in mean links.
const HOLD: f32 = 64.0;
/// In mean links: what a kick adds to a link's cost on average, and the loss from which a kick is given up halfway.
const PENALTY: f64 = 2.0;
const HOPELESS: f64 = 0.7;
const STEINER_SHARE: f64 = 0.3;
/// A forced link goes to one of this many nearest sites.
const PARTNERS: f64 = 6.0;
/// A link across wide cuts is tried if they are worth this share of its cost.
const LEAST_WORTH: f64 = 0.5;

/// Links whose costs a kick has changed, with their true costs.
type Altered = Vec<(usize, usize, f32)>;

fn pick(mask: u64, rng: &mut Rng) -> Option<usize> {
    members(mask).nth(rng.below(mask.count_ones() as usize))
}

impl Patch {
    /// Descends, mends the wide cuts that pay for it, and then kicks. A worse design is kept as by the Metropolis rule
    /// at `temperature`, in mean links.
    pub fn search(&mut self, kicks: usize, temperature: f64, rng: &mut Rng) {
        self.descend(self.tables.sites(), |_| false);
        let (mut visited, mut crossings) = ([u64::MAX; VISITED], self.crossings());
        let (mut kept, mut kept_stubs) = (self.state.clone(), self.stubs.clone());
        for _ in 0..kicks + crossings.len() {
            visited[kept.key as usize % VISITED] = kept.key;
            let mut altered = Altered::new();
            let active = match crossings.pop() {
                Some(link) => self.force_in(Move::AddLink, &[link], &mut altered),
                None => self.kick(&mut altered, rng),
            };
            let Some(active) = active else { continue };
            self.refresh();
            self.descend(active, |_| false);
            let (released, before) = (self.release(&altered), self.objective(&kept));
            let mut is_known = |key: u64| std::mem::replace(&mut visited[key as usize % VISITED], key) == key;
            let is_new = !is_known(self.state.key) && self.objective(&self.state) < before + HOPELESS && {
                self.refresh();
                self.descend(released, is_known).is_some()
            };
            if is_new && self.objective(&self.state) < before + LEAST_GAIN - temperature * libm::log(1.0 - rng.unit()) {
                kept.clone_from(&self.state);
                kept_stubs.clone_from(&self.stubs);
            } else {
                self.state.clone_from(&kept);
                self.stubs.clone_from(&kept_stubs);
            }
        }
    }

    /// Returns the sites at which to descend, or else changes nothing.
    fn kick(&mut self, altered: &mut Altered, rng: &mut Rng) -> Option<u64> {
        let spare = self.tables.roles.steiner & !self.state.graph.attached;
        if spare != 0 && rng.chance(STEINER_SHARE) {
            self.insert_steiner(pick(spare, rng)?, altered, rng)
        } else if rng.chance(0.5) {
            self.add_near_link(altered, rng)
        } else {
            self.raise_cost(altered, rng)
        }
    }

    /// The near sites that have links, but none to this one.
    fn partners(&self, site: usize) -> impl Iterator<Item = usize> {
        let open = self.state.graph.attached & !self.stubs.linked[site];
        let near =
            self.tables.near[site].iter().filter(move |near| open >> near.site & 1 == 1 && near.cost.is_finite());
        near.map(|near| near.site as usize)
    }

    fn add_near_link(&mut self, altered: &mut Altered, rng: &mut Rng) -> Option<u64> {
        let site = pick(self.state.graph.attached & self.tables.sites(), rng)?;
        let partner = self.partners(site).nth((PARTNERS * rng.unit() * rng.unit()) as usize)?;
        self.force_in(Move::AddLink, &[(site, partner)], altered)
    }

    fn insert_steiner(&mut self, steiner: usize, altered: &mut Altered, rng: &mut Rng) -> Option<u64> {
        let mut links: Vec<_> = self.partners(steiner).take(3 + rng.below(3)).map(|site| (steiner, site)).collect();
        rng.shuffle(&mut links);
        self.force_in(Move::InsertSteiner, links.get(..3)?, altered)
    }

    /// Of the dearer of two random links.
    fn raise_cost(&mut self, altered: &mut Altered, rng: &mut Rng) -> Option<u64> {
        let (graph, fixed) = (&self.state.graph, self.tables.fixed);
        let edges = [(); 2].map(|()| fixed + rng.below(graph.count - fixed));
        let links = edges.map(|edge| (edge < graph.count).then(|| graph.ends_of(edge)));
        let cost = |[u, v]: [usize; 2]| self.tables.cost[u][v];
        let [u, v] = links.into_iter().flatten().max_by(|&a, &b| cost(a).total_cmp(&cost(b)))?;
        let own = cost([u, v]);
        altered.push((u, v, own));
        self.alter(u, v, own + (PENALTY * (0.5 + rng.unit())) as f32);
        Some(1 << u | 1 << v)
    }

    fn force_in(&mut self, kind: Move, links: &[(usize, usize)], altered: &mut Altered) -> Option<u64> {
        let mut change = Change::new(kind);
        for &(u, v) in links {
            (self.stubs.linked[u] >> v & 1 == 0).then(|| change.add(u, v))?;
        }
        let added = self.judge(&change, f64::INFINITY)?;
        self.record(kind, -added);
        let touched = self.take(&change);
        for &(u, v) in links {
            altered.push((u, v, self.tables.cost[u][v]));
            self.alter(u, v, -HOLD);
        }
        Some(touched)
    }

    /// Sets the cost of a link that the design has.
    fn alter(&mut self, u: usize, v: usize, cost: f32) {
        self.state.cost += f64::from(cost) - f64::from(self.tables.cost[u][v]);
        self.tables.set_cost(u, v, cost);
    }

    /// Restores the true costs. Returns the ends of those links.
    fn release(&mut self, altered: &Altered) -> u64 {
        let mut ends = 0;
        for &(u, v, cost) in altered {
            if self.stubs.linked[u] >> v & 1 == 1 {
                self.alter(u, v, cost)
            } else {
                self.tables.set_cost(u, v, cost)
            }
            ends |= 1 << u | 1 << v;
        }
        ends
    }

    /// For each wide cut, the cheapest link across it, if that comes near to paying for itself. The best is last.
    fn crossings(&mut self) -> Vec<(usize, usize)> {
        let (graph, tables, slope) = (&self.state.graph, &self.tables, self.slope());
        if slope == 0.0 {
            return Vec::new();
        }
        let (sites, stubs) = (graph.attached & tables.sites(), &self.stubs);
        let cuts = self.classes.wide_cuts(graph, graph.attached & !tables.sites());
        let cheapest_across = |&(chance, side): &(f64, u64)| {
            let from = |u: usize| members(sites & !side & !stubs.linked[u]).map(move |v| (u, v));
            let net = |&(u, v): &(usize, usize)| {
                tables.cost[u][v] - 0.5 * (stubs.isolation[u] + stubs.isolation[v]).min(tables.cost[u][v])
            };
            let (u, v) = members(sites & side).flat_map(from).min_by(|a, b| net(a).total_cmp(&net(b)))?;
            let parted = cuts.iter().filter(|cut| (cut.1 >> u ^ cut.1 >> v) & 1 == 1).map(|cut| cut.0).sum::<f64>();
            let worth = slope * parted.max(chance) / f64::from(net(&(u, v)));
            (worth > LEAST_WORTH).then_some((worth, (u, v)))
        };
        let mut links: Vec<_> = cuts.iter().filter(|cut| slope * cut.0 > 0.02).filter_map(cheapest_across).collect();
        self.work += 100 * cuts.len() as u64;
        links.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        links.dedup_by_key(|link| link.1);
        links.into_iter().map(|link| link.1).collect()
    }
}
