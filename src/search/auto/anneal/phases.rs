//! The course of one annealing: cool the whole design, refine it window by window, and make sure of the threshold.

use super::annealer::Annealer;
use super::ears;
use super::schedule::Schedule;
use crate::control::Control;
use crate::seed::{Draw, Rng};

/// How sharply the price of risk rises around the threshold: at the start, after the cooling, and at the
/// end. A hot design may roam, and a finished one must sit on the threshold.
const STIFFNESS: [f64; 3] = [0.5, 4.0, 16.0];
/// The logarithm of the most that the price can change during the cooling, and after one window.
const PRICE_RANGE: f64 = 40.0;
const PRICE_STEP: f64 = 0.05;

const WINDOW_TERMINALS: f64 = 12.0;
const WINDOW_WORK_PER_NODE: u64 = 600;
/// A window's temperatures, as shares of its mean key-path's cost.
const WINDOW_HEAT: [f64; 8] = [0.3, 0.24, 0.19, 0.15, 0.12, 0.095, 0.075, 0.0];
/// The temperature at which a window that ends worse is kept, at first.
const WINDOW_TOLERANCE: f64 = 0.1;
/// Ears are added until the estimate is this share of its target.
const SAFE_SHARE: f64 = 0.7;
/// For the first round of them, and for the most that a round adds to the one before.
const NODES_PER_EAR: (usize, usize) = (32, 16);

fn between(from: f64, to: f64, share: f64) -> f64 {
    from * libm::pow(to / from, share)
}

impl Annealer<'_> {
    fn progress(&self, schedule: &Schedule) -> f64 {
        self.archive.best.iter().for_each(|best| schedule.control.confirmed(best.cost));
        schedule.progress(self.work, 4.0 * self.archive.check_seconds)
    }

    /// The work between two changes of the temperature and the price.
    fn stage_work(&self) -> u64 {
        (16 * self.draft.members.len() as u64).max(2048)
    }

    /// Returns the progress at which it ends.
    pub fn cool(&mut self, schedule: &Schedule, rng: &mut Rng) -> f64 {
        let mut progress = 0.0;
        while progress < schedule.cooling_share {
            let cooled = progress / schedule.cooling_share;
            let affordable = if progress > 0.0 { self.work as f64 / progress } else { schedule.work as f64 };
            let sweeps = affordable / (self.draft.members.len().max(1) as u64 * self.search_work()) as f64;
            let above = self.run_stage(schedule.heat(cooled, sweeps) * self.draft.unit_cost(), self.stage_work(), rng);
            self.refresh();
            self.catch_up(schedule);
            progress = self.progress(schedule);
            // Hot designs are tangled, so they are slow to check and far from the best.
            if cooled > 0.7 {
                self.archive.review();
            }
            let step = (PRICE_RANGE * (progress / schedule.cooling_share - cooled)).min(0.2);
            self.adapt_price((2.0 * above - 1.0) * step, between(STIFFNESS[0], STIFFNESS[1], cooled));
        }
        progress
    }

    /// Heats and cools one window after another, and keeps each result unless it is clearly worse. A
    /// single cooling would have to be lucky everywhere at once.
    pub fn refine(&mut self, mut progress: f64, schedule: &Schedule, rng: &mut Rng) {
        while progress < 1.0 {
            let centre = self.weak_node(rng);
            self.draft.focus_on((WINDOW_TERMINALS * (0.5 + rng.unit())) as usize, centre, rng);
            let (cost, risk, unit) = (self.draft.cost, self.risk, self.draft.unit_cost());
            let (work, scale) = (
                WINDOW_WORK_PER_NODE * self.draft.focus.len() as u64 / WINDOW_HEAT.len() as u64,
                unit * (0.5 + rng.unit()),
            );
            // Where one window holds all, a move can cross the threshold by far, so the price of risk is lowered at times.
            let is_relaxed = self.draft.focus.len() >= self.draft.members.len() && rng.chance(0.3);
            let usual = self.price.clone();
            if is_relaxed {
                self.adapt_price(4.0 * rng.unit() - 3.0, STIFFNESS[0]);
            }
            for (stage, heat) in WINDOW_HEAT.into_iter().enumerate() {
                self.run_stage(heat * scale * if is_relaxed && stage < 2 { 3.0 } else { 1.0 }, work, rng);
                if stage == WINDOW_HEAT.len() / 2 {
                    self.price.clone_from(&usual);
                }
            }
            let loss = self.draft.cost - cost - self.risk_cost(risk);
            if loss > -WINDOW_TOLERANCE * (1.0 - progress) * unit * libm::log(1.0 - rng.unit()) {
                self.rewind(risk);
            }
            self.refresh();
            self.catch_up(schedule);
            self.archive.review();
            let stiffness = between(STIFFNESS[1], STIFFNESS[2], progress);
            self.adapt_price(PRICE_STEP * self.overshoot(stiffness), stiffness);
            progress = self.progress(schedule);
        }
        self.draft.focus.clear();
    }

    /// Where steps are too slow to reach the threshold in time, adds links wholesale and has the result checked.
    fn catch_up(&mut self, schedule: &Schedule) {
        let is_due = |own: &Self| {
            own.archive.best.is_none()
                && schedule.approach.as_ref().is_some_and(Control::should_stop)
                && !own.archive.is_out_of_time()
        };
        let mut count = self.draft.members.len().div_ceil(NODES_PER_EAR.0);
        while is_due(self) && !self.draft.problem.is_ring() {
            if self.whole_risk() <= SAFE_SHARE * self.archive.target() {
                self.archive.check_safest();
                if self.whole_risk() <= SAFE_SHARE * self.archive.target() {
                    return;
                }
                continue;
            }
            let links = ears::most_useful(&self.draft, count);
            if links.is_empty() {
                return;
            }
            self.add(&links);
            count += count.min(self.draft.members.len() / NODES_PER_EAR.1);
        }
    }

    fn weak_node(&self, rng: &mut Rng) -> Option<usize> {
        self.service.as_ref()?.weak_node(rng)
    }

    /// Descends in windows around some of the sites or pairs that miss the limit.
    fn mend_weak_nodes(&mut self, rng: &mut Rng) {
        for _ in 0..16 {
            if let Some(centre) = self.weak_node(rng) {
                self.draft.focus_on(WINDOW_TERMINALS as usize / 2, Some(centre), rng);
                self.run_stage(0.0, self.stage_work(), rng);
                self.draft.focus.clear();
            }
        }
    }

    /// If no design is confirmed yet, raises the price of risk and lowers its target until one is.
    pub fn reinforce(&mut self, schedule: &Schedule, rng: &mut Rng) {
        for round in 1..=40 {
            self.catch_up(schedule);
            if self.archive.best.is_some() || self.archive.is_out_of_time() {
                return;
            }
            self.adapt_price(0.5, STIFFNESS[1]);
            self.aim_at(self.archive.target() * (1.0 - 0.01 * f64::from(round)));
            self.run_stage(0.0, 8 * self.stage_work(), rng);
            self.mend_weak_nodes(rng);
            self.refresh();
            self.offer();
            self.archive.conclude();
        }
    }
}
