//! Designs to and from a program's own data.

use std::path::Path;

use serde_json::{Value, json};

use crate::api::{Design, Problem, Tables};
use crate::cli::{pair_service, site_service};
use crate::error::Result;
use crate::formats::{self, Built, InputOptions, Sheet, line_wkt};
use crate::model::{Link, LinkDetail, Node, Pair};
use crate::reliability::{Estimate, ReliabilityOptions, System, evaluate_each};
use crate::seed::Seed;
use crate::{solve, verify};

/// From a file, or else from the tables.
pub fn read_design(problem: &Problem, file: Option<&Path>, tables: &Tables, input: &InputOptions) -> Result<Design> {
    if file.is_none() && !tables.0.has(Sheet::Links) {
        return Ok(Design::default());
    }
    let path = file.unwrap_or(tables.0.path());
    Ok(problem.named(&formats::read_design(path, &problem.model.network, &tables.0.within(input))?))
}

pub fn whole_network(problem: &Problem) -> Result<Design> {
    Ok(problem.named(&solve::whole_network(&problem.model)?))
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Purpose {
    Solve,
    Check,
    Reliability,
}

/// What the command would warn of.
pub fn cautions(problem: &Problem, design: &Design, purpose: Purpose) -> Result<Vec<String>> {
    let (model, listed) = (&problem.model, problem.numbered(design)?);
    let complete = model.with_existing_links(listed.clone());
    let is_judged_as_listed = purpose == Purpose::Reliability;
    let mut cautions = verify::cautions(model, if is_judged_as_listed { &listed } else { &complete });
    if complete != listed {
        let effect = if is_judged_as_listed { "for `check` but not here" } else { "all the same" };
        cautions.push(format!("the design leaves out existing links, which count {effect}"));
    }
    let nodes_fail = model.network.nodes.iter().any(|node| node.reliability < 1.0);
    if is_judged_as_listed && model.service.risks.is_empty() && !model.network.links_fail() && !nodes_fail {
        cautions.push("no link has a chance of failing; set one with link_reliability".to_owned());
    }
    Ok(cautions)
}

/// The design's nodes and links with the values that counted. Those from memory have their `row`, from 0.
pub fn describe(problem: &Problem, design: &Design) -> Result<Value> {
    let built = Built::new(&problem.model, &problem.buildable(design)?);
    let node = |(row, node): (usize, &Node)| {
        let [x, y] = [0, 1].map(|axis| node.position.map(|point| point[axis]));
        json!({
            "id": node.id, "row": row,
            "values": { "terminal": node.terminal, "cost": node.cost, "reliability": node.reliability },
            "given": { "name": node.name, "x": x, "y": y },
        })
    };
    let link = |link: &Link| {
        let detail = built.details.of(link);
        let route = detail.map(LinkDetail::route).filter(|route| !route.is_empty());
        json!({
            "from": built.nodes[link.u].id, "to": built.nodes[link.v].id, "parallel_link": link.parallel,
            "row": detail.and_then(LinkDetail::row).map(|row| row - 1),
            "values": {
                "cost": link.cost, "reliability": link.reliability, "strands": link.strands, "existing": link.existing,
                "reliable": link.reliable, "upgraded": built.upgraded.contains(&link.ends()),
            },
            "given": {
                "id": detail.and_then(LinkDetail::id), "length_km": detail.and_then(LinkDetail::given_length),
                "geometry": route.map(line_wkt),
            },
        })
    };
    let used = built.nodes.iter().enumerate().zip(built.used_nodes()).filter(|own| own.1).map(|own| own.0);
    Ok(json!({
        "nodes": used.map(node).collect::<Value>(),
        "links": built.links.iter().map(link).collect::<Value>(),
        "geographic": built.geographic,
    }))
}

/// As SVG.
pub fn picture(problem: &Problem, design: &Design) -> Result<String> {
    Ok(solve::design_picture(&Built::new(&problem.model, &problem.buildable(design)?)))
}

/// The reliability of each site, as a pair with itself, or of each pair that needs a path.
pub fn each(
    problem: &Problem,
    design: &Design,
    of_sites: bool,
    options: &ReliabilityOptions,
    seed: u64,
) -> Result<Vec<(String, String, Estimate)>> {
    let (model, design) = (&problem.model, problem.buildable(design)?);
    let service = if of_sites { site_service(model) } else { pair_service(model) }?;
    let system = System::serving(&model.network.nodes, &model.built_links(&design), &service);
    let estimates = problem.unless_cancelled(|control| evaluate_each(&system, options, Seed::new(seed), control))?;
    let id = |node: usize| model.network.id(node).to_owned();
    Ok(estimates.into_iter().map(|((u, v), own): (Pair, Estimate)| (id(u), id(v), own)).collect())
}
