//! Small random problems, and answers by brute force that share nothing with the product's methods.

use crate::model::{Demand, Design, Disjoint, Link, Network, Node, Pair, Problem, Requirements, Shape};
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

pub fn enumerated_unreliability(nodes: &[Node], links: &[Link]) -> f64 {
    fn decide(nodes: &[Node], links: &[Link], failure: &[f64], up: &mut Vec<bool>) -> f64 {
        let Some(&fails) = failure.get(up.len()) else {
            let mut group: Vec<usize> = (0..nodes.len()).collect();
            for (link, _) in
                links.iter().zip(&up[nodes.len()..]).filter(|(link, works)| **works && up[link.u] && up[link.v])
            {
                let (from, to) = (group[link.u], group[link.v]);
                group.iter_mut().filter(|own| **own == from).for_each(|own| *own = to);
            }
            let terminals: Vec<usize> = (0..nodes.len()).filter(|&v| nodes[v].terminal).collect();
            return if terminals.iter().all(|&v| up[v] && group[v] == group[terminals[0]]) { 0.0 } else { 1.0 };
        };
        let mut total = 0.0;
        for (works, chance) in [(true, 1.0 - fails), (false, fails)].into_iter().filter(|outcome| outcome.1 > 0.0) {
            up.push(works);
            total += chance * decide(nodes, links, failure, up);
            up.pop();
        }
        total
    }
    let failure: Vec<f64> =
        nodes.iter().map(|node| 1.0 - node.reliability).chain(links.iter().map(Link::failure)).collect();
    decide(nodes, links, &failure, &mut Vec::new())
}

/// Every simple path, by nodes.
pub fn all_paths(links: &[Pair], path: Vec<usize>, to: usize) -> Vec<Vec<usize>> {
    let here = path[path.len() - 1];
    if here == to {
        return vec![path];
    }
    let next = links.iter().filter(|&&(u, v)| u == here || v == here).map(|&(u, v)| u + v - here);
    next.filter(|v| !path.contains(v)).flat_map(|v| all_paths(links, [&path[..], &[v]].concat(), to)).collect()
}

/// Tries every choice of paths for every pair.
pub fn enumerated_feasible(problem: &Problem, design: &Design) -> bool {
    fn can_choose(uses: &[Vec<Pair>], taken: &[Pair], wanted: usize) -> bool {
        let fits = |i: usize| {
            !uses[i].iter().any(|item| taken.contains(item))
                && can_choose(&uses[i..], &[taken, &uses[i]].concat(), wanted - 1)
        };
        wanted == 0 || (0..uses.len()).any(fits)
    }
    problem.requirements.demands().iter().all(|demand| {
        let used = |path: &Vec<usize>| -> Vec<Pair> {
            let shared = |link| {
                problem.max_hops.is_some()
                    && problem.disjoint == Disjoint::Edge
                    && problem.built_link(design, link).unwrap().reliable
            };
            let inner = path[1..path.len() - 1].iter().filter(|_| problem.disjoint == Disjoint::Node).map(|&v| (v, v));
            crate::graph::links_of(path).filter(|&link| !shared(link)).chain(inner).collect()
        };
        let paths = all_paths(&design.links, vec![demand.u], demand.v);
        let uses: Vec<Vec<Pair>> =
            paths.iter().filter(|path| path.len() - 1 <= problem.max_hops.unwrap_or(usize::MAX)).map(used).collect();
        can_choose(&uses, &[], demand.paths)
    })
}

/// The least cost over all sets of links and upgrades, if any is feasible.
pub fn enumerated_optimum(problem: &Problem) -> Option<f64> {
    let links: Vec<Pair> = problem.network.links().map(|link| link.ends()).collect();
    let states: usize = if problem.upgrade_factor.is_some() { 3 } else { 2 };
    let design = |code: usize| {
        let at_least = |state| {
            links
                .iter()
                .enumerate()
                .filter(move |(i, _)| code / states.pow(*i as u32) % states >= state)
                .map(|(_, &link)| link)
        };
        Design::new(at_least(1)).with_upgrades(at_least(2))
    };
    let mut designs: Vec<(f64, Design)> =
        (0..states.pow(links.len() as u32)).map(design).map(|design| (problem.cost(&design), design)).collect();
    designs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let reliability = |design: &Design| {
        let system = crate::reliability::System::of(problem, design);
        crate::reliability::evaluate_one(&system, &Default::default(), Seed::new(0)).unwrap().reliability
    };
    let is_feasible = |design: &Design| {
        crate::verify::faults(problem, design).unwrap().is_empty()
            && problem.p_min.is_none_or(|p_min| reliability(design) >= p_min - 1e-14)
    };
    designs.into_iter().find(|(_, design)| is_feasible(design)).map(|(cost, _)| cost)
}
