//! `auto` under shared risks, with sources, and for each site or pair, against brute force.

use std::sync::Arc;
use std::time::Instant;

use super::service_truth::Truth;
use super::{enumerated_cost, plain_problem, random_network, seeds};
use crate::error::NoDesign;
use crate::model::{Disc, Disjoint, Instance, Link, Network, Problem, Requirements, Risk, Shape, Target};
use crate::search::SearchSettings;
use crate::seed::{Draw, Rng, Seed};
use crate::solve::{SearchLimits, best_of};

const NODES: usize = 7;
const EFFORT: f64 = 0.3;

/// A listed group of links, perhaps with a node, or a disc.
fn random_risk(problem: &Problem, rng: &mut Rng) -> Risk {
    let mut risk = Risk { failure: [0.002, 0.02, 0.1][rng.below(3)] * (0.5 + rng.unit()), ..Default::default() };
    if rng.chance(0.5) {
        let links = problem.network.whole_links(problem.network.links());
        links.iter().filter(|_| rng.chance(0.25)).for_each(|link| risk.add_link(link));
        risk.nodes.extend(rng.chance(0.2).then(|| rng.below(NODES)));
    } else {
        let disc = Disc { centre: [rng.unit(), rng.unit()], radius: 0.05 + 0.1 * rng.unit(), geographic: false };
        risk.discs.push(disc);
    }
    risk.settle(&problem.network, &problem.network.whole_links(problem.network.links()));
    risk
}

/// Its last two links give way to a second one beside its first.
fn with_parallel_link(network: &Network, rng: &mut Rng) -> Network {
    let mut links = network.listed().to_vec();
    links.truncate(links.len() - 2);
    links[0].parallel = 1;
    let mut instance = Instance::new(Network::new(network.nodes.clone(), links.clone(), None));
    instance.parallel.push(Link { cost: 1.0 + rng.below(100) as f64, parallel: 2, ..links[0] });
    instance.problem(&Default::default()).unwrap().network
}

/// Each seven seeds have every combination of risks, sources and single targets. It has no threshold yet.
fn random_service(seed: u64, rng: &mut Rng) -> Problem {
    let [has_risks, has_sources, is_single] = [1, 2, 4].map(|bit| (1 + seed % 7) & bit != 0);
    let mut network = random_network(rng, NODES, 12);
    let (failure, terminals_fail) = ([0.001, 0.02, 0.1][rng.below(3)], rng.chance(0.4));
    network.listed_mut().iter_mut().for_each(|link| link.reliability = 1.0 - failure * (0.2 + rng.unit()));
    for node in &mut network.nodes {
        node.position = Some([rng.unit(), rng.unit()]);
        node.reliability = if node.terminal && !terminals_fail { 1.0 } else { 1.0 - 0.3 * failure * rng.unit() };
        node.cost = if rng.chance(0.3) { rng.below(30) as f64 } else { 0.0 };
    }
    let has_parallel = rng.chance(0.3);
    if has_parallel {
        network = with_parallel_link(&network, rng);
    }
    let mut problem = plain_problem(network, [1, 1, 2, 2, 2, 3][rng.below(5 + usize::from(has_sources))]);
    problem.disjoint = if rng.chance(0.5) { Disjoint::Node } else { Disjoint::Edge };
    if let Requirements::Levels(levels) = &mut problem.requirements {
        levels[2..].iter_mut().filter(|level| **level > 1 && rng.chance(0.2)).for_each(|level| *level -= 1);
    }
    if has_sources {
        // They need not be terminals.
        problem.service.sources = (NODES - 1 - rng.below(3)..NODES).collect();
    } else if rng.chance(0.1) {
        problem = Problem { shape: Shape::Ring, ..plain_problem(problem.network, 2) };
    } else if !has_parallel && rng.chance(0.1) {
        problem.max_hops = Some(3);
    }
    if has_risks {
        problem.service.risks = (0..1 + rng.below(4)).map(|_| random_risk(&problem, rng)).collect();
    }
    if is_single {
        let pairs = problem.requirements.demands().iter().map(|demand| demand.ends()).collect();
        problem.service.target = if has_sources { Target::EachSite } else { Target::EachPair(pairs) };
    }
    problem
}

#[test]
fn auto_finds_the_optimum_under_risks_and_sources_and_single_targets() {
    let (mut feasible, mut impossible, mut missed) = (0, 0, Vec::new());
    for seed in seeds(308) {
        let rng = &mut Seed::new(seed).derive("service", 0).rng();
        let problem = random_service(seed, rng);
        let truth = Truth::new(&problem);
        let wired: Vec<usize> = (0..truth.unreliability.len()).filter(|&set| truth.has_paths(set)).collect();
        // The threshold is just within reach of some design, or just beyond that of all.
        let least = wired.iter().map(|&set| truth.unreliability[set]).fold(0.5, f64::min);
        let most = match rng.pick(&wired) {
            Some(_) if !problem.service.sources.is_empty() && seed % 7 == 1 && rng.chance(0.5) => None,
            Some(set) if rng.chance(0.95) => Some((truth.unreliability[set] * (1.001 + 0.1 * rng.unit())).min(0.9)),
            _ => Some(0.99 * least),
        };
        let is_acceptable =
            |set: &usize| wired.contains(set) && most.is_none_or(|most| truth.unreliability[*set] <= most);
        let costs =
            wired.iter().filter(|set| is_acceptable(set)).map(|&set| enumerated_cost(&problem, &truth.design(set)));
        let optimum = costs.reduce(f64::min);

        let asked = Arc::new(Problem { p_min: most.map(|most| 1.0 - most), ..problem.clone() });
        let (settings, judged_by) = (SearchSettings { effort: Some(EFFORT), ..Default::default() }, Default::default());
        match best_of(asked, &settings, &SearchLimits::default(), &judged_by, Seed::new(seed), Instant::now()) {
            Ok(best) => {
                let design = &best.iteration.design;
                assert!(is_acceptable(&truth.set_of(design)), "seed {seed}: {best:?}");
                assert_eq!(best.iteration.cost, enumerated_cost(&problem, design), "seed {seed}");
                missed.extend((Some(best.iteration.cost) != optimum).then_some(seed));
            }
            Err(error) if error.no_design() == Some(NoDesign::NoneFound) => missed.extend(optimum.map(|_| seed)),
            Err(error) => {
                assert!(error.no_design() == Some(NoDesign::Impossible) && optimum.is_none(), "seed {seed}: {error}");
                impossible += 1;
            }
        }
        feasible += usize::from(optimum.is_some());
    }
    println!("missed {missed:?} of {feasible}; {impossible} are impossible");
    assert!(feasible >= 200 && impossible > 20 && missed.len() * 50 <= feasible, "missed {missed:?} of {feasible}");
}
