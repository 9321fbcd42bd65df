//! One step of the annealing, and the state that steps share.

use super::local_risk::LocalRisk;
use super::price::RiskPrice;
use super::selector::Selector;
use super::service::{NO_EXCESS, ServiceRisk};
use crate::control::Control;
use crate::model::{Design, Pair};
use crate::reliability::ReliabilityOptions;
use crate::search::auto::archive::Archive;
use crate::search::auto::draft::Draft;
use crate::search::auto::local_paths::LocalPaths;
use crate::search::auto::move_tables::SearchSpace;
use crate::search::auto::moves;
use crate::search::auto::risk::RiskEstimator;
use crate::search::parts::{Feasibility, Prices, satisfy};
use crate::seed::{Draw, Rng};

/// The work between two updates of the moves' shares.
const REFRESH_WORK: u64 = 32_768;
/// How often a remembered error of the local guess is ignored, since the design around it may have changed.
const RECHECK: f64 = 0.2;
/// The work between two looks at the clock.
const CLOCK_WORK: u64 = 2048;
const LOCAL_SEARCH_WORK: u64 = 4;
const REMEMBERED: usize = 1 << 14;

/// What a change was found to do beyond the local guess, when it was last judged in full.
#[derive(Debug, Clone, Copy, Default)]
struct GuessError {
    key: u64,
    /// Infinite for a change that broke a requirement.
    extra_risk: f64,
}

pub struct Annealer<'a> {
    pub draft: Draft<'a>,
    pub feasibility: Feasibility,
    /// Takes the place of the remembered paths where it applies.
    local_paths: Option<LocalPaths>,
    estimator: RiskEstimator,
    /// Takes the place of `estimator` where the problem goes beyond the papers' model.
    pub service: Option<ServiceRisk>,
    local: LocalRisk,
    /// `None` without a threshold.
    pub price: Option<RiskPrice>,
    pub risk: f64,
    pub archive: Archive<'a>,
    pub selector: Selector,
    guess_errors: Vec<GuessError>,
    temperature: f64,
    /// The most that a change of each kind has lately gained in risk, at its price.
    best_gain: Vec<f64>,
    pub work: u64,
    next_refresh: u64,
    /// The work at which the clock is next read.
    next_clock_look: u64,
    was_out_of_time: bool,
    /// Quantiles of the exponential distribution, which spare each step a logarithm.
    exponential: [f32; 256],
}

impl<'a> Annealer<'a> {
    pub fn new(
        space: SearchSpace<'a>,
        judged_by: &'a ReliabilityOptions,
        start: &Design,
        selector: Selector,
        control: &'a Control,
    ) -> Self {
        let (problem, graph) = (space.problem, space.graph);
        let mut draft = Draft::new(space, start);
        let mut feasibility = Feasibility::new(problem);
        join_terminals(&mut draft, &mut feasibility);
        let archive = Archive::new(problem, judged_by, control);
        feasibility.control = archive.overtime.clone();
        let price = problem.p_min.map(|_| RiskPrice::new(archive.target(), draft.cost));
        let (estimator, service) = (RiskEstimator::new(graph.node_count()), ServiceRisk::of(&draft));
        let (local, best_gain) = (LocalRisk::new(&draft), vec![0.0; selector.records.len()]);
        let guess_errors = vec![GuessError::default(); REMEMBERED];
        let mut annealer = Self {
            draft,
            feasibility,
            local_paths: LocalPaths::of(space),
            next_clock_look: 0,
            was_out_of_time: false,
            estimator,
            service,
            local,
            price,
            risk: 0.0,
            archive,
            selector,
            guess_errors,
            temperature: 0.0,
            best_gain,
            work: 0,
            next_refresh: 0,
            exponential: std::array::from_fn(|place| -libm::logf((place as f32 + 0.5) / 256.0)),
        };
        annealer.aim_at(annealer.archive.target());
        annealer.local.refresh(&annealer.draft);
        annealer.reassess();
        annealer.offer();
        annealer
    }

    #[inline]
    fn estimate(&mut self) -> f64 {
        let Some(service) = &mut self.service else {
            return self.estimator.estimate(&self.draft, &self.feasibility.blocks);
        };
        let risk = service.estimate(&self.draft);
        self.work += service.work;
        risk
    }

    fn reassess(&mut self) {
        if self.price.is_some() {
            self.risk = self.estimate();
            self.service.iter_mut().for_each(ServiceRisk::commit);
        }
    }

    /// Shows the archive the current design.
    #[inline]
    pub fn offer(&mut self) {
        self.archive.offer(&self.draft, self.whole_risk());
    }

    /// The estimate as the archive takes it.
    #[inline]
    pub fn whole_risk(&self) -> f64 {
        self.service.as_ref().map_or(self.risk, |service| service.current)
    }

    /// Adds links, which must leave the design whole, whatever they cost.
    pub fn add(&mut self, links: &[Pair]) {
        links.iter().for_each(|&(u, v)| _ = self.draft.link(u, v));
        self.draft.commit();
        // The estimate reads the blocks that this finds.
        self.feasibility.structure_violation(&self.draft.links);
        self.local.refresh(&self.draft);
        self.reassess();
        self.offer();
    }

    /// Sets the estimate at which the threshold counts as just met.
    pub fn aim_at(&mut self, target: f64) {
        let limit = self.service.as_mut().and_then(|service| service.set_limit(target));
        self.price.iter_mut().for_each(|price| price.target = if limit.is_some() { 1.0 } else { target });
        if std::mem::replace(&mut self.local.limit, limit) != limit {
            self.reassess();
        }
    }

    /// From -1 to 1: how far the price should rise after a window.
    pub fn overshoot(&self, stiffness: f64) -> f64 {
        match self.local.limit {
            Some(_) if self.risk > NO_EXCESS => 1.0,
            Some(_) => -0.5,
            None => (stiffness * (self.risk / self.archive.target() - 1.0)).clamp(-1.0, 1.0),
        }
    }

    /// Returns the share of its steps that the design was over the target risk.
    pub fn run_stage(&mut self, temperature: f64, work: u64, rng: &mut Rng) -> f64 {
        let (end, mut steps, mut above) = (self.work + work.max(1), 0, 0);
        self.temperature = temperature;
        let target = self.price.as_ref().map_or(f64::INFINITY, |price| price.target);
        while self.work < end && !self.is_out_of_time() {
            let (place, before) = (self.selector.next(rng), self.work);
            let change = self.step(place, rng);
            self.draft.undo();
            self.selector.report(place, self.work - before, change);
            steps += 1;
            above += u32::from(self.risk > target);
        }
        self.archive.earn(work);
        f64::from(above) / f64::from(steps.max(1))
    }

    /// A search that has no confirmed design may overrun its deadline a little.
    #[inline]
    pub fn is_out_of_time(&mut self) -> bool {
        if self.work >= self.next_clock_look {
            self.next_clock_look = self.work + CLOCK_WORK;
            self.was_out_of_time = self.archive.is_out_of_time();
        }
        self.was_out_of_time
    }

    /// The upkeep that looks at the whole design.
    pub fn refresh(&mut self) {
        if self.work >= self.next_refresh {
            self.next_refresh = self.work + REFRESH_WORK.min(self.work);
            let fresh = self.draft.fresh_cost();
            debug_assert!(
                (fresh - self.draft.cost).abs() <= 1e-6 * (1.0 + fresh),
                "the running cost {} should be {fresh}",
                self.draft.cost
            );
            self.draft.cost = fresh;
            self.selector.rebalance();
            self.local.refresh(&self.draft);
            self.best_gain.iter_mut().for_each(|gain| *gain *= 0.9);
        }
    }

    /// `push` is the logarithm of the factor by which the price rises.
    pub fn adapt_price(&mut self, push: f64, stiffness: f64) {
        let scale = if self.draft.cost > 0.0 { self.draft.cost } else { self.draft.unit_cost() };
        self.aim_at(self.archive.target());
        if let Some(price) = &mut self.price {
            (price.stiffness, price.scale) = (stiffness, scale);
            price.adapt(push);
        }
    }

    /// What moving to a risk would add to the objective.
    #[inline]
    pub fn risk_cost(&self, risk: f64) -> f64 {
        self.price.as_ref().map_or(0.0, |price| price.of(risk) - price.of(self.risk))
    }

    /// Tries one change, and commits it if it is accepted. Returns what that did to the objective.
    #[inline]
    fn step(&mut self, place: usize, rng: &mut Rng) -> Option<f64> {
        self.work += 1;
        let [quantile, exploration, ..] = rng.bits().to_le_bytes();
        let threshold = self.temperature * f64::from(self.exponential[usize::from(quantile)]);
        // Now and then a change may cost more than its kind has been seen to gain, so that the bound can grow.
        let stretch = if exploration < 4 { -self.risk_cost(0.0) } else { self.best_gain[place] };
        self.draft.budget = threshold + stretch;
        let searches = self.feasibility.searches;
        let delta = moves::price(self.selector.records[place].kind, &mut self.draft, &mut self.feasibility, rng);
        self.work += (self.feasibility.searches - searches) * self.search_work() + self.draft.take_routing_work();
        let (delta, key) = (delta?, self.draft.change_key());
        if delta > self.draft.budget || key == 0 || !self.draft.degrees_fit() {
            return None;
        }
        self.work += 1;
        let mut guess = if self.price.is_some() { self.local.change(&self.draft) } else { 0.0 };
        let mut doubt = self.local.error;
        if let Some(service) = &self.service {
            guess -= service.hope(&self.draft, &self.local);
            // A change can also mend a cut far from it, which only the whole estimate sees.
            doubt += if exploration < 16 { service.far_hope() } else { 0.0 };
        }
        let remembered = self.guess_errors[key as usize % REMEMBERED];
        let extra = if remembered.key == key && !rng.chance(RECHECK) { remembered.extra_risk } else { 0.0 };
        if extra.is_infinite() || delta + self.risk_cost(self.risk + guess + extra - doubt) > threshold {
            return None;
        }
        let judged = self.feasible_risk(|own, risk| own.draft.delta + own.risk_cost(risk) <= threshold);
        self.guess_errors[key as usize % REMEMBERED] =
            GuessError { key, extra_risk: judged.map_or(f64::INFINITY, |risk| risk - self.risk - guess) };
        let risk = judged?;
        let gain = -self.risk_cost(risk);
        let change = delta - gain;
        if change > threshold {
            return None;
        }
        self.best_gain[place] = self.best_gain[place].max(gain);
        self.local.error += 0.02 * ((risk - self.risk - guess).abs() - self.local.error);
        self.risk = risk;
        self.local.commit();
        self.draft.commit();
        self.service.iter_mut().for_each(ServiceRisk::commit);
        self.offer();
        Some(change)
    }

    pub fn search_work(&self) -> u64 {
        2 + self.draft.members.len() as u64 / 16
    }

    /// The risk after the pending change, or `None` if it breaks a requirement. The slow test of the paths is left
    /// out for a change whose risk is not `wanted`.
    #[inline]
    pub fn feasible_risk(&mut self, wanted: impl Fn(&Self, f64) -> bool) -> Option<f64> {
        let (links, searches) = (&self.draft.links, self.feasibility.searches);
        self.work += self.search_work();
        if self.feasibility.structure_violation(links).is_some()
            || !self.feasibility.is_whole(links, self.draft.node_count)
        {
            return None;
        }
        let mut risk = 0.0;
        if self.price.is_some() {
            self.work += 2 * self.search_work();
            risk = self.estimate();
        }
        if !wanted(self, risk) {
            return Some(risk);
        }
        let draft = &self.draft;
        if let Some(local) = self.local_paths {
            let mut searches = 0;
            let holds = local.hold(draft, &mut self.feasibility.flow, &mut searches);
            self.work += LOCAL_SEARCH_WORK * searches;
            return holds.then_some(risk);
        }
        let violation = self.feasibility.path_violation(&draft.links, &|link| draft.may_share(link));
        self.work += (self.feasibility.searches - searches) * self.search_work();
        violation.is_none().then_some(risk)
    }

    /// Takes back all that was done since the focus was set, when the design had this risk.
    pub fn rewind(&mut self, risk: f64) {
        self.draft.rewind();
        self.risk = risk;
        self.local.refresh(&self.draft);
        if self.service.is_some() {
            self.reassess();
        }
    }
}

/// A threshold needs all terminals connected, which their requirements alone may not.
fn join_terminals(draft: &mut Draft, feasibility: &mut Feasibility) {
    let unhurried = Control::default();
    while let Some(demand) = feasibility.structure_violation(&draft.links) {
        let mut joined = draft.links.clone();
        if !satisfy(&mut joined, draft.graph, &mut feasibility.flow, demand, Prices::default(), &unhurried) {
            break;
        }
        joined.links().for_each(|(u, v)| _ = draft.link(u, v));
    }
    draft.commit();
}
