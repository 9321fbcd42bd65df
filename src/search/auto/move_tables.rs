//! What the moves know about a problem: who is near whom, detours, and the odds of failure.

use std::sync::OnceLock;

use super::cells::Cells;
use super::odds::odds_of;
use crate::graph::{Candidates, SparseRouter};
use crate::model::{Metric, Problem, Target};
use crate::search::parts::{is_fatal, served_nodes};

const NEAR_TERMINALS: usize = 20;
const NEAR_STEINER: usize = 12;
/// Detour tables take memory quadratic in the nodes.
const DETOUR_NODES: usize = 2500;

/// The cheapest paths from one node that pass only Steiner nodes.
#[derive(Debug)]
pub struct Detours {
    /// Rounded down, and without the far end's own cost.
    pub cost: Vec<f32>,
    pub previous: Vec<u32>,
}

#[derive(Debug)]
pub struct MoveTables {
    /// Whether every pair has a link that no detour beats by much.
    pub is_metric: bool,
    pub near_terminals: Vec<Vec<usize>>,
    pub near_steiner: Vec<Vec<usize>>,
    /// The fewest links that a node can do with.
    pub least_degree: Vec<usize>,
    /// The odds q/p of each Steiner node or source failing. Other terminals have 0: their failures are beyond design.
    pub node_odds: Vec<f64>,
    /// The shared risks that a design can do something about, by their numbers in the problem, and their odds.
    pub risks: Vec<usize>,
    pub risk_odds: Vec<f64>,
    pub is_source: Vec<bool>,
    pub uniform_odds: Option<f64>,
    odds: Vec<Vec<(u32, f32)>>,
    detours: Vec<OnceLock<Detours>>,
    cells: OnceLock<Cells>,
}

/// A problem, with all that is worked out once for searching it.
#[derive(Debug, Clone, Copy)]
pub struct SearchSpace<'a> {
    pub problem: &'a Problem,
    pub graph: &'a Candidates,
    pub tables: &'a MoveTables,
}

impl SearchSpace<'_> {
    pub fn has_steiner_nodes(&self) -> bool {
        self.graph.terminals.len() < self.graph.node_count()
    }
}

impl MoveTables {
    pub fn new(problem: &Problem, graph: &Candidates) -> Self {
        let (network, count) = (&problem.network, graph.node_count());
        let nearest = |u: usize, terminal: bool, most: usize| {
            graph.arcs(u).iter().map(|arc| arc.0).filter(|&v| graph.terminal[v] == terminal).take(most).collect()
        };
        let near_steiner: Vec<Vec<usize>> = (0..count).map(|u| nearest(u, false, NEAR_STEINER)).collect();
        let mut near_terminals: Vec<Vec<usize>> = (0..count).map(|u| nearest(u, true, NEAR_TERMINALS)).collect();
        let is_metric = is_metric(problem, graph, &near_steiner, &near_terminals);
        let cells = OnceLock::new();
        if !is_metric && !graph.truncated {
            let mut router = SparseRouter::new(count);
            near_terminals = match count {
                ..=DETOUR_NODES => (0..count).map(|u| terminals_by_detour(graph, &mut router, u)).collect(),
                _ => terminals_by_cells(graph, cells.get_or_init(|| Cells::new(graph))),
            };
        }
        let mut least_degree = problem.least_degrees();
        problem.service.sources.iter().for_each(|&source| least_degree[source] = problem.fixed_degree().unwrap_or(0));
        add_nearest_source(graph, &problem.service.sources, &mut near_terminals);
        let is_source: Vec<bool> = (0..count).map(|v| problem.service.is_source(v)).collect();
        let own_odds = |v: usize| odds_of(1.0 - network.nodes[v].reliability);
        let risks = avoidable_risks(problem);
        let uniform_odds = network.uniform_link_failure().map(odds_of);
        let mut odds = vec![Vec::new(); count];
        network
            .listed()
            .iter()
            .filter(|_| uniform_odds.is_none())
            .for_each(|link| odds[link.u].push((link.v as u32, odds_of(link.failure()) as f32)));
        Self {
            is_metric,
            near_terminals,
            near_steiner,
            least_degree,
            node_odds: (0..count).map(|v| if graph.terminal[v] && !is_source[v] { 0.0 } else { own_odds(v) }).collect(),
            risk_odds: risks.iter().map(|&number| odds_of(problem.service.risks[number].failure)).collect(),
            risks,
            is_source,
            uniform_odds,
            odds,
            cells,
            detours: (0..if is_metric || count > DETOUR_NODES { 0 } else { count }).map(|_| OnceLock::new()).collect(),
        }
    }

    /// Where links are not alike, and `u` is less than `v`.
    pub fn own_odds(&self, graph: &Candidates, u: usize, v: usize) -> f64 {
        let row = &self.odds[u];
        // In a full row the place is known.
        let guess = Some(v - u - 1).filter(|&place| row.get(place).is_some_and(|entry| entry.0 as usize == v));
        match guess.or_else(|| row.binary_search_by_key(&(v as u32), |entry| entry.0).ok()) {
            Some(place) => f64::from(row[place].1),
            None => graph.network.link(u, v).map_or(0.0, |link| odds_of(link.failure())),
        }
    }

    pub fn cells(&self, graph: &Candidates) -> &Cells {
        self.cells.get_or_init(|| Cells::new(graph))
    }

    pub fn has_detours(&self) -> bool {
        !self.detours.is_empty()
    }

    pub fn detours(&self, graph: &Candidates, from: usize) -> Option<&Detours> {
        Some(self.detours.get(from)?.get_or_init(|| {
            let mut router = SparseRouter::new(graph.node_count());
            router.add_source(from);
            router.settle(graph, f64::INFINITY, |u, _, cost| through_steiner(graph, from, u, cost), |_| false);
            let nodes = 0..graph.node_count();
            Detours {
                cost: nodes.clone().map(|v| (router.distance(v) as f32).next_down()).collect(),
                previous: nodes.map(|v| router.previous(v) as u32).collect(),
            }
        }))
    }
}

fn avoidable_risks(problem: &Problem) -> Vec<usize> {
    let (service, served) = (&problem.service, served_nodes(problem));
    let is_avoidable = |&number: &usize| {
        let risk = &service.risks[number];
        risk.failure > 0.0 && (service.target != Target::All || !is_fatal(risk, &served, &service.sources))
    };
    (0..service.risks.len()).filter(|_| problem.p_min.is_some()).filter(is_avoidable).collect()
}

/// A link straight to a source can pay even from afar.
fn add_nearest_source(graph: &Candidates, sources: &[usize], near_terminals: &mut [Vec<usize>]) {
    for (u, near) in near_terminals.iter_mut().enumerate().filter(|(u, _)| !sources.contains(u)) {
        let nearest = sources.iter().copied().min_by_key(|&source| graph.cost(u, source).to_bits());
        if let Some(source) = nearest.filter(|source| graph.cost(u, *source).is_finite() && !near.contains(source)) {
            near.insert(near.len() / 2, source);
        }
    }
}

fn through_steiner(graph: &Candidates, from: usize, node: usize, cost: f64) -> f64 {
    if node == from {
        cost
    } else if graph.terminal[node] {
        f64::INFINITY
    } else {
        cost + graph.node_cost[node]
    }
}

fn terminals_by_detour(graph: &Candidates, router: &mut SparseRouter, from: usize) -> Vec<usize> {
    router.reset();
    router.add_source(from);
    let next = || {
        router.settle(
            graph,
            f64::INFINITY,
            |u, _, cost| through_steiner(graph, from, u, cost),
            |v| v != from && graph.terminal[v],
        )
    };
    std::iter::from_fn(next).take(if graph.terminal[from] { NEAR_TERMINALS } else { NEAR_TERMINALS / 4 }).collect()
}

/// A search from each node would be quadratic. So a node takes the terminals of its own cell and of those next to it.
fn terminals_by_cells(graph: &Candidates, cells: &Cells) -> Vec<Vec<usize>> {
    let mut adjacent = vec![Vec::new(); graph.terminals.len()];
    for crossing in &cells.crossings {
        let (a, b) = crossing.cells;
        adjacent[a].push(graph.terminals[b]);
        adjacent[b].push(graph.terminals[a]);
    }
    let near = |u: usize| {
        let Some(cell) = cells.of(u) else { return Vec::new() };
        let own = Some(graph.terminals[cell]).filter(|&own| own != u);
        own.into_iter()
            .chain(adjacent[cell].iter().copied())
            .take(if graph.terminal[u] { NEAR_TERMINALS } else { NEAR_TERMINALS / 4 })
            .collect()
    };
    (0..graph.node_count()).map(near).collect()
}

/// Judged on near triples. A rare short detour is still found by the moves that insert Steiner nodes.
fn is_metric(
    problem: &Problem,
    graph: &Candidates,
    near_steiner: &[Vec<usize>],
    near_terminals: &[Vec<usize>],
) -> bool {
    if matches!(graph.network.metric, Some(Metric::Points(..))) && graph.network.listed().is_empty() {
        return true;
    }
    let has_shortcut = |u: usize| {
        let beats = |via: usize, v: usize| {
            v != u && graph.cost(u, via) + graph.node_cost[via] + graph.cost(via, v) < 0.9 * graph.cost(u, v)
        };
        near_steiner[u].iter().any(|&via| near_terminals[via].iter().any(|&v| beats(via, v)))
    };
    // Beside a metric, parallel links are a few more Steiner nodes. Only a ring's search would overlook those.
    (graph.network.is_complete() || graph.network.metric.is_some() && !problem.is_ring())
        && graph.terminals.iter().filter(|&&u| has_shortcut(u)).count() * 10 <= graph.terminals.len()
}
