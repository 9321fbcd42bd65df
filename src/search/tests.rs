//! Every algorithm and move against the checker, and `auto` against brute force.

use std::sync::Arc;

use clap::ValueEnum;

use super::moves::Transitions;
use super::parts::Feasibility;
use super::*;
use crate::control::Control;
use crate::graph::{Adjacency, CostRows, DenseRouter, FreeLinks, Yen};
use crate::model::{Demand, Disjoint, Problem, Requirements, Risk, Service, Shape, Target};
use crate::reliability::{System, evaluate_one};
use crate::seed::{Draw, Seed};
use crate::testing::{all_paths, enumerated_optimum, plain_problem, random_problem, random_variant, tiny_problem};
use crate::verify::{ensure_satisfiable, faults};

fn settings(algorithm: Algorithm, effort: f64) -> SearchSettings {
    SearchSettings { algorithm, effort: Some(effort), ..Default::default() }
}

fn run(problem: &Problem, settings: &SearchSettings, seed: u64) -> crate::Result<Found> {
    let search = settings.prepare(Arc::new(problem.clone()), &Default::default());
    let found = search.iterate(Seed::new(seed), &Control::default(), false)?;
    assert_eq!(faults(problem, &found.design).unwrap(), [""; 0], "seed {seed}, {settings:?}");
    Ok(found)
}

#[test]
fn each_of_the_papers_moves_keeps_a_design_feasible_and_saves_what_it_claims() {
    for kind in [Move::SwapKeyPath, Move::KeyPath, Move::KeyTree] {
        let mut improvements = 0;
        for seed in 0..200 {
            let problem = random_problem(seed, 16, [30, 60, 120][seed as usize / 3 % 3], 4);
            if ensure_satisfiable(&problem).is_ok() {
                let found = run(
                    &problem,
                    &SearchSettings { moves: Some(vec![kind]), ..settings(Algorithm::GraspVnd, 1.0) },
                    seed,
                )
                .unwrap();
                assert!(
                    problem.cost(&found.design) <= found.construction_cost - found.moves[0].gain + 1e-9,
                    "seed {seed}, {kind:?}"
                );
                improvements += found.moves[0].improvements;
            }
        }
        assert!(improvements > 20, "{kind:?} improved only {improvements} times");
    }
}

#[test]
fn each_annealing_move_keeps_a_design_feasible() {
    for &kind in Move::value_variants().iter().filter(|kind| !kind.is_from_paper()) {
        let mut improvements = 0;
        for seed in 0..60 {
            let mut problem =
                Problem { p_min: (seed % 5 > 1).then_some(0.9), ..random_variant(seed, 12, 40 + seed as usize % 27) };
            if seed % 5 == 4 {
                let links = problem.everything().links.into_iter().step_by(2).collect();
                problem.service.risks.push(Risk { failure: 0.1, links, ..Default::default() });
            }
            if ensure_satisfiable(&problem).is_ok() {
                let only = SearchSettings { moves: Some(vec![kind]), ..settings(Algorithm::Auto, 0.02) };
                improvements +=
                    run(&problem, &only, seed).unwrap().moves.iter().map(|record| record.improvements).sum::<u64>();
            }
        }
        assert!(improvements > 0, "{kind:?} never improved");
    }
}

#[test]
fn every_algorithm_passes_the_checker_on_the_problems_that_it_takes() {
    for &algorithm in Algorithm::value_variants().iter().filter(|algorithm| !algorithm.is_exact()) {
        let (settings, mut solved) = (settings(algorithm, 0.05), 0);
        for seed in 0..240 {
            let problem = random_variant(seed, 14, [28, 50, 91][seed as usize / 18 % 3]);
            if settings.check(&problem).is_ok() && ensure_satisfiable(&problem).is_ok() {
                let found = run(&problem, &settings, seed);
                assert!(
                    found.is_ok() || problem.shape == Shape::Ring && !problem.network.is_complete(),
                    "seed {seed}, {algorithm:?}: {found:?}"
                );
                solved += usize::from(found.is_ok());
            }
        }
        assert!(solved >= 15, "{algorithm:?} solved only {solved}");
    }
}

#[test]
fn auto_finds_the_optimum_of_small_problems() {
    let (mut feasible, mut missed) = (0, Vec::new());
    for seed in 0..216 {
        let mut problem = if seed % 6 == 5 { random_variant(seed, 5, 7) } else { random_variant(seed, 6, 11) };
        problem.p_min = [None, Some(0.8), Some(0.96)][seed as usize / 18 % 3];
        let Some(optimum) = enumerated_optimum(&problem) else { continue };
        assert_eq!(ensure_reachable(&problem), Ok(()), "seed {seed}");
        let design = run(&problem, &settings(Algorithm::Auto, 1.0), seed).unwrap().design;
        let reliability = evaluate_one(&System::of(&problem, &design), &Default::default(), Seed::new(0)).unwrap();
        assert!(problem.p_min.is_none_or(|p_min| reliability.surely_reaches(p_min)), "seed {seed}: {reliability:?}");
        feasible += 1;
        missed.extend((problem.cost(&design) > optimum + 1e-9).then_some(seed));
    }
    assert!(feasible > 80 && missed.len() * 30 <= feasible, "missed {missed:?} of {feasible}");
}

#[test]
fn three_hops_between_all_pairs_cost_no_more_than_the_best_two_hubs() {
    const NODES: usize = 16;
    for seed in 0..4 {
        let mut rng = Seed::new(seed).rng();
        let points: Vec<(f64, f64)> = (0..NODES).map(|_| (rng.unit(), rng.unit())).collect();
        let length = |u: usize, v: usize| (points[u].0 - points[v].0).hypot(points[u].1 - points[v].1);
        let links: Vec<_> = (0..NODES).flat_map(|v| (0..v).map(move |u| (u, v, length(u, v)))).collect();
        let around = |&(a, b, between): &(usize, usize, f64)| {
            between + (0..NODES).map(|v| length(v, a).min(length(v, b))).sum::<f64>()
        };
        let two_hubs = links.iter().map(around).fold(f64::INFINITY, f64::min);
        let problem = Problem { max_hops: Some(3), ..tiny_problem(NODES, &Vec::from_iter(0..NODES), &links, 1) };
        let design = run(&problem, &settings(Algorithm::Auto, 0.5), seed).unwrap().design;
        assert!(problem.cost(&design) <= two_hubs + 1e-9, "seed {seed}");
    }
}

#[test]
fn the_quick_feasibility_test_agrees_with_the_checker() {
    for seed in 0..300 {
        let mut problem = random_problem(seed, 10, 45, 3);
        problem.disjoint = if seed % 2 == 0 { Disjoint::Node } else { Disjoint::Edge };
        let (mut quick, mut links, mut rng) = (Feasibility::new(&problem), Adjacency::new(10), Seed::new(seed).rng());
        for _ in 0..150 {
            let (u, v) = (rng.below(10), rng.below(10));
            let is_feasible = quick.violation(&links).is_none();
            assert_eq!(is_feasible, faults(&problem, &links.design()).unwrap().is_empty(), "seed {seed}");
            if is_feasible || rng.chance(0.3) { links.remove(u, v) } else { _ = u != v && links.add(u, v) }
        }
    }
}

#[test]
fn yen_finds_the_cheapest_paths_in_order() {
    for seed in 0..200 {
        let problem = random_problem(seed, 8, 18, 1);
        let (costs, links) = (CostRows::new(&problem.network), problem.everything().links);
        let graph = &costs.graph;
        let free = Adjacency::from_links(8, links.iter().copied().step_by(2 + seed as usize % 4));
        let price = |path: &[usize]| {
            path.windows(2)
                .filter(|ends| !free.has(ends[0], ends[1]))
                .map(|ends| graph.cost(ends[0], ends[1]) + graph.entry_cost(&free, ends[1]))
                .sum::<f64>()
        };
        let mut truth: Vec<f64> = all_paths(&links, vec![0], 1).iter().map(|path| price(path)).collect();
        truth.sort_by(f64::total_cmp);
        truth.truncate(6);
        let (mut yen, mut free_links) = (Yen::default(), FreeLinks::new(8));
        free_links.reset(free.links());
        let count = yen.search(&mut DenseRouter::new(&costs), &mut free_links, (0, 1), 6);
        assert_eq!((0..count).map(|rank| price(yen.path(rank))).collect::<Vec<_>>(), truth, "seed {seed}");
        assert!((0..count).all(|a| (0..a).all(|b| yen.path(a) != yen.path(b))), "seed {seed}");
    }
}

#[test]
fn a_first_path_that_blocks_every_second_one_is_no_trap() {
    let links = [(0, 2, 1.0), (2, 3, 1.0), (3, 1, 1.0), (0, 3, 10.0), (2, 1, 10.0)];
    let problem = tiny_problem(4, &[0, 1], &links, 2);
    let found = run(&problem, &SearchSettings { k: Some(1), ..settings(Algorithm::GraspVnd, 1.0) }, 0).unwrap();
    assert_eq!((found.construction_cost, problem.cost(&found.design)), (23.0, 22.0));
}

#[test]
fn the_descent_gives_the_same_design_on_any_number_of_threads() {
    let recipe = crate::generate::Recipe { nodes: 120, terminal_percent: Some(40.0), ..Default::default() };
    let problem = plain_problem(recipe.generate().unwrap().network, 2);
    let on_threads = |count| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(count)
            .build()
            .unwrap()
            .install(|| run(&problem, &settings(Algorithm::GraspVnd, 1.0), 5).unwrap())
    };
    assert_eq!(on_threads(1), on_threads(3));
}

#[test]
fn the_papers_descent_can_take_our_moves_and_transitions() {
    let mut problem = plain_problem(
        crate::generate::Recipe { nodes: 50, terminal_percent: Some(50.0), ..Default::default() }
            .generate()
            .unwrap()
            .network,
        2,
    );
    problem.network.set_link_reliability(0.95);
    problem.p_min = Some(0.98);
    let moves = Some(Move::value_variants().to_vec());
    let reliability = |settings| {
        evaluate_one(
            &System::of(&problem, &run(&problem, &settings, 1).unwrap().design),
            &Default::default(),
            Seed::new(0),
        )
        .unwrap()
        .reliability
    };
    assert!(reliability(settings(Algorithm::GraspVnd, 1.0)) < 0.98);
    assert!(
        reliability(SearchSettings {
            moves,
            transitions: Some(Transitions::Probabilistic),
            ..settings(Algorithm::GraspVnd, 1.0)
        }) >= 0.98
    );
}

#[test]
fn each_algorithm_refuses_by_name_what_it_does_not_take() {
    let plain = tiny_problem(3, &[0, 1, 2], &[(0, 1, 1.0), (0, 2, 1.0), (1, 2, 1.0)], 2);
    let pairs = Requirements::Pairs(vec![Demand::new(0, 1, 2), Demand::new(1, 2, 1)]);
    let serving = |p_min, service| Problem { p_min, service, ..plain.clone() };
    let risks = Service { risks: vec![Risk { failure: 0.1, ..Default::default() }], ..Default::default() };
    let sources = Service { sources: vec![0], ..Default::default() };
    use Algorithm::*;
    let all = [Auto, GraspVnd, GraspTree, Hierarchical, RingBasic, RingModified1, RingModified2, Exact, Benders];
    for (problem, takers) in [
        (plain.clone(), "auto grasp-vnd grasp-tree hierarchical exact"),
        (Problem { requirements: pairs, ..plain.clone() }, "auto grasp-vnd grasp-tree exact"),
        (Problem { disjoint: Disjoint::Edge, ..plain.clone() }, "auto hierarchical exact"),
        (Problem { max_hops: Some(2), ..plain.clone() }, "auto exact benders"),
        (serving(None, risks.clone()), "auto grasp-vnd grasp-tree hierarchical exact"),
        (serving(Some(0.5), risks), "auto exact"),
        (serving(Some(0.5), Service { target: Target::EachPair(vec![(0, 1)]), ..Default::default() }), "auto exact"),
        (Problem { max_hops: Some(2), ..serving(None, sources.clone()) }, ""),
        (serving(None, sources), "auto exact"),
        (Problem { shape: Shape::Ring, ..plain }, "auto ring-basic ring-modified-1 ring-modified-2 exact"),
    ] {
        for &algorithm in all.iter().filter(|own| cfg!(feature = "highs") || !own.is_exact()) {
            let (name, verdict) = (algorithm.name(), settings(algorithm, 1.0).check(&problem));
            // Both exact methods solve one model, which has a refusal of its own.
            let subjects = [name.as_str(), if algorithm.is_exact() { "the exact model" } else { &name }];
            match verdict {
                Ok(()) => assert!(takers.split(' ').any(|taker| taker == name), "{name} takes {problem:?}"),
                Err(error) => assert!(
                    !takers.contains(name.as_str())
                        && subjects.iter().any(|own| error.to_string().starts_with(&format!("{own} does not take "))),
                    "{error}"
                ),
            }
        }
    }
}

#[test]
fn the_essential_keys_are_those_that_change_a_result() {
    let problems = [0, 2].map(|kind| Vec::from_iter((0..5).map(|seed| random_variant(6 * seed + kind, 26, 325))));
    let results = |settings: &SearchSettings| -> Vec<Found> {
        let taken = problems.iter().flatten().filter(|problem| settings.check(problem).is_ok());
        taken.map(|problem| run(problem, settings, 1).unwrap()).collect()
    };
    for &algorithm in Algorithm::value_variants().iter().filter(|algorithm| !algorithm.is_exact()) {
        let base = settings(algorithm, 0.01);
        let expected = results(&base);
        for changed in [
            SearchSettings { k: Some(2), ..base.clone() },
            SearchSettings { k: Some(5), ..base.clone() },
            SearchSettings { effort: Some(0.6), ..base.clone() },
            SearchSettings { transitions: Some(Transitions::Fixed), ..base.clone() },
        ] {
            assert_eq!(changed.essential() == base.essential(), results(&changed) == expected, "{changed:?}");
        }
    }
}
