//! The rows of a threshold cut off no design that meets it, and are strong enough to be of use.

use super::columns::DesignColumns;
use super::exact::formulate;
use super::tests::as_solved;
use super::*;
use crate::control::Control;
use crate::model::{Link, Network, Pair, Problem, Requirements, Risk, Target, pair};
use crate::reliability::{System, evaluate_one};
use crate::seed::{Draw, Rng, Seed};
use crate::testing::{Case, draw_failures, nodes_with, plain_problem, random_network, seeds};

/// The bound before any branching, with no design to cap it.
fn relaxed(problem: &Problem) -> f64 {
    let ((columns, model), control) = (DesignColumns::new(problem), Control::default());
    let bound = formulate(problem, &columns, model, false, &control).unwrap().relax(f64::INFINITY).unwrap().0;
    bound.value + problem.terminal_cost()
}

#[test]
fn bounds_and_proofs_agree_with_brute_force_under_binding_thresholds() {
    let (control, mut feasible, mut raised) = (Control::default(), 0, 0);
    for case in seeds(1000).map(Case::reliable).filter(|case| crate::verify::ensure_satisfiable(&case.problem).is_ok())
    {
        let (problem, seed) = (&as_solved(&case), case.seed);
        let (root, bound) = (relaxed(problem), lower_bound(problem, &control).unwrap());
        [root * (1.0 - 1e-15), bound].into_iter().for_each(|own| case.assert_bound(own));
        let proof = prove(problem, None, false, &control).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert!(proof.complete && proof.design.is_some() == case.optimum.is_some(), "seed {seed}: {proof:?}");
        if let Some(design) = proof.design {
            case.assert_optimal(&problem.with_existing_links(design));
            feasible += 1;
            raised += usize::from(root > 1.01 * relaxed(&Problem { p_min: None, ..problem.clone() }));
        }
    }
    println!("{feasible} feasible, and the threshold raised the bound of {raised}");
    assert!(2 * feasible > seeds(1000).count() && 3 * raised > feasible, "{raised} of {feasible}");
}

/// A ring with ears, so that it has long chains and classes within classes. At times it has spurs too.
fn eared_design(rng: &mut Rng, has_spurs: bool) -> (usize, Vec<Pair>) {
    let mut count = 3 + rng.below(8);
    let mut links: Vec<Pair> = (0..count).map(|v| pair(v, (v + 1) % count)).collect();
    for _ in 0..rng.below(12) {
        let (from, to, inner) = (rng.below(count), rng.below(count), [0, 0, 0, 1, 2, 5][rng.below(6)]);
        let is_closed = from != to && !(has_spurs && rng.chance(0.3));
        let ends = [to].into_iter().filter(|_| is_closed);
        let path: Vec<usize> = [from].into_iter().chain(count..count + inner).chain(ends).collect();
        if is_closed || has_spurs {
            links.extend(crate::graph::links_of(&path));
            count += inner;
        }
    }
    (count, Design::new(links).links)
}

/// Sources, of which one may be a Steiner node, or a target for each site or pair. At times a duct holds two links.
fn draw_service(problem: &mut Problem, in_a_duct: &[Pair], rng: &mut Rng) {
    let (count, terminals) = (problem.node_count(), problem.network.terminals());
    let sources = [0, 2 + rng.below(count)].into_iter().filter(|&v| v < count);
    (problem.service.sources, problem.service.target) = match rng.below(4) {
        0 => (sources.collect(), Target::All),
        1 => (sources.collect(), Target::EachSite),
        2 => (Vec::new(), Target::EachPair(terminals.windows(2).map(|ends| (ends[0], ends[1])).collect())),
        _ => (Vec::new(), Target::All),
    };
    let duct = Risk { failure: [1e-4, 0.02][rng.below(2)], links: in_a_duct.to_vec(), ..Risk::default() };
    problem.service.risks.extend(rng.chance(0.6).then_some(duct));
}

/// The design's links are free and all others cost 1, and the threshold is the design's own reliability.
fn built_around_a_design(seed: u64) -> Problem {
    let rng = &mut Seed::new(seed).rng();
    let paths = rng.below(3);
    let (count, free) = eared_design(rng, paths < 2);
    let share = [1.0, 1.0, 0.6][rng.below(3)];
    let terminals: Vec<usize> = (0..count).filter(|&v| v < 3 || rng.chance(share)).collect();
    let others: Vec<Pair> = (0..count).map(|v| pair(v, rng.below(count))).collect();
    let all = Design::new(free.iter().copied().chain(others)).links.into_iter();
    let links = all.map(|(u, v)| Link::new(u, v, f64::from(u8::from(!free.contains(&(u, v)))))).collect();
    let mut problem = plain_problem(Network::new(nodes_with(count, &terminals, 1.0), links, None), paths);
    draw_failures(&mut problem, rng);
    if seed % 4 == 3 {
        problem.requirements = Requirements::Levels(vec![0; count]);
        draw_service(&mut problem, &free[..2], rng);
    }
    let system = System::of(&problem, &Design::new(free));
    let estimate = evaluate_one(&system, &Default::default(), Seed::new(0)).unwrap();
    Problem { p_min: Some(estimate.reliability), ..problem }
}

#[test]
fn a_design_right_at_the_threshold_meets_every_row() {
    let mut noticed = 0;
    for seed in seeds(600) {
        let problem = built_around_a_design(seed);
        assert_eq!(relaxed(&problem), 0.0, "seed {seed}");
        // With half the risk, the rows must mostly see that the design falls short.
        noticed += usize::from(relaxed(&Problem { p_min: problem.p_min.map(f64::sqrt), ..problem }) > 0.0);
    }
    assert!(noticed > seeds(250).count(), "{noticed}");
}

/// A ring with chords until each node has `links` of them, so that it has many cuts of about that size.
fn built_around_a_dense_design(seed: u64) -> Problem {
    let rng = &mut Seed::new(seed).rng();
    let (count, links) = (6 + rng.below(7), 3 + rng.below(2));
    let mut free: Vec<Pair> = (0..count).map(|v| pair(v, (v + 1) % count)).collect();
    for v in 0..count {
        while free.iter().filter(|own| own.0 == v || own.1 == v).count() < links {
            let reach = if rng.chance(0.7) { 1 } else { count - 3 };
            let chord = pair(v, (v + 2 + rng.below(reach)) % count);
            free.extend((!free.contains(&chord)).then_some(chord));
        }
    }
    let share = [1.0, 0.7][rng.below(2)];
    let terminals: Vec<usize> = (0..count).filter(|&v| v < 3 || rng.chance(share)).collect();
    let all = (0..count).flat_map(|v| (0..v).map(move |u| (u, v)));
    let all = all.map(|(u, v)| Link::new(u, v, f64::from(u8::from(!free.contains(&(u, v)))))).collect();
    let mut problem = plain_problem(Network::new(nodes_with(count, &terminals, 1.0), all, None), 2);
    let (failure, spread) = ([0.1, 0.03, 0.002][rng.below(3)], [0.0, 0.3][rng.below(2)]);
    problem
        .network
        .listed_mut()
        .iter_mut()
        .for_each(|own| own.reliability = 1.0 - failure * (1.0 - spread * rng.unit()));
    problem.service.sources.extend((seed % 4 == 3).then_some([0, 2]).into_iter().flatten());
    let estimate = evaluate_one(&System::of(&problem, &Design::new(free)), &Default::default(), Seed::new(0)).unwrap();
    Problem { p_min: Some(estimate.reliability), ..problem }
}

#[test]
fn a_dense_design_right_at_the_threshold_meets_every_row() {
    let mut noticed = 0;
    for seed in seeds(150) {
        let problem = built_around_a_dense_design(seed);
        assert_eq!(relaxed(&problem), 0.0, "seed {seed}");
        let stricter = problem.p_min.map(|p_min| libm::pow(p_min, 0.7));
        noticed += usize::from(relaxed(&Problem { p_min: stricter, ..problem }) > 0.0);
    }
    assert!(noticed > seeds(50).count(), "{noticed}");
}

/// The checker and the engine judge every subset of the links, which tests the models but not those two.
#[test]
fn proofs_hold_with_sources_risks_and_single_targets() {
    let mut feasible = 0;
    for seed in seeds(120) {
        let rng = &mut Seed::new(seed).rng();
        let mut problem = plain_problem(random_network(rng, 6, 9), seed as usize % 3);
        let all = problem.everything().links;
        draw_failures(&mut problem, rng);
        draw_service(&mut problem, &all[..2], rng);
        let subset =
            |bits: usize| Design::new((0..all.len()).filter(|link| bits >> link & 1 == 1).map(|link| all[link]));
        let estimate =
            |design: &Design| evaluate_one(&System::of(&problem, design), &Default::default(), Seed::new(0)).unwrap();
        let p_min =
            (1.0 - 1.01 * estimate(&subset(rng.below(512) | rng.below(512))).unreliability).clamp(0.01, 1.0 - 1e-9);
        let is_feasible = |design: &Design| {
            crate::verify::faults(&problem, design).unwrap().is_empty() && estimate(design).surely_reaches(p_min)
        };
        let mut designs: Vec<Design> = (0..512).map(subset).collect();
        designs.sort_by_cached_key(|design| problem.cost(design).to_bits());
        let optimum = designs.into_iter().find(is_feasible).map(|design| problem.cost(&design));
        let (posed, control) = (Problem { p_min: Some(p_min), ..problem.clone() }, Control::default());
        let proof = prove(&posed, None, false, &control).unwrap();
        assert!(proof.complete && proof.design.map(|design| problem.cost(&design)) == optimum, "seed {seed}");
        assert!(lower_bound(&posed, &control).unwrap() <= optimum.unwrap_or(f64::INFINITY), "seed {seed}");
        feasible += usize::from(optimum.is_some());
    }
    assert!(feasible > seeds(50).count(), "{feasible}");
}
