//! The cuts around single terminals, of any number of links.
//!
//! Take the terminals in turn. Given that none before it is isolated, a terminal is so with at least its own chance,
//! times the chance that each neighbour keeps another link (Harris's inequality). The risk is at least the sum.

use super::budget::Budget;
use super::cut_chance::{CutChance, power};
use super::failures::Failures;
use super::support::Support;
use crate::milp::linear::{LinearModel, Row};

/// Stars with this many links more than the fewest are too safe to count.
const SPARE_LINKS: usize = 3;
/// The most links in a star that gets rows.
const LARGEST: usize = 64;

pub struct Stars {
    /// Its limit stands for all the risk that is allowed.
    pub budget: Budget,
    /// Each terminal with its column.
    pub columns: Vec<(usize, usize)>,
}

impl Stars {
    /// `None` where a neighbour may have no other link.
    pub fn new(failures: &Failures, model: &mut LinearModel) -> Option<Self> {
        let has_star = |&v: &usize| failures.is_site[v] || failures.is_root[v] && !failures.has_sources;
        let terminals: Vec<usize> = (0..failures.is_site.len()).filter(has_star).collect();
        (2..=LARGEST).contains(&failures.fewest_links).then(|| {
            let budget = Budget::new(terminals.len() as f64, model);
            Self { budget, columns: terminals.into_iter().map(|v| (v, budget.add_column(1.0, model))).collect() }
        })
    }

    pub fn separate(&self, failures: &Failures, support: &Support, model: &LinearModel) -> Vec<Row> {
        let fewest = failures.fewest_links;
        let keeps_a_link = 1.0 - power(failures.cap, fewest - 1);
        // Where links are alike, each one more leaves this share of a star's risk. That is convex in their number, so
        // a row can pass through the values for two counts in a row.
        let left = if failures.are_alike { failures.cap * keeps_a_link } else { 0.0 };
        let unit = |links: usize| failures.allowed / self.budget.limit / power(keeps_a_link, links) / (1.0 - left);
        let (more_links, counts) = (left / (1.0 - left), fewest..=fewest + SPARE_LINKS);
        let violated = |&(v, column): &(usize, usize)| {
            let chance =
                CutChance::highest(failures, support, &support.leaving(&[v]), more_links, counts.clone(), unit)?;
            (chance.needed > support.value(column) + 1e-4).then_some((v, column, chance))
        };
        let violated: Vec<_> = self.columns.iter().filter_map(violated).collect();
        let more = violated.iter().map(|(_, column, chance)| chance.needed - support.value(*column)).sum();
        if !self.budget.is_exceeded_by(more, support, model) {
            return Vec::new();
        }
        let row = |(v, column, chance): (usize, usize, CutChance)| {
            let row = chance.row(failures, support, &support.columns.incident[v], column);
            Row { value: row.value + more_links, ..row }
        };
        violated.into_iter().map(row).collect()
    }
}
