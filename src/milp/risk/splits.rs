//! The smallest cuts: those of one and two links, or where every cut has more, those with the fewest. Each split of
//! the terminals counts once, wherever the Steiner nodes lie, with a column for the chance of its likeliest such cut.
//!
//! A row may count the links between a side's parts too, less those of a tree on them. Where they are j short, the
//! side falls into j + 1 pieces with two links each, so its own cut has enough to make up for that.

use std::ops::RangeInclusive;

use super::budget::Budget;
use super::classes::Classes;
use super::cut_chance::{CutChance, power};
use super::failures::Failures;
use super::sides::{Side, weak_sides, with_site};
use super::split_columns::SplitColumns;
use super::stars::Stars;
use super::support::Support;
use crate::milp::connectivity::ENTRIES_PER_ROUND;
use crate::milp::linear::{LinearModel, Row, ones};
use crate::seed::{Rng, Seed};

/// A row is worth adding from this violation on, in links.
const WORTHWHILE: f64 = 2e-3;
/// The same where links are alike, and so a whole design violates a row by a whole link or not at all.
const WORTHWHILE_IF_ALIKE: f64 = 0.02;
/// More rows in one round slow the solver by more than they save in rounds.
const ROWS_PER_SITE: f64 = 0.6;
/// Cuts of three links and more are not worth their rows if their overlaps take more than this off their risk.
const MOST_OVERLAP: f64 = 0.6;

pub struct Splits {
    /// How many links the cuts have.
    links: RangeInclusive<usize>,
    /// The chance that a column's value of 1 stands for.
    unit: f64,
    columns: SplitColumns,
    rng: Rng,
}

impl Splits {
    /// Where a cut may have two links, or one.
    pub fn of_pairs(failures: &Failures, model: &mut LinearModel) -> Self {
        let (allowed, pair) = (failures.allowed, failures.cap * failures.cap);
        let (classes, unit) = (Classes::new(failures), pair.clamp(1e-4 * allowed, allowed));
        // Two bridges are a cut of two links too, but add no risk beyond their own.
        let of_bridge_pairs = if failures.fewest_links < 2 { 0.55 * allowed * allowed } else { 0.0 };
        let risk = Budget::new((allowed + of_bridge_pairs) / unit, model);
        let most_cuts = classes.most_cuts.filter(|_| failures.fewest_links == 2 && unit == pair);
        let count = most_cuts.map(|most| Budget::new(most, model));
        let columns = SplitColumns::new(classes.factors, risk, count, Default::default());
        Self { links: failures.fewest_links..=2, unit, columns, rng: Seed::new(0).rng() }
    }

    /// Where every cut has f > 2 links. Those with just f join the stars' sum, and a terminal's own split takes its
    /// star's column.
    ///
    /// Given that one has failed, each other, and each star, still needs f/2 links to fail, with a chance of at most
    /// c. It meets at most 2f stars. N such cuts add at least the least one's chance times (1 - (1 - c)^N) / c, so
    /// the threshold limits what they take from each other.
    pub fn beside_stars(failures: &Failures, stars: &Stars) -> Option<Self> {
        let (links, least) = (failures.fewest_links, failures.links.iter().copied().fold(1.0, f64::min));
        let other_fails = power(failures.cap, links.div_ceil(2));
        let factor = (1.0 - failures.allowed * other_fails / power(least, links)) * power(1.0 - other_fails, 2 * links);
        let all = failures.sites().fold((0, 0), with_site);
        (factor > 1.0 - MOST_OVERLAP && all.1 > 1).then(|| {
            let own_split = |v: usize| if failures.is_root[v] { all } else { with_site((0, 0), v) };
            let shared = stars.columns.iter().map(|&(v, column)| (own_split(v), column)).collect();
            let columns = SplitColumns::new(vec![1.0], stars.budget, None, shared);
            let unit = failures.allowed / stars.budget.limit / factor;
            Self { links: links..=links, unit, columns, rng: Seed::new(0).rng() }
        })
    }

    pub fn separate(&mut self, failures: &Failures, support: &Support, model: &mut LinearModel) -> Vec<Row> {
        self.columns.reclaim(model);
        let sides = weak_sides(failures, support, *self.links.end(), &mut self.rng);
        let mut violated: Vec<_> = sides.iter().filter_map(|side| self.shortfall(side, failures, support)).collect();
        let rises: Vec<_> = violated.iter().map(|(short, side, _)| (side.split(), *short)).collect();
        if self.columns.has_room(&rises, support, model) {
            return Vec::new();
        }
        // The rows of small sets are short, and matter for longest.
        let merit = |(short, side, _): &(f64, &Side, CutChance)| short / (side.split().1 as f64).sqrt();
        violated.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
        let (most, mut rows, mut entries) =
            (4 + (ROWS_PER_SITE * failures.sites().count() as f64) as usize, Vec::new(), 0);
        for (_, side, chance) in violated.into_iter().take(most) {
            let (parts, column) = (support.surround(side, &failures.is_root), self.columns.column(side.split(), model));
            let mut row = chance.row(failures, support, &support.crossing(&parts, model), column);
            if side.part_count() > 1 {
                row.terms.extend(ones(support.between(&parts, model)));
                row.value += (side.part_count() - 1) as f64;
            }
            entries += row.terms.len();
            rows.push(row);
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
        let (value, links) = (self.columns.value(side.split(), support), support.leaving(&side.nodes));
        // A bridge adds its whole chance, so its column makes up for the factor.
        let unit = |links: usize| self.unit * if links == 1 { self.columns.factor(side.split()) } else { 1.0 };
        let chance = CutChance::highest(failures, support, &links, side.lacking(), self.links.clone(), unit)?;
        let worthwhile = if failures.are_alike { WORTHWHILE_IF_ALIKE } else { WORTHWHILE };
        (chance.violation(value) > worthwhile).then_some((chance.needed - value, side, chance))
    }
}
