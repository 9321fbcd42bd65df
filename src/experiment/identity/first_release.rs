//! The bytes from which the first release derived a case's seeds. Published designs depend on them, so they never
//! change: a later field goes into `later_values`.

use serde::Serialize;
use serde_json::{Map, Value};

use super::precise_distance::great_circle;
use super::values::{NamedValues, digest, hash};
use crate::experiment::settings::Settings;
use crate::model::{Disjoint, Distance, Link, Metric, Network, Problem, Requirements, Shape};

const SEARCH_KEYS: [&str; 7] = ["algorithm", "k", "effort", "moves", "transitions", "time_limit", "lower_bound"];

#[derive(Serialize)]
enum FrozenMetric<'a> {
    Points(u32, &'a [[f64; 3]]),
    Matrix(&'a [f64]),
}

#[derive(Serialize)]
enum FrozenRequirements<'a> {
    Levels(&'a [usize]),
    Pairs(Vec<(usize, usize, usize)>),
}

pub fn distance_code(distance: Distance) -> u32 {
    match distance {
        Distance::Euclidean => 0,
        Distance::GreatCircle => 1,
        Distance::Rounded => 2,
        Distance::Ceiling => 3,
        Distance::Manhattan => 4,
        Distance::Maximum => 5,
        Distance::PseudoEuclidean => 6,
        Distance::Geographical => 7,
        Distance::Xray1 => 8,
        Distance::Xray2 => 9,
    }
}

pub fn disjoint_code(disjoint: Disjoint) -> u32 {
    match disjoint {
        Disjoint::Node => 0,
        Disjoint::Edge => 1,
    }
}

pub fn shape_code(shape: Shape) -> u32 {
    match shape {
        Shape::Survivable => 0,
        Shape::Ring => 1,
    }
}

/// The first release priced links on the globe with the system's sine, which nearly always rounds correctly.
fn cost(network: &Network, link: &Link) -> f64 {
    let ends = network.nodes[link.u].position.zip(network.nodes[link.v].position).filter(|_| network.geographic);
    let Some(([x, y], [other_x, other_y])) = ends else { return link.cost };
    let (a, b) = ([x, y, 0.0], [other_x, other_y, 0.0]);
    let of_all_strands = |length: f64| (0..link.strands).fold(0.0, |sum, _| sum + length);
    if link.cost == of_all_strands(Distance::GreatCircle.between(a, b)) {
        of_all_strands(great_circle(a, b))
    } else {
        link.cost
    }
}

/// Of all but the threshold.
fn fingerprint(problem: &Problem) -> String {
    let network = &problem.network;
    let nodes: Vec<_> = (network.nodes.iter())
        .map(|node| (node.id.as_str(), node.name.as_deref(), node.position, node.terminal, node.cost, node.reliability))
        .collect();
    let links: Vec<_> = (network.listed().iter())
        .map(|link| (link.u, link.v, cost(network, link), link.reliability, link.strands, link.reliable, link.existing))
        .collect();
    let metric = network.metric.as_ref().map(|metric| match metric {
        Metric::Points(distance, points) => FrozenMetric::Points(distance_code(*distance), points),
        Metric::Matrix(costs) => FrozenMetric::Matrix(costs),
    });
    let requirements = match &problem.requirements {
        Requirements::Levels(levels) => FrozenRequirements::Levels(levels),
        Requirements::Pairs(demands) => {
            FrozenRequirements::Pairs(demands.iter().map(|demand| (demand.u, demand.v, demand.paths)).collect())
        }
    };
    digest(&(
        (nodes, links, metric, network.metric_reliability, network.geographic),
        (requirements, disjoint_code(problem.disjoint), shape_code(problem.shape)),
        (None::<f64>, problem.max_hops, problem.upgrade_factor),
    ))
}

/// What came later follows the first release's keys, and only where a case uses it.
pub fn family(problem: &Problem, mut search: Settings, later: NamedValues) -> u64 {
    let usual_k = if search["algorithm"] == "grasp-vnd" { 5 } else { 10 };
    search.retain(|key, value| !(key == "k" && *value == usual_k || key == "effort" && *value == 1.0));
    let mut fields = Map::from_iter([("problem".to_owned(), fingerprint(problem).into())]);
    fields.extend(SEARCH_KEYS.into_iter().filter_map(|key| search.remove_entry(key)));
    fields.extend(search);
    fields.extend((!later.is_empty()).then(|| ("later".to_owned(), serde_json::json!(later))));
    hash(&Value::Object(fields))
}
