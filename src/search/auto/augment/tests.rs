//! The reinforcement against brute force, the checker, and networks whose best design is known.

use std::sync::atomic::Ordering::Relaxed;

use super::*;
use crate::control::Control;
use crate::model::{Disjoint, Distance, Link, Metric, Network};
use crate::seed::{Draw, Seed};
use crate::testing::{enumerated_optimum, nodes_with, plain_problem, random_problem};
use crate::verify::{ensure_satisfiable, faults};

/// The checked design's cost, and whether it is final.
fn solve(problem: &Problem, seed: u64, control: &Control) -> (f64, bool) {
    let problem = &problem.with_sunk_costs().unwrap_or_else(|| problem.clone());
    let graph = Candidates::new(&problem.network, false).with_sources(&problem.service.sources);
    let allowance = Allowance { effort: 1.0, control };
    let own = search(problem, &Ground::new(problem, &graph), &mut Seed::new(seed).rng(), allowance).unwrap();
    assert_eq!(faults(problem, &own.found.design).unwrap(), [""; 0], "seed {seed}");
    (problem.cost(&problem.with_existing_links(own.found.design)), own.is_final)
}

/// Most links of a random spanning forest exist, and a few others.
fn with_existing(seed: u64, nodes: usize, links: usize, paths: usize) -> Option<Problem> {
    let (mut problem, mut rng) = (random_problem(3 * seed + seed % 2, nodes, links, paths), Seed::new(!seed).rng());
    problem.disjoint = if rng.chance(0.5) { Disjoint::Node } else { Disjoint::Edge };
    let (mut pieces, share) = (UnionFind::new(nodes), [1.0, 1.0, 0.7][rng.below(3)]);
    let mut order = Vec::from_iter(0..links);
    // In their own order the links form hubs.
    if rng.chance(0.7) {
        rng.shuffle(&mut order);
    }
    for number in order {
        let link = &mut problem.network.listed_mut()[number];
        if rng.chance(if pieces.union(link.u, link.v) { share } else { 0.05 }) {
            *link = link.into_existing();
        }
    }
    ensure_satisfiable(&problem).ok().map(|()| problem)
}

#[test]
fn small_networks_get_their_optimum() {
    let (mut counts, mut missed) = ([0; 2], [0; 2]);
    for seed in 0..300 {
        let Some(problem) = with_existing(seed, 7, 14, 3) else { continue };
        let ((cost, is_final), optimum) = (solve(&problem, seed, &Control::default()), enumerated_optimum(&problem));
        counts[usize::from(is_final)] += 1;
        missed[usize::from(is_final)] += usize::from(Some(cost) != optimum);
    }
    assert!(
        counts[0] > 50 && counts[1] > 50 && missed[0] * 10 < counts[0] && missed[1] == 0,
        "{missed:?} of {counts:?}"
    );
}

#[test]
fn every_design_has_its_paths_even_with_no_time() {
    let mut solved = 0;
    for seed in 0..160 {
        let Some(mut problem) = with_existing(seed, 40, [110, 300][seed as usize / 2 % 2], 4) else { continue };
        if seed % 5 == 0 {
            problem.service.sources = vec![0, 1, 7][..1 + seed as usize % 3].to_vec();
        }
        if ensure_satisfiable(&problem).is_ok() {
            solve(&problem, seed, &Control::default().within((seed % 7 == 0).then_some(0.0)));
            solved += 1;
        }
    }
    assert!(solved > 100, "{solved}");
}

fn on_points(points: &[[f64; 3]], existing: impl Iterator<Item = (usize, usize)>) -> Problem {
    let nodes = nodes_with(points.len(), &Vec::from_iter(0..points.len()), 1.0);
    let links = existing.map(|(u, v)| Link::new(u, v, 1.0).into_existing()).collect();
    plain_problem(Network::new(nodes, links, Some(Metric::Points(Distance::Rounded, points.to_vec()))), 2)
}

#[test]
fn a_star_gets_the_minimum_spanning_tree_of_its_leaves() {
    let mut rng = Seed::new(0).rng();
    let points: Vec<[f64; 3]> = (0..150).map(|_| [1000.0 * rng.unit(), 1000.0 * rng.unit(), 0.0]).collect();
    let problem = on_points(&points, (1..150).map(|leaf| (0, leaf)));
    let mut links: Vec<Link> = problem.network.links().filter(|link| !link.existing).collect();
    links.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    let mut pieces = UnionFind::new(150);
    let spanning: f64 = links.iter().filter(|link| pieces.union(link.u, link.v)).map(|link| link.cost).sum();
    assert_eq!(solve(&problem, 0, &Control::default()), (spanning, true));
}

#[test]
fn a_straight_line_is_closed_by_one_link_that_no_list_of_near_nodes_holds() {
    let points: Vec<[f64; 3]> = (0..1300).map(|v| [f64::from(10 * v + v / 100 * 5000), 0.0, 0.0]).collect();
    let problem = on_points(&points, (1..1300).map(|v| (v - 1, v)));
    assert_eq!(solve(&problem, 0, &Control::default()), (points[1299][0], true));
}

#[test]
fn the_flows_of_the_first_design_outlast_a_deadline_but_not_a_cancellation() {
    let points: Vec<[f64; 3]> = (0..12).map(|v| [f64::from(10 * v), f64::from(7 * (v % 3)), 0.0]).collect();
    let problem = &plain_problem(on_points(&points, (1..12).map(|v| (v - 1, v))).network, 3);
    let control = &Control::default().within(Some(0.0));
    solve(problem, 0, control);
    control.cancel.store(true, Relaxed);
    let (graph, rng) = (&Candidates::new(&problem.network, false), &mut Seed::new(0).rng());
    assert!(search(problem, &Ground::new(problem, graph), rng, Allowance { effort: 1.0, control }).is_none());
}
