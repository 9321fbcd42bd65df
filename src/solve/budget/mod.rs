//! The most reliable design within a budget, as a series of cheapest designs under rising thresholds.

mod bracket;
mod exchange;
mod judged;
mod leftover;
mod proof;
mod search;
mod trail;

use std::borrow::Cow;
use std::sync::Arc;

use crate::control::Control;
use crate::error::{Result, refuse};
use crate::model::{Design, Problem};
use crate::reliability::ReliabilityOptions;
use crate::search::{Found, SearchSettings};
use crate::seed::Seed;
use judged::Judged;

#[derive(Debug)]
pub struct Budgeted {
    problem: Arc<Problem>,
    most_cost: f64,
    settings: SearchSettings,
    judged_by: ReliabilityOptions,
}

impl Budgeted {
    /// An algorithm takes a budget if it can aim at a threshold of the same problem.
    pub fn check(problem: &Problem, settings: &SearchSettings) -> Result<()> {
        if problem.budget.is_none() {
            return Ok(());
        }
        if !settings.algorithm.aims_at_threshold() {
            refuse!("{} does not take a budget; use auto or exact", settings.algorithm.name());
        }
        settings.check(&with_threshold(problem, Some(0.5)))
    }

    /// `None` without a budget.
    pub fn new(problem: &Arc<Problem>, settings: &SearchSettings, judged_by: &ReliabilityOptions) -> Option<Self> {
        let most_cost = problem.most_cost()?;
        Some(Self { problem: Arc::clone(problem), most_cost, settings: settings.clone(), judged_by: *judged_by })
    }

    /// The design is within the budget. It may miss the problem's own threshold.
    pub fn iterate(&self, seed: Seed, control: &Control, fill_time: bool) -> Result<Found> {
        if self.settings.algorithm.is_exact() {
            self.prove(seed, control)
        } else {
            Ok(self.search(seed, control, fill_time)?.found)
        }
    }
}

/// For a message that there is none.
pub fn design_sought(problem: &Problem) -> String {
    problem.p_min.map_or("design".to_owned(), |p_min| format!("design that reaches p_min {p_min}"))
}

fn with_threshold(problem: &Problem, p_min: Option<f64>) -> Problem {
    Problem { p_min, budget: None, ..problem.clone() }
}

/// What a lower bound beside this design is about. Under a budget, that is the cost of being as reliable.
pub fn to_bound<'a>(problem: &'a Problem, design: &Design, control: &Control) -> Result<Cow<'a, Problem>> {
    if problem.budget.is_none() {
        return Ok(Cow::Borrowed(problem));
    }
    let judged = Judged::new(problem, Found::new(problem, design.clone(), 0.0), &Default::default(), control)?;
    Ok(Cow::Owned(with_threshold(problem, judged.threshold_met())))
}
