//! The checker against path enumeration, against one flow for every pair, and on very large graphs.

use super::flow::{Flow, Goal};
use super::*;
use crate::model::{Demand, Requirements};
use crate::seed::{Draw, Seed};
use crate::testing::{enumerated_feasible, random_problem, random_variant, seeds, tiny_problem};

fn is_feasible(problem: &Problem) -> bool {
    faults(problem, &problem.everything()).unwrap().is_empty()
}

fn all_terminals(count: usize, links: impl Iterator<Item = Pair>, paths: usize) -> Problem {
    let links: Vec<_> = links.map(|(u, v)| (u, v, 1.0)).collect();
    let mut problem = tiny_problem(count, &[], &links, paths);
    problem.network.nodes.iter_mut().for_each(|node| node.terminal = true);
    Problem { requirements: Requirements::Levels(vec![paths; count]), ..problem }
}

#[test]
fn agrees_with_path_enumeration() {
    let mut answers = [0, 0];
    for seed in seeds(3000) {
        let problem = random_variant(seed, 7, 9 + seed as usize % 7);
        let all = problem.everything();
        let design = all.clone().with_upgrades(all.upgraded.into_iter().step_by(2));
        let truth = enumerated_feasible(&problem, &design);
        assert_eq!(faults(&problem, &design).unwrap().is_empty(), truth, "seed {seed}");
        answers[usize::from(truth)] += 1;
    }
    assert!(answers.iter().all(|&count| count > 600), "both answers must be common: {answers:?}");
}

#[test]
fn the_hop_search_agrees_with_path_enumeration_at_the_tightest_limit() {
    let mut tight = 0;
    for seed in seeds(1500) {
        let (mut rng, count) = (Seed::new(seed).rng(), 10 + seed as usize % 7);
        let mut problem = random_problem(seed, count, count + 5 + seed as usize % 5, 1);
        problem.requirements = Requirements::Pairs(vec![Demand::new(0, 1, 2 + rng.below(2))]);
        problem.disjoint = [Disjoint::Node, Disjoint::Edge][rng.below(2)];
        problem.network.listed_mut().iter_mut().for_each(|link| link.reliable = rng.chance(0.15));
        for max_hops in 2..9 {
            problem.max_hops = Some(max_hops);
            let truth = enumerated_feasible(&problem, &problem.everything());
            assert_eq!(is_feasible(&problem), truth, "seed {seed}, {max_hops} hops");
            if truth {
                tight += usize::from(max_hops > 3);
                break;
            }
        }
    }
    assert!(tight > 200, "{tight}");
}

#[test]
fn skips_no_pair_that_lacks_a_path_and_names_only_true_cuts() {
    let mut answers = [0, 0];
    for seed in seeds(1500) {
        let (count, most) = (12 + seed as usize % 17, 2 + seed as usize / 3 % 4);
        let mut problem = random_problem(seed, count, (count * (most + 1 + seed as usize % 2)) / 2, most);
        let by_node = seed % 5 < 3;
        problem.disjoint = if by_node { Disjoint::Node } else { Disjoint::Edge };
        let graph = Graph::new(count, problem.everything().links);
        let (mut flow, mut short) = (Flow::new(&graph, by_node, &[]), Vec::new());
        for demand in problem.requirements.demands() {
            let found = flow.count(demand.u, Goal::Node(demand.v), demand.paths);
            if found < demand.paths {
                let (nodes, links) = flow.cut();
                let is_open = |arc: graph::Arc| !nodes.contains(&arc.to) && !links.contains(&graph.links[arc.link]);
                assert_eq!(graph.distances(demand.u, count, is_open)[demand.v], graph::FAR, "seed {seed}");
                assert!(nodes.len() + links.len() == found && !nodes.contains(&demand.v), "seed {seed}");
                short.push(format!("{} but have {found}", pairs::need(&problem.network, demand, by_node)));
            }
        }
        let named = faults(&problem, &problem.everything()).unwrap();
        assert_eq!(named.is_empty(), short.is_empty(), "seed {seed}");
        assert!(named.iter().all(|fault| short.iter().any(|start| fault.starts_with(start))), "seed {seed}: {named:?}");
        answers[usize::from(short.is_empty())] += 1;
    }
    assert!(answers.iter().all(|&count| count > 300), "both answers must be common: {answers:?}");
}

#[test]
fn skips_no_site_that_lacks_a_path_to_the_sources() {
    let mut answers = [0, 0];
    for seed in seeds(600) {
        let (count, most) = (12 + seed as usize % 17, 3 + seed as usize / 3 % 3);
        let mut problem = random_problem(seed, count, (count * (most + 1 + seed as usize % 2)) / 2, most);
        problem.disjoint = if seed % 5 < 3 { Disjoint::Node } else { Disjoint::Edge };
        problem.service.sources = (count - 1 - seed as usize % 3..count).collect();
        let survey = Survey::new(&problem, &problem.everything().links, |_| false);
        let mut flow = survey.flow();
        let is_short = |demand: &Demand| flow.count(demand.u, Goal::Node(demand.v), demand.paths) < demand.paths;
        let short = survey.demands().filter(is_short).count();
        assert_eq!(faults(&problem, &problem.everything()).unwrap().len(), short.min(NAMED), "seed {seed}");
        answers[usize::from(short == 0)] += 1;
    }
    assert!(answers.iter().all(|&count| count > 60), "both answers must be common: {answers:?}");
}

/// A flow from each site to the source does not finish this.
#[test]
fn takes_50_000_sites_with_three_paths_to_a_source() {
    const HALF: usize = 25_000;
    let links = (0..HALF).flat_map(|v| [(v, (v + 1) % HALF), (HALF + v, HALF + (v + 1) % HALF), (v, HALF + v)]);
    let mut prism = all_terminals(2 * HALF, links, 3);
    prism.service.sources = vec![0];
    assert!(is_feasible(&prism));
    let broken = Design::new(prism.everything().links.into_iter().filter(|&link| link != (7, 8)));
    assert!(faults(&prism, &broken).unwrap()[0].contains("but has 2"));
}

/// A check that is quadratic, or recurses along a path, does not finish this.
#[test]
fn takes_a_cycle_a_prism_and_a_wheel_of_200_000_nodes() {
    const COUNT: usize = 200_000;
    const HALF: usize = COUNT / 2;
    let cycle = |first: usize, count: usize| (0..count).map(move |v| (first + v, first + (v + 1) % count));
    let prism = cycle(0, HALF).chain(cycle(HALF, HALF)).chain((0..HALF).map(|v| (v, v + HALF)));
    let wheel = cycle(1, COUNT - 1).chain((1..COUNT).map(|v| (0, v)));
    for (mut problem, paths) in [
        (all_terminals(COUNT, cycle(0, COUNT), 2), 2),
        (all_terminals(COUNT, prism, 3), 3),
        (all_terminals(COUNT, wheel, 3), 3),
    ] {
        let whole = problem.everything();
        let broken = Design::new(whole.links.iter().copied().filter(|&link| link != (7, 8)));
        let listed = Requirements::Pairs((0..HALF).map(|v| Demand::new(v, COUNT - 1 - v, paths)).collect());
        for (requirements, disjoint) in [(problem.requirements.clone(), Disjoint::Node), (listed, Disjoint::Edge)] {
            (problem.requirements, problem.disjoint) = (requirements, disjoint);
            assert_eq!(faults(&problem, &whole), Ok(Vec::new()));
            assert!(faults(&problem, &broken).unwrap()[0].contains(&format!("but have {}", paths - 1)));
        }
    }
}

#[test]
fn a_hop_limit_is_decided_on_long_paths_and_behind_a_bottleneck() {
    let mut cycle = all_terminals(50_000, (0..50_000).map(|v| (v, (v + 1) % 50_000)), 2);
    cycle.requirements = Requirements::Pairs(vec![Demand::new(0, 20_000, 2)]);
    assert!(is_feasible(&Problem { max_hops: Some(30_000), ..cycle.clone() }));
    assert!(!is_feasible(&Problem { max_hops: Some(29_999), ..cycle }));

    // A grid has millions of shortest paths between its corners, but all of them need the one link to node 225.
    let grid = (0..225).flat_map(|v| [(v % 15 < 14).then_some((v, v + 1)), (v < 210).then_some((v, v + 15))]).flatten();
    let mut problem = all_terminals(227, grid.chain([(224, 225), (224, 226), (225, 226)]), 2);
    (problem.requirements, problem.disjoint) = (Requirements::Pairs(vec![Demand::new(0, 225, 2)]), Disjoint::Edge);
    assert!(is_feasible(&Problem { max_hops: Some(30), ..problem.clone() }));
    assert!(!is_feasible(&Problem { max_hops: Some(29), ..problem }));
}

#[test]
fn impossible_requirements_name_the_pair_and_the_cut() {
    let bow_tie = [(0, 1, 1.0), (0, 2, 1.0), (1, 2, 1.0), (2, 3, 1.0), (2, 4, 1.0), (3, 4, 1.0)];
    let mut problem = tiny_problem(5, &[0, 4], &bow_tie, 2);
    let message = ensure_satisfiable(&problem).unwrap_err().to_string();
    assert!(message.contains("0 and 4 need 2 node-disjoint paths but have 1: the cut of node 2"), "{message}");
    problem.disjoint = Disjoint::Edge;
    assert_eq!(ensure_satisfiable(&problem), Ok(()));
}

#[test]
fn two_rings_are_not_a_ring() {
    let triangles = [(0, 1, 1.0), (0, 2, 1.0), (1, 2, 1.0), (3, 4, 1.0), (3, 5, 1.0), (4, 5, 1.0)];
    let problem = Problem { shape: Shape::Ring, ..tiny_problem(6, &[0, 1], &triangles, 2) };
    assert!(faults(&problem, &problem.everything()).unwrap()[0].contains("different rings"));
    assert!(faults(&problem, &Design::new([(0, 1), (0, 2), (1, 2)])).unwrap().is_empty());
}
