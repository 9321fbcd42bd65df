//! Disjoint paths of any length. The graph's pieces settle one and two paths, and flows settle the rest.

use super::flow::{Flow, Goal};
use super::graph::Graph;
use super::pieces::Pieces;
use super::{many_paths, pairs};
use crate::model::{Demand, Network, Problem, Requirements};

/// Some pairs that lack a path, if any does, each with its cut.
pub fn faults(problem: &Problem, graph: &Graph, by_node: bool, at_most: usize) -> Vec<String> {
    let mut short = short_of_two(&problem.requirements, &Pieces::new(graph), by_node, at_most);
    if short.is_empty() && pairs::most_paths(&problem.requirements) <= 2 {
        return Vec::new();
    }
    let mut flow = Flow::new(graph, by_node, &[]);
    if short.is_empty() {
        short = match &problem.requirements {
            Requirements::Levels(levels) => many_paths::short_by_levels(&mut flow, levels, at_most),
            Requirements::Pairs(demands) => many_paths::short_of_listed(&mut flow, demands, at_most),
        };
    }
    short.into_iter().map(|demand| describe(&problem.network, &mut flow, demand)).collect()
}

fn short_of_two(requirements: &Requirements, pieces: &Pieces, by_node: bool, at_most: usize) -> Vec<Demand> {
    let is_short = |demand: &Demand| pieces.paths(demand.u, demand.v, by_node) < demand.paths.min(2);
    let Requirements::Levels(levels) = requirements else {
        return pairs::every(requirements).filter(is_short).take(at_most).collect();
    };
    // Two nodes lie in at most one block. So all pairs have two paths once each node has them to the first two.
    let nodes = pairs::ranked(levels, 1);
    let short_pair = |place: usize| {
        nodes[..place.min(2)].iter().map(|&first| pairs::between(levels, first, nodes[place])).find(is_short)
    };
    (1..nodes.len()).filter_map(short_pair).take(at_most).collect()
}

fn describe(network: &Network, flow: &mut Flow, demand: Demand) -> String {
    let found = flow.count(demand.u, Goal::Node(demand.v), demand.paths);
    let (nodes, links) = flow.cut();
    let members = (nodes.into_iter().map(|v| network.node_name(v)))
        .chain(links.into_iter().map(|link| format!("link {}", network.link_name(link))));
    format!("{} but have {found}: {}", pairs::need(network, demand, flow.by_node), cut_text(members.collect()))
}

pub fn cut_text(members: Vec<String>) -> String {
    if members.is_empty() {
        "they are not connected".to_owned()
    } else {
        format!("the cut of {} separates them", members.join(", "))
    }
}
