//! One pass over the files of a study, keeping only what is shown. Memory does not grow with the evaluations.

use std::collections::BTreeMap;

use super::Study;
use super::sensitivity::{Grid, Surfaces};
use crate::control::Milestone;
use crate::error::Result;
use crate::experiment::CaseInfo;
use crate::model::{Link, Pair};
use crate::reliability::Estimate;
use crate::results::{CaseSummary, DesignRecord, Point, Summary};
use crate::search::{Move, MoveRecord};

/// As in the paper.
const USUAL_THRESHOLD: f64 = 0.98;

/// What to keep beyond each run's totals.
#[derive(Debug, Default)]
pub struct Wanted {
    /// The user's, which then stands for every problem's `p_min` too.
    pub threshold: Option<f64>,
    /// The problems that get figures.
    pub drawn: Vec<usize>,
    /// More problems whose best designs are kept.
    pub examined: Vec<usize>,
}

/// The moment at which a run's best accepted cost fell.
#[derive(Debug, Clone, Copy)]
pub struct Improvement {
    pub iterations: usize,
    /// Of one thread, as if the iterations had run one after another.
    pub seconds: f64,
    pub cost: f64,
}

#[derive(Debug, Clone, Default)]
pub struct Progress {
    pub improvements: Vec<Improvement>,
    pub iterations: usize,
    pub seconds: f64,
    pub is_cut_by_clock: bool,
    pub is_optimal: bool,
    /// How many designs reach the threshold in each of the grid's watched scenarios.
    pub over_threshold: Vec<u32>,
}

/// A search's cheapest accepted design for a problem or, failing that, its most reliable one.
#[derive(Debug)]
pub struct Chosen {
    pub run: usize,
    pub is_accepted: bool,
    pub cost: f64,
    pub links: Vec<Link>,
    pub upgraded: Vec<Pair>,
    pub estimate: Estimate,
    /// In each scenario.
    pub unreliabilities: Vec<f64>,
}

/// What is kept of one search on one problem, over all seeds.
#[derive(Debug, Default)]
pub struct Detail {
    pub chosen: Option<Chosen>,
    /// The first run's grid, and how many designs were judged on it.
    pub grid: usize,
    pub designs: usize,
    /// In each scenario. Empty if the problem is not drawn.
    pub unreliability_sums: Vec<f64>,
}

pub struct Digest<'a> {
    /// The stored designs that the config no longer asks for, and that are left out.
    pub surplus: usize,
    pub study: &'a Study,
    pub wanted: Wanted,
    /// For each source.
    pub summaries: Vec<Summary>,
    /// For each run.
    pub progress: Vec<Progress>,
    /// The distinct ones.
    pub grids: Vec<Grid>,
    grid_of_source: Vec<usize>,
    /// By problem and search.
    pub details: BTreeMap<(usize, usize), Detail>,
    pub surfaces: Surfaces,
    /// By search.
    pub moves: BTreeMap<(usize, Move), MoveRecord>,
}

impl<'a> Digest<'a> {
    pub fn read(study: &'a Study, wanted: Wanted) -> Result<Self> {
        let mut digest = Self::new(study, wanted);
        let mut run_of: Vec<_> = study.sources.iter().map(|source| vec![None; source.manifest().cases.len()]).collect();
        study.runs.iter().enumerate().for_each(|(number, run)| run_of[run.source][run.case] = Some(number));
        for (number, source) in study.sources.iter().enumerate() {
            for (_, file) in source.files.iter().filter(|_| run_of[number].iter().any(Option::is_some)) {
                for entry in file.entries()? {
                    let entry = entry?;
                    // Work that the config no longer asks for is uneven, and would make a comparison unfair.
                    if source.manifest().cases[entry.case].is_surplus(entry.iteration) {
                        digest.surplus += usize::from(entry.result.is_ok());
                        continue;
                    }
                    let Some(run) = run_of[number][entry.case] else { continue };
                    let is_accepted = digest.summaries[number].add(source.manifest(), &entry);
                    digest.progress[run].iterations += 1;
                    entry.result.iter().for_each(|record| digest.add(run, record, is_accepted));
                }
            }
        }
        Ok(digest)
    }

    fn new(study: &'a Study, wanted: Wanted) -> Self {
        let (grids, grid_of_source) =
            Grid::distinct(study.sources.iter().map(|source| source.manifest().asked_scenarios()));
        let mut digest = Self {
            study,
            wanted,
            summaries: study.sources.iter().map(|source| Summary::new(source.manifest())).collect(),
            progress: vec![Progress::default(); study.runs.len()],
            grids,
            grid_of_source,
            details: BTreeMap::new(),
            surfaces: Surfaces::default(),
            moves: BTreeMap::new(),
            surplus: 0,
        };
        for run in 0..study.runs.len() {
            digest.progress[run].over_threshold = vec![0; digest.grids[digest.grid_of(run)].watched.len()];
        }
        for (problems, is_drawn) in [(&digest.wanted.examined, false), (&digest.wanted.drawn, true)] {
            for &problem in problems {
                for (&search, runs) in &study.problems[problem].runs {
                    let grid = digest.grid_of(runs[0]);
                    let unreliability_sums = vec![0.0; if is_drawn { digest.grids[grid].scenarios.len() } else { 0 }];
                    digest.details.insert((problem, search), Detail { grid, unreliability_sums, ..Detail::default() });
                }
            }
        }
        digest.surfaces = Surfaces::new(&digest);
        digest
    }

    fn add(&mut self, run: usize, record: &DesignRecord, is_accepted: bool) {
        let (grid, threshold, own) = (self.grid_of(run), self.table_threshold(), &self.study.runs[run]);
        let progress = &mut self.progress[run];
        progress.add(record, is_accepted);
        for (count, &scenario) in progress.over_threshold.iter_mut().zip(&self.grids[grid].watched) {
            *count += u32::from(record.evaluations()[scenario].reliability >= threshold);
        }
        for tried in &record.moves {
            self.moves.entry((own.search, tried.kind)).or_insert(MoveRecord::new(tried.kind)).add(tried);
        }
        self.surfaces.add(run, record);
        if let Some(detail) = self.details.get_mut(&(own.problem, own.search)) {
            detail.add(run, grid, record, is_accepted, self.study.case(run).info);
        }
    }

    pub fn grid_of(&self, run: usize) -> usize {
        self.grid_of_source[self.study.runs[run].source]
    }

    pub fn summary(&self, run: usize) -> &CaseSummary {
        &self.summaries[self.study.runs[run].source].cases[self.study.runs[run].case]
    }

    /// The best accepted design of some runs, with its run.
    pub fn best(&self, runs: impl IntoIterator<Item = usize>) -> Option<(usize, Point)> {
        let rank = |&(run, own): &(usize, Point)| self.study.case(run).info.rank(own.cost, own.unreliability);
        let bests = runs.into_iter().filter_map(|run| Some((run, self.summary(run).best?)));
        bests.reduce(|best, next| if rank(&next) < rank(&best) { next } else { best })
    }

    /// The highest that any run has proven.
    pub fn lower_bound(&self, problem: usize) -> Option<f64> {
        self.study.runs_of(problem).filter_map(|run| self.summary(run).lower_bound).reduce(f64::max)
    }

    /// The reliability over which the paper's tables count designs.
    pub fn table_threshold(&self) -> f64 {
        self.wanted.threshold.unwrap_or(USUAL_THRESHOLD)
    }

    /// The reliability that a problem's designs are held to in other scenarios.
    pub fn threshold(&self, problem: usize) -> f64 {
        let p_min = self.study.posed(problem).info.p_min.filter(|&p_min| p_min > 0.0);
        self.wanted.threshold.or(p_min).unwrap_or(USUAL_THRESHOLD)
    }
}

impl Progress {
    fn add(&mut self, record: &DesignRecord, is_accepted: bool) {
        let before = self.seconds;
        self.seconds += record.budget_seconds.unwrap_or(record.seconds);
        self.is_cut_by_clock |= record.stopped_by_clock;
        self.is_optimal |= record.optimal && is_accepted;
        let end = [Milestone { seconds: self.seconds - before, cost: record.cost }];
        // An older file has no trace, and an edited one may have that of another design.
        let is_traced = record.trace.last().is_some_and(|last| last.cost == record.cost);
        for &Milestone { seconds, cost } in if is_traced { &record.trace[..] } else { &end } {
            if is_accepted && self.improvements.last().is_none_or(|best| cost < best.cost) {
                self.improvements.push(Improvement { iterations: self.iterations, seconds: before + seconds, cost });
            }
        }
    }
}

impl Detail {
    fn add(&mut self, run: usize, grid: usize, record: &DesignRecord, is_accepted: bool, case: &CaseInfo) {
        let unreliabilities = || record.evaluations().iter().map(|value| value.unreliability);
        if grid == self.grid {
            self.designs += 1;
            self.unreliability_sums.iter_mut().zip(unreliabilities()).for_each(|(sum, value)| *sum += value);
        }
        let is_better = self.chosen.as_ref().is_none_or(|old| match (is_accepted, old.is_accepted) {
            (true, true) => {
                case.rank(record.cost, record.estimate().unreliability)
                    < case.rank(old.cost, old.estimate.unreliability)
            }
            (false, false) => record.estimate().unreliability < old.estimate.unreliability,
            _ => is_accepted,
        });
        if is_better {
            self.chosen = Some(Chosen {
                run,
                is_accepted,
                cost: record.cost,
                links: record.links.clone(),
                upgraded: record.upgraded.clone(),
                estimate: *record.estimate(),
                unreliabilities: unreliabilities().collect(),
            });
        }
    }
}
