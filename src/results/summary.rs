//! Running totals over a run's designs, in memory that does not grow with their number.

use std::collections::BTreeMap;

use super::stored::v1::BUILD as FIRST_BUILD;
use super::{DesignRecord, Entry, Failure};
use crate::console::counted;
use crate::error::Result;
use crate::experiment::{CaseInfo, Manifest};
use crate::solve::{is_accepted, relative_gap};

/// Failures beyond this many are counted, but not kept.
const KEPT_FAILURES: usize = 200;

/// A design as a point of the cost-reliability plane.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Point {
    pub case: usize,
    pub iteration: usize,
    /// Its row in `/designs`.
    pub design: usize,
    pub cost: f64,
    pub unreliability: f64,
}

#[derive(Debug, Clone, Default)]
pub struct CaseSummary {
    pub designs: usize,
    pub accepted: usize,
    pub failed: usize,
    /// The cheapest accepted design, or under a budget the most reliable.
    pub best: Option<Point>,
    pub least_unreliability: Option<f64>,
    pub lower_bound: Option<f64>,
    sums: [f64; 6],
}

impl CaseSummary {
    fn mean(&self, place: usize) -> f64 {
        self.sums[place] / self.designs as f64
    }

    /// The paper's %IC: the construction's saving over the whole graph.
    pub fn construction_saving(&self) -> f64 {
        self.mean(0)
    }

    /// The paper's %IVND: the local search's saving over the construction.
    pub fn descent_saving(&self) -> f64 {
        self.mean(1)
    }

    pub fn seconds(&self) -> f64 {
        self.mean(2)
    }

    pub fn reliability(&self) -> f64 {
        self.mean(3)
    }

    pub fn variance(&self) -> f64 {
        self.mean(4)
    }

    pub fn cost(&self) -> f64 {
        self.mean(5)
    }

    /// How far the best design can be from the optimum, as a share of its cost.
    pub fn gap(&self) -> Option<f64> {
        self.best.zip(self.lower_bound).map(|(best, bound)| relative_gap(best.cost, bound))
    }

    fn add(&mut self, case: &CaseInfo, record: &DesignRecord, point: Point) -> bool {
        let saving = |from: f64, to: f64| if from > 0.0 { 100.0 * (1.0 - to / from) } else { 0.0 };
        let estimate = record.estimate();
        let values = [
            saving(case.whole_cost, record.construction_cost),
            saving(record.construction_cost, record.cost),
            record.seconds,
            estimate.reliability,
            estimate.variance,
            record.cost,
        ];
        self.sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value);
        self.designs += 1;
        self.lower_bound = self.lower_bound.or(record.lower_bound);
        self.least_unreliability = Some(self.least_unreliability.unwrap_or(1.0).min(point.unreliability));
        let accepted = record.accepted;
        self.accepted += usize::from(accepted);
        let rank = |own: Point| case.rank(own.cost, own.unreliability);
        if accepted && self.best.is_none_or(|best| rank(point) < rank(best)) {
            self.best = Some(point);
        }
        // The first release could give a bound above the optimum.
        self.lower_bound.take_if(|bound| self.best.is_some_and(|best| *bound > best.cost * (1.0 + 1e-6)));
        accepted
    }
}

#[derive(Debug, Clone)]
pub struct Summary {
    pub cases: Vec<CaseSummary>,
    /// Each case's family, numbered in order of appearance.
    pub families: Vec<usize>,
    /// For each family, the designs that no other beats in both cost and reliability, cheapest first.
    pub fronts: Vec<Vec<Point>>,
    pub failures: Vec<(usize, usize, Failure)>,
    pub designs: usize,
    /// Those of them that the config no longer asks for.
    pub kept: usize,
    kept_scenarios: usize,
    /// How many designs each build made.
    pub builds: BTreeMap<String, usize>,
    /// Designs that the first release accepted on a sample that does not certify them.
    unconfirmed: usize,
    has_uncertified_bounds: bool,
}

impl Summary {
    pub fn new(manifest: &Manifest) -> Self {
        let mut numbers = rustc_hash::FxHashMap::default();
        let number = |case: &CaseInfo| {
            let next = numbers.len();
            *numbers.entry(case.family).or_insert(next)
        };
        let families = manifest.cases.iter().map(number).collect();
        Self {
            cases: vec![CaseSummary::default(); manifest.cases.len()],
            families,
            fronts: vec![Vec::new(); numbers.len()],
            failures: Vec::new(),
            designs: 0,
            kept: 0,
            kept_scenarios: manifest.kept_scenarios,
            builds: BTreeMap::new(),
            unconfirmed: 0,
            has_uncertified_bounds: false,
        }
    }

    pub fn of(manifest: &Manifest, entries: impl Iterator<Item = Result<Entry>>) -> Result<Self> {
        let mut summary = Self::new(manifest);
        for entry in entries {
            summary.add(manifest, &entry?);
        }
        Ok(summary)
    }

    pub fn failed(&self) -> usize {
        self.cases.iter().map(|case| case.failed).sum()
    }

    /// What the user should know before trusting the results.
    pub fn notes(&self) -> Vec<String> {
        Self::mixed_builds([self]).into_iter().chain(self.doubts()).chain(self.surplus()).collect()
    }

    /// The stored claims that this version would not make on the same grounds.
    pub fn doubts(&self) -> impl Iterator<Item = String> {
        let accepted = (self.unconfirmed > 0).then(|| {
            format!(
                "survnet {FIRST_BUILD} accepted {} on a sampled reliability whose error could be too small; `survnet evaluate` judges stored designs again",
                counted(self.unconfirmed, "design")
            )
        });
        let bounds = self.has_uncertified_bounds.then(|| {
            format!(
                "some bounds and proofs are from survnet {FIRST_BUILD}, and may be wrong where costs lie far apart or existing links have Steiner nodes or upgrades; a new run certifies them"
            )
        });
        accepted.into_iter().chain(bounds)
    }

    fn surplus(&self) -> Option<String> {
        let counts = [(self.kept, "designs"), (self.kept_scenarios, "scenarios")];
        let parts: Vec<String> =
            counts.iter().filter(|own| own.0 > 0).map(|(count, what)| format!("{count} of the {what}")).collect();
        (!parts.is_empty()).then(|| {
            format!(
                "the config no longer asks for {}; they stay in the results, unless `run --prune` drops them",
                parts.join(" and ")
            )
        })
    }

    /// A note, if the designs of these summaries are not all from one build.
    pub fn mixed_builds<'a>(summaries: impl IntoIterator<Item = &'a Self>) -> Option<String> {
        let mut builds: BTreeMap<&str, usize> = BTreeMap::new();
        for (build, designs) in summaries.into_iter().flat_map(|summary| &summary.builds) {
            *builds.entry(build).or_default() += designs;
        }
        let shares: Vec<String> = builds.iter().map(|(build, designs)| format!("{designs} from {build}")).collect();
        (shares.len() > 1).then(|| {
            format!(
                "the designs are mixed from different builds of survnet ({}), so one build alone may not repeat them all",
                shares.join(", ")
            )
        })
    }

    /// Returns whether the entry is an accepted design.
    pub fn add(&mut self, manifest: &Manifest, entry: &Entry) -> bool {
        let &Entry { case, iteration, .. } = entry;
        let record = match &entry.result {
            Ok(record) => record,
            Err(failure) => {
                self.cases[case].failed += 1;
                self.failures.extend((self.failures.len() < KEPT_FAILURES).then(|| (case, iteration, failure.clone())));
                return false;
            }
        };
        let point = Point {
            case,
            iteration,
            design: self.designs,
            cost: record.cost,
            unreliability: record.estimate().unreliability,
        };
        self.designs += 1;
        self.kept += usize::from(manifest.cases[case].is_surplus(iteration));
        if record.build == FIRST_BUILD {
            let CaseInfo { p_min, algorithm, .. } = manifest.cases[case];
            let is_sampled = record.estimate().replications > 0;
            self.unconfirmed +=
                usize::from(record.accepted && is_sampled && !is_accepted(record.estimate(), p_min, algorithm));
            self.has_uncertified_bounds |= record.lower_bound.is_some();
        }
        match self.builds.get_mut(&record.build) {
            Some(designs) => *designs += 1,
            None => _ = self.builds.insert(record.build.clone(), 1),
        }
        let front = &mut self.fronts[self.families[case]];
        let place = front.partition_point(|other| other.cost <= point.cost);
        if place == 0 || front[place - 1].unreliability > point.unreliability * (1.0 + 1e-12) {
            front.insert(place, point);
            front.retain(|other| {
                *other == point || other.cost < point.cost || other.unreliability < point.unreliability
            });
        }
        self.cases[case].add(&manifest.cases[case], record, point)
    }
}
