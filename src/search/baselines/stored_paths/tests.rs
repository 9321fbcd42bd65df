//! The three moves of Laborde et al., each on an instance whose answer can be worked out on paper.

use super::first_improvement::Neighbourhood;
use super::routes::Routes;
use super::*;
use crate::control::Control;
use crate::graph::{Adjacency, Candidates};
use crate::model::Problem;
use crate::search::moves::{Move, MoveRecord};
use crate::seed::Seed;
use crate::testing::tiny_problem;

/// What a descent to the local optimum claims to save.
fn saving(problem: &Problem, kind: Move, search: impl Neighbourhood) -> f64 {
    let (graph, pairs) = (Candidates::new(&problem.network, true), PairTable::new(problem));
    let mut record = MoveRecord::new(kind);
    Workers::new(&graph, &pairs, &Control::default()).descend(search, &mut Seed::new(0).rng(), &mut record);
    record.gain
}

#[test]
fn swap_key_path_reroutes_over_links_that_are_already_bought() {
    // Without 0-2, which costs 5, terminal 2 needs only the link to 1, which costs 2.
    let problem = tiny_problem(3, &[0, 1, 2], &[(0, 1, 1.0), (0, 2, 5.0), (1, 2, 2.0)], 1);
    let (graph, pairs) = (Candidates::new(&problem.network, true), PairTable::new(&problem));
    let (mut rerouter, mut routes) = (Rerouter::new(&graph, &pairs), Routes::new(3, 3));
    rerouter.begin(&routes, &[]);
    (0..3).for_each(|slot| rerouter.vacate(&routes, slot));
    for (pair, path) in [&[0, 1][..], &[0, 2], &[1, 0, 2]].into_iter().enumerate() {
        rerouter.accept(&routes, pair, path, false);
    }
    routes.apply(&rerouter.patch(&routes));
    assert_eq!(saving(&problem, Move::SwapKeyPath, SwapKeyPath(&mut routes)), 3.0);
    assert_eq!(routes.design.design().links, [(0, 1), (1, 2)]);
}

#[test]
fn key_path_takes_a_cheaper_way_but_no_link_twice() {
    // The way through 2 costs 10 and that through 3 costs 4. The direct link is the pair's other path.
    let problem = tiny_problem(4, &[0, 1], &[(0, 1, 1.0), (0, 2, 5.0), (1, 2, 5.0), (0, 3, 2.0), (1, 3, 2.0)], 2);
    let mut design = Adjacency::from_links(4, [(0, 1), (0, 2), (1, 2)]);
    assert_eq!(saving(&problem, Move::KeyPath, KeyPath::new(&mut design)), 6.0);
    assert_eq!(design.design().links, [(0, 1), (0, 3), (1, 3)]);
}

#[test]
fn key_tree_moves_a_star_to_its_better_centre() {
    // Terminals 0, 1 and 2 reach node 3 for 2 each, and node 4 for 3 each. Only 3-4 joins the centres.
    let stars = [(0, 3, 2.0), (1, 3, 2.0), (2, 3, 2.0), (0, 4, 3.0), (1, 4, 3.0), (2, 4, 3.0), (3, 4, 0.5)];
    let mut design = Adjacency::from_links(5, [(0, 4), (1, 4), (2, 4)]);
    assert_eq!(saving(&tiny_problem(5, &[0, 1, 2], &stars, 1), Move::KeyTree, KeyTree::new(&mut design)), 3.0);
    assert_eq!(design.design().links, [(0, 3), (1, 3), (2, 3)]);
}
