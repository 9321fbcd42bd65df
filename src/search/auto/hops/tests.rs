use std::sync::atomic::Ordering::Relaxed;

use super::*;
use crate::control::Control;
use crate::error::NoDesign;
use crate::generate::Recipe;
use crate::model::Disjoint;
use crate::seed::Seed;
use crate::testing::{enumerated_optimum, plain_problem, random_problem};
use crate::verify::faults;

fn checked_cost(problem: &Problem, effort: f64, control: &Control) -> f64 {
    let graph = Candidates::new(&problem.network, false);
    let design = search(problem, &graph, &mut Seed::new(0).rng(), Allowance { effort, control }).unwrap().design;
    assert_eq!(faults(problem, &design).unwrap(), [""; 0]);
    problem.cost(&design)
}

#[test]
fn small_problems_with_upgrades_get_their_optimum() {
    for seed in 0..24 {
        let problem = Problem {
            disjoint: Disjoint::Edge,
            max_hops: Some(2 + seed as usize % 2),
            upgrade_factor: Some([1.5, 2.0, 3.0, 4.0][seed as usize / 6]),
            ..random_problem(seed, 5, 7, 3)
        };
        let Some(optimum) = enumerated_optimum(&problem) else { continue };
        assert_eq!(checked_cost(&problem, 1.0, &Control::default()), optimum, "seed {seed}");
    }
}

#[test]
fn many_pairs_cost_about_as_much_as_two_stars_even_with_no_time() {
    let network = Recipe { nodes: 50, ..Default::default() }.generate().unwrap().network;
    let star = |hub: usize| (0..50).filter_map(|v| network.link(hub, v)).map(|link| link.cost).sum::<f64>();
    let two_stars = 2.0 * (0..50).map(star).fold(f64::INFINITY, f64::min);
    let problem = Problem { max_hops: Some(3), ..plain_problem(network, 2) };
    assert!(checked_cost(&problem, 1.0, &Control::default().within(Some(0.0))) < 1.1 * two_stars);
    assert!(checked_cost(&problem, 0.03, &Control::default()) < two_stars);
}

#[test]
fn a_cancelled_search_does_not_route_all_pairs_first() {
    let network = Recipe { nodes: 50, ..Default::default() }.generate().unwrap().network;
    let (problem, control) = (&Problem { max_hops: Some(3), ..plain_problem(network, 2) }, &Control::default());
    control.cancel.store(true, Relaxed);
    let (graph, rng) = (&Candidates::new(&problem.network, false), &mut Seed::new(0).rng());
    let error = search(problem, graph, rng, Allowance { effort: 1.0, control }).unwrap_err();
    assert_eq!(error.no_design(), Some(NoDesign::OutOfTime));
}
