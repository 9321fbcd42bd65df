//! A start from a simpler twin of the problem, which the search by patches takes whole.
//!
//! The twin has only the terminals, and no pair needs more than two paths. Where costs are not metric, its links are
//! the shortest paths between terminals whose cells touch. Its design is routed back, and flows buy what is then
//! missing.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::fans;
use crate::control::Control;
use crate::graph::{Adjacency, Candidates, SparseRouter};
use crate::model::{Design, Link, Network, Node, Pair, Problem, Requirements, Service, Target, pair};
use crate::search::auto::Auto;
use crate::search::auto::allowance::Allowance;
use crate::search::auto::cells::Cells;
use crate::search::auto::move_tables::SearchSpace;
use crate::search::interface::{Search, Setup};
use crate::search::parts::{Feasibility, Prices, repair};
use crate::seed::{Draw, Rng, Seed};

/// The share of the time that the twin's search may take, and of the effort.
const SHARE: f64 = 0.6;
/// A link is not routed round others for more than this multiple of its cost.
const LONGEST_DETOUR: f64 = 2.0;

/// `None` where the twin says too little about the problem, or `overtime` runs out.
pub fn design(
    space: SearchSpace,
    setup: &Setup,
    allowance: Allowance,
    overtime: &Control,
    rng: &mut Rng,
) -> Option<Design> {
    let (problem, graph) = (space.problem, space.graph);
    let mut feasibility = Feasibility::new(problem);
    feasibility.control = overtime.clone();
    (feasibility.connected && (problem.p_min.is_none() || problem.service.target == Target::All)).then_some(())?;
    let (twin, paths) = twin_of(space);
    let twin = Setup {
        problem: Arc::new(twin),
        effort: SHARE * allowance.effort,
        moves: None,
        transitions: Auto::TRANSITIONS,
        ..setup.clone()
    };
    let control = &allowance.control.share(SHARE).recording(None);
    let solved = Auto::new(twin).by_patches_alone(Seed::new(rng.bits()), control)?;
    let mut design = match paths {
        Some(paths) => route(graph, &solved, &paths),
        None => Adjacency::from_links(graph.node_count(), solved.links),
    };
    if fans::takes(space) {
        return fans::complete(space, design, overtime, rng).map(|links| links.design());
    }
    repair(&mut design, graph, &mut feasibility, Prices::default()).then(|| design.design())
}

/// For each of the twin's links, its cost and its path.
type Paths = FxHashMap<Pair, (f64, Vec<usize>)>;

fn twin_of(SearchSpace { problem, graph, tables }: SearchSpace) -> (Problem, Option<Paths>) {
    let levels = problem.levels();
    let highest = levels.iter().copied().max().unwrap_or(1);
    let level = |v: usize| if problem.service.is_source(v) { highest } else { levels[v] }.clamp(1, 2);
    let (mut network, paths, levels) = if tables.is_metric {
        let levels = (0..graph.node_count()).map(|v| if graph.terminal[v] { level(v) } else { 0 }).collect();
        (problem.network.clone(), None, levels)
    } else {
        let (network, paths) = between_cells(graph, tables.cells(graph));
        (network, Some(paths), graph.terminals.iter().map(|&v| level(v)).collect::<Vec<_>>())
    };
    network.nodes.iter_mut().zip(&levels).for_each(|(node, &level)| node.terminal = level > 0);
    let twin = Problem {
        network,
        requirements: Requirements::Levels(levels),
        upgrade_factor: None,
        budget: None,
        service: Service::default(),
        disjoint: problem.disjoint,
        shape: problem.shape,
        p_min: problem.p_min,
        max_hops: None,
    };
    (twin, paths)
}

/// The terminals, numbered in their order, with a link between each two whose cells touch.
fn between_cells(graph: &Candidates, cells: &Cells) -> (Network, Paths) {
    let paths: Paths = cells.crossings.iter().map(|own| (own.cells, (own.cost, cells.path(own)))).collect();
    let network = &graph.network;
    let link = |(&(a, b), (cost, path)): (&Pair, &(f64, Vec<usize>))| {
        let links = path.windows(2).filter_map(|ends| network.link(ends[0], ends[1])).map(|link| 1.0 - link.failure());
        let inner = path[1..path.len() - 1].iter().map(|&v| network.nodes[v].reliability);
        Link { reliability: links.chain(inner).product(), ..Link::new(a, b, *cost) }
    };
    let node = |&v: &usize| Node { reliability: network.nodes[v].reliability, ..Node::new(v) };
    (Network::new(graph.terminals.iter().map(node).collect(), paths.iter().map(link).collect(), None), paths)
}

/// Cheapest first, each link on nodes and links of its own where that costs little more.
fn route(graph: &Candidates, solved: &Design, paths: &Paths) -> Adjacency {
    let (mut design, mut router) = (Adjacency::new(graph.node_count()), SparseRouter::new(graph.node_count()));
    let mut order: Vec<&(f64, Vec<usize>)> = solved.links.iter().filter_map(|link| paths.get(link)).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (cost, path) in order {
        let (from, to) = pair(path[0], path[path.len() - 1]);
        let price = |u: usize, v: usize, cost: f64| match v == to {
            true if !design.has(u, v) => cost,
            false if graph.is_spare(&design, v) => cost + graph.node_cost[v],
            _ => f64::INFINITY,
        };
        router.reset();
        router.add_source(from);
        match router.settle(
            graph,
            LONGEST_DETOUR * cost + 2.0 * graph.arcs(from).last().map_or(0.0, |arc| arc.1),
            price,
            |v| v == to,
        ) {
            Some(_) => design.add_path(&router.path_back(to)),
            None => design.add_path(path),
        }
    }
    design
}
