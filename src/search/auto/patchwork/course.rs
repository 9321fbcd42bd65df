//! The course of one search: raise the price of risk until the threshold is near, refine, and make sure of it.

use std::time::Instant;

use super::price::Price;
use super::whole::Whole;
use super::worker::Pass;
use crate::control::Control;
use crate::model::Design;
use crate::reliability::ReliabilityOptions;
use crate::search::auto::archive::Archive;
use crate::search::auto::move_tables::SearchSpace;
use crate::search::interface::Found;
use crate::seed::Rng;

/// The first price of all the allowed risk, as a share of the first design's cost.
const FIRST_PRICE: f64 = 0.15;
/// The share of the time in which the price must reach the threshold, and the most sweeps for that.
const APPROACH_SHARE: f64 = 0.55;
const MOST_SWEEPS: u32 = 20;
/// How often a first price that is too high is lowered. The threshold may be idle.
const MOST_FALLS: u32 = 4;
/// Links are added wholesale up to this degree, until the estimate is this share of its target.
const MOST_DEGREE: usize = 10;
const SAFE_SHARE: f64 = 0.8;
/// How sharply the price rises around the threshold, at the start and at the end. An early design may roam, and a
/// finished one must sit on the threshold.
const STIFFNESS: (f64, f64) = (2.0, 100.0);
/// The logarithm of the most that the price changes in one sweep.
const PRICE_STEP: f64 = 0.4;
/// The most by which it changes while the design is refined, since a threshold may be idle or out of reach.
const PRICE_RANGE: f64 = 100.0;
const KICKS: usize = 24;
/// In mean links, at the start. It falls to 0 at this progress.
const TEMPERATURE: (f64, f64) = (0.05, 0.9);
/// The progress from which designs are checked, and the checks that a search against the clock leaves time for.
const CHECKS_FROM: f64 = 0.3;
const CLOSING_CHECKS: f64 = 2.0;
/// The steps of a walk that take as long as one unit of the archive's work.
const STEPS_PER_UNIT: u64 = 20;

pub struct Course<'a> {
    whole: Whole<'a>,
    archive: Archive<'a>,
    control: &'a Control,
    slope: f64,
    work: u64,
}

impl<'a> Course<'a> {
    pub fn new(
        space: SearchSpace<'a>,
        judged_by: &'a ReliabilityOptions,
        start: &Design,
        control: &'a Control,
    ) -> Self {
        let (whole, mut archive) = (Whole::new(space, start), Archive::new(space.problem, judged_by, control));
        archive.offer(&whole.draft, whole.risk);
        let slope = FIRST_PRICE * whole.draft.cost.max(whole.draft.unit_cost()) / archive.target();
        Self { whole, archive, control, slope, work: 0 }
    }

    /// Around this share of the archive's target.
    fn price(&self, share: f64, stiffness: f64, range: (f64, f64)) -> Price {
        let target = share * self.archive.target();
        let price = Price { slope: self.slope, room: target - self.whole.risk, width: target / stiffness, range };
        if target.is_finite() { price } else { Price::FREE }
    }

    fn excess(&self) -> f64 {
        self.whole.risk / self.archive.target()
    }

    /// Returns the share of the design that it searched.
    fn step(&mut self, pass: Pass, control: &Control, rng: &mut Rng) -> f64 {
        let share = self.whole.step(pass, control, rng);
        self.archive.offer(&self.whole.draft, self.whole.risk);
        let work = self.whole.worker.patch.work;
        self.archive.earn((work - std::mem::replace(&mut self.work, work)) / STEPS_PER_UNIT);
        share
    }

    /// One descent over the whole design.
    fn sweep(&mut self, price: impl Fn(&Self) -> Price, control: &Control, rng: &mut Rng) {
        while !control.should_stop() {
            self.step(Pass { price: price(self), kicks: 0, temperature: 0.0 }, control, rng);
            if self.whole.worker.has_covered() {
                return;
            }
        }
    }

    /// Sets the price so that the estimate just meets the threshold, or else adds links wholesale.
    pub fn approach(&mut self, rng: &mut Rng) {
        let control = &self.control.share(APPROACH_SHARE);
        let mut may_fall = self.archive.target().is_finite();
        for sweep in 0..MOST_SWEEPS {
            self.sweep(|own| own.price(1.0, STIFFNESS.0, (0.5, 1.0)), control, rng);
            let excess = self.excess();
            may_fall &= excess < SAFE_SHARE && sweep < MOST_FALLS;
            if excess <= 1.0 && !may_fall || control.should_stop() {
                break;
            }
            self.slope *= if may_fall { excess.clamp(0.3, 0.6) } else { excess.clamp(1.2, 3.0) };
        }
        if self.excess() > 1.0 {
            self.thicken(&self.archive.clock().clone());
        }
    }

    fn thicken(&mut self, control: &Control) {
        for degree in 3..=MOST_DEGREE {
            if self.excess() <= SAFE_SHARE || control.should_stop() {
                return;
            }
            self.whole.thicken(degree, SAFE_SHARE * self.archive.target());
            self.archive.offer(&self.whole.draft, self.whole.risk);
        }
    }

    /// Until `work` is done in all.
    pub fn refine(&mut self, work: u64, rng: &mut Rng) {
        let (started, first) = (Instant::now(), self.work);
        let (work, mut progress) = (work.saturating_sub(first).max(work / 2) as f64, 0.0);
        let (lowest, highest) = (self.slope / PRICE_RANGE, self.slope * PRICE_RANGE);
        while progress < 1.0 {
            // A sweep over tiles is long, so it must leave the time for the last checks itself.
            let reserve = CLOSING_CHECKS * self.archive.expected_seconds();
            let control = &self.control.within(self.control.seconds_left().map(|left| left - reserve));
            let stiffness = STIFFNESS.0 * libm::pow(STIFFNESS.1 / STIFFNESS.0, progress);
            let temperature = TEMPERATURE.0 * (1.0 - progress / TEMPERATURE.1).max(0.0);
            let share = self.step(
                Pass { price: self.price(1.0, stiffness, (0.1, 4.0)), kicks: KICKS, temperature },
                control,
                rng,
            );
            let push = PRICE_STEP * share * (stiffness * (self.excess() - 1.0)).clamp(-1.0, 1.0);
            self.slope = (self.slope * libm::exp(push)).clamp(lowest, highest);
            if progress > CHECKS_FROM {
                self.archive.review();
            }
            self.archive.best.iter().for_each(|best| self.control.confirmed(best.cost));
            let reserve = CLOSING_CHECKS * self.archive.expected_seconds();
            progress = self.control.progress((self.work - first) as f64 / work, started, reserve);
        }
    }

    /// If no design can be confirmed yet, raises the price of risk and lowers its target until one is.
    pub fn reinforce(&mut self, rng: &mut Rng) {
        self.archive.conclude();
        for round in 1..=MOST_SWEEPS {
            if self.archive.best.is_some() {
                return;
            }
            if self.archive.is_out_of_time() {
                // The final evaluation may still confirm a design that has room to spare.
                return self.thicken(&self.control.overtime());
            }
            self.slope *= 1.3;
            let (share, control) = (1.0 - 0.01 * f64::from(round), &self.archive.clock().share(0.5));
            self.sweep(|own| own.price(share, 30.0, (0.3, 4.0)), control, rng);
            self.archive.conclude();
        }
    }

    pub fn hand_over(self, found: &mut Found) -> bool {
        found.add_moves(&self.whole.worker.patch.records);
        self.archive.hand_over(found)
    }
}
