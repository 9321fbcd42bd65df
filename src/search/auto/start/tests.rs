//! The quick constructions against the checker.

use super::*;
use crate::graph::Candidates;
use crate::model::{Disjoint, Problem, Requirements};
use crate::search::auto::move_tables::MoveTables;
use crate::seed::Seed;
use crate::testing::random_problem;
use crate::verify::{ensure_satisfiable, faults};

#[test]
fn the_cover_of_blocks_has_two_paths_wherever_the_candidates_do() {
    let mut tried = 0;
    for seed in 0..400 {
        let disjoint = if seed % 2 == 0 { Disjoint::Node } else { Disjoint::Edge };
        let problem = Problem { disjoint, ..random_problem(seed, 16, 22 + seed as usize % 30, 2) };
        let design = block_cover::cheapest_first(&Candidates::new(&problem.network, false)).design();
        if ensure_satisfiable(&Problem { p_min: Some(1e-9), ..problem.clone() }).is_ok() {
            assert_eq!(faults(&problem, &design).unwrap(), [""; 0], "seed {seed}");
            assert!(design.links.len() <= 2 * 16 - 3, "seed {seed}");
            tried += 1;
        }
    }
    assert!(tried > 200, "{tried}");
}

#[test]
fn fans_give_the_required_paths_wherever_the_candidates_do() {
    let mut tried = [0, 0];
    for seed in 0..1200 {
        let disjoint = if seed % 2 == 0 { Disjoint::Node } else { Disjoint::Edge };
        let mut problem = random_problem(seed, 18, 40 + seed as usize % 60, 2 + seed as usize / 2 % 4);
        (problem.disjoint, problem.requirements) = (disjoint, Requirements::Levels(problem.levels()));
        if seed % 3 == 0 {
            problem.service.sources = problem.network.terminals().into_iter().take(2).collect();
        }
        let problem = &problem;
        let graph = &Candidates::new(&problem.network, false).with_sources(&problem.service.sources);
        let space = SearchSpace { problem, graph, tables: &MoveTables::new(problem, graph) };
        let design = fans::design(space, &Control::default(), &mut Seed::new(seed).rng());
        assert_eq!(design.is_some(), ensure_satisfiable(problem).is_ok(), "seed {seed}");
        tried[usize::from(design.is_some())] += 1;
        if let Some(links) = design {
            assert_eq!(faults(problem, &links.design()).unwrap(), [""; 0], "seed {seed}");
        }
    }
    assert!(tried[0] > 50 && tried[1] > 500, "{tried:?}");
}

#[test]
fn the_powers_of_tours_have_any_number_of_paths() {
    for seed in 0..90 {
        let problem = &random_problem(seed, 20, 190, 8);
        let graph = &Candidates::new(&problem.network, false);
        let space = SearchSpace { problem, graph, tables: &MoveTables::new(problem, graph) };
        let design = tour::powers(space, &Control::default(), &mut Seed::new(seed).rng()).unwrap();
        assert_eq!(faults(problem, &design).unwrap(), [""; 0], "seed {seed}");
    }
}
