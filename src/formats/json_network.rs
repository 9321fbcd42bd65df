//! Networks in JSON: GeoJSON, node-link and adjacency data, and the Open Fibre Data Standard in either of its forms.

use rustc_hash::FxHashSet;
use serde_json::{Map, Value};

use super::detect::UNKNOWN;
use super::features::{Features, NETWORK_ID, Properties, store};
use super::geojson::shape;
use super::geometry::Shape;
use super::json_stream::{self, ADJACENCY, Item, RECORDS};
use super::options::Crs;
use super::table::roles::{FROM, GEOMETRY, SITES, TO};
use super::table::{Stored, Style, Tables};
use crate::error::{Result, refuse};

struct Reader {
    features: Features,
    /// The nodes that the standard's spans carry within them, for a file of spans alone.
    embedded: Stored,
    seen: FxHashSet<(String, String)>,
    node_ids: Vec<String>,
    /// Each node's neighbours as JSON, since the nodes may come after them.
    adjacency: Vec<String>,
    is_map: bool,
    is_table: bool,
    has_pairs: bool,
}

pub fn read(text: String) -> Result<Tables> {
    let (features, embedded) = (Features::new(), Stored::new(SITES));
    let (seen, node_ids, adjacency) = Default::default();
    let mut reader =
        Reader { features, embedded, seen, node_ids, adjacency, is_map: false, is_table: false, has_pairs: false };
    let head = json_stream::walk(&json_stream::without_python_numbers(text), &mut |item| {
        reader.add(&item).map_err(|error| error.at(format_args!("item {} of `{}`", item.number, item.list)))
    })?;
    if head.get("type").is_some_and(|kind| kind == "Feature") {
        reader.add(&Item { list: "features", number: 1, network: 0, value: Value::Object(head.clone()) })?;
    }
    let is_set = |key: &str| head.get(key) == Some(&Value::Bool(true));
    if reader.features.links.row_count() == 0 && !reader.adjacency.is_empty() {
        reader.add_adjacency(is_set("directed"))?;
    }
    let Reader { mut features, embedded, is_map, is_table, has_pairs, .. } = reader;
    if features.sites.row_count() == 0 {
        features.sites = embedded;
    }
    let graph = head.get("graph").unwrap_or(&Value::Null);
    let names = head.get("crs").into_iter().flat_map(|crs| [crs, &crs["name"], &crs["properties"]["name"]]);
    let crs = names.chain([&graph["crs"]]).find_map(|name| Crs::named(name.as_str()?));
    if is_map || head.get("type").is_some_and(|kind| kind == "FeatureCollection") {
        let usual = if is_set("planar") { Crs::Planar } else { Crs::Degrees };
        return features.finish(crs.or(Some(usual)), "item");
    }
    if is_table {
        return features.finish(None, "item");
    }
    match (features.sites.row_count(), features.links.row_count()) {
        (0, 0) if head.contains_key("networks") => {
            refuse!(
                "its networks hold no nodes or spans; if those are files of their own, give them, the spans as --links"
            )
        }
        (0, 0) => refuse!("{UNKNOWN}, but this JSON lists no `features`, `nodes` or `spans`"),
        (0, _) if has_pairs => {
            refuse!("this is a design, which holds only pairs of ids; give its instance, and this as the design")
        }
        _ => {}
    }
    let length_unit = Style::length_unit_of(graph["created_with"].as_str().unwrap_or_default());
    let style = Style { is_directed: is_set("directed"), crs, length_unit, ..Style::default() };
    let has_nodes = features.sites.row_count() > 0;
    let mut tables = Tables::of_graph(features.sites, features.links, &style);
    tables.sites = tables.sites.filter(|_| has_nodes);
    tables.each().for_each(|table| table.unit = "item");
    Ok(tables)
}

/// A tuple that NetworkX has as a node's id is a list here, and stays as written.
fn text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Object(fields) => fields.get("id").map(text).unwrap_or_default(),
        other => other.to_string(),
    }
}

fn member<'a>(fields: &'a Map<String, Value>, name: &str) -> Option<&'a Value> {
    fields.iter().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value)
}

/// The members as text, and the geometry among them.
fn flatten(fields: &Map<String, Value>) -> Result<(Properties, Option<Shape>)> {
    let (mut properties, mut own) = (Properties::new(), None);
    for (key, value) in fields {
        match (key.as_str(), value) {
            (_, Value::Object(_)) if GEOMETRY.headings.contains(&key.as_str()) => own = own.or(shape(value)?),
            ("network", Value::Object(_)) => properties.push((NETWORK_ID.to_owned(), text(value))),
            ("featureType", _) => {}
            ("pos", Value::Array(point)) => {
                properties.extend(["x", "y"].map(str::to_owned).into_iter().zip(point.iter().map(text)))
            }
            _ => properties.push((key.clone(), text(value))),
        }
    }
    Ok((properties, own))
}

impl Reader {
    fn add(&mut self, item: &Item) -> Result<()> {
        let fields = match &item.value {
            neighbours if item.list == ADJACENCY => {
                self.adjacency.push(neighbours.to_string());
                return Ok(());
            }
            Value::Object(fields) => fields,
            Value::Array(ends) if ["links", "edges"].contains(&item.list) => {
                self.has_pairs = true;
                let names = ["source", "target", "cost"].map(str::to_owned);
                return store(
                    &mut self.features.links,
                    item.number,
                    &names.into_iter().zip(ends.iter().map(text)).collect(),
                    None,
                );
            }
            id if item.list == "nodes" => {
                return store(&mut self.features.sites, item.number, &vec![("id".to_owned(), text(id))], None);
            }
            _ => refuse!("expected an object"),
        };
        if item.list == "features" || fields.get("type").is_some_and(|kind| kind == "Feature") {
            return self.add_feature(item.number, fields);
        }
        // A table as pandas writes it.
        if item.list == RECORDS {
            let (properties, shape) = flatten(fields)?;
            self.is_table = true;
            return self.features.add(item.number, &properties, shape);
        }
        // In the standard, `links` are web addresses.
        if item.list == "links" && fields.contains_key("href") {
            return Ok(());
        }
        let (mut properties, shape) = flatten(fields)?;
        self.is_map |= item.list == "spans" || item.network > 0 || (shape.is_some() && fields.contains_key("location"));
        properties.extend((item.network > 0).then(|| (NETWORK_ID.to_owned(), item.network.to_string())));
        if item.list != "nodes" {
            return store(&mut self.features.links, item.number, &properties, shape);
        }
        // D3's links count the nodes from 0.
        properties.extend(member(fields, "id").is_none().then(|| ("id".to_owned(), (item.number - 1).to_string())));
        self.node_ids.extend(fields.get("id").map(text));
        store(&mut self.features.sites, item.number, &properties, shape)
    }

    /// An undirected graph lists each link at both of its ends.
    fn add_adjacency(&mut self, is_directed: bool) -> Result<()> {
        if self.adjacency.len() != self.node_ids.len() {
            refuse!("`adjacency` needs one list for each of the `nodes`, and each of those an `id`");
        }
        let mut listed = FxHashSet::default();
        for (number, (source, neighbours)) in (1..).zip(self.node_ids.iter().zip(&self.adjacency)) {
            let Ok(neighbours) = serde_json::from_str::<Vec<Map<String, Value>>>(neighbours) else {
                refuse!("item {number} of `adjacency`: expected a list of objects, each with a neighbour's `id`")
            };
            for mut fields in neighbours {
                let target = fields.shift_remove("id").as_ref().map(text).unwrap_or_default();
                if is_directed || !listed.contains(&(target.clone(), source.clone())) {
                    listed.insert((source.clone(), target.clone()));
                    let (properties, shape) = flatten(&fields)?;
                    self.features.links.push("source", source);
                    self.features.links.push("target", &target);
                    store(&mut self.features.links, number, &properties, shape)?;
                }
            }
        }
        Ok(())
    }

    fn add_feature(&mut self, number: usize, feature: &Map<String, Value>) -> Result<()> {
        self.is_map = true;
        let none = Map::new();
        let fields = member(feature, "properties").and_then(Value::as_object).unwrap_or(&none);
        let geometry = member(feature, "geometry").filter(|geometry| !geometry.is_null());
        let shape = geometry.map(shape).transpose()?;
        if shape == Some(None) {
            self.features.others += 1;
            return Ok(());
        }
        let mut properties = flatten(fields)?.0;
        properties.extend(member(feature, "id").map(|id| ("id".to_owned(), text(id))));
        let network = fields.get("network").filter(|network| network.is_object()).map(text).unwrap_or_default();
        let is_end = |key: &str| FROM.headings.contains(&key) || TO.headings.contains(&key);
        for node in fields.iter().filter(|(key, _)| is_end(key)).filter_map(|(_, node)| node.as_object()) {
            if node.get("id").is_some_and(|id| self.seen.insert((network.clone(), text(id)))) {
                let (mut own, place) = flatten(node)?;
                own.push((NETWORK_ID.to_owned(), network.clone()));
                store(&mut self.embedded, number, &own, place)?;
            }
        }
        self.features.add(number, &properties, shape.flatten())
    }
}
