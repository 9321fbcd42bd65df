//! Tries a move on an instance whose answer can be worked out on paper.

use super::interface::price;
use crate::graph::Candidates;
use crate::model::{Design, Pair, Problem};
use crate::search::auto::draft::Draft;
use crate::search::auto::move_tables::{MoveTables, SearchSpace};
use crate::search::moves::Move;
use crate::search::parts::Feasibility;
use crate::seed::Seed;
use crate::testing::tiny_problem;
use crate::verify::faults;

/// Its sides cost 4, 3, 4 and 3, and its diagonals 7.
pub const RECTANGLE: [(i32, i32); 4] = [(0, 0), (4, 0), (4, 3), (0, 3)];

/// Every pair of points has a link that costs their Manhattan distance. The first points are the terminals.
pub fn manhattan(points: &[(i32, i32)], terminals: usize, paths: usize) -> Problem {
    let cost = |u: usize, v: usize| f64::from((points[u].0 - points[v].0).abs() + (points[u].1 - points[v].1).abs());
    let links: Vec<_> = (0..points.len()).flat_map(|v| (0..v).map(move |u| (u, v, cost(u, v)))).collect();
    tiny_problem(points.len(), &Vec::from_iter(0..terminals), &links, paths)
}

/// The price and the links of the cheapest feasible change that the move makes to a design, in many tries.
pub fn best_change(kind: Move, problem: &Problem, start: &[Pair]) -> (f64, Vec<Pair>) {
    let (price, design) = best_design(kind, problem, &Design::new(start.iter().copied()));
    (price, design.links)
}

/// Also checks that each price is the true change of cost, and that pricing alone changes nothing.
pub fn best_design(kind: Move, problem: &Problem, start: &Design) -> (f64, Design) {
    let graph = &Candidates::new(&problem.network, false);
    let tables = &MoveTables::new(problem, graph);
    let mut draft = Draft::new(SearchSpace { problem, graph, tables }, start);
    let (mut feasibility, mut rng) = (Feasibility::new(problem), Seed::new(0).rng());
    let mut best = (f64::INFINITY, Design::default());
    for _ in 0..5000 {
        if let Some(price) = price(kind, &mut draft, &mut feasibility, &mut rng) {
            let design = draft.design();
            assert_eq!(price, problem.cost(&design) - problem.cost(start), "{design:?}");
            if price < best.0 && design != *start && faults(problem, &design).unwrap().is_empty() {
                best = (price, design);
            }
        }
        draft.undo();
        assert_eq!((&draft.design(), draft.cost), (start, problem.cost(start)));
    }
    best
}
