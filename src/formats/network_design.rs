//! The XML of Laborde's NetworkDesign program, which holds instances and designs alike.
//!
//! We add optional `Name`, `Cost`, `Longitude` and `Latitude` to a node, and `Reliable`, `Upgraded`, `Existing`,
//! `Strands`, `LinkId`, `ParallelLink`, `Length` and `Route` to an edge.

use super::Built;
use super::geometry::line_wkt;
use super::table::roles::{LENGTH, LINK_COST, LINKS, REQUIREMENTS, SITES};
use super::table::{Stored, Table, Tables};
use super::xml::{self, escape};
use crate::error::{Result, refuse};
use crate::model::{Demand, Design, Link, Node, Problem};

/// A design lists the links that it leaves out, as the authors' do, unless there are more than this.
const LISTED_UNUSED: usize = 250_000;

pub fn read(text: &str) -> Result<Tables> {
    let (mut tables, mut has_cost) = ([SITES, LINKS, REQUIREMENTS].map(Stored::new), false);
    let place = |name: &str| ["node", "edge", "connectivity"].iter().position(|own| *own == name);
    xml::walk(text, |element, around| {
        let (name, line) = (element.name.as_str(), element.line);
        if around.is_empty() && name != "graph" {
            refuse!("line {line}: the root is <{name}>, but NetworkDesign XML has <Graph> and GraphML has <graphml>");
        }
        if let Some(table) = around.last().and_then(|parent| place(&parent.name)) {
            has_cost |= LINK_COST.headings.contains(&name) || LENGTH.headings.contains(&name);
            tables[table].push(name, &element.text);
        } else if let Some(table) = place(name) {
            if !std::mem::take(&mut has_cost) && name == "edge" {
                refuse!("line {line}: the edge has no <Cost>");
            }
            tables[table].end_row(line, None)?;
        }
        Ok(())
    })?;
    let [sites, mut links, requirements] = tables.map(|rows| Some(Table::from(rows)));
    links.iter_mut().for_each(|table| table.style.length_unit = Some(1.0));
    Ok(Tables { sites, links, requirements, lists_every_pair: true, ..Tables::default() })
}

pub fn write_instance(problem: &Problem) -> String {
    let built = Built::new(problem, &Design::default());
    document(
        built.nodes.iter().map(|node| node_xml(&built, node, true)),
        problem.network.links().map(|link| edge_xml(&built, &link, true)),
        built.nodes,
        &problem.requirements.demands(),
    )
}

pub fn write(built: &Built) -> String {
    let nodes = built.nodes.iter().zip(built.used_nodes()).map(|(node, used)| node_xml(built, node, used));
    let own = built.links.iter().map(|link| edge_xml(built, link, true));
    let offered = built
        .problem
        .filter(|problem| problem.network.link_count() <= LISTED_UNUSED)
        .into_iter()
        .flat_map(|problem| problem.network.whole_links(problem.network.links()));
    let key = |link: &Link| (link.ends(), link.parallel);
    let unused = offered.filter(|link| built.links.binary_search_by_key(&key(link), key).is_err());
    let demands = built.problem.map(|problem| problem.requirements.demands()).unwrap_or_default();
    document(nodes, own.chain(unused.map(|link| edge_xml(built, &link, false))), built.nodes, &demands)
        // The mark tells a design that uses every link from an instance.
        + "<!-- survnet design -->\n"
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

fn node_xml(built: &Built, node: &Node, enabled: bool) -> String {
    let degrees = node.position.filter(|_| built.geographic);
    let extras = [
        optional("X", node.position.map(|position| position[0])),
        optional("Y", node.position.map(|position| position[1])),
        optional("Longitude", degrees.map(|position| position[0])),
        optional("Latitude", degrees.map(|position| position[1])),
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

fn edge_xml(built: &Built, link: &Link, enabled: bool) -> String {
    let flags = [("Reliable", link.reliable), ("Upgraded", built.is_upgraded(link)), ("Existing", link.existing)]
        .map(|(name, set)| optional(name, set.then_some(true)));
    let extras = [
        optional("Strands", Some(link.strands).filter(|&strands| strands > 1)),
        optional("LinkId", built.link_id(link)),
        optional("ParallelLink", built.parallel(link)),
        optional("Length", built.given_length(link)),
        optional("Route", Some(built.route(link)).filter(|route| !route.is_empty()).map(line_wkt)),
    ];
    format!(
        "<Edge>{}<Enabled>{enabled}</Enabled><Cost>{}</Cost><R>{}</R>{}{}</Edge>\n",
        ends_xml(built.nodes, link.u, link.v),
        link.cost,
        link.reliability,
        flags.concat(),
        extras.concat()
    )
}
