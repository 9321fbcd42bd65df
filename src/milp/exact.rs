//! The exact methods: which model and which cuts serve which problem.

use super::Proof;
use super::benders::Benders;
use super::bound::reported_bound;
use super::columns::DesignColumns;
use super::compact::{add_flows, flow_columns};
use super::connectivity::{Connectivity, demands_to_cut};
use super::cut_loop::{CutLoop, Separator};
use super::directed::Directed;
use super::linear::LinearModel;
use super::refine::refine;
use super::risk::{RiskCuts, single_cuts};
use crate::control::Control;
use crate::error::{Result, refuse};
use crate::model::{Design, Problem};

const LINKS: usize = 50_000;
const FLOW_COLUMNS: usize = 1_000_000;

pub fn ensure_available() -> Result<()> {
    Ok(())
}

/// Refuses a model that is too large, before it is built.
pub fn ensure_tractable(problem: &Problem) -> Result<()> {
    if !problem.service.sources.is_empty() && (problem.is_ring() || problem.max_hops.is_some()) {
        refuse!("the exact model does not take sources on a ring or under a hop limit");
    }
    let advice = "use auto, with lower_bound for its gap";
    if problem.network.link_count() > LINKS {
        refuse!(
            "the exact model would have {} links, more than the limit of {LINKS}; {advice}",
            problem.network.link_count()
        );
    }
    if problem.max_hops.is_some() && flow_columns(problem) > FLOW_COLUMNS {
        refuse!(
            "the layered model would have about {} columns, more than the limit of {FLOW_COLUMNS}; {advice}",
            flow_columns(problem)
        );
    }
    Ok(())
}

/// `start` must be feasible, threshold included.
pub fn prove(problem: &Problem, start: Option<Design>, by_benders: bool, control: &Control) -> Result<Proof> {
    let (columns, model) = DesignColumns::new(problem);
    let search = |model, start| formulate(problem, &columns, model, by_benders, control)?.prove(start);
    let mut proof = search(model.clone(), start)?;
    if proof.complete
        && let Some(design) = proof.design.take()
    {
        let design = refine(&columns, model, design, search);
        (proof.bound, proof.design) = (problem.cost(&design), Some(design));
    } else {
        proof.bound = reported_bound(problem, proof.bound);
    }
    Ok(proof)
}

/// Searches for any feasible design that costs at most `most_cost`. A complete proof without one shows there is none.
pub fn find_within(problem: &Problem, most_cost: f64, by_benders: bool, control: &Control) -> Result<Proof> {
    let (columns, model) = DesignColumns::new(problem);
    CutLoop { most_cost: Some(most_cost), ..formulate(problem, &columns, model, by_benders, control)? }.prove(None)
}

pub(super) fn formulate<'a>(
    problem: &'a Problem,
    columns: &'a DesignColumns,
    mut model: LinearModel,
    by_benders: bool,
    control: &'a Control,
) -> Result<CutLoop<'a>> {
    let demands = demands_to_cut(problem);
    let mut separators: Vec<Box<dyn Separator>> = Vec::new();
    if by_benders {
        separators.push(Box::new(Benders::new(problem, columns, &demands)?));
    } else if problem.max_hops.is_some() {
        add_flows(problem, columns, &mut model);
    } else {
        let directed = Directed::new(problem, columns, &demands, &mut model);
        let undirected = demands.into_iter().filter(|demand| directed.is_none() || demand.paths > 1).collect();
        separators.push(Box::new(Connectivity::new(problem, columns, undirected, &mut model)));
        separators.extend(directed.map(|directed| Box::new(directed) as Box<dyn Separator>));
    }
    separators.extend(single_cuts(problem, columns, &mut model).map(|cuts| Box::new(cuts) as Box<dyn Separator>));
    let risk = RiskCuts::new(problem, columns, &mut model);
    Ok(CutLoop { problem, columns, model, separators, risk, control, most_work: None, most_cost: None })
}
