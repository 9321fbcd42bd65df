//! `auto` on problems that are large, or whose best designs are known.

use std::sync::Arc;
use std::time::Instant;

use crate::control::Control;
use crate::generate::Recipe;
use crate::model::{Design, Link, Network, Problem, Requirements, Service};
use crate::reliability::{Estimate, System, evaluate_one};
use crate::search::{Found, Move, SearchSettings};
use crate::seed::{Draw, Seed};
use crate::solve::best_of;
use crate::testing::{nodes_with, plain_problem, tiny_problem};
use crate::verify::faults;

fn with_effort(effort: f64) -> SearchSettings {
    SearchSettings { effort: Some(effort), ..Default::default() }
}

fn reliability(problem: &Problem, design: &Design) -> Estimate {
    evaluate_one(&System::of(problem, design), &Default::default(), Seed::new(0)).unwrap()
}

/// The design has passed the checker and the threshold.
fn run(problem: &Problem, settings: &SearchSettings, control: &Control) -> Found {
    let search = settings.prepare(Arc::new(problem.clone()), &Default::default());
    let found = search.iterate(Seed::new(1), control, false).unwrap();
    assert_eq!(faults(problem, &found.design).unwrap(), [""; 0]);
    assert!(problem.p_min.is_none_or(|p_min| reliability(problem, &found.design).surely_reaches(p_min)));
    found
}

fn cost(problem: &Problem, settings: &SearchSettings) -> f64 {
    problem.cost(&run(problem, settings, &Control::default()).design)
}

fn points(nodes: usize, terminal_percent: f64, paths: usize) -> Problem {
    let recipe = Recipe { nodes, terminal_percent: Some(terminal_percent), ..Default::default() };
    plain_problem(recipe.generate().unwrap().network, paths)
}

fn under(mut problem: Problem, link_reliability: f64, p_min: f64) -> Problem {
    problem.network.set_link_reliability(link_reliability);
    Problem { p_min: Some(p_min), ..problem }
}

/// A square grid with random costs, and a terminal at every `step`th node.
fn grid(side: usize, step: usize) -> Problem {
    let (rng, count) = (&mut Seed::new(0).rng(), side * side);
    let right = (0..count).filter(|v| v % side + 1 < side).map(|v| (v, v + 1));
    let pairs = right.chain((0..count - side).map(|v| (v, v + side)));
    let links = pairs.map(|(u, v)| Link::new(u, v, 1.0 + rng.below(100) as f64)).collect();
    plain_problem(Network::new(nodes_with(count, &Vec::from_iter((0..count).step_by(step)), 1.0), links, None), 2)
}

#[test]
fn patches_come_near_the_annealing_and_far_below_their_start() {
    let annealing = SearchSettings { moves: Some(super::patchwork::MOVES.to_vec()), ..with_effort(0.2) };
    for problem in [under(points(120, 40.0, 2), 0.95, 0.85), under(points(45, 100.0, 1), 0.9, 0.99), grid(8, 1)] {
        let found = run(&problem, &with_effort(0.3), &Control::default());
        assert!(problem.cost(&found.design) <= 1.02 * cost(&problem, &annealing));
        assert!(found.moves.iter().any(|record| record.kind == Move::LinkChain && record.gain > 0.0));
    }
}

#[test]
fn tiles_give_the_same_design_on_any_number_of_threads() {
    let problem = under(points(500, 100.0, 2), 0.998, 0.995);
    let on_threads = |count| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap();
        pool.install(|| run(&problem, &with_effort(0.03), &Control::default()))
    };
    let found = on_threads(1);
    assert_eq!(found, on_threads(3));
    // The start is a tour, to which this threshold adds only some chords.
    assert!(problem.cost(&found.design) < 1.2 * found.construction_cost);
}

#[test]
fn a_large_problem_of_any_kind_gets_a_sensible_design_in_no_time() {
    let out_of_time = Control::default().within(Some(0.0));
    let with_source = Problem { service: Service { sources: vec![0], ..Default::default() }, ..points(320, 100.0, 2) };
    for (problem, paths) in [(points(600, 100.0, 2), 2), (points(320, 100.0, 6), 6), (with_source, 2), (grid(20, 1), 2)]
    {
        // Each terminal needs its cheapest links, and shares each with one other.
        let cheapest = |u: usize| {
            let mut costs =
                Vec::from_iter((0..problem.node_count()).filter_map(|v| Some(problem.network.link(u, v)?.cost)));
            costs.sort_by(f64::total_cmp);
            costs[..paths].iter().sum::<f64>() / 2.0
        };
        let bound: f64 = (0..problem.node_count()).map(cheapest).sum();
        let found = run(&problem, &with_effort(1.0), &out_of_time);
        assert!(problem.cost(&found.design) < 2.2 * bound, "{} against {bound}", problem.cost(&found.design));
    }
}

#[test]
fn with_no_search_a_large_sparse_network_is_not_bought_whole() {
    let steiner = grid(52, 7);
    let is_inner = |v: usize| (1..51).contains(&(v / 52)) && (1..51).contains(&(v % 52));
    let mut three_paths = steiner.clone();
    three_paths.requirements =
        Requirements::Levels(Vec::from_iter(steiner.levels().iter().enumerate().map(|(v, &level)| match level {
            2 if is_inner(v) => 3,
            level => level,
        })));
    for (problem, seconds) in [(steiner, Some(0.0)), (three_paths, None)] {
        let design = run(&problem, &with_effort(1e-4), &Control::default().within(seconds)).design;
        assert!(problem.cost(&design) < 0.5 * problem.cost(&problem.everything()), "{}", problem.cost(&design));
    }
}

#[test]
fn a_large_sparse_network_is_designed_through_its_twin() {
    let plain = grid(52, 113);
    let tree = Problem {
        requirements: Requirements::Levels(Vec::from_iter(plain.levels().iter().map(|level| level / 2))),
        ..plain.clone()
    };
    let (ring, reliable) = (cost(&plain, &with_effort(0.05)), cost(&under(plain, 0.999, 0.99), &with_effort(0.05)));
    assert!(
        ring < 1.6 * cost(&tree, &with_effort(0.05)) && ring < reliable && reliable < 1.6 * ring,
        "{ring} {reliable}"
    );
}

#[test]
fn among_designs_of_one_cost_it_finds_the_only_one_that_is_reliable_enough() {
    // Of the 509 connected cubic graphs on 14 nodes, the Heawood graph is the most reliable.
    let links = Vec::from_iter((0..14).flat_map(|v| (0..v).map(move |u| (u, v, 1.0))));
    let problem = tiny_problem(14, &Vec::from_iter(0..14), &links, 1);
    let heawood = Design::new((0..14).map(|v| (v, (v + 1) % 14)).chain((0..14).step_by(2).map(|v| (v, (v + 5) % 14))));
    let p_min = Some(reliability(&problem, &heawood).reliability - 1e-9);
    let problem = Arc::new(Problem { p_min, ..problem });
    let best =
        best_of(problem, &with_effort(1.0), &Default::default(), &Default::default(), Seed::new(0), Instant::now());
    assert_eq!(best.unwrap().iteration.cost, 21.0);
}
