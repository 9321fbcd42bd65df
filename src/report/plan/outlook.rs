//! The availability of the whole, before and after.

use minijinja::{Value, context};
use petgraph::unionfind::UnionFind;

use super::Plan;
use super::wording::{availability_and_minutes, certainty, chosen, duration};
use crate::console::counted;
use crate::error::Result;
use crate::model::{Design, Problem, Target};
use crate::reliability::{Estimate, System, evaluate_one};

/// What the figures are of.
pub fn measure(plan: &Plan) -> &'static str {
    let service = &plan.problem.service;
    match service.target {
        Target::All if service.sources.is_empty() => {
            "Availability is the share of time in which all sites are connected to each other. Downtime counts every \
             minute in which any site is cut off."
        }
        Target::All => {
            "Availability is the share of time in which all sites reach a working source. Downtime counts every minute \
             in which any site does not."
        }
        Target::EachSite => {
            "The figures are those of the weakest site: the share of time in which it reaches a working source."
        }
        Target::EachPair(_) => {
            "The figures are those of the weakest pair of sites: the share of time in which the two are connected."
        }
    }
}

pub fn before_and_after(plan: &Plan, before: Option<&Design>) -> Result<Vec<Value>> {
    let mut outlooks = Vec::new();
    if let Some(design) = before {
        let (options, seed) = plan.engine();
        let title = "Before: existing links alone";
        outlooks.push(match gap(plan.problem, design) {
            Some(gap) => context! { title, gap },
            None => outlook(title, &evaluate_one(&System::of(plan.problem, design), &options, seed)?),
        });
    }
    let title = if before.is_some() { "After: with this plan" } else { "With this plan" };
    outlooks.push(match gap(plan.problem, plan.design()) {
        Some(gap) => context! { title, gap },
        None => outlook(title, &plan.best.estimate),
    });
    Ok(outlooks)
}

fn outlook(title: &str, estimate: &Estimate) -> Value {
    let [availability, minutes] = availability_and_minutes(estimate);
    context! { title, availability, minutes, duration => duration(estimate.unreliability), certainty => certainty(estimate) }
}

/// What is not connected even when nothing fails.
fn gap(problem: &Problem, design: &Design) -> Option<String> {
    let (service, mut pieces) = (&problem.service, UnionFind::new(problem.node_count()));
    for (u, v) in design.links.iter().copied().chain(service.sources.windows(2).map(|two| (two[0], two[1]))) {
        pieces.union(u, v);
    }
    let sites = problem.network.terminals().into_iter().filter(|&site| !service.is_source(site));
    let mut homes: Vec<usize> = sites.map(|site| pieces.find(site)).collect();
    homes.sort_unstable();
    let (all, reached, noun, state) = match (&service.target, service.sources.first()) {
        (Target::EachPair(pairs), _) => {
            (pairs.len(), pairs.iter().filter(|&&(u, v)| pieces.equiv(u, v)).count(), "pair", "to each other")
        }
        (_, Some(&source)) => {
            (homes.len(), homes.iter().filter(|&&home| home == pieces.find(source)).count(), "site", "to a source")
        }
        (_, None) => (homes.len(), homes.chunk_by(|a, b| a == b).map(<[usize]>::len).max()?, "site", "to the rest"),
    };
    (reached < all).then(|| format!("No path {state} for {} of {}.", all - reached, counted(all, noun)))
}

pub fn verdict(plan: &Plan) -> Option<String> {
    let estimate = &plan.best.estimate;
    if estimate.unreliability_interval()[1] == 0.0 {
        return Some("Under the assumptions below no failure can cut a site off, so 100% is no forecast.".to_owned());
    }
    let target = plan.problem.p_min?;
    let outcome = if estimate.surely_reaches(target) { "meets" } else { "is not shown to meet" };
    Some(format!("The plan {outcome} the target of {} availability.", chosen(target)))
}
