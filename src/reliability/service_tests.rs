//! Shared risks, sources and single sites and pairs, against full enumeration.

use super::*;
use crate::model::{Link, Node, Pair, Risk, Service, Target};
use crate::seed::{Draw, Seed};
use crate::testing::{nodes_with, random_network};

struct Case {
    nodes: Vec<Node>,
    links: Vec<Link>,
    service: Service,
}

impl Case {
    /// `size` is 0 for what can be enumerated.
    fn random(seed: u64, size: usize, risks: usize) -> Self {
        let mut rng = Seed::new(seed).rng();
        let count = 4 + size + rng.below(4);
        let link_count = count - 1 + size / 2 + rng.below(4);
        let network = random_network(&mut rng, count, link_count);
        let (mut nodes, mut links) = (network.nodes.clone(), network.listed().to_vec());
        links.truncate(links.len() - usize::from(seed.is_multiple_of(9)));
        let scale = [0.4, 0.02, 1e-5][seed as usize % 3];
        let mut failure = |sure: f64| if rng.chance(sure) { 0.0 } else { scale * rng.unit() };
        nodes.iter_mut().for_each(|node| node.reliability = 1.0 - failure(0.7));
        links.iter_mut().for_each(|link| link.reliability = 1.0 - failure(0.2));
        nodes[..3].iter_mut().for_each(|node| node.terminal = true);
        let risk = |_| Risk {
            failure: if rng.chance(0.03) && size == 0 { 1.0 } else { scale * rng.unit() },
            nodes: (0..count).filter(|_| rng.chance(0.3 / count as f64)).collect(),
            links: links.iter().map(Link::ends).filter(|_| rng.chance(2.0 / link_count as f64)).collect(),
            ..Risk::default()
        };
        let risks = (0..risks).map(risk).collect();
        let terminals: Vec<usize> = (0..count).filter(|&v| nodes[v].terminal).collect();
        let pairs = terminals.iter().flat_map(|&u| terminals.iter().filter(move |&&v| v > u).map(move |&v| (u, v)));
        let sources = (2..count).filter(|&v| v == 2 || rng.chance(1.5 / count as f64)).collect();
        let (sources, target) = match seed / 3 % 4 {
            0 => (Vec::new(), Target::All),
            1 => (sources, Target::All),
            2 => (sources, Target::EachSite),
            _ => (Vec::new(), Target::EachPair(pairs.collect())),
        };
        Self { nodes, links, service: Service { risks, sources, target } }
    }

    fn system(&self) -> System {
        System::serving(&self.nodes, &self.links, &self.service)
    }

    /// The unreliability of each site or pair, or of all together.
    fn enumerated(&self) -> Vec<f64> {
        let Self { nodes, links, service } = self;
        let sites: Vec<usize> =
            (0..nodes.len()).filter(|&v| nodes[v].terminal && !service.sources.contains(&v)).collect();
        let own = nodes.iter().map(|node| node.reliability).chain(links.iter().map(|link| link.reliability));
        let failures: Vec<f64> =
            own.map(|works| 1.0 - works).chain(service.risks.iter().map(|risk| risk.failure)).collect();
        let fallible: Vec<usize> = (0..failures.len()).filter(|&index| failures[index] > 0.0).collect();
        let mut totals = Vec::new();
        for bits in 0..1usize << fallible.len() {
            let (mut down, mut chance) = (vec![false; failures.len()], 1.0);
            for (bit, &index) in fallible.iter().enumerate() {
                down[index] = bits >> bit & 1 == 1;
                chance *= if down[index] { failures[index] } else { 1.0 - failures[index] };
            }
            let risks =
                || service.risks.iter().zip(&down[nodes.len() + links.len()..]).filter(|own| *own.1).map(|own| own.0);
            let works = |v: usize| !down[v] && risks().all(|risk| !risk.nodes.contains(&v));
            let mut group: Vec<usize> = (0..nodes.len()).collect();
            for (link, &is_down) in links.iter().zip(&down[nodes.len()..]) {
                if !is_down && works(link.u) && works(link.v) && risks().all(|risk| !risk.links.contains(&link.ends()))
                {
                    let (old, new) = (group[link.u], group[link.v]);
                    group.iter_mut().filter(|own| **own == old).for_each(|own| *own = new);
                }
            }
            let joined = |(u, v): Pair| works(u) && works(v) && group[u] == group[v];
            let served = |&v: &usize| service.sources.iter().any(|&source| joined((source, v)));
            let fine: Vec<bool> = match &service.target {
                Target::All if service.sources.is_empty() => vec![sites.iter().all(|&v| joined((sites[0], v)))],
                Target::All => vec![sites.iter().all(served)],
                Target::EachSite => sites.iter().map(served).collect(),
                Target::EachPair(pairs) => pairs.iter().map(|&pair| joined(pair)).collect(),
            };
            totals.resize(fine.len(), 0.0);
            totals.iter_mut().zip(fine).filter(|own| !own.1).for_each(|own| *own.0 += chance);
        }
        totals
    }

    fn estimates(&self, options: &ReliabilityOptions, seed: u64) -> Vec<Estimate> {
        match self.service.target {
            Target::All => vec![evaluate_one(&self.system(), options, Seed::new(seed)).unwrap()],
            _ => evaluate_each(&self.system(), options, Seed::new(seed), &Default::default())
                .unwrap()
                .into_iter()
                .map(|own| own.1)
                .collect(),
        }
    }
}

fn is_close(found: f64, truth: f64) -> bool {
    (found - truth).abs() <= 1e-10 * truth
}

#[test]
fn every_combination_agrees_with_enumeration() {
    for seed in 0..240 {
        let case = Case::random(seed, 0, seed as usize % 5);
        let (truths, found) = (case.enumerated(), case.estimates(&Default::default(), 0));
        assert_eq!(truths.len(), found.len());
        for (truth, own) in truths.iter().zip(&found) {
            assert!(
                own.method == Method::Exact && is_close(own.unreliability, *truth),
                "seed {seed}: {own:?}, {truth}"
            );
        }
        let weakest = evaluate_one(&case.system(), &Default::default(), Seed::new(0)).unwrap();
        assert!(is_close(weakest.unreliability, truths.into_iter().fold(0.0, f64::max)), "seed {seed}");
    }
}

#[test]
fn one_diagram_gives_each_site_and_pair_the_value_that_it_has_alone() {
    for seed in (0..96).filter(|seed| seed / 3 % 4 >= 2) {
        let system = Case::random(seed, 14, 0).system();
        let together = evaluate_each(&system, &Default::default(), Seed::new(0), &Default::default()).unwrap();
        for (&pair, (_, own)) in system.each.iter().flatten().zip(together) {
            let alone = evaluate_one(&system.narrowed(pair), &Default::default(), Seed::new(0)).unwrap();
            assert!(is_close(own.unreliability, alone.unreliability), "seed {seed}: {own:?} for {alone:?}");
        }
    }
}

#[test]
fn sampled_values_keep_their_intervals() {
    let (mut held, mut count) = (0, 0);
    for seed in 0..108 {
        let case = Case::random(seed, 2, 6);
        let method = [Method::Auto, Method::RvrRare, Method::Crude][seed as usize / 12 % 3];
        let options =
            ReliabilityOptions { method, replications: Some(300), memory_budget: Some(0), target_error: None };
        for (own, truth) in case.estimates(&options, seed).iter().zip(case.estimates(&Default::default(), 0)) {
            let holds =
                |[low, high]: [f64; 2]| (low * (1.0 - 1e-9)..=high * (1.0 + 1e-9)).contains(&truth.unreliability);
            (held, count) = (held + usize::from(holds(own.unreliability_interval())), count + 1);
        }
    }
    assert!(100 * held >= 95 * count, "{held} of {count}");
}

#[test]
fn many_risks_get_sure_bounds_or_an_honest_interval() {
    // Each of 40 hops has two ways, and 2 risks of its own that each take one way whole.
    let hops = 40;
    let nodes = nodes_with(3 * hops + 1, &[0, 3 * hops], 1.0);
    let ways = (0..hops).flat_map(|hop| [1, 2].map(|way| [(3 * hop, 3 * hop + way), (3 * hop + way, 3 * hop + 3)]));
    let links: Vec<Link> = ways.clone().flatten().map(|(u, v)| Link::new(u, v, 1.0)).collect();
    for (failure, method, width) in [(1e-5, Method::Bounds, 1e-5), (0.03, Method::Crude, 0.03)] {
        let risks = ways.clone().map(|way| Risk { failure, links: way.to_vec(), ..Risk::default() }).collect();
        let system = System::serving(&nodes, &links, &Service { risks, ..Service::default() });
        let truth = -f64::exp_m1(hops as f64 * f64::ln_1p(-failure * failure));
        let found = evaluate_one(&system, &Default::default(), Seed::new(1)).unwrap();
        let [low, high] = found.unreliability_interval();
        assert!(found.method == method && high - low <= width * truth, "{found:?}");
        assert!(low * (1.0 - 1e-12) <= truth && truth <= high * (1.0 + 1e-12), "{found:?} for {truth}");
    }
}

#[test]
fn risks_are_ranked_by_what_their_removal_saves() {
    for seed in (0..72).filter(|seed| seed / 3 % 4 < 2) {
        let mut case = Case::random(seed, 0, 3);
        let analysis = analyse(&case.system(), 1000, &Default::default(), Seed::new(0)).unwrap();
        let whole = case.enumerated()[0];
        assert!(analysis.basis == Basis::Exact && analysis.risks.is_sorted_by(|a, b| a.saving >= b.saving));
        for own in &analysis.risks {
            let failure = std::mem::take(&mut case.service.risks[own.risk].failure);
            assert!((whole - case.enumerated()[0] - own.saving).abs() <= 1e-10 * whole, "seed {seed}: {own:?}");
            case.service.risks[own.risk].failure = failure;
        }
        let ends = Component::Link(case.links[0].u, case.links[0].v);
        let [down, up] = [0.0, 1.0].map(|reliability| {
            case.links[0].reliability = reliability;
            case.enumerated()[0]
        });
        let importance = analysis.importance.iter().find(|own| own.0 == ends).unwrap().1;
        assert!((down - up - importance).abs() < 1e-11, "seed {seed}");
        // Some cut fails whenever the network does.
        let chances = || analysis.cuts.iter().map(|cut| cut.1);
        assert!(chances().all(|chance| chance <= whole * (1.0 + 1e-10)), "seed {seed}");
        assert!(whole > 0.999 || chances().sum::<f64>() >= whole * (1.0 - 1e-10), "seed {seed}");
    }
}
