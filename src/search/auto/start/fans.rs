//! The required paths of a large network, by flows that stay short.
//!
//! Take a group of at least r nodes, any two of which have r disjoint paths. Another node has r paths to each of them
//! just if it has a *fan* of r disjoint paths into the group (Even, 1975). Terminals join in random order, so that a
//! member is soon near every node, and all flows together take about O(r m log t).

use std::cmp::Reverse;

use crate::control::Control;
use crate::graph::{Adjacency, Candidates, DisjointPaths};
use crate::model::{Demand, Requirements};
use crate::search::auto::move_tables::SearchSpace;
use crate::search::parts::{Prices, buy_missing, satisfy};
use crate::seed::{Draw, Rng};

/// A key-path stays unless a search of so many states shows that it is spare.
const MOST_STATES: usize = 400;

/// Whether each terminal has a level, in place of pairs with requirements of their own.
pub fn takes(SearchSpace { problem, .. }: SearchSpace) -> bool {
    matches!(problem.requirements, Requirements::Levels(_)) || !problem.service.sources.is_empty()
}

/// From the cheapest links between terminals. `None` if the candidates or the time do not suffice.
pub fn design(space: SearchSpace, control: &Control, rng: &mut Rng) -> Option<Adjacency> {
    let (graph, levels) = (space.graph, &space.problem.levels());
    let mut design = Adjacency::new(graph.node_count());
    for (u, v) in graph.links_by_cost().into_iter().map(|(u, v)| (u as usize, v as usize)) {
        if design.degree(u) < levels[u] && design.degree(v) < levels[v] {
            design.push(u, v);
        }
    }
    let mut design = complete(space, design, control, rng)?;
    // Under a threshold the search may want them, and paths to the sources differ from those between two ends.
    if space.problem.p_min.is_none() && space.problem.service.sources.is_empty() {
        drop_spare(space, &mut design, control);
    }
    Some(design)
}

/// Buys what the design lacks. `None` if the candidates or the time do not suffice.
pub fn complete(space: SearchSpace, mut design: Adjacency, control: &Control, rng: &mut Rng) -> Option<Adjacency> {
    let (problem, graph, sources) = (space.problem, space.graph, &space.problem.service.sources);
    let levels = problem.levels();
    let paths = |v: usize| levels[v].max(usize::from(problem.p_min.is_some() && !problem.service.is_source(v)));
    let mut order: Vec<usize> = graph.terminals.iter().copied().filter(|&v| paths(v) > 0).collect();
    rng.shuffle(&mut order);
    order.sort_by_key(|&v| Reverse(paths(v)));
    let mut direct = DisjointPaths::new(graph.node_count(), problem.disjoint);
    let mut fan = direct.clone().with_sinks(sources).with_group();
    for (place, &node) in order.iter().enumerate() {
        let has_paths = if place < paths(node) && sources.is_empty() {
            let mut demands = order[..place].iter().map(|&member| Demand::new(node, member, paths(node)));
            demands.all(|demand| satisfy(&mut design, graph, &mut direct, demand, Prices::default(), control))
        } else {
            fan.reset(node, node);
            buy_missing(&mut design, graph, &mut fan, paths(node), Prices::default(), control)
        };
        (has_paths && !control.cancelled()).then_some(())?;
        fan.admit(node);
    }
    design.prune(&graph.terminal);
    Some(design)
}

/// Dearest first, each key-path whose ends keep as many paths as any pair needs. No cut can then be too small.
fn drop_spare(SearchSpace { problem, graph, .. }: SearchSpace, design: &mut Adjacency, control: &Control) {
    let levels = problem.levels();
    let most = levels.iter().copied().max().unwrap_or(1);
    let mut flow = DisjointPaths::new(graph.node_count(), problem.disjoint).within_states(MOST_STATES);
    for path in dearest_first(graph, design).into_iter().take_while(|_| !control.should_stop()) {
        let (u, v) = (path[0], path[path.len() - 1]);
        if u != v && design.degree(u).min(design.degree(v)) > most {
            design.remove_path(&path);
            flow.reset(u, v);
            if flow.grow(design, most) < most {
                design.add_path(&path);
            }
        }
    }
}

fn dearest_first(graph: &Candidates, design: &Adjacency) -> Vec<Vec<usize>> {
    let mut paths = design.key_paths(&graph.terminal);
    paths.sort_by_cached_key(|path| Reverse(graph.path_cost(path).to_bits()));
    paths
}
