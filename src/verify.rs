//! The feasibility check. It starts from the problem and the design alone, and shares no state with a search.

use crate::error::{Error, NoDesign, Result};
use crate::graph::{Adjacency, Blocks, Cut, DisjointPaths, HopPaths, HopRule, essential_demands};
use crate::model::{Demand, Design, Disjoint, Network, Problem, Shape};

const HOP_STEPS: u64 = 20_000_000;
/// How many faults, or members of a list, a message names.
const NAMED: usize = 10;

/// What is wrong with a design's links and paths; empty if nothing. Reliability is judged elsewhere.
pub fn faults(problem: &Problem, design: &Design) -> Result<Vec<String>> {
    let network = &problem.network;
    let faults = unknown_links(problem, design);
    if !faults.is_empty() {
        return Ok(faults);
    }
    let graph = Adjacency::from_links(problem.node_count(), design.links.iter().copied());
    match problem.shape {
        Shape::Ring => Ok(ring_fault(network, &graph).into_iter().collect()),
        Shape::Survivable => missing_paths(problem, design, &graph, NAMED),
    }
}

/// The links and upgrades of a design that are not on offer.
pub fn unknown_links(problem: &Problem, design: &Design) -> Vec<String> {
    let network = &problem.network;
    let unknown = design.links.iter().filter(|&&(u, v)| network.link(u, v).is_none());
    let mut faults: Vec<String> =
        unknown.map(|&link| format!("link {} is not a candidate link", network.link_name(link))).take(NAMED).collect();
    if let Some(&link) =
        design.upgraded.iter().find(|&&link| problem.upgrade_factor.is_none() || !design.contains(link))
    {
        let reason = if design.contains(link) { "upgrades are not on offer" } else { "it is not built" };
        faults.push(format!("link {} is upgraded, but {reason}", network.link_name(link)));
    }
    faults
}

/// Fails, naming a pair and a cut, if even all candidate links together miss a requirement.
pub fn ensure_satisfiable(problem: &Problem) -> Result<()> {
    let network = &problem.network;
    let most = problem.levels().into_iter().max().unwrap_or(0);
    if network.is_complete() && most < problem.node_count() && (most <= 1 || problem.max_hops != Some(1)) {
        return Ok(());
    }
    let everything = if network.is_complete() && problem.max_hops == Some(1) {
        // With one hop only the pairs' own links matter.
        let own = Design::new(problem.requirements.demands().iter().map(Demand::ends));
        own.clone().with_upgrades(own.links)
    } else {
        problem.everything()
    };
    let graph = Adjacency::from_links(problem.node_count(), everything.links.iter().copied());
    let Some(fault) = missing_paths(problem, &everything, &graph, 1)?.pop() else { return Ok(()) };
    let bridges = bridges(network, &graph);
    let hint = if most > 1 && !bridges.is_empty() {
        format!(". The network's bridges: {}", listing(bridges))
    } else {
        String::new()
    };
    Err(NoDesign::Impossible
        .because(format!("the requirements are impossible: with every candidate link, {fault}{hint}")))
}

fn missing_paths(problem: &Problem, design: &Design, graph: &Adjacency, at_most: usize) -> Result<Vec<String>> {
    let network = &problem.network;
    let by_node = problem.disjoint == Disjoint::Node || problem.shape == Shape::Ring;
    let mut flow = DisjointPaths::new(problem.node_count(), if by_node { Disjoint::Node } else { Disjoint::Edge });
    let is_reliable = |ends| problem.built_link(design, ends).is_some_and(|link| link.reliable);
    let mut reach = Blocks::new(problem.node_count());
    let mut faults = Vec::new();
    for demand in essential_demands(problem) {
        let (u, v, wanted) = (network.id(demand.u), network.id(demand.v), demand.paths);
        let kind = if wanted == 1 {
            "path"
        } else if by_node {
            "node-disjoint paths"
        } else {
            "edge-disjoint paths"
        };
        if let Some(max_hops) = problem.max_hops {
            let need = format!("{u} and {v} need {wanted} {kind} of at most {max_hops} links");
            match (HopRule { max_hops, disjoint: problem.disjoint, is_reliable: &is_reliable })
                .find(graph, demand, HOP_STEPS)
            {
                HopPaths::Found(_) => {}
                HopPaths::Impossible => faults.push(format!("{need}, and have fewer")),
                HopPaths::Undecided => {
                    return Err(Error::Failed(format!(
                        "{need}, and {HOP_STEPS} search steps did not decide whether they have them"
                    )));
                }
            }
        } else {
            if wanted == 1 && !reach.reached(demand.u) {
                reach.explore(graph, demand.u);
            }
            if wanted == 1 && reach.reached(demand.v) {
                continue;
            }
            flow.reset(demand.u, demand.v);
            let found = flow.grow(graph, wanted);
            if found < wanted {
                faults.push(format!(
                    "{u} and {v} need {wanted} {kind} but have {found}: {}",
                    describe(network, &flow.cut(graph))
                ));
            }
        }
        if faults.len() == at_most {
            break;
        }
    }
    Ok(faults)
}

fn describe(network: &Network, cut: &Cut) -> String {
    let nodes = cut.nodes.iter().map(|&v| format!("node {}", network.id(v)));
    let members: Vec<String> =
        nodes.chain(cut.links.iter().map(|&link| format!("link {}", network.link_name(link)))).collect();
    if members.is_empty() {
        "they are not connected".to_owned()
    } else {
        format!("the cut of {} separates them", members.join(", "))
    }
}

fn ring_fault(network: &Network, graph: &Adjacency) -> Option<String> {
    let on_ring: Vec<usize> =
        (0..graph.node_count()).filter(|&v| network.nodes[v].terminal || graph.degree(v) > 0).collect();
    if let Some(&v) = on_ring.iter().find(|&&v| graph.degree(v) != 2) {
        return Some(format!("node {} has {} links, but on a ring it needs 2", network.id(v), graph.degree(v)));
    }
    let hops = graph.hops_from(*on_ring.first()?);
    let apart = on_ring.iter().find(|&&v| hops[v] == usize::MAX)?;
    Some(format!("nodes {} and {} are on different rings", network.id(on_ring[0]), network.id(*apart)))
}

/// The names of the links whose loss splits the graph.
pub fn bridges(network: &Network, graph: &Adjacency) -> Vec<String> {
    let mut blocks = Blocks::new(graph.node_count());
    let mut seen = vec![false; graph.node_count()];
    let mut found = Vec::new();
    for root in 0..graph.node_count() {
        if !seen[root] {
            blocks.explore(graph, root);
            blocks.order.iter().for_each(|&v| seen[v] = true);
            found.extend(
                blocks.order[1..].iter().filter(|&&v| blocks.is_below_bridge(v)).map(|&v| (blocks.parent[v], v)),
            );
        }
    }
    Design::new(found).links.into_iter().map(|link| network.link_name(link)).collect()
}

/// The first few items, and how many more there are.
pub fn listing(mut items: Vec<String>) -> String {
    if items.len() > NAMED {
        let more = items.split_off(NAMED).len();
        items.push(format!("and {more} more"));
    }
    items.join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{enumerated_feasible, random_variant, tiny_problem};

    #[test]
    fn agrees_with_path_enumeration() {
        let mut feasible = 0;
        for seed in (0..3000).filter(|seed| seed % 6 != 2) {
            let problem = random_variant(seed, 7, 9 + seed as usize % 7);
            let all = problem.everything();
            let design = all.clone().with_upgrades(all.upgraded.into_iter().step_by(2));
            let truth = enumerated_feasible(&problem, &design);
            assert_eq!(faults(&problem, &design).unwrap().is_empty(), truth, "seed {seed}");
            feasible += usize::from(truth);
        }
        assert!((600..1900).contains(&feasible), "both answers must be common, but {feasible} were feasible");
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
}
