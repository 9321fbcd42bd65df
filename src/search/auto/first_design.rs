//! The randomised construction.

use crate::error::Result;
use crate::graph::Candidates;
use crate::model::{Design, Problem};
use crate::search::interface::Found;
use crate::search::parts::{Feasibility, Prices, construct};
use crate::seed::{Draw, Rng};

/// Gives the terminals their paths in random order. Each path that is bought takes O(m log n).
pub fn first_design(problem: &Problem, graph: &Candidates, rng: &mut Rng) -> Result<Found> {
    let mut order = graph.terminals.clone();
    rng.shuffle(&mut order);
    let paths = |u, v| problem.requirements.between(u, v);
    let design = construct(graph, &mut Feasibility::new(problem), &order, paths, Prices::noisy(0.2, rng))?;
    Ok(Found::new(problem, Design::new(design.links()), graph.design_cost(&design)))
}
