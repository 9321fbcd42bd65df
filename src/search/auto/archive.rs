//! The best design that is known to meet the threshold, and the candidates that wait for their check.
//!
//! A check by the reliability engine can cost as much as a million moves, so checks get a fixed share
//! of the work. Each one also calibrates the estimate that guides the search.

use std::time::Instant;

use rustc_hash::FxHashMap;

use super::examiner::{Examined, Examiner};
use crate::control::Control;
use crate::model::{Design, Problem};
use crate::reliability::{Estimate, Method, ReliabilityOptions};
use crate::search::auto::draft::Draft;
use crate::search::interface::Found;
use crate::search::parts::TOLERANCE;
use crate::seed::Seed;

/// The share of the work that goes into checks.
const CHECK_SHARE: f64 = 0.15;
/// On so few nodes the estimate is rough and a check is quick, so every plausible design is checked.
const SMALL_DESIGN: usize = 12;
const MOST_WAITING: usize = 24;
const LAST_CHECKS: usize = 3;
/// The seconds past the deadline for which a search goes on, if it has no confirmed design.
const GRACE: f64 = 0.15;

#[derive(Debug, Clone)]
pub struct Candidate {
    pub design: Design,
    pub cost: f64,
    estimate: f64,
    key: u64,
    /// What the reliability engine gave.
    judged: Option<Estimate>,
}

impl Candidate {
    /// With the draft's pending change.
    fn new(draft: &Draft, estimate: f64) -> Self {
        let (cost, key) = (draft.cost + draft.delta, draft.key ^ draft.change_key());
        Self { design: draft.design(), cost, estimate, key, judged: None }
    }
}

pub struct Archive<'a> {
    p_min: Option<f64>,
    examiner: Examiner<'a>,
    control: &'a Control,
    /// Ends a little after the deadline.
    pub overtime: Control,
    /// True risk over estimated risk, and how much that ratio varies.
    ratio: f64,
    spread: f64,
    pub best: Option<Candidate>,
    /// What to report if nothing meets the threshold.
    safest: Option<Candidate>,
    /// Cheapest first, and so riskiest first.
    waiting: Vec<Candidate>,
    /// By their keys, with their risk over what is allowed.
    checked: FxHashMap<u64, f64>,
    credit: f64,
    /// How long a check takes, which a search against the clock must leave time for.
    pub check_seconds: f64,
}

impl<'a> Archive<'a> {
    pub fn new(problem: &'a Problem, judged_by: &'a ReliabilityOptions, control: &'a Control) -> Self {
        let (waiting, checked) = Default::default();
        Self {
            p_min: problem.p_min,
            examiner: Examiner::new(problem, judged_by, control),
            control,
            overtime: control.with_grace(GRACE).overtime(),
            ratio: 1.0,
            spread: 0.02,
            best: None,
            safest: None,
            waiting,
            checked,
            credit: 0.0,
            check_seconds: 0.0,
        }
    }

    /// The estimate at which a design is expected to just meet the threshold.
    pub fn target(&self) -> f64 {
        self.examiner.allowed / self.ratio
    }

    pub fn earn(&mut self, work: u64) {
        self.credit += CHECK_SHARE * work as f64;
    }

    /// Allows this much more work for checks, in place of what is left.
    pub fn grant(&mut self, work: f64) {
        self.credit = work;
    }

    /// How long the next check will take. Before the first, all that it may.
    pub fn expected_seconds(&self) -> f64 {
        if self.checked.is_empty() && self.examiner.allowed.is_finite() {
            self.examiner.most_seconds.unwrap_or(0.0)
        } else {
            self.check_seconds
        }
    }

    pub fn has_credit(&self) -> bool {
        self.credit > 0.0
    }

    /// The deadline gives way a little until a design is confirmed.
    pub fn clock(&self) -> &Control {
        if self.best.is_some() { self.control } else { &self.overtime }
    }

    pub fn is_out_of_time(&self) -> bool {
        self.clock().should_stop()
    }

    /// `None` until a design is confirmed.
    pub fn cost_to_beat(&self) -> Option<f64> {
        self.best.as_ref().map(|best| best.cost * (1.0 - TOLERANCE))
    }

    /// The true risk over what is allowed, of a draft whose pending change beats the best cost.
    pub fn excess_of(&mut self, draft: &Draft, estimate: f64) -> f64 {
        let known = self.checked.get(&(draft.key ^ draft.change_key())).copied();
        known.unwrap_or_else(|| self.check(Candidate::new(draft, estimate), false))
    }

    /// Takes note of the design that the search has just moved to.
    #[inline]
    pub fn offer(&mut self, draft: &Draft, estimate: f64) {
        if self.cost_to_beat().is_some_and(|cost| draft.cost >= cost) {
            return;
        }
        let candidate = || Candidate::new(draft, estimate);
        if self.examiner.allowed.is_infinite() {
            self.best = Some(candidate());
        } else if draft.members.len() <= SMALL_DESIGN && self.credit > 0.0 && estimate < 2.0 * self.target() {
            if !self.checked.contains_key(&draft.key) {
                self.check(candidate(), true);
            }
        } else if estimate > self.target() * (1.0 + 2.0 * self.spread) {
            if self.best.is_none() && self.safest.as_ref().is_none_or(|safest| estimate < safest.estimate) {
                self.safest = Some(candidate());
            }
        } else if !self.checked.contains_key(&draft.key) {
            let place = self.waiting.partition_point(|other| other.cost <= draft.cost);
            if place == 0 || self.waiting[place - 1].estimate > estimate {
                self.waiting.retain(|other| other.cost <= draft.cost || other.estimate < estimate);
                self.waiting.insert(place, candidate());
                self.thin_out();
            } else if self.credit > 0.0 && !self.waiting.iter().any(|other| other.key == draft.key) {
                // The estimate may have ranked the two wrongly.
                self.check(candidate(), true);
            }
        }
    }

    /// Keeps the riskiest, the safest, and an even spread between them.
    fn thin_out(&mut self) {
        if self.waiting.len() > MOST_WAITING {
            let sure = self.waiting.partition_point(|other| other.estimate > self.target() * (1.0 - 4.0 * self.spread));
            let gap = |place: usize| self.waiting[place - 1].estimate - self.waiting[place + 1].estimate;
            let crowded = (1..MOST_WAITING).min_by(|&a, &b| gap(a).total_cmp(&gap(b))).unwrap_or(1);
            self.waiting.remove(if sure + 2 < MOST_WAITING { MOST_WAITING - 1 } else { crowded });
        }
    }

    /// Checks as many waiting candidates as the credit allows.
    pub fn review(&mut self) {
        while self.credit > 0.0 && !self.control.should_stop() && self.check_likeliest(true) {}
    }

    /// The last checks. They go on until one design is confirmed, or none is left to try.
    pub fn conclude(&mut self) {
        let cost_before = self.cost_to_beat();
        for round in 0.. {
            // Samples are slow, so the first that passes is enough.
            let is_due = round < LAST_CHECKS && (!self.examiner.too_wide || self.cost_to_beat() == cost_before);
            let may_go_on = match self.best {
                Some(_) => (is_due || self.credit > 0.0) && self.control.has_time(1.2 * self.check_seconds),
                None => !self.overtime.should_stop(),
            };
            if self.control.cancelled() || !may_go_on || !self.check_likeliest(false) {
                return;
            }
        }
    }

    /// For when there may be time for one check only.
    pub fn check_safest(&mut self) {
        if let Some(candidate) = self.waiting.pop() {
            self.check(candidate, false);
        }
    }

    /// Takes the cheapest that is expected to pass, or else the safest.
    fn check_likeliest(&mut self, may_be_rough: bool) -> bool {
        let Some(last) = self.waiting.len().checked_sub(1) else { return false };
        let place = self.waiting.partition_point(|candidate| candidate.estimate > self.target()).min(last);
        let candidate = self.waiting.remove(place);
        self.check(candidate, may_be_rough);
        true
    }

    /// Has the engine judge a candidate, and calibrates the estimate by it. Returns its risk over what is allowed.
    fn check(&mut self, mut candidate: Candidate, may_be_rough: bool) -> f64 {
        let started = Instant::now();
        let (seed, clock) = (Seed::new(candidate.key), self.clock().clone());
        let Examined { value, at_worst, risk, work } =
            self.examiner.examine(&candidate.design, seed, may_be_rough, &clock);
        candidate.judged = value;
        self.checked.insert(candidate.key, risk / self.examiner.allowed);
        self.credit -= work;
        self.check_seconds = started.elapsed().as_secs_f64().max(0.7 * self.check_seconds);
        let ratio = risk / candidate.estimate;
        if ratio.is_finite() && ratio > 0.0 {
            let ratio = ratio.clamp(self.ratio / 4.0, self.ratio * 4.0);
            self.spread += 0.2 * ((ratio / self.ratio - 1.0).abs().min(0.25) + 5e-4 - self.spread);
            self.ratio += (ratio - self.ratio) * if self.checked.len() < 3 || self.best.is_none() { 1.0 } else { 0.4 };
        }
        if self.p_min.is_some_and(|p_min| at_worst.surely_reaches(p_min)) {
            self.waiting.retain(|other| other.cost < candidate.cost);
            self.best = Some(candidate);
        } else if self.safest.as_ref().is_none_or(|safest| candidate.estimate < safest.estimate) {
            self.safest = Some(candidate);
        }
        risk / self.examiner.allowed
    }

    /// Gives `found` the cheapest confirmed design, or else the most reliable one seen. Returns whether it is confirmed.
    pub fn hand_over(self, found: &mut Found) -> bool {
        let is_confirmed = self.best.is_some();
        let safest = self.safest.into_iter().chain(self.waiting).min_by(|a, b| a.estimate.total_cmp(&b.estimate));
        if let Some(Candidate { design, judged, .. }) = self.best.or(safest) {
            found.judged =
                judged.filter(|own| is_confirmed || own.method == Method::Exact).map(|own| (design.clone(), own));
            found.design = design;
        }
        is_confirmed
    }
}
