//! The first routing. Where many pairs share a hop limit, good designs lead through a few hubs, and rerouting
//! some pairs never moves a hub. So the hubs are searched for here, by whole constructions.

use super::cheapest_paths::{Bias, PathFinder};
use super::routing::{Paths, Routing};
use crate::control::Control;
use crate::error::{NoDesign, Result};
use crate::graph::Candidates;
use crate::model::{Demand, Problem};
use crate::search::parts::Prices;
use crate::seed::{Draw, Rng};

/// Among more demands than both of these, hubs are judged by their own demands and a sample of the others.
const FEW_DEMANDS: usize = 1000;
const SAMPLED_PER_TERMINAL: usize = 4;

pub struct Start<'a> {
    pub routing: Routing<'a>,
    pub paths: Vec<Paths>,
}

pub struct Starter<'a, 'b> {
    pub problem: &'a Problem,
    pub graph: &'a Candidates,
    pub demands: &'b [Demand],
    pub finder: &'b mut PathFinder,
}

impl<'a> Starter<'a, '_> {
    /// The cheapest of one plain construction and some around hubs. They route about `work` demands in all.
    pub fn cheapest(&mut self, work: u64, control: &Control, rng: &mut Rng) -> Result<Start<'a>> {
        let (all, sampled) = (self.demands, SAMPLED_PER_TERMINAL * self.graph.terminals.len());
        let unhurried = &control.without_deadline();
        if all.len() <= FEW_DEMANDS.max(2 * sampled) {
            let plain = self.construct(all, &[], unhurried, rng)?;
            let around_hubs = self.search_hubs(work / all.len().max(1) as u64, |_| all.to_vec(), control, rng);
            return Ok(cheaper(plain, around_hubs.map(|own| own.1)));
        }
        let mut is_sampled = vec![false; all.len()];
        (0..sampled).for_each(|_| is_sampled[rng.below(all.len())] = true);
        let sample = |hubs: &[usize]| {
            let counts = |own: &Demand| hubs.contains(&own.u) || hubs.contains(&own.v);
            all.iter().zip(&is_sampled).filter(|(own, is_one)| **is_one || counts(own)).map(|own| *own.0).collect()
        };
        let found = self.search_hubs(2 * work / sampled as u64, sample, control, rng);
        let hubs = found.map_or_else(|| self.central_terminals(), |own| own.0);
        let around_hubs = self.construct(all, &hubs, unhurried, rng)?;
        Ok(cheaper(around_hubs, self.construct(all, &[], control, rng).ok()))
    }

    /// The best hubs, and their routing of the demands that `judged_by` gives for them.
    fn search_hubs(
        &mut self,
        tries: u64,
        judged_by: impl Fn(&[usize]) -> Vec<Demand>,
        control: &Control,
        rng: &mut Rng,
    ) -> Option<(Vec<usize>, Start<'a>)> {
        let (mut hubs, mut hubs_cost, mut best) = (Vec::new(), f64::INFINITY, None::<(Vec<usize>, Start)>);
        for turn in (0..tries).take_while(|_| !control.should_stop()) {
            let changed = if turn == 0 { self.central_terminals() } else { self.changed_hubs(&hubs, rng) };
            let Ok(start) = self.construct(&judged_by(&changed), &changed, control, rng) else { break };
            if start.routing.cost < hubs_cost * (1.0 + 0.03 * rng.unit()) {
                (hubs, hubs_cost) = (changed.clone(), start.routing.cost);
            }
            if best.as_ref().is_none_or(|best| start.routing.cost < best.1.routing.cost) {
                best = Some((changed, start));
            }
        }
        best
    }

    /// One for each path of a demand: the terminals with links to most of the others, and the cheapest ones.
    fn central_terminals(&self) -> Vec<usize> {
        let some = self.graph.terminals.iter().copied().step_by(1 + self.graph.terminals.len() / 500);
        let remoteness = |&u: &usize| {
            let costs = some.clone().map(|v| self.graph.cost(u, v)).filter(|cost| cost.is_finite());
            (std::cmp::Reverse(costs.clone().count()), (costs.sum::<f64>() + 0.0).to_bits())
        };
        let mut hubs: Vec<usize> = some.clone().collect();
        hubs.sort_by_cached_key(remoteness);
        hubs.truncate(self.demands.iter().map(|demand| demand.paths).max().unwrap_or(1));
        hubs
    }

    /// One hub more, one fewer, or one replaced by any node or a near one.
    fn changed_hubs(&self, hubs: &[usize], rng: &mut Rng) -> Vec<usize> {
        let (mut hubs, change, node) = (hubs.to_vec(), rng.below(5), rng.below(self.graph.node_count()));
        let place = rng.below(hubs.len());
        if change == 0 || hubs.is_empty() {
            hubs.insert(rng.below(hubs.len() + 1), node);
        } else if change == 1 && hubs.len() > 1 {
            hubs.remove(place);
        } else {
            let arcs = self.graph.arcs(hubs[place]);
            hubs[place] = rng.pick(&arcs[..arcs.len().div_ceil(8)]).filter(|_| change == 2).map_or(node, |arc| arc.0);
        }
        (0..hubs.len()).filter(|&own| !hubs[..own].contains(&hubs[own])).map(|own| hubs[own]).collect()
    }

    /// Routes the first hub's demands, then the next one's, and so on. Links that touch no hub seem dearer.
    fn construct(&mut self, demands: &[Demand], hubs: &[usize], control: &Control, rng: &mut Rng) -> Result<Start<'a>> {
        let mut routing = Routing::new(self.problem, self.graph);
        let upgrade_markup = if rng.chance(0.5) { 1.0 } else { 100.0 };
        let mut order: Vec<usize> = (0..demands.len()).collect();
        rng.shuffle(&mut order);
        let rank = |node: usize| hubs.iter().position(|&hub| hub == node).unwrap_or(hubs.len());
        order.sort_by_cached_key(|&index| {
            let (a, b) = (rank(demands[index].u), rank(demands[index].v));
            (a.max(b) == hubs.len(), a.min(b))
        });
        let mut paths = vec![Paths::new(); demands.len()];
        for (turn, index) in order.into_iter().enumerate() {
            if turn % 64 == 63 && control.should_stop() {
                return Err(NoDesign::OutOfTime.because("the time ended before all pairs had paths"));
            }
            let bias = Bias { prices: Prices::noisy(0.2, rng), upgrade_markup, hubs };
            let found = self.finder.route(&routing, demands[index], &Paths::new(), bias, f64::INFINITY, false);
            paths[index] = found.map_or_else(|| self.finder.any_paths(&routing, demands[index]), Ok)?;
            routing.book(&paths[index], true);
        }
        Ok(Start { routing, paths })
    }
}

fn cheaper<'a>(one: Start<'a>, other: Option<Start<'a>>) -> Start<'a> {
    other.filter(|other| other.routing.cost < one.routing.cost).unwrap_or(one)
}
