//! How the search cools.
//!
//! With upgrades, a tree of upgraded links is easy to find and hard to leave, while a mesh whose cycles serve several
//! demands may be cheaper. So upgrades at first count for more than they cost, and less and less so.

use crate::model::Problem;
use crate::search::auto::allowance::Allowance;
use crate::seed::{Draw, Rng};

/// One cooling after another begins with these.
const SURCHARGES: [f64; 3] = [0.3, 0.7, 0.0];
/// With more demands, the search has too few rounds to rebuild a whole design.
const FEW_DEMANDS: usize = 60;

pub enum Schedule {
    Plain,
    Surcharged { coolings: usize, first: usize },
}

impl Schedule {
    pub fn new(problem: &Problem, allowance: Allowance, rng: &mut Rng) -> Self {
        if problem.upgrade_factor.is_none() || problem.requirements.demand_count() > FEW_DEMANDS {
            return Self::Plain;
        }
        let coolings = (allowance.effort as usize).clamp(1, SURCHARGES.len());
        Self::Surcharged { coolings, first: rng.below(SURCHARGES.len()) }
    }

    /// How many rounds there are for each demand that the search for hubs routes.
    pub fn rounds_per_start(&self) -> u64 {
        if matches!(self, Self::Plain) { 2 } else { 8 }
    }

    /// The temperature, in mean links of the best design, and the surcharge.
    pub fn at(&self, progress: f64) -> (f64, f64) {
        let &Self::Surcharged { coolings, first } = self else { return (0.5 * libm::pow(0.03, progress), 0.0) };
        let (cooling, own) = ((progress * coolings as f64) as usize, (progress * coolings as f64).fract());
        // The shape is settled while it is warm, and the rest freezes quickly.
        let heat = 0.7 * libm::pow(0.2, own) * libm::pow(0.1, (10.0 * own - 9.0).max(0.0));
        (heat, SURCHARGES[(first + cooling) % SURCHARGES.len()] * (1.0 - own / 0.8).max(0.0))
    }
}
