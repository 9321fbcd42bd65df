//! The whole design, which has the last word on what patches and tiles propose.

use super::region::{Changes, Region};
use super::thicken::links_up_to;
use super::tiles::{TileResult, Tiling};
use super::worker::{Pass, Worker};
use crate::control::Control;
use crate::model::Design;
use crate::search::auto::draft::Draft;
use crate::search::auto::move_tables::SearchSpace;
use crate::search::auto::risk::RiskEstimator;
use crate::search::parts::Feasibility;
use crate::seed::Rng;

/// From this many terminals on, a design is searched in tiles.
pub const TILED_TERMINALS: usize = 480;
/// About the sites near the centre of one patch.
const COVERED_SITES: f64 = 12.0;
/// A patch may lose this multiple of what it meant to.
const LOSS_FACTOR: f64 = 1.2;
/// What a tile may lose by cuts that it did not see, in mean key-paths.
const LEEWAY: f64 = 0.5;
/// Each step is judged, which takes time linear in the design.
const THICKENING_STEPS: usize = 4;

pub struct Whole<'a> {
    space: SearchSpace<'a>,
    pub draft: Draft<'a>,
    feasibility: Feasibility,
    estimator: RiskEstimator,
    pub risk: f64,
    /// What the last sweep over tiles added to the risk beyond what they saw.
    unseen_risk: f64,
    /// Holds the work and the records of all patches.
    pub worker: Worker<'a>,
    /// The design as a region, while it does not change.
    region: Option<Region>,
}

impl<'a> Whole<'a> {
    /// `start` has the required paths, and connects all terminals.
    pub fn new(space: SearchSpace<'a>, start: &Design) -> Self {
        let (draft, feasibility) = (Draft::new(space, start), Feasibility::new(space.problem));
        let (estimator, worker) = (RiskEstimator::new(space.graph.node_count()), Worker::new(space));
        let mut whole =
            Self { space, draft, feasibility, estimator, risk: 0.0, unseen_risk: 0.0, worker, region: None };
        whole.risk = whole.judge().unwrap_or(f64::INFINITY);
        whole
    }

    fn is_tiled(&self) -> bool {
        self.space.graph.terminals.len() >= TILED_TERMINALS
    }

    /// Searches one patch, or all tiles of a large design. Returns the share of the design that this was.
    pub fn step(&mut self, pass: Pass, control: &Control, rng: &mut Rng) -> f64 {
        let (space, draft) = (self.space, &self.draft);
        let is_tiled = self.is_tiled();
        let region = self.region.get_or_insert_with(|| Region::whole(space, &draft.links, &draft.members));
        if is_tiled {
            let pass = Pass { price: pass.price.after(self.unseen_risk), ..pass };
            let results = Tiling { space, design: &draft.links, control }.search(region, pass, rng);
            let patch = &mut self.worker.patch;
            for result in &results {
                patch.work += result.work;
                patch.records.iter_mut().zip(&result.records).for_each(|(total, own)| total.add(own));
            }
            let expected = self.risk + results.iter().map(|result| result.added_risk).sum::<f64>();
            self.merge(&results, pass.price.slope);
            self.unseen_risk = if pass.kicks > 0 { 0.8 * (self.risk - expected).max(0.0) } else { 0.0 };
            return 1.0;
        }
        let (changes, added_risk) = self.worker.improve(region, &draft.links, pass, rng);
        if !changes.is_empty() {
            let (price, before) = (pass.price, self.risk);
            let loss = |cost: f64, added_risk: f64| cost + price.of(added_risk) - price.of(0.0);
            self.take_if([&changes], |cost, risk| {
                loss(cost, risk - before) <= LOSS_FACTOR * loss(cost, added_risk).max(0.0)
            });
        }
        (COVERED_SITES / self.draft.members.len() as f64).min(1.0)
    }

    /// Gives terminals about this many links or more, until the risk is as low as wanted.
    pub fn thicken(&mut self, degree: usize, wanted_risk: f64) {
        let links = links_up_to(self.space, &self.draft.links, degree);
        for added in links.chunks(links.len() / THICKENING_STEPS + 1) {
            if self.risk > wanted_risk {
                self.take_if([&Changes { dropped: Vec::new(), added: added.to_vec() }], |_, _| true);
            }
        }
    }

    /// Takes all tiles at once, or else each half in the same way. Tiles seldom clash.
    fn merge(&mut self, results: &[TileResult], slope: f64) {
        let (before, expected) = (self.risk, results.iter().map(|result| result.added_risk).sum::<f64>());
        let leeway = LEEWAY * self.draft.unit_cost() * results.len() as f64;
        let is_taken = self.take_if(results.iter().map(|result| &result.changes), |cost, risk| {
            cost + slope * (risk - before) <= 0.0 || slope * (risk - before - expected) <= leeway
        });
        if !is_taken && results.len() > 1 {
            let (first, second) = results.split_at(results.len() / 2);
            self.merge(first, slope);
            self.merge(second, slope);
        }
    }

    /// `accepts` is given the added cost and the new risk.
    fn take_if<'c>(&mut self, all: impl IntoIterator<Item = &'c Changes>, accepts: impl Fn(f64, f64) -> bool) -> bool {
        for changes in all {
            changes.added.iter().for_each(|&(u, v)| _ = self.draft.link(u, v));
            changes.dropped.iter().for_each(|&(u, v)| self.draft.unlink(u, v));
        }
        let Some(risk) = self.judge().filter(|&risk| accepts(self.draft.delta, risk)) else {
            self.draft.undo();
            return false;
        };
        self.draft.commit();
        (self.draft.cost, self.risk, self.region) = (self.draft.fresh_cost(), risk, None);
        true
    }

    /// The risk with the pending change, or `None` if that leaves too few paths.
    fn judge(&mut self) -> Option<f64> {
        let (draft, feasibility) = (&self.draft, &mut self.feasibility);
        self.worker.patch.work += 6 * draft.members.len() as u64;
        let has_paths =
            feasibility.violation(&draft.links).is_none() && feasibility.is_whole(&draft.links, draft.node_count);
        let has_threshold = draft.problem.p_min.is_some();
        has_paths.then(|| if has_threshold { self.estimator.estimate(draft, &feasibility.blocks) } else { 0.0 })
    }
}
