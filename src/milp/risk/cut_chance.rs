//! Linear lower bounds on the chance that all links of a cut fail.
//!
//! Take a count m and a level t, and let each link's share s be its failure over t, or 1 if that is less. Then the
//! chance is at least t^m (m + 1 - Σ (2 - s) x). With m links this says that a product of shares is at least 1 less
//! their shortfalls, and with more it is 0 or less. With fewer it holds unless a share is tiny, and such a link gets
//! a weight that voids the row.

use std::ops::RangeInclusive;

use super::failures::Failures;
use super::support::Support;
use crate::milp::linear::{Row, Sense};

/// The limits of a column's weight in its row. Raising the weight only weakens the row.
const WEIGHTS: RangeInclusive<f64> = 1e-4..=1e6;

#[derive(Debug, Clone, Copy)]
pub struct CutChance {
    count: usize,
    level: f64,
    /// That of the column which holds the chance.
    weight: f64,
    /// The least value of that column at the point.
    pub needed: f64,
}

impl CutChance {
    /// The bound that is highest at the point, which has these links in the cut. A column's value of 1 stands for
    /// a chance of `unit(m)`. The caller changes the row so that it asks for `more` links at the point.
    pub fn highest(
        failures: &Failures,
        support: &Support,
        links: &[usize],
        more: f64,
        counts: RangeInclusive<usize>,
        unit: impl Fn(usize) -> f64,
    ) -> Option<Self> {
        let levels = &links[..if failures.are_alike { links.len().min(1) } else { links.len() }];
        let bound = |count: usize, level: f64| {
            let weight = (unit(count) / power(level, count)).max(*WEIGHTS.start());
            let own = Self { count, level, weight, needed: 0.0 };
            let bought: f64 = links.iter().map(|&link| own.link_weight(failures, link) * support.value(link)).sum();
            Self { needed: (own.total() + more - bought) / weight, ..own }
        };
        let all = counts.flat_map(|count| levels.iter().map(move |&link| bound(count, failures.links[link])));
        all.filter(|own| WEIGHTS.contains(&own.weight) && own.needed > 0.0).max_by(|a, b| a.needed.total_cmp(&b.needed))
    }

    /// How far the row is violated where its column has this value, in links.
    pub fn violation(&self, value: f64) -> f64 {
        (self.needed - value) * self.weight
    }

    pub fn row(&self, failures: &Failures, support: &Support, crossing: &[usize], column: usize) -> Row {
        let links = crossing.iter().map(|&link| (link, self.link_weight(failures, link)));
        let upgrades = crossing.iter().filter_map(|&link| Some((support.columns.upgraded[link]?, self.total())));
        Row::new(links.chain(upgrades).chain([(column, self.weight)]), Sense::AtLeast, self.total())
    }

    fn total(&self) -> f64 {
        self.count as f64 + 1.0
    }

    fn link_weight(&self, failures: &Failures, link: usize) -> f64 {
        let share = (failures.links[link] / self.level).min(1.0);
        let holds = self.count <= failures.fewest_links || power(share, self.count - 1) >= 2.0 * self.level;
        if holds { 2.0 - share } else { self.total() }
    }
}

/// The same on every CPU, unlike `powi`.
pub fn power(base: f64, exponent: usize) -> f64 {
    std::iter::repeat_n(base, exponent).product()
}
