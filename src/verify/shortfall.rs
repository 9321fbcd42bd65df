//! Who cannot have their paths, and requirements that ask no more than can be had.

use std::cmp::Reverse;

use super::flow::Goal;
use super::survey::Survey;
use super::{all_candidates, ensure_satisfiable, pairs};
use crate::error::{Error, Result};
use crate::limits;
use crate::model::{Demand, Problem, Requirements, Target};
use crate::seed::scramble;

/// Beyond this many pairs that need a search each, only the first that falls short is named.
const SEARCHED_PAIRS: usize = 20_000;
/// The same for the states of all flows from sites, which take about a second.
const SEARCHED_STATES: usize = 50_000_000;

/// Names every site or pair that lacks a path, with how many it has. `None` if none does, or that takes too long.
pub fn describe(survey: &Survey) -> Option<String> {
    let (problem, mut flow) = (survey.problem, survey.flow());
    let label = |node: usize| problem.network.label(node);
    let (title, short) = match &problem.requirements {
        Requirements::Levels(levels) if !survey.has_sources() && problem.max_hops.is_none() => {
            let (first, short) = short_of_core(survey, levels)?;
            (format!("the sites that lack paths to {} or the rest", label(first)), short)
        }
        requirements => {
            let is_quick = problem.max_hops.is_none() && pairs::most_paths(requirements) <= 2;
            if !survey.has_sources() && !is_quick && requirements.demand_count() > SEARCHED_PAIRS {
                return None;
            }
            let mut short = Vec::new();
            for demand in survey.demands() {
                let found = survey.most(&mut flow, demand).ok()?;
                let name = || match survey.has_sources() {
                    true => label(demand.u),
                    false => format!("{} and {}", label(demand.u), label(demand.v)),
                };
                short.extend((found < demand.paths).then(|| (name(), found, demand.paths)));
            }
            (format!("the {} that lack paths", if survey.has_sources() { "sites" } else { "pairs" }), short)
        }
    };
    let items: Vec<String> = short.iter().map(|(name, found, paths)| format!("{name} ({found} of {paths})")).collect();
    (!items.is_empty()).then(|| format!("{title}: {}", items.join(", ")))
}

type Short = Vec<(String, usize, usize)>;

/// A site with r paths to each of r sites that have them among themselves has them to all such sites. So a few
/// sites from the largest block stand for the rest. Also returns the first of them.
fn short_of_core(survey: &Survey, levels: &[usize]) -> Option<(usize, Short)> {
    let (mut sites, mut flow) = (pairs::ranked(levels, 1), survey.flow());
    let sizes = survey.pieces.block_sizes(&sites);
    sites.sort_by_key(|&v| Reverse((levels[v], sizes[v], survey.degree(v))));
    let (mut core, mut short): (Vec<usize>, _) = (Vec::new(), Vec::new());
    let (mut is_in_core, mut is_scrambled) = (vec![false; flow.graph.node_count()], false);
    for place in 0..sites.len() {
        // In a scrambled order a member is soon near every site, which keeps its flow short.
        if !is_scrambled && core.len() >= levels[sites[place]] {
            sites[place..].sort_by_key(|&v| (Reverse(levels[v]), scramble(v as u64)));
            is_scrambled = true;
        }
        let (site, mut fewest) = (sites[place], levels[sites[place]]);
        if is_scrambled && fewest > 2 {
            // The pieces tell at once of a site behind a bridge or a cut node, whose flow would search all there.
            let members = core.iter().take(fewest);
            let up_to_two = members.map(|&member| survey.pieces.paths(member, site, flow.by_node)).min()?;
            fewest = if up_to_two < 2 { up_to_two } else { flow.count(site, Goal::AnyOf(&is_in_core), fewest) };
        } else {
            for &member in core.iter().take(levels[site]) {
                fewest = fewest.min(survey.most(&mut flow, pairs::between(levels, member, site)).ok()?);
            }
        }
        (flow.states_seen < SEARCHED_STATES).then_some(())?;
        is_in_core[site] = fewest == levels[site];
        if is_in_core[site] { core.push(site) } else { short.push((site, fewest)) }
    }
    short.sort_unstable();
    let named = short.into_iter().map(|(site, found)| (survey.problem.network.label(site), found, levels[site]));
    Some((*core.first()?, named.collect()))
}

/// Lowers each requirement to what all candidate links together can give. Returns a warning if it lowers any.
pub fn lower_requirements(problem: &mut Problem) -> Result<Option<String>> {
    match ensure_satisfiable(problem) {
        Err(Error::Infeasible(_)) => {}
        other => return other.map(|()| None),
    }
    let survey = Survey::new(problem, &all_candidates(problem), |_| problem.upgrade_factor.is_some());
    let (warning, mut flow) = (describe(&survey), survey.flow());
    if !survey.has_sources() {
        limits::at_most(problem.requirements.demand_count(), limits::PAIRS, "pairs with a requirement of their own")?;
    }
    let lowered = survey.demands().map(|demand| Ok(Demand { paths: survey.most(&mut flow, demand)?, ..demand }));
    let lowered: Vec<Demand> = lowered.collect::<Result<_>>()?;
    problem.requirements = if survey.has_sources() {
        let mut levels = vec![0; problem.node_count()];
        lowered.iter().for_each(|demand| levels[demand.u] = demand.paths);
        Requirements::Levels(levels)
    } else {
        Requirements::from_pairs(lowered, problem.node_count())
    };
    if matches!(problem.service.target, Target::EachPair(_)) {
        problem.service.target = Target::each_pair(&problem.requirements)?;
    }
    let names = warning.map(|names| format!("; {names}")).unwrap_or_default();
    Ok(Some(format!("some requirements are lowered to what all candidate links can give{names}")))
}
