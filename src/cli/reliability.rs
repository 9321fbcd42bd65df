//! `survnet reliability`.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::shared::{ProblemArguments, estimate_json, estimate_text, extend_json, start_threads};
use crate::console::{emit, say};
use crate::error::{Result, refuse};
use crate::formats::{id_json, read_design};
use crate::graph::Adjacency;
use crate::model::{Design, Link, Network, Problem};
use crate::reliability::{Analysis, Component, ReliabilityOptions, System, analyse, evaluate_one};
use crate::report::Table;
use crate::seed::Seed;
use crate::{limits, verify};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// A table, workbook, map or graph file, or a TSPLIB, STP or NetworkDesign XML instance. It needs no costs
    network: PathBuf,
    /// Use only the links of this design, and not every enabled link
    #[arg(long, value_name = "FILE")]
    design: Option<PathBuf>,
    /// Also show each component's importance, the likeliest cuts, and links against nodes
    #[arg(long)]
    explain: bool,
    /// How many cuts and components --explain lists. The JSON lists every component
    #[arg(long, default_value_t = 10, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1000))]
    top: u16,
    /// The seed of the sampling
    #[arg(long, default_value_t = 0, value_name = "N")]
    seed: u64,
    /// Threads (default: the usable CPUs)
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reliability: ReliabilityOptions,
    #[command(flatten)]
    problem: ProblemArguments,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    arguments.reliability.validate()?;
    start_threads(arguments.threads)?;
    let problem = arguments.problem.load(&arguments.network)?;
    let (network, design) = (&problem.network, links_to_judge(arguments, &problem)?);
    let system = System::of(&problem, &design);
    let estimate = evaluate_one(&system, &arguments.reliability, Seed::new(arguments.seed))
        .map_err(|error| error.at(arguments.network.display()))?;
    let graph = Adjacency::from_links(problem.node_count(), design.links.iter().copied());
    let terminals = network.terminals();
    let hops = graph.hops_from(terminals[0]);
    if let Some(&apart) = terminals.iter().find(|&&v| hops[v] == usize::MAX) {
        say(format_args!(
            "note: terminals {} and {} are not connected even when nothing fails",
            network.label(terminals[0]),
            network.label(apart)
        ));
    } else if estimate.unreliability == 0.0 && network.uniform_link_failure() == Some(0.0) {
        say("note: the file gives no link a chance of failing; set one with --link-reliability");
    }
    let analysis =
        arguments.explain.then(|| analyse(&system, usize::from(arguments.top), arguments.reliability.budget_bytes()));
    let strands: u32 = problem.built_links(&design).iter().map(|link| link.strands).sum();
    if arguments.json {
        let mut object = estimate_json(&estimate);
        extend_json(
            &mut object,
            json!({ "node_count": problem.node_count(), "terminal_count": terminals.len(), "link_count": strands }),
        );
        analysis.iter().for_each(|analysis| extend_json(&mut object, analysis_json(network, analysis)));
        return emit(&format!("{object}\n"));
    }
    let mut text = format!(
        "network        {} nodes, {} terminals, {strands} links\n{}",
        problem.node_count(),
        terminals.len(),
        estimate_text(&estimate)
    );
    let bridges = verify::bridges(network, &graph);
    if !bridges.is_empty() {
        text += &format!("bridges        {}\n", verify::listing(bridges));
    }
    emit(
        &(text
            + &analysis
                .map(|analysis| analysis_text(network, &analysis, usize::from(arguments.top)))
                .unwrap_or_default()),
    )
}

fn links_to_judge(arguments: &Arguments, problem: &Problem) -> Result<Design> {
    let network = &problem.network;
    let Some(path) = &arguments.design else {
        // Where a network has links of its own, the other pairs are only on offer.
        if !network.listed().is_empty() {
            return Ok(Design::new(network.listed().iter().map(Link::ends)));
        }
        limits::at_most(network.link_count(), limits::LINKS, "links").map_err(|error| {
            error.at(format_args!("{}: without --design every pair is a link", arguments.network.display()))
        })?;
        return Ok(Design::new(network.links().map(|link| link.ends())));
    };
    let design = read_design(path, network, &arguments.problem.input)?;
    if let Some(fault) = verify::unknown_links(problem, &design).first() {
        refuse!("{}: {fault}", path.display());
    }
    Ok(design)
}

fn analysis_json(network: &Network, analysis: &Analysis) -> Value {
    let component = |&component: &Component| match component {
        Component::Node(v) => json!({ "node": id_json(network.id(v)) }),
        Component::Link(u, v) => json!({ "link": [id_json(network.id(u)), id_json(network.id(v))] }),
    };
    let with_value = |(own, value): &(Component, f64)| {
        let mut object = component(own);
        object["importance"] = json!(value);
        object
    };
    json!({
        "importance": analysis.importance.iter().map(with_value).collect::<Value>(),
        "importance_method": if analysis.exact { "exact" } else { "cuts" },
        "cuts": analysis.cuts.iter().map(|(members, chance)| json!({ "probability": chance, "members": members.iter().map(component).collect::<Value>() })).collect::<Value>(),
        "link_sensitivity": analysis.link_sensitivity,
        "node_sensitivity": analysis.node_sensitivity,
    })
}

fn analysis_text(network: &Network, analysis: &Analysis, top: usize) -> String {
    let node = |v: usize| {
        network.nodes[v]
            .name
            .as_ref()
            .map_or_else(|| network.id(v).to_owned(), |name| format!("{} ({name})", network.id(v)))
    };
    let name = |&component: &Component| match component {
        Component::Node(v) => format!("node {}", node(v)),
        Component::Link(u, v) => format!("link {} - {}", node(u), node(v)),
    };
    // That a terminal matters is no news.
    let is_terminal = |component: &Component| matches!(*component, Component::Node(v) if network.nodes[v].terminal && network.nodes[v].reliability == 1.0);
    let mut components =
        Table::new("", ["Most important", if analysis.exact { "dR/dp" } else { "dR/dp, from the likeliest cuts" }], 1);
    components.rows = analysis
        .importance
        .iter()
        .filter(|entry| !is_terminal(&entry.0))
        .take(top)
        .map(|(own, value)| vec![name(own), format!("{value:.4e}")])
        .collect();
    let mut cuts = Table::new("", ["Probability", "Likeliest cuts"], 2);
    cuts.rows = analysis
        .cuts
        .iter()
        .map(|(members, chance)| vec![format!("{chance:.4e}"), members.iter().map(name).collect::<Vec<_>>().join(", ")])
        .collect();
    format!(
        "dR/dp          {:.4e} for all links, {:.4e} for all Steiner nodes\n\n{}\n{}",
        analysis.link_sensitivity,
        analysis.node_sensitivity,
        components.to_text(),
        cuts.to_text()
    )
}
