//! The cuts of one and two links. Each split of the terminals counts once, wherever the Steiner nodes lie, with a
//! column for the chance of its likeliest such cut.

use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::classes::Classes;
use super::cut_chance::CutChance;
use super::failures::Failures;
use super::sides::{Side, Split, weak_sides};
use super::support::Support;
use crate::milp::connectivity::ENTRIES_PER_ROUND;
use crate::milp::linear::{LinearModel, Row, Sense};
use crate::seed::{Rng, Seed};

/// A row is worth adding from this violation on, in links.
const WORTHWHILE: f64 = 2e-3;
const ROWS_PER_SITE: usize = 2;

pub struct Splits {
    classes: Classes,
    /// The chance that a column's value of 1 stands for.
    unit: f64,
    risk: Budget,
    /// Where links are alike and no bridge is allowed, the number of cuts is limited too.
    count: Option<Budget>,
    columns: FxHashMap<Split, usize>,
    /// Columns that no row needs any more, by the kind of split that their weight is for.
    spare: FxHashMap<usize, Vec<usize>>,
    rng: Rng,
}

impl Splits {
    /// `None` where every cut has three links.
    pub fn new(failures: &Failures, model: &mut LinearModel) -> Option<Self> {
        let (allowed, pair) = (failures.allowed, failures.cap * failures.cap);
        if failures.fewest_links > 2 {
            return None;
        }
        let (classes, unit) = (Classes::new(failures), pair.clamp(1e-4 * allowed, allowed));
        // Two bridges are a cut of two links too, but add no risk beyond their own.
        let of_bridge_pairs = if failures.fewest_links < 2 { 0.55 * allowed * allowed } else { 0.0 };
        let risk = Budget::new((allowed + of_bridge_pairs) / unit, model);
        let most_cuts = classes.most_cuts.filter(|_| failures.fewest_links == 2 && unit == pair);
        let (count, rng) = (most_cuts.map(|most| Budget::new(most, model)), Seed::new(0).rng());
        Some(Self { classes, unit, risk, count, columns: Default::default(), spare: Default::default(), rng })
    }

    pub fn separate(&mut self, failures: &Failures, support: &Support, model: &mut LinearModel) -> Vec<Row> {
        self.reclaim(model);
        let sides = weak_sides(failures, support, &mut self.rng);
        let mut violated: Vec<_> = sides.iter().filter_map(|side| self.shortfall(side, failures, support)).collect();
        let more_risk = violated.iter().map(|(short, side, _)| short * self.classes.factor(side.split().1)).sum();
        let more_cuts = violated.iter().map(|own| own.0).sum();
        let is_over = |budget: Budget, more| budget.is_exceeded_by(more, support, model);
        if !is_over(self.risk, more_risk) && !self.count.is_some_and(|count| is_over(count, more_cuts)) {
            return Vec::new();
        }
        // The rows of small sets are short, and matter for longest.
        let merit = |(short, side, _): &(f64, &Side, CutChance)| short / (side.split().1 as f64).sqrt().sqrt();
        violated.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
        let (mut rows, mut entries) = (Vec::new(), 0);
        for (_, side, chance) in violated.into_iter().take(ROWS_PER_SITE * failures.sites().count()) {
            let crossing = support.crossing(&support.surround(&side.nodes, &failures.is_root), model);
            rows.push(chance.row(failures, support, &crossing, self.column(side.split(), model)));
            entries += crossing.len();
            if entries > 4 * ENTRIES_PER_ROUND {
                break;
            }
        }
        rows
    }

    /// How much the side's column lacks at the point, and the bound that says so.
    fn shortfall<'a>(
        &self,
        side: &'a Side,
        failures: &Failures,
        support: &Support,
    ) -> Option<(f64, &'a Side, CutChance)> {
        let value = self.columns.get(&side.split()).map_or(0.0, |&column| support.value(column));
        // A bridge adds its whole chance, so its column makes up for the factor.
        let unit = |links: usize| self.unit * if links == 1 { self.classes.factor(side.split().1) } else { 1.0 };
        let chance =
            CutChance::highest(failures, support, &support.leaving(&side.nodes), failures.fewest_links..=2, unit)?;
        (chance.violation(value) > WORTHWHILE).then_some((chance.needed - value, side, chance))
    }

    fn column(&mut self, split: Split, model: &mut LinearModel) -> usize {
        *self.columns.entry(split).or_insert_with(|| {
            self.spare.get_mut(&self.classes.kind(split.1)).and_then(Vec::pop).unwrap_or_else(|| {
                let column = self.risk.add_column(self.classes.factor(split.1), model);
                self.count.into_iter().for_each(|count| count.charge(column, 1.0, model));
                column
            })
        })
    }

    /// Keeps the model from growing without end in a long search.
    fn reclaim(&mut self, model: &LinearModel) {
        if self.columns.len() < 3 * model.rows.len() {
            return;
        }
        let mut is_needed = vec![false; model.columns.len()];
        let cuts = model.rows.iter().filter(|row| row.sense == Sense::AtLeast);
        cuts.flat_map(|row| &row.terms).for_each(|term| is_needed[term.0] = true);
        let mut idle: Vec<(Split, usize)> = self.columns.extract_if(|_, column| !is_needed[*column]).collect();
        idle.sort_unstable();
        idle.into_iter()
            .for_each(|(split, column)| self.spare.entry(self.classes.kind(split.1)).or_default().push(column));
    }
}
