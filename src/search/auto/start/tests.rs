//! The quick constructions against the checker.

use super::*;
use crate::control::Control;
use crate::graph::Candidates;
use crate::model::{Disjoint, Problem};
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
fn the_powers_of_tours_have_any_number_of_paths() {
    for seed in 0..90 {
        let problem = &random_problem(seed, 20, 190, 8);
        let graph = &Candidates::new(&problem.network, false);
        let space = SearchSpace { problem, graph, tables: &MoveTables::new(problem, graph) };
        let design = tour::powers(space, &Control::default(), &mut Seed::new(seed).rng()).unwrap();
        assert_eq!(faults(problem, &design).unwrap(), [""; 0], "seed {seed}");
    }
}
