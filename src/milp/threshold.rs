//! Cuts that exclude a design together with all its subsets.
//!
//! Neither reliability nor the number of paths falls when a link is added. So if a set of links and
//! upgrades falls short, every feasible design has something outside it.

use super::columns::DesignColumns;
use super::linear::{LinearModel, Row, Sense, ones};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::model::{Design, Problem};
use crate::reliability::{Method, ReliabilityOptions, System, Verdict, judge_exactly};
use crate::verify;

const DESIGN_MEGABYTES: u32 = 256;
/// A set that is harder to judge than this is not grown further.
const GROWTH_MEGABYTES: u32 = 1;
/// Growing ends after this many links in all, or this many in a row that are enough.
pub const GROWTH_TRIES: usize = 400;
const GROWTH_MISSES: usize = 25;

/// A proof rests only on exact values and sure bounds, so a design that would need sampling is undecided.
fn verdict(problem: &Problem, design: &Design, megabytes: u32) -> Verdict {
    let Some(p_min) = problem.p_min else { return Verdict::Feasible };
    let (memory_budget, any_width) = (Some(megabytes), Some(f64::MAX));
    let options = ReliabilityOptions { memory_budget, target_error: any_width, ..Default::default() };
    let exact = judge_exactly(&System::of(problem, design), &options, Some(p_min), &Control::default());
    let sure = exact.filter(|(estimate, _)| matches!(estimate.method, Method::Exact | Method::Bounds));
    sure.map_or(Verdict::Undecided, |(estimate, _)| estimate.verdict(p_min))
}

pub fn is_met(problem: &Problem, design: &Design) -> Result<bool> {
    match verdict(problem, design, DESIGN_MEGABYTES) {
        Verdict::Undecided => Err(Error::Failed(
            "a design is too wide for exact reliability, so no optimum can be proven; use auto".to_owned(),
        )),
        decided => Ok(decided == Verdict::Feasible),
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
    let (mut outside, mut misses) = (Vec::new(), 0);
    for (tries, (column, link)) in open.into_iter().enumerate() {
        let ends = columns.links[link].ends();
        let grown = Design::new(set.links.iter().copied().chain([ends]))
            .with_upgrades(set.upgraded.iter().copied().chain((column != link).then_some(ends)));
        let is_short = || {
            if is_wired {
                verdict(problem, &grown, GROWTH_MEGABYTES) == Verdict::Infeasible
            } else {
                !problem.is_ring() && verify::faults(problem, &grown).is_ok_and(|faults| !faults.is_empty())
            }
        };
        if grown == set {
            continue;
        }
        if tries < GROWTH_TRIES && misses < GROWTH_MISSES && !control.should_stop() && is_short() {
            (set, misses) = (grown, 0);
        } else {
            misses += 1;
            outside.push(column);
        }
    }
    Row::new(ones(outside), Sense::AtLeast, 1.0)
}
