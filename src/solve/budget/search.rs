//! `auto` under a budget. A few short searches find the threshold that the money buys, and full ones then try to
//! pass it. Exchanges of links end it. That takes about eight times as long as one threshold.

use std::sync::Arc;

use super::bracket::{Bracket, Point};
use super::judged::{Judged, threshold_at};
use super::{Budgeted, design_sought, with_threshold};
use crate::control::Control;
use crate::error::{Error, NoDesign, Result};
use crate::search::{Algorithm, SearchSettings, ensure_reachable};
use crate::seed::Seed;

const SHORT_ROUNDS: usize = 4;
const SHORT_EFFORT: f64 = 0.25;
/// After these, each round aims just past the best design, until one fails.
const AIMED_ROUNDS: usize = 7;
const MOST_ROUNDS: usize = 30;
/// The share of the time for the cheapest design, and for each short round.
const SHORT_SHARE: f64 = 0.06;

impl Budgeted {
    pub(super) fn search(&self, seed: Seed, control: &Control, fill_time: bool) -> Result<Judged> {
        let cheapest = self.first(seed, control, fill_time)?;
        let within = Point { level: cheapest.level(), cost: cheapest.cost };
        let mut bracket = Bracket { budget: self.most_cost, within, beyond: None };
        let mut best = self.spend_leftover(cheapest, control);
        for round in (0..MOST_ROUNDS).take_while(|_| !control.should_stop()) {
            let Some(closest) = best.threshold_missed() else { break };
            // What a short search found too dear, a full one may not.
            bracket.beyond = bracket.beyond.filter(|_| round != SHORT_ROUNDS);
            let aim = if round < AIMED_ROUNDS { bracket.aim().min(best.level()) } else { best.level() };
            let (effort, share) = match round < SHORT_ROUNDS {
                true => (SHORT_EFFORT, SHORT_SHARE),
                false => (1.0, 1.0 / (1 + AIMED_ROUNDS.saturating_sub(round).max(1)) as f64),
            };
            let (p_min, is_last_resort) =
                (threshold_at(aim).max(closest), aim == best.level() && round >= SHORT_ROUNDS);
            let seed = seed.derive("threshold", round as u64);
            let reached = match self.cheapest(Some(p_min), effort, seed, &control.share(share), fill_time) {
                Err(Error::Infeasible(_)) => None,
                result => Some(result?).filter(|own| own.beats(&best)),
            };
            match reached {
                Some(own) if own.cost <= self.most_cost => {
                    bracket.record(Point { level: own.level(), cost: own.cost });
                    best = self.spend_leftover(own, control);
                }
                _ if is_last_resort => break,
                dear => bracket.record(Point { level: aim, cost: dear.map_or(f64::INFINITY, |own| own.cost) }),
            }
        }
        Ok(self.exchange(best, seed.derive("exchange", 0), control))
    }

    /// The cheapest design at all. Where the money is tight, that is worth a second and longer try.
    fn first(&self, seed: Seed, control: &Control, fill_time: bool) -> Result<Judged> {
        let attempt = |number: u64, share: f64| {
            self.cheapest(self.problem.p_min, 1.0, seed.derive("first", number), &control.share(share), fill_time)
        };
        let mut found = attempt(0, SHORT_SHARE)?;
        if found.cost > self.most_cost {
            found = std::cmp::min_by(found, attempt(1, 0.5)?, |a, b| a.cost.total_cmp(&b.cost));
        }
        if found.cost > self.most_cost {
            // A sum of decimals has noise in its last digits.
            let cost = format!("{:.14e}", found.cost).parse().unwrap_or(found.cost);
            let why = format!(
                "no {} was found within the budget: the cheapest found costs {cost}",
                design_sought(&self.problem)
            );
            return Err(NoDesign::NoneFound.because(why));
        }
        Ok(found)
    }

    /// The design may miss the threshold.
    fn cheapest(
        &self,
        p_min: Option<f64>,
        effort: f64,
        seed: Seed,
        control: &Control,
        fill_time: bool,
    ) -> Result<Judged> {
        let posed = Arc::new(with_threshold(&self.problem, p_min));
        ensure_reachable(&posed)?;
        let effort = Some(effort * self.settings.effort.unwrap_or(1.0));
        let settings = SearchSettings { algorithm: Algorithm::Auto, effort, ..self.settings.clone() };
        let found = settings.prepare(posed, &self.judged_by).iterate(seed, control, fill_time)?;
        Judged::new(&self.problem, found, &self.judged_by, control)
    }
}
