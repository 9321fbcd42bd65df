//! The compact models: a flow for each pair, through Gouveia's layered graph under a hop limit
//! (Botton, Fortz and Gouveia, 2015).

use rustc_hash::FxHashMap;

use super::columns::{DesignColumns, needs_node_rows};
use super::linear::{LinearModel, Sense, ones};
use crate::error::{Result, refuse};
use crate::graph::{Adjacency, essential_demands};
use crate::model::{Demand, Link, Problem};

const WRITTEN_COLUMNS: usize = 10_000_000;
/// One longer name makes CBC drop all the names of an LP file.
const NAME_LENGTH: usize = 99;

/// How many flow columns the compact model has at most.
pub fn flow_columns(problem: &Problem) -> usize {
    let pairs =
        if problem.max_hops.is_some() { problem.requirements.demand_count() } else { essential_demands(problem).len() };
    let layers = problem.max_hops.map_or(1, |_| problem.most_hops().saturating_sub(2).max(1));
    pairs.saturating_mul(2 * problem.network.link_count()).saturating_mul(layers)
}

/// The whole problem in one model, for a solver of the user's choice.
pub fn compact_model(problem: &Problem) -> Result<LinearModel> {
    problem.require_costs()?;
    let sunk = problem.with_sunk_costs();
    let problem = sunk.as_ref().unwrap_or(problem);
    if !problem.service.sources.is_empty() {
        refuse!("the integer model does not take sources; use `solve`");
    }
    if problem.budget.is_some() {
        refuse!("a budget has no compact linear model; leave out budget, or use `solve --algorithm exact`");
    }
    if problem.p_min.is_some() {
        refuse!(
            "a reliability threshold has no compact linear model; leave out p_min, or use `solve --algorithm exact`"
        );
    }
    let size = flow_columns(problem).max(problem.network.link_count());
    if size > WRITTEN_COLUMNS {
        refuse!("the model would have about {size} columns, more than the limit of {WRITTEN_COLUMNS}");
    }
    let (columns, mut model) = DesignColumns::new(problem);
    add_flows(problem, &columns, &mut model);
    // File formats disagree about a constant in the objective, but not about a column fixed at 1.
    let constant = model.add_column("terminals".to_owned(), problem.terminal_cost(), 1.0, false);
    model.add_row([(constant, 1.0)], Sense::Equal, 1.0);
    Ok(model)
}

pub fn add_flows(problem: &Problem, columns: &DesignColumns, model: &mut LinearModel) {
    columns
        .links_at_steiner_nodes()
        .for_each(|(link, node)| model.add_row([(node, 1.0), (link, -1.0)], Sense::AtLeast, 0.0));
    for demand in essential_demands(problem) {
        let flow = PairFlow::add(problem, columns, demand, model);
        model.add_row(ones(flow.leaving), Sense::Equal, demand.paths as f64);
        for (link, arcs) in flow.on_link.into_iter().enumerate().filter(|(_, arcs)| !arcs.is_empty()) {
            let capacity =
                columns.capacity(problem, link, demand.paths).into_iter().map(|(column, weight)| (column, -weight));
            model.add_row(ones(arcs).chain(capacity), Sense::AtMost, 0.0);
        }
        flow.through_node.into_iter().for_each(|arcs| model.add_row(ones(arcs), Sense::AtMost, 1.0));
    }
}

/// One pair's flow columns. Its conservation rows are in the model; the capacities are left to the caller.
pub struct PairFlow {
    pub leaving: Vec<usize>,
    pub on_link: Vec<Vec<usize>>,
    /// For node-disjoint paths, the arcs into each inner node.
    pub through_node: Vec<Vec<usize>>,
}

impl PairFlow {
    pub fn add(problem: &Problem, columns: &DesignColumns, demand: Demand, model: &mut LinearModel) -> Self {
        let (count, names) = (problem.node_count(), &columns.names);
        let graph = Adjacency::from_links(count, columns.links.iter().map(Link::ends));
        let (from_source, to_sink) = (graph.hops_from(demand.u), graph.hops_from(demand.v));
        let mut flow = Self {
            leaving: Vec::new(),
            on_link: vec![Vec::new(); columns.links.len()],
            through_node: vec![Vec::new(); count],
        };
        let mut balance: FxHashMap<(usize, usize), Vec<(usize, f64)>> = FxHashMap::default();
        let arcs = columns
            .links
            .iter()
            .enumerate()
            .flat_map(|(index, link)| [(index, link.u, link.v), (index, link.v, link.u)]);
        for (link, from, to) in
            arcs.filter(|&(_, from, to)| from != demand.v && to != demand.u && to_sink[to] != usize::MAX)
        {
            // Without a hop limit there is one layer, numbered 0. With one, the arc is the path's l-th link.
            let layers = match problem.max_hops.map(|_| problem.most_hops().saturating_sub(to_sink[to])) {
                None => 0..=0,
                Some(last) if from == demand.u => 1..=last.min(1),
                Some(last) => from_source[from].saturating_add(1)..=last,
            };
            for layer in layers {
                let mut name =
                    format!("f_{}_{}_{}_{}_{layer}", names[demand.u], names[demand.v], names[from], names[to]);
                if name.len() > NAME_LENGTH {
                    name = format!("f_{}", model.columns.len());
                }
                // Layered flows can be fractional on a whole design, where no such paths exist.
                let column = model.add_column(name, 0.0, demand.paths as f64, layer > 0 && demand.paths > 1);
                flow.on_link[link].push(column);
                if from == demand.u {
                    flow.leaving.push(column)
                } else {
                    balance.entry((from, layer.saturating_sub(1))).or_default().push((column, -1.0))
                }
                if to != demand.v {
                    balance.entry((to, layer)).or_default().push((column, 1.0));
                    flow.through_node[to].push(column);
                }
            }
        }
        let mut balance: Vec<_> = balance.into_iter().collect();
        balance.sort_by_key(|entry| entry.0);
        balance.into_iter().for_each(|(_, terms)| model.add_row(terms, Sense::Equal, 0.0));
        let by_node = needs_node_rows(problem) && demand.paths > 1;
        flow.through_node.retain(|arcs| by_node && !arcs.is_empty());
        flow
    }
}
