//! Cuts that exclude a design together with all its subsets.
//!
//! Neither reliability nor the number of paths falls when a link is added. So if a set of links and
//! upgrades falls short, every feasible design has something outside it.

use super::columns::DesignColumns;
use super::linear::{LinearModel, Row, Sense, ones};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::model::{Design, Problem};
use crate::reliability::{Exact, Scenario, System, Verdict};
use crate::verify;

const DESIGN_BYTES: usize = 256 << 20;
/// A set that is harder to judge than this is not grown further.
const GROWTH_BYTES: usize = 1 << 20;

/// A proof rests only on exact values, so a design that is too wide for the budget is undecided.
fn verdict(problem: &Problem, design: &Design, budget: usize) -> Verdict {
    let Some(p_min) = problem.p_min else { return Verdict::Feasible };
    let (system, own) = (System::of(problem, design), [Scenario::default()]);
    let exact = Exact::build(&system, &own, budget);
    exact.map_or(Verdict::Undecided, |exact| exact.estimates(&system, &own)[0].verdict(p_min))
}

pub fn is_met(problem: &Problem, design: &Design) -> Result<bool> {
    match verdict(problem, design, DESIGN_BYTES) {
        Verdict::Undecided => Err(Error::Failed(
            "a design is too wide for exact reliability, so no optimum can be proven; use auto".to_owned(),
        )),
        decided => Ok(decided == Verdict::Feasible),
    }
}

/// Each terminal's links must not all fail too often.
pub fn add_star_rows(problem: &Problem, columns: &DesignColumns, model: &mut LinearModel) {
    /// Covers the rounding of the logarithms, and is well above the solver's tolerance for a whole number.
    const LENIENCY: f64 = 1e-4;
    // Under 1, a threshold is met to within the last bit of `p_min`, which near 1 is much of what may fail.
    let risk = |p_min: f64| if p_min < 1.0 { -libm::log(1.0 - p_min + f64::EPSILON) } else { 700.0 };
    let Some(needed) = problem.p_min.map(risk).filter(|&needed| needed > 1e-3) else { return };
    for terminal in problem.network.terminals() {
        let weight = |link: usize| (link, (-libm::log(columns.links[link].failure()) / needed + LENIENCY).min(1.0));
        let terms = columns.incident[terminal]
            .iter()
            .flat_map(|&link| [weight(link)].into_iter().chain(ones(columns.upgraded[link])));
        model.add_row(terms, Sense::AtLeast, 1.0);
    }
}

/// The cut for an infeasible design, which `is_wired` if it lacks only reliability. The set is first
/// grown by the cheapest links that leave it short, which makes the cut stronger.
pub fn exclusion(
    problem: &Problem,
    columns: &DesignColumns,
    model: &LinearModel,
    mut set: Design,
    is_wired: bool,
    control: &Control,
) -> Row {
    let mut open: Vec<(usize, usize)> = (0..columns.links.len())
        .flat_map(|link| [(link, link)].into_iter().chain(columns.upgraded[link].map(|column| (column, link))))
        .collect();
    open.retain(|&(column, _)| model.columns[column].upper > 0.0);
    open.sort_by_key(|&(column, link)| (column != link, model.columns[column].cost.to_bits()));
    let mut outside = Vec::new();
    for (column, link) in open {
        let ends = columns.links[link].ends();
        let grown = Design::new(set.links.iter().copied().chain([ends]))
            .with_upgrades(set.upgraded.iter().copied().chain((column != link).then_some(ends)));
        let is_short = || {
            if is_wired {
                verdict(problem, &grown, GROWTH_BYTES) == Verdict::Infeasible
            } else {
                !problem.is_ring() && verify::faults(problem, &grown).is_ok_and(|faults| !faults.is_empty())
            }
        };
        if grown == set || !control.should_stop() && is_short() {
            set = grown;
        } else {
            outside.push(column);
        }
    }
    Row::new(ones(outside), Sense::AtLeast, 1.0)
}
