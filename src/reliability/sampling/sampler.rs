//! One sampler, made ready for one network in one scenario.

use rayon::prelude::*;

use super::crude::{WIDTH, count_failures};
use super::rare::{Part, Rare};
use super::rvr::Rvr;
use super::tally::Tally;
use crate::control::Control;
use crate::reliability::chance::Chance;
use crate::reliability::confidence::Trials;
use crate::reliability::kernel::Kernel;
use crate::reliability::reduction::Reduction;
use crate::reliability::{Method, Scenario, System};
use crate::seed::{Draw, Rng, Seed, quick_rng};

/// A replication of `rvr-rare` is 64 draws, one machine word. These go to the cuts, and to the rest.
const DRAWS: [u64; 2] = [16, 48];
/// Threads take this many of its replications at a time.
const CHUNK: u64 = 1024;

/// The network without what the reductions take away.
pub struct Reduced {
    pub kernel: Kernel,
    pub failure: Vec<f64>,
    /// The chance of what was taken away.
    pub required: Chance<1>,
}

impl Reduced {
    pub fn new(system: &System, scenario: Scenario) -> Self {
        let reduction = Reduction::new(system, |component| system.never_fails(component, &[scenario]));
        let mut table = system.table(scenario);
        let required = reduction.run(&mut table);
        let failure = table.iter().map(|chance| chance.fails[0].min(1.0)).collect();
        Self { kernel: Kernel::glued(&reduction.kernels), failure, required }
    }
}

enum Draws {
    Crude(Kernel, Vec<f64>),
    Rvr(Kernel, Vec<f64>),
    Rare(Box<Rare>),
    /// For `rvr-rare`, where its cover weighs more than all states together, or was not finished in time.
    Common(Kernel, Vec<f64>),
}

pub struct Sampler {
    pub method: Method,
    /// The nodes and links that a replication draws.
    pub size: usize,
    pub effort: f64,
    scenario: Scenario,
    draws: Draws,
    required: Chance<1>,
}

impl Sampler {
    /// `method` is that of a sampler. `effort` scales the work of making it ready.
    pub fn new(system: &System, scenario: Scenario, method: Method, effort: f64, control: &Control) -> Self {
        if method == Method::Crude {
            let draws = Draws::Crude(Kernel::whole(system), system.failures(scenario));
            let table = system.table(scenario);
            let terminals = table.iter().zip(&system.terminal).filter(|entry| *entry.1);
            let required = terminals.fold(Chance::CERTAIN, |all, (own, _)| all.both(own));
            return Self { method, size: system.component_count(), effort, scenario, draws, required };
        }
        let Reduced { kernel, failure, required } = Reduced::new(system, scenario);
        let size = kernel.size();
        let draws = if method == Method::Rvr {
            Draws::Rvr(kernel, failure)
        } else {
            let rare = Rare::new(kernel, failure, effort, control);
            if rare.is_useful() {
                Draws::Rare(Box::new(rare))
            } else {
                let (kernel, failure) = rare.into_parts();
                Draws::Common(kernel, failure)
            }
        };
        Self { method, size, effort, scenario, draws, required }
    }

    /// The fewest replications that fill its vectors, and the fewest that a thread takes.
    pub fn batch_sizes(&self) -> [u64; 2] {
        match self.method {
            Method::Crude => [4 * WIDTH as u64, 16 * CHUNK],
            Method::RvrRare => [WIDTH as u64 / DRAWS[0], CHUNK],
            _ => [8, CHUNK],
        }
    }

    /// Empty if it is cancelled.
    pub fn sample(&self, count: u64, seed: Seed, control: &Control) -> Tally {
        let tally = self.draw(count, seed, control);
        if control.cancelled() { Tally::Empty } else { tally }
    }

    fn draw(&self, count: u64, seed: Seed, control: &Control) -> Tally {
        let bits = |value: Option<f64>| value.map_or(u64::MAX, f64::to_bits);
        let mut rng = seed.derive("node", bits(self.scenario.node)).derive("link", bits(self.scenario.link)).rng();
        let Chance { works: [scale], fails: [floor] } = self.required;
        let mut trials = |weight: f64, each: u64, hits: &(dyn Fn(u64, &mut Rng) -> u64 + Sync)| {
            let base = rng.bits();
            let chunk =
                |index: u64| hits(each * CHUNK.min(count - index * CHUNK), &mut quick_rng(base, index as usize));
            let hits = (0..count.div_ceil(CHUNK)).into_par_iter().filter(|_| !control.cancelled()).map(chunk).sum();
            Trials { weight: scale * weight, draws: each * count, hits }
        };
        match &self.draws {
            Draws::Crude(kernel, failure) => {
                Tally::of_failures(count, count_failures(kernel, failure, floor, count, rng.bits()))
            }
            Draws::Rvr(kernel, failure) => {
                let mut rvr = Rvr::new(kernel, failure);
                Tally::of(count, floor, scale, || if control.cancelled() { 0.0 } else { rvr.replicate(&mut rng) })
            }
            Draws::Rare(rare) => {
                let own = |part| {
                    trials(rare.chance(part), DRAWS[part as usize], &|draws, rng| rare.count_hits(part, draws, rng))
                };
                Tally::Hits { count, parts: [Part::Cuts, Part::Rest].map(own), floor }
            }
            Draws::Common(kernel, failure) => {
                let all = trials(1.0, DRAWS.iter().sum(), &|draws, rng| {
                    count_failures(kernel, failure, 0.0, draws, rng.bits())
                });
                Tally::Hits { count, parts: [all, Trials::default()], floor }
            }
        }
    }
}
