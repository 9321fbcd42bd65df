//! The estimate against the engine's exact values.

use super::ServiceRisk;
use crate::graph::{Adjacency, Candidates};
use crate::model::{Problem, Risk, Service, Target};
use crate::reliability::{System, evaluate_one};
use crate::search::auto::draft::Draft;
use crate::search::auto::move_tables::{MoveTables, SearchSpace};
use crate::seed::{Draw, Seed};
use crate::testing::{plain_problem, random_network};

const NODES: usize = 14;

/// The relative errors on random designs with six risks of two or three links, sorted.
fn errors(sources: &[usize], target: &Target) -> Vec<f64> {
    let mut errors = Vec::new();
    for seed in 0..150 {
        let rng = &mut Seed::new(seed).rng();
        let mut network = random_network(rng, NODES, 22 + seed as usize % 8);
        network.set_link_reliability(0.99);
        for (v, node) in network.nodes.iter_mut().enumerate() {
            node.terminal = v < NODES - 3;
            node.reliability = if !node.terminal || sources.contains(&v) { 0.995 } else { 1.0 };
        }
        let mut problem = Problem { p_min: Some(0.5), ..plain_problem(network, 1) };
        let mut all = problem.everything().links;
        let risk = |number: usize| {
            rng.shuffle(&mut all);
            let mut links = all[..2 + number % 2].to_vec();
            links.sort_unstable();
            Risk { failure: 0.003, links, ..Default::default() }
        };
        problem.service =
            Service { risks: (0..6).map(risk).collect(), sources: sources.to_vec(), target: target.clone() };
        let graph = Candidates::new(&problem.network, false);
        let mut links = Adjacency::from_links(NODES, all);
        links.prune(&graph.terminal);
        if links.hops_from(0).iter().take(NODES - 3).any(|&hops| hops == usize::MAX) {
            continue;
        }
        let tables = MoveTables::new(&problem, &graph);
        let draft = Draft::new(SearchSpace { problem: &problem, graph: &graph, tables: &tables }, &links.design());
        let exact = evaluate_one(&System::of(&problem, &draft.design()), &Default::default(), Seed::new(0)).unwrap();
        let mut estimator = ServiceRisk::of(&draft).unwrap();
        estimator.estimate(&draft);
        errors.push((estimator.risk / -exact.reliability.ln() - 1.0).abs());
    }
    errors.sort_by(f64::total_cmp);
    errors
}

#[test]
fn is_close_to_the_exact_risk_for_every_target() {
    let all_pairs = (0..NODES - 3).flat_map(|u| (u + 1..NODES - 3).map(move |v| (u, v))).collect();
    for (sources, target) in [
        (&[][..], Target::All),
        (&[0, 1], Target::All),
        (&[0, 1, 2], Target::EachSite),
        (&[], Target::EachPair(vec![(0, 1), (0, 5), (2, 3), (4, 9)])),
        (&[], Target::EachPair(all_pairs)),
    ] {
        let errors = errors(sources, &target);
        let [median, high] = [5, 9].map(|tenths| errors[errors.len() * tenths / 10]);
        assert!(errors.len() > 80 && median < 0.005 && high < 0.1, "{sources:?}, {target:?}: {errors:?}");
    }
}
