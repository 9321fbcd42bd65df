//! The exact methods: `auto` gives a first design, and an integer model proves the optimum.

use std::sync::Arc;

use super::auto::Auto;
use super::features::{Feature, Scope};
use super::interface::{Found, Profile, Search, Setup, Threshold};
use super::keys::{Keys, MoveChoice};
use crate::control::Control;
use crate::error::{NoDesign, Result};
use crate::milp;
use crate::model::{Design, Problem};
use crate::reliability::{Method, ReliabilityOptions, System, evaluate_one};
use crate::seed::Seed;

/// The share of its time that an exact method gives to the heuristic, and the most iterations that this gets.
const HEURISTIC_SHARE: f64 = 0.25;
const HEURISTIC_ITERATIONS: u64 = 4;

/// Cut generation, or the layered model under a hop limit.
pub type Direct = Exact<false>;
pub type Benders = Exact<true>;

/// The running time is exponential at worst: a few iterations of `auto`, then a series of integer programs with a
/// column for each candidate link. The layered model also has one for each pair, link and hop.
#[derive(Debug)]
pub struct Exact<const BY_BENDERS: bool> {
    problem: Arc<Problem>,
    heuristic: Auto,
}

impl<const BY_BENDERS: bool> Search for Exact<BY_BENDERS> {
    fn profile() -> Profile {
        use Feature::*;
        let scope = Scope {
            takes: &[
                Ring,
                HopLimit,
                EdgeDisjoint,
                ManyPairs,
                FreePairs,
                ManyNodes,
                Sources,
                SharedRisks,
                EachSite,
                EachPair,
            ],
            needs: BY_BENDERS.then_some((HopLimit, "problems without a hop limit; set max_hops, or use exact")),
            limit: milp::ensure_tractable,
        };
        let keys = Keys { moves: MoveChoice::Refused, ..Auto::profile().keys };
        Profile { scope, keys, threshold: Threshold::Steers, iterations: 1, is_exact: true }
    }

    fn new(setup: Setup) -> Self {
        Self { problem: Arc::clone(&setup.problem), heuristic: Auto::new(setup) }
    }

    fn iterate(&self, seed: Seed, control: &Control, _: bool) -> Result<Found> {
        let problem = &*self.problem;
        let exactly = ReliabilityOptions { method: Method::Exact, ..Default::default() };
        let meets_threshold = |design: &&Design| {
            problem.p_min.is_none_or(|p_min| {
                evaluate_one(&System::of(problem, design), &exactly, seed)
                    .is_ok_and(|value| value.surely_reaches(p_min))
            })
        };
        let found = self.heuristic_designs(seed, &control.share(HEURISTIC_SHARE));
        let designs = || found.iter().map(|found| &found.design);
        let start = designs().filter(meets_threshold).min_by_key(|design| problem.cost(design).to_bits());
        let proof = milp::prove(problem, start.cloned(), BY_BENDERS, control)?;
        match proof.design {
            Some(design) => {
                let design = problem.with_existing_links(design);
                Ok(Found {
                    construction_cost: problem.cost(start.unwrap_or(&design)),
                    moves: Vec::new(),
                    lower_bound: Some(proof.bound.min(problem.cost(&design))),
                    optimal: proof.complete,
                    judged: None,
                    design,
                })
            }
            None if proof.complete && problem.p_min.is_some() && !found.is_empty() => {
                let reliability = |design: &Design| {
                    evaluate_one(&System::of(problem, design), &Default::default(), seed)
                        .map_or(0.0, |value| value.reliability)
                };
                Err(NoDesign::Impossible.because(format!(
                    "p_min is proven unreachable; the best reliability found is {}",
                    designs().map(reliability).fold(0.0, f64::max)
                )))
            }
            None if proof.complete => Err(NoDesign::Impossible.because("no design meets the requirements")),
            None => found
                .into_iter()
                .next()
                .ok_or_else(|| NoDesign::OutOfTime.because("no design was found in the time given")),
        }
    }
}

impl<const BY_BENDERS: bool> Exact<BY_BENDERS> {
    fn heuristic_designs(&self, seed: Seed, control: &Control) -> Vec<Found> {
        (0..HEURISTIC_ITERATIONS)
            .take_while(|&round| round == 0 || !control.should_stop())
            .filter_map(|round| self.heuristic.iterate(seed.derive("start", round), control, false).ok())
            .map(|found| Found { design: self.problem.with_existing_links(found.design), ..found })
            .collect()
    }
}
