//! GraphML, as NetworkX and the Topology Zoo write it.

use rustc_hash::FxHashMap;

use super::Built;
use super::builder::{Builder, Repeats};
use super::record::Record;
use super::xml::{self, Element, escape};
use crate::error::{Result, refuse};
use crate::model::Instance;

/// A declared attribute. Its id differs from file to file, so it is known by its name.
#[derive(Debug, Default)]
struct Key {
    name: String,
    domain: String,
    default: Option<String>,
}

pub fn read(text: &str) -> Result<Instance> {
    let (mut keys, mut places): (Vec<Key>, FxHashMap<String, usize>) = Default::default();
    let (mut builder, mut links) = (Builder::default(), Vec::new());
    let (mut default, mut data, mut graphs) = (None, Vec::new(), 0);
    xml::walk(text, |element, around| {
        let line = element.line;
        let parent = around.last().map_or("", |parent| parent.name.as_str());
        let attribute = |name| element.attribute(name).unwrap_or_default().to_owned();
        match (parent, element.name.as_str()) {
            ("key", "default") => default = Some(element.text),
            (_, "key") => {
                places.insert(attribute("id"), keys.len());
                let name = element.attribute("attr.name").map_or_else(|| attribute("id"), str::to_owned);
                keys.push(Key { name, domain: attribute("for").to_lowercase(), default: default.take() });
            }
            ("node" | "edge", "data") => data.push((
                places.get(&attribute("key")).map_or_else(|| attribute("key"), |&place| keys[place].name.clone()),
                element.text,
            )),
            ("graph", "node") => builder.add_node(&record(&element, &["id"], &mut data, &keys))?,
            ("graph", "edge") => {
                let by_default = around
                    .last()
                    .and_then(|graph| graph.attribute("edgedefault"))
                    .is_some_and(|kind| kind.eq_ignore_ascii_case("directed"));
                if element.attribute("directed").map_or(by_default, |directed| directed.eq_ignore_ascii_case("true")) {
                    refuse!(
                        "line {line}: the edge is directed, but links work both ways; save the graph as undirected"
                    );
                }
                links.push(record(&element, &["source", "target"], &mut data, &keys));
            }
            (_, "hyperedge") => refuse!("line {line}: hyperedges are not supported"),
            (_, "graph") if graphs > 0 => {
                refuse!("line {line}: nested graphs, and several in one file, are not supported")
            }
            (_, "graph") => graphs += 1,
            _ => {}
        }
        Ok(())
    })?;
    links.iter().try_for_each(|link| builder.add_link(link, Repeats::Parallel))?;
    builder.finish(false)
}

fn record(element: &Element, attributes: &[&str], data: &mut Vec<(String, String)>, keys: &[Key]) -> Record {
    let mut record = Record::at_line(element.line);
    attributes.iter().for_each(|name| record.push(name, element.attribute(name).unwrap_or_default()));
    data.drain(..).for_each(|(name, value)| record.push(&name, &value));
    for key in keys.iter().filter(|key| [&element.name, "all", ""].contains(&key.domain.as_str())) {
        key.default.iter().for_each(|value| record.push(&key.name, value));
    }
    record
}

pub fn write(built: &Built) -> String {
    let [x, y] = if built.geographic { ["Longitude", "Latitude"] } else { ["x", "y"] };
    let node_keys = [
        ("label", "string"),
        (x, "double"),
        (y, "double"),
        ("terminal", "boolean"),
        ("cost", "double"),
        ("reliability", "double"),
    ];
    let edge_keys = [
        ("cost", "double"),
        ("reliability", "double"),
        ("strands", "int"),
        ("existing", "boolean"),
        ("reliable", "boolean"),
        ("upgraded", "boolean"),
    ];
    let data = |domain: &str, keys: [(&str, &str); 6], values: [Option<String>; 6]| -> String {
        keys.iter()
            .zip(values)
            .filter_map(|((name, _), value)| Some(format!("<data key=\"{domain}_{name}\">{}</data>", escape(&value?))))
            .collect()
    };
    let mut text = String::from(
        "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n",
    );
    for (domain, keys) in [("node", node_keys), ("edge", edge_keys)] {
        text.extend(keys.map(|(name, kind)| {
            format!("<key id=\"{domain}_{name}\" for=\"{domain}\" attr.name=\"{name}\" attr.type=\"{kind}\"/>\n")
        }));
    }
    text += "<graph edgedefault=\"undirected\">\n";
    for (node, _) in built.nodes.iter().zip(built.used_nodes()).filter(|(_, used)| *used) {
        let [x, y] = [0, 1].map(|axis| node.position.map(|position| position[axis].to_string()));
        let values = [
            node.name.clone(),
            x,
            y,
            Some(node.terminal.to_string()),
            Some(node.cost.to_string()),
            Some(node.reliability.to_string()),
        ];
        text += &format!("<node id=\"{}\">{}</node>\n", escape(&node.id), data("node", node_keys, values));
    }
    for link in &built.links {
        let [existing, reliable, upgraded] =
            [link.existing, link.reliable, built.is_upgraded(link)].map(|flag| flag.to_string());
        let values = [
            link.cost.to_string(),
            link.reliability.to_string(),
            link.strands.to_string(),
            existing,
            reliable,
            upgraded,
        ]
        .map(Some);
        let [source, target] = [link.u, link.v].map(|end| escape(&built.nodes[end].id));
        text += &format!("<edge source=\"{source}\" target=\"{target}\">{}</edge>\n", data("edge", edge_keys, values));
    }
    text + "</graph>\n</graphml>\n"
}
