//! The three moves of Laborde et al., each on an instance whose answer can be worked out on paper, and their parts.

use super::first_improvement::Neighbourhood;
use super::obstacles::is_hopeless_at_first;
use super::routes::Routes;
use super::*;
use crate::control::Control;
use crate::graph::{Adjacency, CostRows};
use crate::model::Problem;
use crate::search::moves::{Move, MoveRecord};
use crate::seed::Seed;
use crate::testing::{random_problem, tiny_problem};

/// What a descent to the local optimum claims to save.
fn saving(problem: &Problem, kind: Move, search: impl Neighbourhood) -> f64 {
    let (costs, pairs) = (CostRows::new(&problem.network), PairTable::new(problem));
    let mut record = MoveRecord::new(kind);
    Workers::new(&costs, &pairs, &Control::default()).descend(search, &mut Seed::new(0).rng(), &mut record);
    record.gain
}

#[test]
fn swap_key_path_reroutes_over_links_that_are_already_bought() {
    // Without 0-2, which costs 5, terminal 2 needs only the link to 1, which costs 2.
    let problem = tiny_problem(3, &[0, 1, 2], &[(0, 1, 1.0), (0, 2, 5.0), (1, 2, 2.0)], 1);
    let (costs, pairs) = (CostRows::new(&problem.network), PairTable::new(&problem));
    let control = Control::default();
    let (mut rerouter, mut routes) = (Rerouter::new(&costs, &pairs, &control), Routes::new(3, 3, &control));
    rerouter.begin(&routes, &[]);
    rerouter.short.open_empty(0..3);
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

fn constructed(rerouter: &mut Rerouter, seed: u64, control: &Control) -> Routes {
    construct(rerouter, CandidateList::Shortest(5), &mut Seed::new(seed).rng(), control).unwrap()
}

#[test]
fn a_key_path_that_is_called_hopeless_has_no_substitute_in_any_order_of_its_pairs() {
    let (control, mut hopeless) = (Control::default(), 0);
    for seed in 0..60 {
        let problem = random_problem(seed, 14, 91, 3);
        let (costs, pairs) = (CostRows::new(&problem.network), PairTable::new(&problem));
        let (mut rerouter, mut rng) = (Rerouter::new(&costs, &pairs, &control), Seed::new(seed).rng());
        let routes = constructed(&mut rerouter, seed, &control);
        for key_path in routes.design.key_paths(&costs.graph.terminal) {
            // A failed attempt leaves pairs to remember.
            find_substitute(&mut rerouter, &routes, &key_path, true, &mut rng, &|| false);
            let old_cost = costs.graph.path_cost(&key_path);
            rerouter.begin(&routes, &key_path);
            for _ in 0..5 * usize::from(is_hopeless_at_first(&mut rerouter, &routes, &key_path, old_cost)) {
                rerouter.begin(&routes, &key_path);
                rerouter.vacate_broken(&routes);
                while let Some(pair) = rerouter.short.pick(&mut rng) {
                    let (from, to) = rerouter.short.ends(pair);
                    rerouter.ban_own_paths(&routes, pair);
                    rerouter.router.ban_path(&key_path);
                    match rerouter.router.route(&mut rerouter.design, from, to, f64::INFINITY) {
                        Some(_) => rerouter.accept(&routes, pair, &rerouter.router.path.clone(), false),
                        None => rerouter.spent = f64::INFINITY,
                    }
                    if rerouter.spent >= old_cost {
                        break;
                    }
                }
                assert!(rerouter.spent >= old_cost, "seed {seed}, {key_path:?}");
                hopeless += 1;
            }
        }
    }
    assert!(hopeless > 500, "{hopeless}");
}

#[test]
fn a_stopped_router_finds_nothing_and_stopped_routes_keep_only_the_design() {
    let problem = random_problem(0, 14, 91, 2);
    let (costs, pairs) = (CostRows::new(&problem.network), PairTable::new(&problem));
    let (running, stopped) = (Control::default(), Control::default().within(Some(0.0)));
    let mut rerouter = Rerouter::new(&costs, &pairs, &running);
    let design = constructed(&mut rerouter, 0, &running).design.design();
    let mut routes = Routes::new(14, pairs.slot_count(), &stopped);
    routes.apply(&rerouter.patch(&routes));
    assert_eq!((routes.design.design(), routes.arena.len()), (design, 0));

    rerouter.router.clear_bans();
    assert_eq!(rerouter.router.route(&mut rerouter.design, 0, 1, f64::INFINITY), Some(0.0));
    rerouter.router.heed(&stopped);
    assert_eq!(rerouter.router.route(&mut rerouter.design, 0, 1, f64::INFINITY), None);
    assert!(rerouter.router.is_stopped());
}
