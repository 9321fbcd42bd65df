//! The backbone: the network that gives the critical nodes their paths.

use std::cmp::Reverse;

use super::access::Access;
use crate::control::Control;
use crate::error::Result;
use crate::graph::{Adjacency, Candidates, links_of};
use crate::model::{Demand, Pair, Problem, Requirements};
use crate::search::baselines::first_design::{construction_control, unfinished};
use crate::search::parts::{Feasibility, Prices, TOLERANCE, construct, drop_redundant, repair, satisfy};
use crate::seed::{Draw, Rng};

const PATIENCE: usize = 12;
const EXCHANGES_TRIED: usize = 40;

pub struct Backbone<'a> {
    graph: &'a Candidates,
    /// 0 for all but the critical nodes.
    levels: Vec<usize>,
    is_critical: Vec<bool>,
    critical: Vec<usize>,
    /// `None` where no node is critical.
    feasibility: Option<Feasibility>,
}

impl<'a> Backbone<'a> {
    pub fn new(problem: &Problem, graph: &'a Candidates, control: &Control) -> Self {
        let levels: Vec<usize> = problem.levels().into_iter().map(|level| if level > 1 { level } else { 0 }).collect();
        let is_critical: Vec<bool> = levels.iter().map(|&level| level > 0).collect();
        let mut own = Problem { requirements: Requirements::Levels(levels.clone()), p_min: None, ..problem.clone() };
        own.network.nodes.iter_mut().zip(&is_critical).for_each(|(node, &critical)| node.terminal = critical);
        let critical = own.network.terminals();
        let mut feasibility = (!critical.is_empty()).then(|| Feasibility::new(&own));
        feasibility.iter_mut().for_each(|own| own.control = control.clone());
        Self { graph, levels, is_critical, feasibility, critical }
    }

    fn thin(&mut self, core: &mut Adjacency, kept: &[Pair]) {
        core.prune(&self.is_critical);
        if let Some(feasibility) = &mut self.feasibility {
            drop_redundant(core, self.graph, feasibility, &self.is_critical, &self.levels, kept);
        }
    }

    /// The first start: the critical nodes join one by one, highest level first, each by a cheapest flow.
    pub fn by_insertion(&mut self, rng: &mut Rng) -> Result<Adjacency> {
        let Some(feasibility) = &mut self.feasibility else { return Ok(Adjacency::new(self.levels.len())) };
        let mut order = self.critical.clone();
        rng.shuffle(&mut order);
        order.sort_by_key(|&v| Reverse(self.levels[v]));
        let own_control = construction_control(&feasibility.control)?;
        let control = std::mem::replace(&mut feasibility.control, own_control);
        let paths = |u: usize, v: usize| self.levels[u].min(self.levels[v]);
        let built = construct(self.graph, feasibility, &order, paths, Prices::noisy(0.1, rng));
        let own_control = std::mem::replace(&mut feasibility.control, control);
        let mut core = built.map_err(|error| if own_control.should_stop() { unfinished() } else { error })?;
        self.thin(&mut core, &[]);
        Ok(core)
    }

    /// The second start: every node's cheapest links, less those that can be spared, dearest first.
    pub fn by_deletion(&mut self, rng: &mut Rng) -> Result<Adjacency> {
        let mut core = Adjacency::new(self.levels.len());
        let Some(feasibility) = &mut self.feasibility else { return Ok(core) };
        for u in 0..self.levels.len() {
            self.graph.arcs(u).iter().take(self.levels[u].max(1) + 1).for_each(|arc| _ = core.add(u, arc.0));
        }
        if !repair(&mut core, self.graph, feasibility, Prices::default()) {
            return if feasibility.control.should_stop() { Err(unfinished()) } else { self.by_insertion(rng) };
        }
        self.thin(&mut core, &[]);
        let hops = core.hops_from(self.critical[0]);
        Ok(Adjacency::from_links(hops.len(), core.links().filter(|&(u, _)| hops[u] != usize::MAX)))
    }

    /// Gives a few random pairs one path more than they have, and drops what that makes redundant.
    pub fn augmented(&mut self, core: &Adjacency, rng: &mut Rng) -> Adjacency {
        let mut grown = core.clone();
        let Some(feasibility) = &mut self.feasibility else { return grown };
        let Feasibility { flow, control, .. } = feasibility;
        for _ in (0..2 + self.critical.len() / 5).take_while(|_| !control.should_stop()) {
            if let Some((u, v)) = rng.pick(&self.critical).zip(rng.pick(&self.critical)).filter(|(u, v)| u != v) {
                let paths = grown.degree(u).min(grown.degree(v)) + 1;
                satisfy(&mut grown, self.graph, flow, Demand::new(u, v, paths), Prices::noisy(1.0, rng), control);
            }
        }
        let added: Vec<Pair> = grown.links().filter(|&(u, v)| !core.has(u, v)).collect();
        self.thin(&mut grown, &added);
        self.thin(&mut grown, &[]);
        grown
    }

    /// Each step takes the best exchange, judged with the access trees. A dropped link is tabu for some steps.
    pub fn tabu_search(
        &mut self,
        mut core: Adjacency,
        access: &mut Access,
        rng: &mut Rng,
        control: &Control,
    ) -> Adjacency {
        let graph = self.graph;
        let mut total =
            |core: &Adjacency| access.complete(core).map_or(f64::INFINITY, |design| graph.design_cost(&design));
        let (mut best, mut last_success) = ((total(&core), core.clone()), 0);
        let mut tabu: Vec<(Pair, usize)> = Vec::new();
        for step in 1.. {
            if step > last_success + PATIENCE || control.should_stop() {
                break;
            }
            tabu.retain(|&(_, until)| until >= step);
            let mut key_paths = core.key_paths(&self.is_critical);
            rng.shuffle(&mut key_paths);
            let exchanged = |path: &Vec<usize>| {
                let dropped = links_of(path).nth(rng.below(path.len() - 1))?;
                let forbidden: Vec<Pair> = tabu.iter().map(|entry| entry.0).chain([dropped]).collect();
                let next =
                    self.exchange(&core, path, Prices { forbidden: &forbidden, ..Prices::noisy(0.3, rng) }, rng)?;
                Some((total(&next), dropped, next))
            };
            let options = key_paths.iter().take(EXCHANGES_TRIED).take_while(|_| !control.should_stop());
            let Some((cost, dropped, next)) = options.filter_map(exchanged).min_by_key(|option| option.0.to_bits())
            else {
                break;
            };
            tabu.push((dropped, step + 3 + rng.below(5)));
            core = next;
            if cost < best.0 * (1.0 - TOLERANCE) {
                (best, last_success) = ((cost, core.clone()), step);
            }
        }
        best.1
    }

    /// Drops a key-path, and half of the time a second one near it, then restores the paths by cheapest flows.
    fn exchange(&mut self, core: &Adjacency, key_path: &[usize], prices: Prices, rng: &mut Rng) -> Option<Adjacency> {
        let mut next = core.clone();
        next.remove_path(key_path);
        let near =
            self.graph.arcs(key_path[0]).iter().map(|arc| arc.0).filter(|&v| next.degree(v) > 0).nth(rng.below(3));
        if let Some(start) = near.filter(|_| rng.chance(0.5))
            && let Some(through) = rng.pick(next.neighbours(start))
        {
            next.remove_path(&next.key_path(start, through, &self.is_critical));
        }
        next.prune(&self.is_critical);
        if !repair(&mut next, self.graph, self.feasibility.as_mut()?, prices) {
            return None;
        }
        self.thin(&mut next, &[]);
        Some(next)
    }
}
