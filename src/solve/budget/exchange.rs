//! A search on the reliability itself, among the designs within the budget. A search for the cheapest design has no
//! reason to prefer a better one that costs a little more, and this one has.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Budgeted;
use super::judged::Judged;
use super::trail::changed;
use crate::control::Control;
use crate::graph::Candidates;
use crate::model::Design;
use crate::seed::{Draw, Seed};
use crate::verify;

/// At an effort of 1, about this many designs are judged, or fewer if they are wide.
const DESIGNS: f64 = 3000.0;
/// The least effort, since small designs are quick to judge.
const LEAST_EFFORT: f64 = 0.15;
/// The work for each link, in steps of the engine: to judge a design, and to draw one.
const JUDGING_WORK: usize = 60;
const DRAWING_WORK: usize = 2;
/// The search takes a design whose level is worse by about this, over the number of links.
const TOLERANCE: f64 = 3.0;
/// It goes back to the best design after this many others.
const DETOUR: usize = 4;

impl Budgeted {
    /// O(`effort` × m) for a design of m links.
    pub(super) fn exchange(&self, mut best: Judged, seed: Seed, control: &Control) -> Judged {
        let (problem, size, rng) = (&*self.problem, best.found.design.links.len() + 1, &mut seed.rng());
        if !best.is_exact() || control.should_stop() {
            return best;
        }
        let graph = Candidates::new(&problem.network, false).with_sources(&problem.service.sources);
        let least_degrees = problem.least_degrees();
        let effort = self.settings.effort.unwrap_or(1.0).max(LEAST_EFFORT);
        let (most_work, mut work) = ((DESIGNS * effort * (JUDGING_WORK * size) as f64) as usize, 0);
        let (mut current, mut detour, mut useless) = (best.clone(), 0, FxHashSet::default());
        while work < most_work && !control.should_stop() {
            work += DRAWING_WORK * size;
            let design = changed(problem, &graph, &current.found.design, rng);
            let key = FxBuildHasher.hash_one((&design.links, &design.upgraded));
            let is_new = design != current.found.design && !useless.contains(&key);
            if !is_new || !has_degrees(&design, &least_degrees) || problem.cost(&design) > self.most_cost {
                continue;
            }
            let Some((own, steps)) = best.with_design(problem, design, control) else { break };
            work += JUDGING_WORK * size + steps;
            let tolerance = TOLERANCE / size as f64;
            if own.level() > best.level() + tolerance
                || !verify::faults(problem, &own.found.design).is_ok_and(|faults| faults.is_empty())
            {
                useless.insert(key);
            } else if own.beats(&best) {
                (best, current, detour) = (own.clone(), own, 0);
            } else if own.level() < current.level() + tolerance * rng.unit() {
                detour += 1;
                current = if detour % DETOUR == 0 { best.clone() } else { own };
            }
        }
        best
    }
}

fn has_degrees(design: &Design, least: &[usize]) -> bool {
    let mut lacking = least.to_vec();
    design.links.iter().flat_map(|&(u, v)| [u, v]).for_each(|v| lacking[v] = lacking[v].saturating_sub(1));
    lacking.iter().all(|&own| own == 0)
}
