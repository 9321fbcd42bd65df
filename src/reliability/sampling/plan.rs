//! Sampling in fixed blocks of replications, which any rank or thread can compute.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::sampler::{Reduced, Sampler};
use super::tally::Tally;
use super::{choice, pilot};
use crate::control::Control;
use crate::reliability::confidence::Confidence;
use crate::reliability::{Estimate, Exact, Method, ReliabilityOptions, Scenario, System};
use crate::seed::Seed;

const MOST_BLOCKS: u64 = 4096;

/// A threshold on which one of the scenarios is to give a verdict.
#[derive(Debug, Clone, Copy)]
pub struct Threshold {
    pub scenario: usize,
    pub p_min: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
struct Quota {
    method: Method,
    replications: u64,
    /// The chances of working and of failing, where the reductions leave nothing to sample.
    known: Option<[f64; 2]>,
    effort: f64,
}

impl Quota {
    /// With the sampler, unless the value is exact.
    fn new(
        system: &System,
        scenario: Scenario,
        options: &ReliabilityOptions,
        p_min: Option<f64>,
        seed: Seed,
        control: &Control,
    ) -> (Self, Option<Sampler>) {
        let reduced = Reduced::new(system, scenario);
        let exact = (reduced.kernel.len() == 1).then(|| Exact::build(system, &[scenario], 0)).flatten();
        let exact = exact.map(|exact| exact.estimates(system, &[scenario])[0]);
        let known = exact.map(|exact| [exact.reliability, exact.unreliability]);
        if exact.is_some_and(|exact| options.tries_exact() || exact.unreliability == 0.0) {
            return (Self { method: Method::Exact, replications: 0, known, effort: options.effort() }, None);
        }
        let known = known.filter(|_| options.method != Method::Crude);
        let p_min = p_min.filter(|_| known.is_none() && options.replications.is_none());
        let is_timed = control.deadline.is_some() && known.is_none();
        if options.method != Method::Auto && options.target_error.is_none() && p_min.is_none() && !is_timed {
            return (
                Self {
                    method: options.method,
                    replications: options.replications_for(options.method),
                    known,
                    effort: options.effort(),
                },
                None,
            );
        }
        let choice = choice::choose(system, scenario, options, seed, control);
        let (replications, sampler) = (pilot::replications(&choice, options, p_min, seed, control), choice.sampler);
        (Self { method: sampler.method, replications, known, effort: sampler.effort }, Some(sampler))
    }

    fn blocks(self) -> usize {
        self.replications.div_ceil(self.block_size()) as usize
    }

    /// A block of `rvr-rare` is long, since a rank builds the cover anew for each.
    fn block_size(self) -> u64 {
        self.replications.div_ceil(MOST_BLOCKS).max(match self.method {
            Method::Crude => 16_384,
            Method::RvrRare => 10_000,
            Method::Auto | Method::Exact | Method::Bounds | Method::Rvr => 1_000,
        })
    }

    fn in_block(self, block: usize) -> u64 {
        self.replications.saturating_sub(block as u64 * self.block_size()).min(self.block_size())
    }

    fn run(self, sampler: &Sampler, block: usize, seed: Seed, control: &Control) -> Tally {
        sampler.sample(self.in_block(block), seed.derive("block", block as u64), control)
    }

    fn estimate(self, total: Tally) -> Estimate {
        match self.known.map(|[works, fails]| Estimate::exact(works, fails)) {
            None => total.estimate(self.method),
            Some(exact) if self.method == Method::Exact => exact,
            Some(exact) => Estimate {
                method: self.method,
                replications: self.replications,
                confidence: Some(Confidence::certain(exact.unreliability)),
                ..exact
            },
        }
    }
}

impl ReliabilityOptions {
    /// The blocks of replications for each design, where that is known beforehand.
    pub(crate) fn fixed_blocks(&self) -> Option<usize> {
        let quota = Quota {
            method: self.method,
            replications: self.replications_for(self.method),
            known: None,
            effort: self.effort(),
        };
        (!self.tries_exact() && self.target_error.is_none()).then(|| quota.blocks())
    }

    /// A short run gets a sampler that is quicker to make ready, and less precise.
    pub(super) fn effort(&self) -> f64 {
        self.replications.map_or(1.0, |count| (count as f64 / 10_000.0).min(1.0))
    }

    /// The most replications that a verdict on this network gets.
    pub(crate) fn replications_for_verdict(&self, system: &System) -> u64 {
        self.replications.unwrap_or_else(|| pilot::most_for_verdict(self.method, system.component_count()))
    }
}

impl Threshold {
    pub(in crate::reliability) fn in_scenario(self, scenario: usize) -> Option<f64> {
        (self.scenario == scenario).then_some(self.p_min)
    }
}

fn p_min_of(threshold: Option<Threshold>, scenario: usize) -> Option<f64> {
    threshold?.in_scenario(scenario)
}

/// What a plan and its blocks give, on this process's threads, with each sampler made ready once.
pub fn sample(
    system: &System,
    scenarios: &[Scenario],
    options: &ReliabilityOptions,
    threshold: Option<Threshold>,
    seed: Seed,
    control: &Control,
) -> Vec<Estimate> {
    let estimate = |(index, &scenario): (usize, &Scenario)| {
        let (quota, sampler) = Quota::new(system, scenario, options, p_min_of(threshold, index), seed, control);
        if quota.known.is_some() {
            return quota.estimate(Tally::default());
        }
        let sampler = sampler.unwrap_or_else(|| Sampler::new(system, scenario, quota.method, quota.effort, control));
        // The count fits the time, unless the machine has since become much slower.
        let overtime = control.overtime();
        let is_late = || control.cancelled() || !options.fixes_count() && overtime.should_stop();
        let blocks = (0..quota.blocks()).into_par_iter().filter(|&block| block == 0 || !is_late());
        let blocks: Vec<Tally> = blocks.map(|block| quota.run(&sampler, block, seed, control)).collect();
        quota.estimate(blocks.into_iter().fold(Tally::default(), Tally::merge))
    };
    scenarios.par_iter().enumerate().map(estimate).collect()
}

/// The method and the number of replications for each scenario of one design.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SamplingPlan {
    quotas: Vec<Quota>,
}

impl SamplingPlan {
    pub(in crate::reliability) fn new(
        system: &System,
        scenarios: &[Scenario],
        options: &ReliabilityOptions,
        threshold: Option<Threshold>,
        seed: Seed,
        control: &Control,
    ) -> Self {
        let quota =
            |(index, &scenario)| Quota::new(system, scenario, options, p_min_of(threshold, index), seed, control).0;
        Self { quotas: scenarios.iter().enumerate().map(quota).collect() }
    }

    /// 0 if every value is exact.
    pub fn blocks(&self) -> usize {
        self.quotas.iter().map(|quota| quota.blocks()).max().unwrap_or(0)
    }

    /// One tally for each scenario. It is empty for a scenario that needs fewer blocks. The control must have no
    /// deadline, since all blocks need the same sampler.
    pub fn run_block(
        &self,
        system: &System,
        scenarios: &[Scenario],
        seed: Seed,
        block: usize,
        control: &Control,
    ) -> Vec<Tally> {
        let tally = |(quota, &scenario): (&Quota, &Scenario)| {
            if quota.known.is_some() || quota.in_block(block) == 0 || control.cancelled() {
                return Tally::default();
            }
            quota.run(&Sampler::new(system, scenario, quota.method, quota.effort, control), block, seed, control)
        };
        self.quotas.iter().zip(scenarios).map(tally).collect()
    }

    /// `blocks` must be complete and in order.
    pub fn finish<'a>(&self, blocks: impl IntoIterator<Item = &'a Vec<Tally>>) -> Vec<Estimate> {
        let mut totals = vec![Tally::default(); self.quotas.len()];
        blocks.into_iter().for_each(|block| Tally::merge_into(&mut totals, block));
        totals.into_iter().zip(&self.quotas).map(|(total, quota)| quota.estimate(total)).collect()
    }
}
