//! Our own GRASP: a randomised construction, then the local search that suits the problem.

use super::anneal::{self, Schedule};
use super::feasibility::Feasibility;
use super::repair::{Prices, construct};
use super::{Found, Searcher, Transitions, hop_search, ring, tree};
use crate::control::Control;
use crate::error::Result;
use crate::model::{Design, Requirements};
use crate::seed::{Draw, Rng};

/// How much an iteration does, unless its deadline comes first.
#[derive(Debug, Clone, Copy)]
pub struct Allowance<'a> {
    pub effort: f64,
    pub control: &'a Control,
}

impl Allowance<'_> {
    /// How many rounds to do, where `usual` is an effort of 1.
    pub fn rounds(&self, usual: f64) -> u64 {
        (usual * self.effort).ceil() as u64
    }
}

pub fn iterate(searcher: &Searcher, rng: &mut Rng, control: &Control, fill_time: bool) -> Result<Found> {
    let (problem, settings) = (&*searcher.problem, &searcher.settings);
    // With time to fill, a small problem gains most from many starts, and a large one from a long search.
    let stretch = if fill_time { (searcher.graph.terminals.len() as f64 / 2.5).max(2.0) } else { 1.0 };
    let allowance = Allowance { effort: settings.effort() * stretch, control };
    // The annealing takes every problem. A special search replaces it where only cost counts.
    let is_plain = problem.p_min.is_none() && settings.moves.is_none();
    let prelude = Allowance { effort: settings.effort() / 4.0, control: &control.share(0.2) };
    let is_tree =
        matches!(&problem.requirements, Requirements::Levels(_)) && problem.levels().into_iter().max() == Some(1);
    let mut found = if problem.is_ring() {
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
