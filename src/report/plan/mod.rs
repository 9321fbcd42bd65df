//! One design as a page for those who decide on it, without scripts or outside files.

mod assumptions;
mod outlook;
mod risks;
mod weakest;
mod wording;
mod works;

use minijinja::{Environment, context};

use self::weakest::Weakest;
use crate::console::counted;
use crate::error::{Error, Result};
use crate::formats::Built;
use crate::model::{Design, Problem, ProblemOptions};
use crate::reliability::{Method, ReliabilityOptions};
use crate::seed::Seed;
use crate::solve::{Best, design_picture_naming};
use crate::verify;

/// The rows of a ranking.
const SHOWN: usize = 10;

/// A solved problem, and how it was posed.
pub struct Plan<'a> {
    /// The name of the instance's file.
    pub file: &'a str,
    pub problem: &'a Problem,
    pub options: &'a ProblemOptions,
    pub reliability: &'a ReliabilityOptions,
    pub seed: u64,
    pub best: &'a Best,
}

impl Plan<'_> {
    pub fn to_html(&self) -> Result<String> {
        let (built, before) = (Built::new(self.problem, self.design()), self.existing());
        let weakest = Weakest::new(self, &built, before.as_ref())?;
        let values = context! {
            name => self.file.rsplit_once('.').map_or(self.file, |parts| parts.0),
            summary => works::summary(self, &built),
            cost => works::cost(self),
            measure => outlook::measure(self),
            outlooks => outlook::before_and_after(self, before.as_ref())?,
            verdict => outlook::verdict(self),
            cautions => verify::cautions(self.problem, self.design()),
            map => design_picture_naming(&built, &weakest.sites()),
            works => works::tables(self, &built),
            weakest => weakest.table(self),
            risks => risks::table(self, &built, weakest.first())?,
            asked => assumptions::asked(self),
            assumed => assumptions::assumed(self, &built),
            origin => format!(
                "Made by survnet {} from {}, with seed {} and {}{}.",
                env!("CARGO_PKG_VERSION"),
                self.file,
                self.seed,
                counted(self.best.iterations, "iteration"),
                if self.best.stopped_by_clock { ", stopped by its time limit" } else { "" }
            ),
        };
        // The template's name turns on HTML escaping for every value.
        Environment::new()
            .render_named_str("plan.html", include_str!("plan.html"), values)
            .map_err(|cause| Error::Failed(format!("the page cannot be made: {cause}")))
    }

    fn design(&self) -> &Design {
        &self.best.iteration.design
    }

    /// The existing links alone, without upgrades.
    fn existing(&self) -> Option<Design> {
        let links = self.problem.network.listed().iter().filter(|link| link.existing);
        Some(Design::new(links.map(|link| link.ends()))).filter(|design| !design.links.is_empty())
    }

    /// For the page's further figures. The method that was chosen for the design may not take them.
    fn engine(&self) -> (ReliabilityOptions, Seed) {
        // Where the risks are too many for exact values, bounds need be no closer than the digits shown.
        let enough = (self.best.estimate.method == Method::Bounds).then_some(1e-3);
        let target_error = self.reliability.target_error.or(enough);
        (ReliabilityOptions { method: Method::Auto, target_error, ..*self.reliability }, Seed::new(self.seed))
    }
}
