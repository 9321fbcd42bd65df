//! Every method against full enumeration and closed forms.

use super::kernel::Kernel;
use super::sampling::{count_failures, count_portably};
use super::*;
use crate::model::{Link, Node};
use crate::seed::{Draw, Seed};
use crate::testing::{enumerated_unreliability, nodes_with, random_network};

const SAMPLERS: [Method; 3] = [Method::Rvr, Method::RvrRare, Method::Crude];

fn estimate(system: &System, method: Method, replications: u64, seed: u64) -> Estimate {
    let options = ReliabilityOptions { method, replications: Some(replications), ..Default::default() };
    evaluate_one(system, &options, Seed::new(seed)).unwrap()
}

fn uniform(nodes: &[Node], pairs: impl IntoIterator<Item = (usize, usize)>, reliability: f64) -> System {
    let links: Vec<Link> = pairs.into_iter().map(|(u, v)| Link { reliability, ..Link::new(u, v, 1.0) }).collect();
    System::new(nodes, &links)
}

fn grid(side: usize, reliability: f64) -> System {
    let across = (0..side * side).filter(|v| v % side + 1 < side).map(|v| (v, v + 1));
    let down = (0..side * (side - 1)).map(|v| (v, v + side));
    uniform(&nodes_with(side * side, &[0, side * side - 1], 1.0), across.chain(down), reliability)
}

/// As the generalised Petersen graph (10, 2). Nodes 0 and 5 are opposite.
fn dodecahedron(terminals: &[usize], reliability: f64) -> System {
    let links = (0..10).flat_map(|i| [(i, (i + 1) % 10), (i, 10 + i), (10 + i, 10 + (i + 2) % 10)]);
    uniform(&nodes_with(20, terminals, 1.0), links, reliability)
}

fn small_random(seed: u64) -> (Vec<Node>, Vec<Link>) {
    let mut rng = Seed::new(seed).rng();
    let (count, links) = (3 + rng.below(5), 4 + rng.below(9));
    let network = random_network(&mut rng, count, links);
    let (mut nodes, mut links) = (network.nodes.clone(), network.listed().to_vec());
    let mut draw = |usual: f64| [1.0, 0.0, usual, usual, usual, usual, usual, usual, usual, usual][rng.below(10)];
    nodes.iter_mut().filter(|node| !node.terminal).for_each(|node| node.reliability = draw(0.8));
    links.iter_mut().for_each(|link| link.reliability = draw(0.55 + link.cost / 250.0));
    if seed.is_multiple_of(5) {
        nodes[0].reliability = 0.9;
        links[0].strands = 2;
    }
    (nodes, links)
}

#[test]
fn every_method_agrees_with_enumeration() {
    for seed in 0..300 {
        let (nodes, links) = small_random(seed);
        let (system, truth) = (System::new(&nodes, &links), enumerated_unreliability(&nodes, &links));
        let exact = estimate(&system, Method::Exact, 2, 0);
        assert!((exact.unreliability - truth).abs() < 1e-12, "seed {seed}: {exact:?} for {truth}");
        for method in SAMPLERS {
            let sampled = estimate(&system, method, 20_000, seed);
            let error = (sampled.unreliability - truth).abs();
            assert!(error <= 4.5 * sampled.std_error() + 1e-4, "seed {seed}: {sampled:?} for {truth}");
        }
    }
}

#[test]
fn every_method_agrees_with_the_closed_forms() {
    let bridge = |inner| uniform(&nodes_with(4, &[0, 3], inner), [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)], 0.9);
    let ring = uniform(&nodes_with(12, &Vec::from_iter(0..12), 1.0), (0..12).map(|v| (v, (v + 1) % 12)), 0.95);
    let ring_truth = 0.95f64.powi(12) + 12.0 * 0.95f64.powi(11) * 0.05;
    for (system, truth) in [(bridge(0.9), 0.9383688), (bridge(0.5), 0.64962), (ring, ring_truth)] {
        for method in SAMPLERS.into_iter().chain([Method::Exact]) {
            let found = estimate(&system, method, 100_000, 1);
            assert!((found.reliability - truth).abs() <= 4.0 * found.std_error() + 1e-12, "{found:?} for {truth}");
        }
    }
}

#[test]
fn tiny_unreliabilities_keep_their_digits() {
    let failure = 2f64.powi(-30);
    let found = estimate(&dodecahedron(&[0, 5], 1.0 - failure), Method::Exact, 2, 0);
    assert!((found.unreliability / (2.0 * failure.powi(3)) - 1.0).abs() < 1e-8, "{found:?}");
}

#[test]
fn rare_event_error_is_bounded() {
    for terminals in [&[0, 5][..], &[0, 3, 6, 9, 12, 15, 19]] {
        for failure in [0.1, 1e-2, 1e-4, 1e-6] {
            let found = estimate(&dodecahedron(terminals, 1.0 - failure), Method::RvrRare, 1000, 0);
            assert!(found.std_error() < 0.02 * found.unreliability, "{found:?} at {failure}");
        }
    }
}

#[test]
fn sampling_stops_at_the_target_error() {
    for method in SAMPLERS {
        let options = ReliabilityOptions { method, target_error: Some(0.02), ..Default::default() };
        let found = evaluate_one(&grid(4, 0.8), &options, Seed::new(3)).unwrap();
        let error = found.std_error() / found.unreliability;
        assert!(error < 0.021 && found.replications < 100_000, "{found:?}");
    }
}

#[test]
fn a_wide_network_is_sampled_by_auto_and_refused_by_exact() {
    for (reliability, method) in [(0.9, Method::Crude), (0.9999, Method::RvrRare)] {
        let found = estimate(&grid(30, reliability), Method::Auto, 4000, 1);
        // Only the corners matter, and a small grid has the same ones.
        let near = estimate(&grid(7, reliability), Method::Exact, 2, 0).unreliability;
        assert_eq!(found.method, method);
        assert!((found.unreliability - near).abs() < 4.0 * found.std_error(), "{found:?} for {near}");
    }
    let forced = ReliabilityOptions { method: Method::Exact, ..Default::default() };
    assert!(evaluate_one(&grid(30, 0.9), &forced, Seed::new(0)).unwrap_err().to_string().contains("use method auto"));
}

#[test]
fn vector_and_portable_paths_give_the_same_bits() {
    let system = dodecahedron(&[0, 5, 12], 0.9);
    let scenarios: Vec<Scenario> =
        (0..19).map(|i| Scenario::new(Some(0.99 - 0.01 * f64::from(i)), Some(0.7 + 0.01 * f64::from(i)))).collect();
    let exact = Exact::build(&system, &scenarios, usize::MAX).unwrap();
    let chance = |component, index: usize| system.chance(component, scenarios[index]);
    assert_eq!(exact.evaluate(19, chance), exact.in_lanes::<1>(19, chance));
    let (kernel, failure) = (Kernel::whole(&system), system.failures(scenarios[3]));
    assert_eq!(count_failures(&kernel, &failure, 0.1, 5000, 7), count_portably(&kernel, &failure, 0.1, 5000, 7));
}

/// A long band is narrow enough for the exact method, and its paths may have to turn back round a failure.
#[test]
fn crude_sampling_of_a_large_network_agrees_with_the_exact_value() {
    for seed in 0..4 {
        let (count, mut rng) = (200 + 200 * (seed as usize % 2), Seed::new(seed).rng());
        let terminals: Vec<usize> = (0..count).step_by(7 + 60 * seed as usize).collect();
        let band = (0..count).flat_map(|v| [(v, v + 1), (v, v + 4)]).filter(|link| link.1 < count);
        let link = |(u, v)| Link { reliability: 1.0 - 0.35 * rng.unit(), ..Link::new(u, v, 1.0) };
        let system = System::new(&nodes_with(count, &terminals, 0.97), &band.map(link).collect::<Vec<_>>());
        let (truth, found) = (estimate(&system, Method::Exact, 2, 0), estimate(&system, Method::Crude, 40_000, seed));
        let is_close = (found.unreliability - truth.unreliability).abs() < 4.0 * found.std_error();
        assert!(is_close && truth.unreliability > 0.01, "seed {seed}: {found:?} for {truth:?}");
        let (kernel, failure) = (Kernel::whole(&system), system.failures(Scenario::default()));
        assert_eq!(count_failures(&kernel, &failure, 0.0, 1000, 7), count_portably(&kernel, &failure, 0.0, 1000, 7));
    }
}

#[test]
fn importance_and_cuts_agree_with_enumeration() {
    for seed in 0..60 {
        let (nodes, links) = small_random(seed);
        let system = System::new(&nodes, &links);
        let analysis = analyse(&system, 5, &Default::default(), Seed::new(0)).unwrap();
        for &(component, value) in &analysis.importance {
            let with = |reliability| {
                let (mut nodes, mut links) = (nodes.clone(), links.clone());
                match component {
                    Component::Risk(_) => panic!("there is no risk"),
                    Component::Node(v) => nodes[v].reliability = reliability,
                    Component::Link(u, v) => {
                        links.iter_mut().find(|link| link.ends() == (u, v)).unwrap().reliability = reliability
                    }
                }
                enumerated_unreliability(&nodes, &links)
            };
            assert!((with(0.0) - with(1.0) - value).abs() < 1e-12, "seed {seed}, {component:?}");
        }

        let (kernel, failure) = (Kernel::whole(&system), system.failures(Scenario::default()));
        let breaks = |set: &[usize]| {
            set.iter().any(|&c| system.terminal.get(c) == Some(&true)) || !kernel.survives(|c| set.contains(&c))
        };
        let subsets = (1..1usize << failure.len()).filter(|bits| bits.count_ones() <= 6);
        let subsets = subsets.map(|bits| (0..failure.len()).filter(|c| bits >> c & 1 == 1).collect::<Vec<_>>());
        let minimal =
            subsets.filter(|set| breaks(set) && (0..set.len()).all(|i| !breaks(&[&set[..i], &set[i + 1..]].concat())));
        let mut chances: Vec<f64> =
            minimal.map(|set| set.iter().map(|&c| failure[c]).product()).filter(|&p| p > 0.0).collect();
        chances.sort_by(|a, b| b.total_cmp(a));
        for (rank, truth) in chances.iter().take(5).enumerate() {
            assert!(
                (analysis.cuts[rank].1 / truth - 1.0).abs() < 1e-4,
                "seed {seed}: {:?} for {chances:?}",
                analysis.cuts
            );
        }
    }
}

/// Wide enough that the reductions leave a kernel, with Steiner nodes, uneven links and extreme values.
fn medium_random(seed: u64) -> (Vec<Node>, Vec<Link>) {
    let mut rng = Seed::new(seed).rng();
    let count = 6 + rng.below(9);
    let links = 2 * count + rng.below(count);
    let network = random_network(&mut rng, count, links);
    let (mut nodes, mut links) = (network.nodes.clone(), network.listed().to_vec());
    let scale = [0.5, 0.05, 1e-3, 1e-6][seed as usize % 4];
    let mut draw = || match rng.below(30) {
        0 => 0.0,
        1 | 2 => 1.0,
        _ => 1.0 - scale * rng.unit().powi(3),
    };
    nodes.iter_mut().filter(|node| !node.terminal || node.id == "1").for_each(|node| node.reliability = draw());
    nodes[1].reliability = if seed.is_multiple_of(7) { nodes[1].reliability } else { 1.0 };
    links.iter_mut().for_each(|link| link.reliability = draw());
    (nodes, links)
}

#[test]
fn the_tree_decomposition_agrees_with_enumeration_and_with_the_frontier() {
    let own = [Scenario::default()];
    for seed in 0..400 {
        let (nodes, links) = if seed < 300 { small_random(seed) } else { medium_random(seed) };
        let system = System::new(&nodes, &links);
        let [frontier, tree] = Exact::both_ways(&system);
        let [by_frontier, by_tree] = [&frontier, &tree].map(|exact| exact.estimates(&system, &own)[0].unreliability);
        let truth = if seed < 300 { enumerated_unreliability(&nodes, &links) } else { by_frontier };
        assert!((by_tree - truth).abs() <= 1e-12 * truth, "seed {seed}: {by_tree} for {truth}");
        for (a, b) in frontier.slopes(system.table(own[0])).into_iter().zip(tree.slopes(system.table(own[0]))) {
            assert!((a - b).abs() <= 1e-12 * (a + truth), "seed {seed}: slope {b} for {a}");
        }
    }
}

#[test]
fn the_rare_event_sampler_is_unbiased_on_irregular_networks() {
    let (mut squares, mut sum) = (0.0, 0.0);
    for seed in 0..200 {
        let (nodes, links) = medium_random(seed);
        let system = System::new(&nodes, &links);
        let (truth, found) = (estimate(&system, Method::Exact, 2, 0), estimate(&system, Method::RvrRare, 1000, seed));
        let z =
            (found.unreliability - truth.unreliability) / (found.std_error() + 1e-12 * truth.unreliability + 1e-300);
        assert!(
            z.abs() < 4.5 && found.std_error() <= 0.05 * truth.unreliability,
            "seed {seed}: {found:?} for {truth:?}"
        );
        (squares, sum) = (squares + z * z, sum + z);
    }
    assert!(squares < 260.0 && sum.abs() < 50.0, "the errors sum to {sum}, and their squares to {squares}");
}

#[test]
fn a_plan_in_blocks_gives_the_same_bits_as_one_process() {
    let scenarios = [0.7, 0.9999, 1.0].map(|link| Scenario::new(None, Some(link)));
    let (system, seed, control) = (grid(4, 0.9), Seed::new(5), Default::default());
    for method in SAMPLERS.into_iter().chain([Method::Auto]) {
        let options = ReliabilityOptions { method, memory_budget: Some(0), ..Default::default() };
        let threshold = Some(Threshold { scenario: 0, p_min: 0.68 });
        let Ok(Prepared::Sampled(plan)) = prepare(&system, &scenarios, &options, threshold, seed, &control) else {
            panic!()
        };
        let blocks: Vec<_> =
            (0..plan.blocks()).map(|block| plan.run_block(&system, &scenarios, seed, block, &control)).collect();
        let estimates = evaluate(&system, &scenarios, &options, threshold, seed, &control).unwrap();
        assert_eq!(plan.finish(&blocks), estimates);
        assert_eq!((estimates[2].method, estimates[2].unreliability), (Method::Exact, 0.0));
    }
}

#[test]
fn only_a_network_that_cannot_fail_meets_a_threshold_of_one() {
    // Its unreliability, about 1e-1200, underflows.
    let paths =
        |reliability| uniform(&nodes_with(202, &[0, 1], 1.0), (2..202).flat_map(|v| [(0, v), (1, v)]), reliability);
    for method in SAMPLERS.into_iter().chain([Method::Exact]) {
        assert!(!estimate(&paths(0.999999), method, 100, 0).surely_reaches(1.0));
        assert!(estimate(&paths(1.0), method, 100, 0).surely_reaches(1.0));
    }
    let chain =
        estimate(&uniform(&nodes_with(101, &[0, 100], 1.0), (0..100).map(|v| (v, v + 1)), 0.5), Method::Exact, 2, 0);
    assert_eq!([1e-31, 1e-29].map(|p_min| chain.verdict(p_min)), [Verdict::Feasible, Verdict::Infeasible]);
}

#[test]
fn intervals_hold_the_truth_and_no_design_over_its_limit_is_accepted() {
    let torus = |length: usize, width: usize| {
        let cell = move |v: usize| [(v, (v + width) % (length * width)), (v, v - v % width + (v + 1) % width)];
        (0..length * width).flat_map(cell).filter(|&(u, v)| width > 2 || v != u.wrapping_sub(1)).collect::<Vec<_>>()
    };
    let complete: Vec<_> = (0..8).flat_map(|u| (0..u).map(move |v| (v, u))).collect();
    let hubs: Vec<_> = (3..60).flat_map(|site| (0..3).map(move |hub| (hub, site))).collect();
    for (count, pairs) in [(40, torus(20, 2)), (20, torus(5, 4)), (8, complete), (60, hubs)] {
        let mut held = 0;
        for seed in 0..20 {
            let failure = [0.1, 1e-2, 1e-3, 1e-4, 1e-6][seed % 5];
            let terminals: Vec<usize> = (0..count).step_by(1 + seed % 4).collect();
            let system = uniform(&nodes_with(count, &terminals, 1.0 - failure), pairs.iter().copied(), 1.0 - failure);
            let truth = estimate(&system, Method::Exact, 2, 0).unreliability;
            let method = [Method::Auto, Method::RvrRare][seed / 10];
            let options =
                ReliabilityOptions { method, replications: Some(1000), memory_budget: Some(0), ..Default::default() };
            let found = evaluate_one(&system, &options, Seed::new(seed as u64)).unwrap();
            let [low, high] = found.unreliability_interval();
            held += usize::from(low <= truth && truth <= high);
            assert!(found.confidence().limits[1] > truth / 1.05, "{count} nodes, seed {seed}: {found:?} for {truth}");
        }
        assert!(held >= 18, "{count} nodes: {held} of 20");
    }
}
