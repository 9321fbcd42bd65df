//! The XML of Laborde's NetworkDesign program, which holds instances and designs alike.
//!
//! We add optional `Name` and `Cost` to a node, and `Reliable`, `Upgraded`, `Existing` and `Strands` to an edge.

use super::Built;
use super::builder::{Builder, Repeats};
use super::record::{self, Record};
use super::xml::{self, escape};
use crate::error::{Result, refuse};
use crate::model::{Demand, Instance, Link, Node, Problem};

/// A design lists the links that it leaves out, as the authors' do, unless there are more than this.
const LISTED_UNUSED: usize = 250_000;

pub fn read(text: &str) -> Result<Instance> {
    let mut builder = Builder::default();
    // Nodes first, wherever they stand.
    for kinds in [&["node"][..], &["edge", "connectivity"]] {
        let mut record = Record::default();
        xml::walk(text, |element, around| {
            if around.is_empty() && element.name != "graph" {
                refuse!(
                    "line {}: the root is <{}>, but NetworkDesign XML has <Graph> and GraphML has <graphml>",
                    element.line,
                    element.name
                );
            }
            if around.last().is_some_and(|parent| kinds.contains(&parent.name.as_str())) {
                record.push(&element.name, &element.text);
            } else if kinds.contains(&element.name.as_str()) {
                let mut record = std::mem::take(&mut record);
                record.line = element.line;
                match element.name.as_str() {
                    "node" => builder.add_node(&record)?,
                    "edge" if !record.has(record::LINK_COST) => {
                        refuse!("line {}: the edge has no <Cost>", element.line)
                    }
                    "edge" => builder.add_link(&record, Repeats::Same)?,
                    _ => builder.add_demand(&record)?,
                }
            }
            Ok(())
        })?;
    }
    builder.finish(false)
}

pub fn write_instance(problem: &Problem) -> String {
    let nodes = problem.network.nodes.iter().map(|node| node_xml(node, true));
    document(
        nodes,
        problem.network.links().map(|link| edge_xml(&problem.network.nodes, &link, true, false)),
        &problem.network.nodes,
        &problem.requirements.demands(),
    )
}

pub fn write(built: &Built) -> String {
    let used = built.used_nodes();
    let nodes = built.nodes.iter().zip(used).map(|(node, used)| node_xml(node, used));
    let own = built.links.iter().map(|link| edge_xml(built.nodes, link, true, built.is_upgraded(link)));
    let offered = built
        .problem
        .filter(|problem| problem.network.link_count() <= LISTED_UNUSED)
        .into_iter()
        .flat_map(|problem| problem.network.links());
    let unused = offered.filter(|link| built.links.binary_search_by_key(&link.ends(), Link::ends).is_err());
    let demands = built.problem.map(|problem| problem.requirements.demands()).unwrap_or_default();
    document(nodes, own.chain(unused.map(|link| edge_xml(built.nodes, &link, false, false))), built.nodes, &demands)
}

fn document(
    node_lines: impl Iterator<Item = String>,
    edge_lines: impl Iterator<Item = String>,
    nodes: &[Node],
    demands: &[Demand],
) -> String {
    let connectivity = |demand: &Demand| {
        format!("<Connectivity>{}<Value>{}</Value></Connectivity>\n", ends_xml(nodes, demand.u, demand.v), demand.paths)
    };
    format!(
        "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<Graph xmlns=\"http://tempuri.org/Graph.xsd\">\n<Nodes>\n{}</Nodes>\n<Edges>\n{}</Edges>\n<Connectivities>\n{}</Connectivities>\n</Graph>\n",
        node_lines.collect::<String>(),
        edge_lines.collect::<String>(),
        demands.iter().map(connectivity).collect::<String>()
    )
}

fn optional(name: &str, value: Option<impl ToString>) -> String {
    value.map_or_else(String::new, |value| format!("<{name}>{}</{name}>", escape(&value.to_string())))
}

fn node_xml(node: &Node, enabled: bool) -> String {
    let extras = [
        optional("X", node.position.map(|position| position[0])),
        optional("Y", node.position.map(|position| position[1])),
        optional("Name", node.name.as_ref()),
        optional("Cost", Some(node.cost).filter(|&cost| cost > 0.0)),
    ];
    format!(
        "<Node><NodeId>{}</NodeId><IsTerminal>{}</IsTerminal><Enabled>{enabled}</Enabled><R>{}</R>{}</Node>\n",
        escape(&node.id),
        node.terminal,
        node.reliability,
        extras.concat()
    )
}

fn ends_xml(nodes: &[Node], u: usize, v: usize) -> String {
    format!("<Node1Id>{}</Node1Id><Node2Id>{}</Node2Id>", escape(&nodes[u].id), escape(&nodes[v].id))
}

fn edge_xml(nodes: &[Node], link: &Link, enabled: bool, upgraded: bool) -> String {
    let flags = [("Reliable", link.reliable), ("Upgraded", upgraded), ("Existing", link.existing)]
        .map(|(name, set)| optional(name, set.then_some(true)));
    format!(
        "<Edge>{}<Enabled>{enabled}</Enabled><Cost>{}</Cost><R>{}</R>{}{}</Edge>\n",
        ends_xml(nodes, link.u, link.v),
        link.cost,
        link.reliability,
        flags.concat(),
        optional("Strands", Some(link.strands).filter(|&strands| strands > 1))
    )
}
