//! The sampler for rare failures: Karp and Luby's (1985) estimator for a union, on the events of a cover.
//!
//! A draw picks an event by its chance, and the network's state given that event. It is a hit if the event's
//! terminal is the first that is cut off. Each failure is a hit for exactly one event, so the unreliability is
//! the events' total chance times the chance of a hit. The hits are binomial, whatever the network.

use std::sync::OnceLock;

use multiversion::multiversion;

use super::cover::{Cover, Event};
use super::crude::{Lanes, WIDTH};
use super::packing::Packing;
use crate::control::Control;
use crate::reliability::flow::Flow;
use crate::reliability::kernel::Kernel;
use crate::seed::{Draw, Rng};

/// The cover is split until its rest weighs this share of its cuts.
const REST_SHARE: f64 = 0.2;

/// The cuts are drawn apart from the rest, so that a loose bound on the rest cannot crowd them out.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Part {
    Cuts,
    Rest,
}

pub struct Rare {
    kernel: Kernel,
    failure: Vec<f64>,
    cover: Cover,
    /// For each part, the running total of its events' chances.
    totals: [Vec<f64>; 2],
    packings: Vec<OnceLock<Packing>>,
}

impl Rare {
    pub fn new(kernel: Kernel, failure: Vec<f64>, effort: f64, control: &Control) -> Self {
        let cover = Cover::new(&kernel, &failure, REST_SHARE, effort, control);
        let running = |total: &mut f64, event: &Event| {
            *total += event.chance;
            Some(*total)
        };
        let totals = [&cover.cuts, &cover.rest].map(|events| events.iter().scan(0.0, running).collect());
        Self { packings: vec![OnceLock::new(); cover.rest.len()], kernel, failure, cover, totals }
    }

    pub fn chance(&self, part: Part) -> f64 {
        self.totals[part as usize].last().copied().unwrap_or(0.0)
    }

    /// Whether it does better than crude sampling, which draws from all states.
    pub fn is_useful(&self) -> bool {
        self.cover.is_complete && self.chance(Part::Cuts) + self.chance(Part::Rest) < 1.0
    }

    pub fn into_parts(self) -> (Kernel, Vec<f64>) {
        (self.kernel, self.failure)
    }

    pub fn count_hits(&self, part: Part, draws: u64, rng: &mut Rng) -> u64 {
        if self.chance(part) > 0.0 { count_hits(self, part, draws, rng) } else { 0 }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512dq", "x86_64+avx2"))]
fn count_hits(rare: &Rare, part: Part, draws: u64, rng: &mut Rng) -> u64 {
    let Rare { kernel, failure, cover, .. } = rare;
    let (totals, events) = (&rare.totals[part as usize], if part == Part::Cuts { &cover.cuts } else { &cover.rest });
    let (mut lanes, mut flow) = (Lanes::new(kernel, failure.len()), None);
    let (mut stream, mut known, mut blamed, mut hits) = (rng.bits(), Vec::new(), Vec::new(), 0);
    for first in (0..draws).step_by(WIDTH) {
        lanes.draw(failure, &mut stream);
        blamed.clear();
        for lane in 0..(draws - first).min(WIDTH as u64) as usize {
            let level = rng.unit() * rare.chance(part);
            let index = totals.partition_point(|&total| total <= level).min(events.len() - 1);
            let Event { terminal, decided, .. } = &events[index];
            decided.failed.iter().for_each(|&place| lanes.set(place, lane, false));
            decided.working.iter().for_each(|&place| lanes.set(place, lane, true));
            if part == Part::Rest {
                let packing = rare.packings[index].get_or_init(|| {
                    let flow = flow.get_or_insert_with(|| Flow::new(kernel, failure));
                    cover.packing(*terminal, decided, flow, failure).0
                });
                packing.draw(failure, rng, &mut known, |place, works| lanes.set(place, lane, works));
            }
            blamed.push(*terminal);
        }
        lanes.spread();
        let joined = lanes.joined_so_far(&cover.terminals);
        let is_joined = |terminal: usize, lane: usize| joined[terminal][lane / 64] >> (lane % 64) & 1 == 1;
        let is_hit = |&(lane, &terminal): &(usize, &usize)| is_joined(terminal - 1, lane) && !is_joined(terminal, lane);
        hits += blamed.iter().enumerate().filter(is_hit).count() as u64;
    }
    hits
}
