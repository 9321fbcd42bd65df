//! The main loop.

use super::Schedule;
use super::archive::Archive;
use super::draft::Draft;
use super::local_risk::LocalRisk;
use super::moves;
use super::price::RiskPrice;
use super::risk::RiskEstimator;
use super::selector::Selector;
use crate::graph::Adjacency;
use crate::model::{Design, Pair, Shape};
use crate::search::feasibility::Feasibility;
use crate::search::{Move, MoveRecord, Searcher, Transitions, knob};
use crate::seed::{Draw, Rng};

/// The work between two updates of the temperature, the price and the moves' shares.
const STAGE_WORK: u64 = 4096;
const REMEMBERED: usize = 1 << 14;

/// What a change was found to do beyond the local guess, when it was last judged in full.
#[derive(Debug, Clone, Copy, Default)]
struct Surprise {
    key: u64,
    /// Infinite for a change that broke a requirement.
    extra_risk: f64,
}

struct Annealer<'a> {
    draft: Draft<'a>,
    feasibility: Feasibility,
    estimator: RiskEstimator,
    local: LocalRisk,
    /// `None` without a threshold.
    price: Option<RiskPrice>,
    risk: f64,
    archive: Archive<'a>,
    selector: Selector,
    surprises: Vec<Surprise>,
    temperature: f64,
    /// The most that a change of each kind has lately gained in risk, at its price.
    best_gain: Vec<f64>,
    work: u64,
    slack: f64,
    recheck: f64,
}

/// The cheapest confirmed design, or else the most reliable one seen. `start` has the required paths.
pub fn improve(
    searcher: &Searcher,
    start: &Design,
    chosen: Option<&[Move]>,
    transitions: Transitions,
    schedule: Schedule,
    rng: &mut Rng,
) -> (Design, Vec<MoveRecord>) {
    let shares = moves::shares(searcher, chosen);
    if shares.is_empty() || start.links.is_empty() {
        return (start.clone(), Vec::new());
    }
    let mut annealer = Annealer::new(searcher, start, Selector::new(&shares, transitions));
    let mut progress = 0.0;
    while progress < 1.0 {
        let before = progress;
        let above = annealer.run_stage(schedule.temperature(progress), rng);
        progress = schedule.progress(annealer.work, 4.0 * annealer.archive.check_seconds);
        // Hot designs are tangled, so they are slow to check and far from the best.
        if progress > 0.4 {
            annealer.archive.review();
        }
        annealer.adapt_price(above, (knob("RATE", 60.0) * (progress - before)).min(0.2));
    }
    annealer.archive.conclude(schedule.control);
    annealer.reinforce(&schedule, rng);
    let (records, is_confirmed) = (annealer.selector.records, annealer.archive.best.is_some());
    if !is_confirmed && let Some(safest) = safest_start(searcher).filter(|safest| safest != start) {
        return improve(searcher, &safest, chosen, transitions, schedule.restarted(), rng);
    }
    (annealer.archive.into_design().unwrap_or_else(|| start.clone()), records)
}

/// On a small network, a threshold that is out of reach from below can be approached from every link there is.
fn safest_start(searcher: &Searcher) -> Option<Design> {
    const SMALL: usize = 200;
    let (problem, graph) = (&searcher.problem, &searcher.graph);
    let all = (problem.network.link_count() <= SMALL && problem.shape != Shape::Ring).then(|| problem.everything())?;
    let mut links = Adjacency::from_links(graph.node_count(), all.links);
    links.prune(&graph.terminal);
    let hops = links.hops_from(graph.terminals[0]);
    let kept = Design::new(links.links().filter(|link| hops[link.0] != usize::MAX));
    Some(kept.clone().with_upgrades(all.upgraded.into_iter().filter(|&link| kept.contains(link))))
}

impl<'a> Annealer<'a> {
    fn new(searcher: &'a Searcher, start: &Design, selector: Selector) -> Self {
        let (problem, graph) = (&*searcher.problem, &searcher.graph);
        let mut draft = Draft::new(graph, searcher.landscape(), start);
        let mut feasibility = Feasibility::new(problem);
        moves::join_terminals(&mut draft, &mut feasibility);
        let archive = Archive::new(searcher);
        let price = problem.p_min.map(|_| RiskPrice::new(archive.target(), draft.cost, graph.terminals.len()));
        let mut estimator = RiskEstimator::new(graph.node_count());
        let risk = if price.is_some() { estimator.estimate(&draft, &feasibility.blocks) } else { 0.0 };
        let (local, best_gain) = (LocalRisk::new(&draft), vec![0.0; selector.records.len()]);
        let surprises = vec![Surprise::default(); REMEMBERED];
        let mut annealer = Self {
            draft,
            feasibility,
            estimator,
            local,
            price,
            risk,
            archive,
            selector,
            surprises,
            temperature: 0.0,
            best_gain,
            work: 0,
            slack: knob("SLACK", 1.0),
            recheck: knob("RECHECK", 0.1),
        };
        annealer.archive.offer(&annealer.draft, risk);
        annealer
    }

    /// What a mean link costs. Where links are free, the cheapest one that is not stands in.
    fn unit_cost(&self) -> f64 {
        let graph = self.draft.graph;
        let cheapest = || {
            graph
                .terminals
                .iter()
                .filter_map(|&v| graph.arcs(v).iter().map(|arc| arc.1).find(|&cost| cost > 0.0))
                .fold(f64::MAX, f64::min)
        };
        let key_nodes = self.draft.members.iter().filter(|&&v| graph.terminal[v] || self.draft.links.degree(v) != 2);
        let key_paths = key_nodes.map(|&v| self.draft.links.degree(v)).sum::<usize>() / 2;
        if self.draft.cost > 0.0 { self.draft.cost / key_paths.max(1) as f64 } else { cheapest().min(1e15) }
    }

    /// Returns the share of its steps that the design was over the target risk.
    fn run_stage(&mut self, heat: f64, rng: &mut Rng) -> f64 {
        let (start, mut steps, mut above) = (self.work, 0, 0);
        self.temperature = heat * self.unit_cost();
        let target = self.price.as_ref().map_or(f64::INFINITY, |price| price.target);
        while self.work < start + STAGE_WORK.max(16 * self.draft.members.len() as u64) {
            let (place, before) = (self.selector.next(rng), self.work);
            let change = self.step(place, rng);
            self.draft.undo();
            self.selector.report(place, self.work - before, change);
            steps += 1;
            above += u32::from(self.risk > target);
        }
        let fresh = self.draft.fresh_cost();
        debug_assert!(
            (fresh - self.draft.cost).abs() <= 1e-6 * (1.0 + fresh),
            "the running cost {} should be {fresh}",
            self.draft.cost
        );
        self.draft.cost = fresh;
        self.archive.earn(self.work - start);
        if start / (8 * STAGE_WORK) != self.work / (8 * STAGE_WORK) || start == 0 {
            self.selector.rebalance();
            self.local.refresh(&self.draft);
            self.best_gain.iter_mut().for_each(|gain| *gain *= 0.9);
        }
        f64::from(above) / f64::from(steps)
    }

    fn adapt_price(&mut self, above: f64, rate: f64) {
        let scale = self.draft.cost.max(self.unit_cost());
        if let Some(price) = &mut self.price {
            price.target = self.archive.target();
            price.adapt(above, rate, scale);
        }
    }

    /// What moving to a risk would add to the objective.
    #[inline]
    fn risk_cost(&self, risk: f64) -> f64 {
        self.price.as_ref().map_or(0.0, |price| price.of(risk) - price.of(self.risk))
    }

    /// Tries one change, and commits it if it is accepted. Returns what that did to the objective.
    #[inline]
    fn step(&mut self, place: usize, rng: &mut Rng) -> Option<f64> {
        self.work += 1;
        let threshold = -self.temperature * f64::from((1.0 - rng.unit() as f32).max(1e-9).ln());
        // Now and then a change may cost more than its kind has been seen to gain, so that the bound can grow.
        let stretch =
            if self.price.is_some() && rng.chance(0.03) { -self.risk_cost(0.0) } else { self.best_gain[place] };
        self.draft.budget = threshold + stretch;
        let searches = self.feasibility.searches;
        let proposed = moves::propose(self.selector.records[place].kind, &mut self.draft, &mut self.feasibility, rng);
        self.work += (self.feasibility.searches - searches) * self.search_work();
        proposed?;
        self.draft.tidy();
        let key = self.draft.change_key();
        if self.draft.delta > self.draft.budget || key == 0 || !self.draft.degrees_fit() {
            return None;
        }
        self.work += 1;
        let guess = if self.price.is_some() { self.local.change(&self.draft) } else { 0.0 };
        let remembered = self.surprises[key as usize % REMEMBERED];
        let extra = if remembered.key == key && !rng.chance(self.recheck) { remembered.extra_risk } else { 0.0 };
        if extra.is_infinite()
            || self.draft.delta + self.risk_cost(self.risk + guess + extra - self.slack * self.local.error) > threshold
        {
            return None;
        }
        let judged = self.judge(threshold);
        self.surprises[key as usize % REMEMBERED] =
            Surprise { key, extra_risk: judged.map_or(f64::INFINITY, |risk| risk - self.risk - guess) };
        let risk = judged?;
        let gain = -self.risk_cost(risk);
        let change = self.draft.delta - gain;
        if change > threshold {
            return None;
        }
        self.best_gain[place] = self.best_gain[place].max(gain);
        self.local.error += 0.02 * ((risk - self.risk - guess).abs() - self.local.error);
        self.risk = risk;
        self.local.commit();
        self.draft.commit();
        self.archive.offer(&self.draft, risk);
        Some(change)
    }

    fn search_work(&self) -> u64 {
        2 + self.draft.members.len() as u64 / 16
    }

    /// The risk after the pending change, or `None` if it breaks a requirement. The slow test of the
    /// paths is left out for a change that will be turned away anyway.
    fn judge(&mut self, threshold: f64) -> Option<f64> {
        let (draft, searches) = (&self.draft, self.feasibility.searches);
        self.work += self.search_work();
        let is_whole =
            |feasibility: &Feasibility| !feasibility.connected || feasibility.blocks.order.len() == draft.node_count;
        if self.feasibility.structure_violation(&draft.links).is_some() || !is_whole(&self.feasibility) {
            return None;
        }
        let mut risk = 0.0;
        if self.price.is_some() {
            self.work += 2 * self.search_work();
            risk = self.estimator.estimate(draft, &self.feasibility.blocks);
        }
        if draft.delta + self.risk_cost(risk) > threshold {
            return Some(risk);
        }
        let is_reliable =
            |(u, v): Pair| draft.is_upgraded(u, v) || draft.graph.network.link(u, v).is_some_and(|link| link.reliable);
        let violation = self.feasibility.path_violation(&draft.links, &is_reliable);
        self.work += (self.feasibility.searches - searches) * self.search_work();
        violation.is_none().then_some(risk)
    }

    /// If the cooling ended with no confirmed design, raises the price of risk until there is one.
    fn reinforce(&mut self, schedule: &Schedule, rng: &mut Rng) {
        for round in 1..=40 {
            if self.archive.best.is_some()
                || schedule.control.cancelled()
                || round > 12 && schedule.control.should_stop()
            {
                return;
            }
            self.adapt_price(1.0, 0.5);
            self.price.iter_mut().for_each(|price| price.target *= 1.0 - 0.01 * f64::from(round));
            for _ in 0..8 {
                self.run_stage(0.0, rng);
            }
            self.archive.offer(&self.draft, self.risk);
            self.archive.conclude(schedule.control);
        }
    }
}
