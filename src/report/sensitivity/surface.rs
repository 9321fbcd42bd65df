//! In each scenario, the cheapest of all stored designs that still meets the threshold.

use rustc_hash::FxHashMap;

use crate::report::Digest;
use crate::report::study::number_of;
use crate::results::DesignRecord;
use crate::search::Algorithm;
use crate::solve::is_accepted;

#[derive(Debug)]
pub struct Surface {
    /// The first of the drawn problems that it is for.
    pub problem: usize,
    pub grid: usize,
    pub threshold: f64,
    /// In each scenario, and infinite where no design meets the threshold.
    pub costs: Vec<f64>,
    /// The runs whose designs it draws on.
    pool: usize,
}

/// A design that was made for another `p_min`, or for other probabilities than a scenario's, serves as well.
/// So runs that differ only in those, and in their search and seed, pool their designs.
#[derive(Debug, Default)]
pub struct Surfaces {
    pub list: Vec<Surface>,
    pool_of_run: Vec<Option<usize>>,
    surfaces_of_pool: Vec<Vec<usize>>,
}

impl Surfaces {
    pub fn new(digest: &Digest) -> Self {
        let (study, mut pools) = (digest.study, FxHashMap::default());
        let pool = |run: usize| {
            let (grid, instance) = (digest.grid_of(run), study.problems[study.runs[run].problem].instance);
            (digest.grids[grid].is_sweep() && !digest.wanted.drawn.is_empty()).then(|| {
                number_of(&mut pools, (grid, instance, study.case(run).problem_key(&digest.grids[grid].free_keys())))
            })
        };
        let pool_of_run: Vec<Option<usize>> = (0..study.runs.len()).map(pool).collect();
        let (mut list, mut surfaces_of_pool) = (Vec::<Surface>::new(), vec![Vec::new(); pools.len()]);
        for &problem in &digest.wanted.drawn {
            let threshold = digest.threshold(problem);
            for (run, pool) in study.runs_of(problem).filter_map(|run| Some((run, pool_of_run[run]?))) {
                if !list.iter().any(|surface| (surface.pool, surface.threshold) == (pool, threshold)) {
                    let grid = digest.grid_of(run);
                    let costs = vec![f64::INFINITY; digest.grids[grid].scenarios.len()];
                    surfaces_of_pool[pool].push(list.len());
                    list.push(Surface { problem, grid, threshold, costs, pool });
                }
            }
        }
        Self { list, pool_of_run, surfaces_of_pool }
    }

    pub fn add(&mut self, run: usize, record: &DesignRecord) {
        for &surface in self.pool_of_run[run].iter().flat_map(|&pool| &self.surfaces_of_pool[pool]) {
            let Surface { threshold, costs, .. } = &mut self.list[surface];
            for (cost, estimate) in costs.iter_mut().zip(record.evaluations()) {
                // The strict rule for all: a sampled value must meet the threshold by its confidence bound.
                if record.cost < *cost && is_accepted(estimate, Some(*threshold), Algorithm::Auto) {
                    *cost = record.cost;
                }
            }
        }
    }
}

impl Surface {
    pub fn met(&self) -> impl Iterator<Item = f64> + Clone {
        self.costs.iter().copied().filter(|cost| cost.is_finite())
    }
}
