//! Our own GRASP: a randomised construction, then the local search that suits the problem.

use super::anneal::{self, Schedule};
use super::feasibility::Feasibility;
use super::repair::{Prices, construct};
use super::{Found, Searcher, Transitions, hop_search, ring, tree};
use crate::control::Control;
use crate::error::Result;
use crate::model::{Design, Requirements, Shape};
use crate::seed::{Draw, Rng};

/// How much an iteration does: a fixed amount of work, or as much as its time allows.
#[derive(Debug, Clone, Copy)]
pub struct Allowance<'a> {
    pub effort: f64,
    pub control: &'a Control,
    pub fill_time: bool,
}

/// With time to fill, an iteration does at most this multiple of its effort before the next one starts.
const MOST_STRETCH: f64 = 16.0;

impl Allowance<'_> {
    /// How many rounds to do, where `usual` is an effort of 1.
    pub fn rounds(&self, usual: f64) -> u64 {
        (usual * self.effort * if self.fill_time { super::knob("STRETCH", MOST_STRETCH) } else { 1.0 }).ceil() as u64
    }
}

pub fn iterate(searcher: &Searcher, rng: &mut Rng, control: &Control, fill_time: bool) -> Result<Found> {
    let (problem, settings) = (&*searcher.problem, &searcher.settings);
    let allowance = Allowance { effort: settings.effort(), control, fill_time };
    // The annealing takes every problem. A special search replaces it where only cost counts.
    let is_plain = problem.p_min.is_none() && settings.moves.is_none();
    let prelude = Allowance { effort: allowance.effort / 4.0, control: &control.share(0.2), fill_time: false };
    let is_tree =
        matches!(&problem.requirements, Requirements::Levels(_)) && problem.levels().into_iter().max() == Some(1);
    let mut found = if problem.shape == Shape::Ring {
        if is_plain && searcher.landscape().is_metric && searcher.graph.terminals.len() > 2 {
            return ring::search(searcher, rng, allowance);
        }
        ring::search(searcher, rng, prelude)?
    } else if problem.max_hops.is_some() {
        if is_plain {
            return hop_search::search(searcher, rng, allowance);
        }
        hop_search::search(searcher, rng, prelude)?
    } else if is_tree && is_plain {
        return tree::search(searcher, rng, allowance);
    } else {
        first_design(searcher, rng)?
    };
    let transitions = settings.transitions.unwrap_or(Transitions::Probabilistic);
    (found.design, found.moves) = anneal::improve(
        searcher,
        &found.design,
        settings.moves.as_deref(),
        transitions,
        Schedule::cooling(searcher, allowance),
        rng,
    );
    Ok(found)
}

pub fn first_design(searcher: &Searcher, rng: &mut Rng) -> Result<Found> {
    let (problem, graph) = (&*searcher.problem, &searcher.graph);
    let mut order = graph.terminals.clone();
    rng.shuffle(&mut order);
    let paths = |u, v| problem.requirements.between(u, v);
    let design = construct(graph, &mut Feasibility::new(problem), &order, paths, Prices::noisy(0.2, rng))?;
    Ok(Found { design: Design::new(design.links()), construction_cost: graph.design_cost(&design), moves: Vec::new() })
}
