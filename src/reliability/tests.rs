//! Every method against full enumeration and closed forms.

use super::crude::{count_failures, count_portably};
use super::kernel::Kernel;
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
fn rare_event_error_is_bounded_and_intervals_cover() {
    for terminals in [&[0, 5][..], &[0, 3, 6, 9, 12, 15, 19]] {
        for failure in [0.1, 1e-2, 1e-4, 1e-6] {
            let system = dodecahedron(terminals, 1.0 - failure);
            let truth = estimate(&system, Method::Exact, 2, 0).unreliability;
            let options =
                ReliabilityOptions { method: Method::RvrRare, replications: Some(1000), ..Default::default() };
            let (own, control) = ([Scenario::default()], Default::default());
            let plan = SamplingPlan::new(&system, &own, &options, Seed::new(0), &control);
            let run = |seed| plan.finish([&plan.run_block(&system, &own, Seed::new(seed), 0, &control)])[0];
            let runs: Vec<Estimate> = (0..200).map(run).collect();
            let covered = runs
                .iter()
                .map(Estimate::unreliability_interval)
                .filter(|[low, high]| (low..=high).contains(&&truth))
                .count();
            assert!((180..=199).contains(&covered), "{covered} of 200 intervals cover at {failure}");
            // A tenth at 10^3 replications is a hundredth at 10^5.
            let typical = (runs.iter().map(|run| run.variance).sum::<f64>() / 200.0).sqrt() / truth;
            assert!(typical < 0.1, "relative error {typical} at {failure}");
        }
    }
}

#[test]
fn sampling_stops_at_the_target_error() {
    for method in SAMPLERS {
        let options = ReliabilityOptions { method, target_error: Some(0.02), ..Default::default() };
        let found = evaluate_one(&grid(4, 0.8), &options, Seed::new(3)).unwrap();
        let error = found.std_error() / found.unreliability;
        assert!((0.005..0.021).contains(&error), "{found:?}");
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
    let scenarios: Vec<Scenario> = (0..19)
        .map(|i| Scenario { node: Some(0.99 - 0.01 * f64::from(i)), link: Some(0.7 + 0.01 * f64::from(i)) })
        .collect();
    let exact = Exact::build(&system, &scenarios, usize::MAX).unwrap();
    let chance = |component, index: usize| system.chance(component, scenarios[index]);
    assert_eq!(exact.evaluate(19, chance), exact.in_lanes::<1>(19, chance));
    let (kernel, failure) = (Kernel::whole(&system), system.failures(scenarios[3]));
    assert_eq!(count_failures(&kernel, &failure, 5000, 7), count_portably(&kernel, &failure, 5000, 7));
}

#[test]
fn importance_and_cuts_agree_with_enumeration() {
    for seed in 0..60 {
        let (nodes, links) = small_random(seed);
        let system = System::new(&nodes, &links);
        let analysis = analyse(&system, 5, usize::MAX);
        for &(component, value) in &analysis.importance {
            let with = |reliability| {
                let (mut nodes, mut links) = (nodes.clone(), links.clone());
                match component {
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
        let breaks =
            |set: &[usize]| set.iter().any(|&c| system.terminal.get(c) == Some(&true)) || !kernel.survives(set);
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
