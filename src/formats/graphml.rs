//! GraphML, as NetworkX, igraph, Gephi, yEd, OSMnx and the Topology Zoo write it.

use rustc_hash::FxHashMap;

use super::geometry::line_wkt;
use super::table::roles::{LINKS, SITES};
use super::table::{DIRECTED, DRAWN, Stored, Style, Tables};
use super::xml::{self, Element, escape};
use super::{Built, Crs};
use crate::error::{Result, refuse};
use crate::model::{Link, Node};

/// A declared attribute. Its id differs from file to file, so it is known by its name.
#[derive(Debug, Default)]
struct Key {
    name: String,
    domain: String,
    default: Option<String>,
    /// yEd keeps its drawing under keys of this kind.
    is_drawing: bool,
}

#[derive(Debug, Default)]
struct Attributes {
    keys: Vec<Key>,
    places: FxHashMap<String, usize>,
    /// The keys that have a default.
    defaults: Vec<usize>,
    /// The values of the open node or edge, and then those from its drawing.
    data: Vec<(String, String)>,
    drawn: Vec<(&'static str, String)>,
}

impl Attributes {
    fn declare(&mut self, element: &Element, default: Option<String>) {
        let id = element.attribute("id").unwrap_or_default();
        self.places.insert(id.to_owned(), self.keys.len());
        self.defaults.extend(default.is_some().then_some(self.keys.len()));
        self.keys.push(Key {
            name: element.attribute("attr.name").unwrap_or(id).to_owned(),
            domain: element.attribute("for").unwrap_or_default().to_lowercase(),
            default,
            is_drawing: element.attribute("yfiles.type").is_some(),
        });
    }

    /// The name of the attribute that a `data` element gives.
    fn name(&self, data: &Element) -> Option<String> {
        let id = data.attribute("key").unwrap_or_default();
        match self.places.get(id).map(|&place| &self.keys[place]) {
            Some(key) => (!key.is_drawing).then(|| key.name.clone()),
            None => Some(id.to_owned()),
        }
    }

    /// yEd gives a box by its upper left corner, with y downwards.
    fn place(&mut self, geometry: &Element) {
        let number = |name| geometry.attribute(name).and_then(|value| value.parse::<f64>().ok());
        let middle = |start, size| Some(number(start)? + number(size).unwrap_or(0.0) / 2.0);
        if let Some((x, y)) = middle("x", "width").zip(middle("y", "height")) {
            self.drawn.extend(DRAWN.into_iter().zip([x, 0.0 - y].map(|value| value.to_string())));
        }
    }

    fn end_row(&mut self, rows: &mut Stored, element: &Element, structure: &[&str]) -> Result<()> {
        structure.iter().for_each(|name| rows.push(name, element.attribute(name).unwrap_or_default()));
        self.data.drain(..).for_each(|(name, value)| rows.push(&name, &value));
        let applies = |key: &&Key| [&element.name, "all", ""].contains(&key.domain.as_str());
        for key in self.defaults.iter().map(|&place| &self.keys[place]).filter(applies) {
            key.default.iter().for_each(|value| rows.push(&key.name, value));
        }
        self.drawn.drain(..).for_each(|(name, value)| rows.push(name, &value));
        element.attribute("id").into_iter().for_each(|id| rows.push("id", id));
        rows.end_row(element.line, None)
    }
}

pub fn read(text: &str) -> Result<Tables> {
    let (mut nodes, mut edges, mut style) = (Stored::new(SITES), Stored::new(LINKS), Style::default());
    let (mut attributes, mut default, mut graphs) = (Attributes::default(), None, 0);
    xml::walk(text, |element, around| {
        let line = element.line;
        let parent = around.last().map_or("", |parent| parent.name.as_str());
        match (parent, element.name.as_str()) {
            ("key", "default") => default = Some(element.text),
            (_, "key") => attributes.declare(&element, default.take()),
            ("node" | "edge", "data") => {
                attributes.data.extend(attributes.name(&element).map(|name| (name, element.text)))
            }
            ("graph", "data") => match attributes.name(&element).as_deref() {
                Some("crs") => style.crs = Crs::named(&element.text),
                Some("created_with") => style.length_unit = Style::length_unit_of(&element.text),
                _ => {}
            },
            (_, "geometry") => attributes.place(&element),
            (_, "nodelabel" | "edgelabel") => attributes.drawn.push(("label", element.text)),
            ("graph", "node") => attributes.end_row(&mut nodes, &element, &["id"])?,
            ("graph", "edge") => {
                element.attribute("directed").into_iter().for_each(|flag| edges.push(DIRECTED, flag));
                attributes.end_row(&mut edges, &element, &["source", "target"])?;
            }
            (_, "hyperedge") => refuse!("line {line}: hyperedges are not supported"),
            (_, "graph") if graphs > 0 || parent == "node" => {
                refuse!("line {line}: nested graphs, and several in one file, are not supported")
            }
            (_, "graph") => {
                graphs += 1;
                style.is_directed =
                    element.attribute("edgedefault").is_some_and(|kind| kind.eq_ignore_ascii_case("directed"));
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(Tables::of_graph(nodes, edges, &style))
}

/// An attribute's name, its type, and its value for a node or link.
type Field<'a, T> = (&'a str, &'a str, &'a dyn Fn(&T) -> Option<String>);

fn keys<T>(domain: &str, fields: &[Field<T>]) -> String {
    let key = |(name, kind, _): &Field<T>| {
        format!("<key id=\"{domain}_{name}\" for=\"{domain}\" attr.name=\"{name}\" attr.type=\"{kind}\"/>\n")
    };
    fields.iter().map(key).collect()
}

fn data<T>(domain: &str, fields: &[Field<T>], item: &T) -> String {
    let data =
        |(name, _, value): &Field<T>| Some(format!("<data key=\"{domain}_{name}\">{}</data>", escape(&value(item)?)));
    fields.iter().filter_map(data).collect()
}

pub fn write(built: &Built) -> String {
    let [x, y] = if built.geographic { ["Longitude", "Latitude"] } else { ["x", "y"] };
    let node_fields: [Field<Node>; 6] = [
        ("label", "string", &|node| node.name.clone()),
        (x, "double", &|node| Some(node.position?[0].to_string())),
        (y, "double", &|node| Some(node.position?[1].to_string())),
        ("terminal", "boolean", &|node| Some(node.terminal.to_string())),
        ("cost", "double", &|node| Some(node.cost.to_string())),
        ("reliability", "double", &|node| Some(node.reliability.to_string())),
    ];
    let edge_fields: [Field<Link>; 10] = [
        ("cost", "double", &|link| Some(link.cost.to_string())),
        ("reliability", "double", &|link| Some(link.reliability.to_string())),
        ("strands", "int", &|link| Some(link.strands.to_string())),
        ("existing", "boolean", &|link| Some(link.existing.to_string())),
        ("reliable", "boolean", &|link| Some(link.reliable.to_string())),
        ("upgraded", "boolean", &|link| Some(built.is_upgraded(link).to_string())),
        ("link_id", "string", &|link| built.link_id(link).map(str::to_owned)),
        ("parallel_link", "int", &|link| Some(built.parallel(link)?.to_string())),
        ("length_km", "double", &|link| Some(built.given_length(link)?.to_string())),
        ("geometry", "string", &|link| Some(built.route(link)).filter(|route| !route.is_empty()).map(line_wkt)),
    ];
    let mut text = format!(
        "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n{}{}\
         <graph edgedefault=\"undirected\">\n",
        keys("node", &node_fields),
        keys("edge", &edge_fields)
    );
    for node in built.nodes_in_use() {
        text += &format!("<node id=\"{}\">{}</node>\n", escape(&node.id), data("node", &node_fields, node));
    }
    for link in &built.links {
        let [source, target] = [link.u, link.v].map(|end| escape(&built.nodes[end].id));
        text += &format!("<edge source=\"{source}\" target=\"{target}\">{}</edge>\n", data("edge", &edge_fields, link));
    }
    text + "</graph>\n</graphml>\n"
}
