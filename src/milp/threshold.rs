//! Cuts that exclude a design together with all its subsets.
//!
//! Neither reliability nor the number of paths falls when a link is added. So if a set of links and
//! upgrades falls short, every feasible design has something outside it.

use super::columns::DesignColumns;
use super::linear::{LinearModel, Row, Sense, ones};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::model::{Design, Problem, Shape};
use crate::reliability::{Exact, Scenario, System};
use crate::verify;

const DESIGN_BYTES: usize = 256 << 20;
/// A set that is harder to judge than this is not grown further.
const GROWTH_BYTES: usize = 1 << 20;

fn meets(problem: &Problem, design: &Design, budget: usize) -> Option<bool> {
    let Some(p_min) = problem.p_min else { return Some(true) };
    let (system, own) = (System::of(problem, design), [Scenario::default()]);
    Some(Exact::build(&system, &own, budget)?.estimates(&system, &own)[0].surely_reaches(p_min))
}

pub fn is_met(problem: &Problem, design: &Design) -> Result<bool> {
    meets(problem, design, DESIGN_BYTES).ok_or_else(|| {
        Error::Failed("a design is too wide for exact reliability, so no optimum can be proven; use auto".to_owned())
    })
}

/// Each terminal's links must not all fail too often.
pub fn add_star_rows(problem: &Problem, columns: &DesignColumns, model: &mut LinearModel) {
    let Some(needed) = problem.p_min.map(|p_min| -(-p_min).ln_1p()).filter(|&needed| needed > 1e-3) else { return };
    let needed = needed.min(700.0);
    for terminal in problem.network.terminals() {
        let weight = |link: usize| (link, (-columns.links[link].failure().ln() / needed).clamp(0.0, 1.0));
        let terms = columns.incident[terminal]
            .iter()
            .flat_map(|&link| [weight(link)].into_iter().chain(ones(columns.upgraded[link])));
        model.add_row(terms, Sense::AtLeast, 1.0 - 1e-6);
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
) -> Result<Row> {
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
            Ok::<_, Error>(if is_wired {
                meets(problem, &grown, GROWTH_BYTES) == Some(false)
            } else {
                problem.shape != Shape::Ring && !verify::faults(problem, &grown)?.is_empty()
            })
        };
        if grown == set || !control.should_stop() && is_short()? {
            set = grown;
        } else {
            outside.push(column);
        }
    }
    Ok(Row::new(ones(outside), Sense::AtLeast, 1.0))
}
