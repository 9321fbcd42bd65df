//! Small problems, random and handmade.

use crate::model::{Demand, Disjoint, Link, Network, Node, Pair, Problem, Requirements, Shape};
use crate::seed::{Draw, Rng, Seed};

pub fn nodes_with(count: usize, terminals: &[usize], steiner_reliability: f64) -> Vec<Node> {
    let node = |v| match terminals.contains(&v) {
        true => Node { terminal: true, ..Node::new(v) },
        false => Node { reliability: steiner_reliability, ..Node::new(v) },
    };
    (0..count).map(node).collect()
}

/// Whole, non-metric costs from 1 to 100. Nodes 0 and 1 are terminals, and half of the others.
pub fn random_network(rng: &mut Rng, count: usize, links: usize) -> Network {
    let terminals: Vec<usize> = (0..count).filter(|&v| v < 2 || rng.chance(0.5)).collect();
    let mut pairs: Vec<Pair> = (0..count).flat_map(|v| (0..v).map(move |u| (u, v))).collect();
    rng.shuffle(&mut pairs);
    let link = |&(u, v): &Pair| Link { reliability: 0.9, ..Link::new(u, v, 1.0 + rng.below(100) as f64) };
    Network::new(nodes_with(count, &terminals, 0.95), pairs.iter().take(links).map(link).collect(), None)
}

/// Node-disjoint, with the same requirement for all pairs.
pub fn plain_problem(network: Network, paths: usize) -> Problem {
    let levels = network.nodes.iter().map(|node| if node.terminal { paths } else { 0 }).collect();
    let requirements = Requirements::Levels(levels);
    Problem {
        network,
        requirements,
        disjoint: Disjoint::Node,
        shape: Shape::Survivable,
        p_min: None,
        max_hops: None,
        upgrade_factor: None,
        budget: None,
        service: Default::default(),
    }
}

/// A problem whose answer can be worked out on paper.
pub fn tiny_problem(count: usize, terminals: &[usize], links: &[(usize, usize, f64)], paths: usize) -> Problem {
    let links = links.iter().map(|&(u, v, cost)| Link { reliability: 0.9, ..Link::new(u, v, cost) }).collect();
    plain_problem(Network::new(nodes_with(count, terminals, 1.0), links, None), paths)
}

/// By turns uniform requirements, levels and free pairs, up to `most` paths. It may be unsatisfiable.
pub fn random_problem(seed: u64, count: usize, links: usize, most: usize) -> Problem {
    let mut rng = Seed::new(seed).rng();
    let mut network = random_network(&mut rng, count, links);
    if rng.chance(0.4) {
        network.nodes.iter_mut().for_each(|node| node.cost = rng.below(20) as f64);
    }
    if rng.chance(0.3) {
        network.listed_mut().iter_mut().for_each(|link| link.reliability = 0.8 + 0.19 * rng.unit());
    }
    let mut problem = plain_problem(network, 1 + rng.below(most));
    if seed % 3 == 1 {
        problem.requirements =
            Requirements::Levels(problem.levels().iter().map(|&level| level.min(1) * (1 + rng.below(most))).collect());
    } else if seed % 3 == 2 {
        let mut draw = |demand: Demand| Demand { paths: rng.below(most + 1).max(usize::from(demand.v == 1)), ..demand };
        problem.requirements =
            Requirements::from_pairs(problem.requirements.demands().into_iter().map(&mut draw).collect(), count);
    }
    problem
}

/// One of each kind in turn: node-disjoint, edge-disjoint, ring, and the three hop-limited forms.
pub fn random_variant(seed: u64, count: usize, links: usize) -> Problem {
    let mut problem = random_problem(seed / 6, count, links, 3);
    match seed % 6 {
        0 => {}
        1 => problem.disjoint = Disjoint::Edge,
        2 => problem = Problem { shape: Shape::Ring, ..plain_problem(problem.network, 2) },
        kind => {
            problem.max_hops = Some(2 + seed as usize / 6 % 3);
            problem.disjoint = if kind == 3 && seed % 4 == 1 { Disjoint::Node } else { Disjoint::Edge };
            problem.upgrade_factor = (kind == 5).then_some(1.8);
            problem.network.listed_mut().iter_mut().step_by(3).for_each(|link| link.reliable = kind == 4);
        }
    }
    problem
}

/// Links that are alike, a little uneven or very uneven, from poor to near perfect. At times nodes fail too.
pub fn draw_failures(problem: &mut Problem, rng: &mut Rng) {
    let (worst, decades) = ([0.4, 0.2, 0.05, 0.01, 0.001][rng.below(5)], [0.0, 0.0, 0.5, 3.0][rng.below(4)]);
    for link in problem.network.listed_mut() {
        link.reliability = 1.0 - worst * libm::exp10(-decades * rng.unit());
    }
    let [of_steiner, of_terminals] = [[0.0, 0.0], [0.0, 0.0], [worst / 5.0, 0.0], [worst, worst * worst]][rng.below(4)];
    for node in &mut problem.network.nodes {
        node.reliability = 1.0 - if node.terminal { of_terminals } else { of_steiner };
    }
}
