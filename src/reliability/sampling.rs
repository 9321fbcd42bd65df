//! Sampling in fixed blocks of replications, which any rank or thread can compute.

use serde::{Deserialize, Serialize};

use super::chance::Chance;
use super::crude::count_failures;
use super::cuts::{cut_probability, likeliest_cuts};
use super::kernel::Kernel;
use super::reduction::Reduction;
use super::rvr::{Natural, Rvr};
use super::tilt::Tilted;
use super::{Estimate, Method, ReliabilityOptions, Scenario, System, Tally};
use crate::control::Control;
use crate::seed::{Draw, Seed};

const LISTED_CUTS: usize = 192;
/// Where the likeliest cuts add up to this, failures are common and crude sampling is the quickest.
const COMMON_FAILURES: f64 = 0.01;
const MOST_BLOCKS: u64 = 4096;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
struct Quota {
    method: Method,
    replications: u64,
}

impl Quota {
    fn blocks(self) -> usize {
        self.replications.div_ceil(self.block_size()) as usize
    }

    fn block_size(self) -> u64 {
        self.replications.div_ceil(MOST_BLOCKS).max(if self.method == Method::Crude { 16_384 } else { 1_000 })
    }
}

impl ReliabilityOptions {
    /// The blocks of replications for each design, where that is known beforehand.
    pub(crate) fn fixed_blocks(&self) -> Option<usize> {
        let quota = Quota { method: self.method, replications: self.replications_for(self.method) };
        (!self.tries_exact() && self.target_error.is_none()).then(|| quota.blocks())
    }
}

/// The method and the number of replications for each scenario of one design.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SamplingPlan {
    quotas: Vec<Quota>,
    cuts: Vec<Vec<usize>>,
}

impl SamplingPlan {
    pub(super) fn new(
        system: &System,
        scenarios: &[Scenario],
        options: &ReliabilityOptions,
        seed: Seed,
        control: &Control,
    ) -> Self {
        let sampler = Sampler::new(system);
        let mut cuts = Vec::new();
        if matches!(options.method, Method::Auto | Method::RvrRare) {
            // Any list keeps the estimate unbiased, so the scenario with the rarest failures makes it for all.
            let tables = scenarios.iter().map(|&scenario| sampler.failures(scenario).0);
            let fallible = |table: &[f64]| table.iter().filter(|&&failure| failure > 0.0).count();
            let rarest = tables
                .min_by(|a, b| fallible(b).cmp(&fallible(a)).then(a.iter().sum::<f64>().total_cmp(&b.iter().sum())));
            cuts = likeliest_cuts(&sampler.kernel, &rarest.unwrap_or_default(), LISTED_CUTS);
        }
        let quota = |&scenario: &Scenario| {
            let method =
                if options.method == Method::Auto { sampler.suitable(&cuts, scenario) } else { options.method };
            let limit = options.replications_for(method);
            let pilot =
                |round: u64, count: u64| sampler.sample(method, &cuts, scenario, count, seed.derive("pilot", round));
            Quota {
                method,
                replications: options
                    .target_error
                    .map_or(limit, |target| replications_needed(target, limit, pilot, control)),
            }
        };
        Self { quotas: scenarios.iter().map(quota).collect(), cuts }
    }

    pub fn blocks(&self) -> usize {
        self.quotas.iter().map(|quota| quota.blocks()).max().unwrap_or(0)
    }

    /// One tally for each scenario. It is empty for a scenario that needs fewer blocks.
    pub fn run_block(
        &self,
        system: &System,
        scenarios: &[Scenario],
        seed: Seed,
        block: usize,
        control: &Control,
    ) -> Vec<Tally> {
        let sampler = Sampler::new(system);
        let tally = |(quota, &scenario): (&Quota, &Scenario)| {
            let count = quota.replications.saturating_sub(block as u64 * quota.block_size()).min(quota.block_size());
            if count == 0 || control.cancelled() {
                return Tally::default();
            }
            sampler.sample(quota.method, &self.cuts, scenario, count, seed.derive("block", block as u64))
        };
        self.quotas.iter().zip(scenarios).map(tally).collect()
    }

    /// `blocks` must be complete and in order.
    pub fn finish<'a>(&self, blocks: impl IntoIterator<Item = &'a Vec<Tally>>) -> Vec<Estimate> {
        let mut totals = Vec::new();
        blocks.into_iter().for_each(|block| Tally::merge_into(&mut totals, block));
        totals.into_iter().zip(&self.quotas).map(|(total, quota)| total.estimate(quota.method)).collect()
    }
}

/// Sizes the run from pilot replications that are then discarded: stopping on the estimate's own
/// error would bias it.
fn replications_needed(target: f64, limit: u64, pilot: impl Fn(u64, u64) -> Tally, control: &Control) -> u64 {
    const SMALLEST: u64 = 2_000;
    /// A pilot this precise tells the variance well enough.
    const TRUSTED_ERROR: f64 = 0.05;
    const MARGIN: f64 = 1.3;
    let (mut total, mut count) = (Tally::default(), SMALLEST);
    for round in 0.. {
        total = total.merge(pilot(round, count));
        let seen = total.estimate(Method::Rvr);
        let error = seen.std_error() / seen.unreliability;
        if error <= TRUSTED_ERROR.max(target) {
            return ((seen.replications as f64 * MARGIN * (error / target).powi(2)) as u64).max(SMALLEST).min(limit);
        }
        if seen.replications >= limit / 8 || control.cancelled() {
            break;
        }
        count = seen.replications.min(1 << 20);
    }
    limit
}

struct Sampler<'a> {
    system: &'a System,
    reduction: Reduction,
    kernel: Kernel,
}

impl<'a> Sampler<'a> {
    fn new(system: &'a System) -> Self {
        let reduction = Reduction::new(system);
        Self { system, kernel: Kernel::glued(&reduction.kernels), reduction }
    }

    /// The reduced network's table of failure probabilities, and the chance of what was reduced away.
    fn failures(&self, scenario: Scenario) -> (Vec<f64>, Chance<1>) {
        let chances = (0..self.system.component_count()).map(|component| self.system.chance(component, scenario));
        let mut table: Vec<Chance<1>> =
            chances.map(|(works, fails)| Chance { works: [works], fails: [fails] }).collect();
        let required = self.reduction.run(&mut table);
        (table.iter().map(|chance| chance.fails[0].min(1.0)).collect(), required)
    }

    fn suitable(&self, cuts: &[Vec<usize>], scenario: Scenario) -> Method {
        let failure = self.failures(scenario).0;
        let listed: f64 = cuts.iter().map(|cut| cut_probability(cut, &failure)).sum();
        if cuts.is_empty() || listed >= COMMON_FAILURES { Method::Crude } else { Method::RvrRare }
    }

    fn sample(&self, method: Method, cuts: &[Vec<usize>], scenario: Scenario, count: u64, seed: Seed) -> Tally {
        let bits = |value: Option<f64>| value.map_or(u64::MAX, f64::to_bits);
        let mut rng = seed.derive("node", bits(scenario.node)).derive("link", bits(scenario.link)).rng();
        if method == Method::Crude {
            let failures =
                count_failures(&Kernel::whole(self.system), &self.system.failures(scenario), count, rng.bits());
            return Tally::of_failures(count, failures);
        }
        let (failure, required) = self.failures(scenario);
        let mut rvr = Rvr::new(&self.kernel, &failure);
        let tally = if method == Method::RvrRare {
            let mut tilted = Tilted::new(cuts, &failure, self.kernel.len() + self.kernel.links().count());
            Tally::of(count, || rvr.replicate(&mut tilted, &mut rng))
        } else {
            Tally::of(count, || rvr.replicate(&mut Natural, &mut rng))
        };
        tally.scaled(required.fails[0], required.works[0])
    }
}
