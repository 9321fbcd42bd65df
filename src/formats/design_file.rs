//! Designs in and out, in the format that a file's name or content shows.

use std::path::Path;

use rustc_hash::FxHashMap;
use serde_json::Value;

use super::assemble::assemble;
use super::detect::Format;
use super::geometry::Shape;
use super::load::parse_instance;
use super::parallel_choice::chosen;
use super::source::{Content, Source};
use super::table::roles::{FROM, LINKS, SITES};
use super::table::{Choices, Stored, Table};
use super::{Built, Crs, InputOptions, NodeKey, csv_design, extension_of, geojson, graphml, json, network_design, svg};
use crate::console::excerpt;
use crate::error::{Result, refuse};
use crate::model::{Design, Network, Node, Pair, pair, spelling};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum DesignFormat {
    Json,
    Csv,
    GraphMl,
    GeoJson,
    Svg,
    NetworkDesign,
}

impl DesignFormat {
    pub fn of(path: &Path) -> Result<Self> {
        Ok(match extension_of(path).as_str() {
            "json" => Self::Json,
            "csv" => Self::Csv,
            "graphml" => Self::GraphMl,
            "geojson" => Self::GeoJson,
            "svg" => Self::Svg,
            "xml" => Self::NetworkDesign,
            _ => refuse!(
                "{}: the name of a design file must end in .json, .csv, .graphml, .geojson, .svg or .xml",
                path.display()
            ),
        })
    }

    /// What the user should know of a design in this format.
    pub fn warning(self, built: &Built) -> Option<&'static str> {
        (self == Self::GeoJson && built.is_planar()).then_some(
            "the coordinates are planar, but other programs take GeoJSON for degrees; if they are degrees, set --crs degrees",
        )
    }

    /// `object` is the design as JSON, which holds more than the other formats. Only a picture shows the links'
    /// `importance`.
    pub fn write(self, built: &Built, object: &Value, importance: &[f64]) -> String {
        match self {
            Self::Json => format!("{object}\n"),
            Self::Csv => csv_design::write(built),
            Self::GraphMl => graphml::write(built),
            Self::GeoJson => geojson::write(built),
            Self::Svg => svg::draw(built, importance),
            Self::NetworkDesign => network_design::write(built),
        }
    }
}

pub fn read_design(path: &Path, network: &Network, input: &InputOptions) -> Result<Design> {
    parse_design(Source::open(path, input)?, network, input)
}

pub(super) fn parse_design(source: Source, network: &Network, input: &InputOptions) -> Result<Design> {
    let file = source.file.clone();
    if let Content::Text(Format::Json, text) = &source.content
        && !json::is_network(text)
    {
        let design = json::read(text)
            .and_then(|(links, upgraded, parallel)| network.design_by_ids(&links, &upgraded, &parallel));
        return design.map_err(|error| error.at(&file));
    }
    let own_input = InputOptions { links: None, requirements: None, augment: false, node_key: None, ..input.clone() };
    let mut choices = Choices::new(input)?;
    choices.is_design = true;
    let (own, has_names) = if matches!(source.content, Content::Text(Format::Tsplib | Format::Stp, _)) {
        parse_instance(source, &choices, &InputOptions::default())?
    } else {
        let mut tables = source.tables(None, &choices)?;
        if tables.sites.is_none() && tables.links.as_ref().is_some_and(|links| !links.glance(LINKS, &choices).has(FROM))
        {
            tables.sites = Some(places(network)?);
        }
        assemble(&file, &tables, &choices, &own_input)?
    };
    if own.network.listed().is_empty() {
        refuse!("{file}: the file lists no links, so it is not a design");
    }
    let design = Design::new(own.network.listed().iter().map(|link| link.ends()));
    let by_label = has_names && input.node_key != Some(NodeKey::Id);
    let numbers = counterparts(&own.network, &design.nodes(), network, by_label).map_err(|error| error.at(&file))?;
    let mapped = |pairs: &[Pair]| pairs.iter().map(|&(u, v)| (numbers[u], numbers[v])).collect::<Vec<Pair>>();
    if !network.has_parallel_links() {
        return Ok(Design::new(mapped(&design.links)).with_upgrades(mapped(&own.upgraded)));
    }
    let mut links = Vec::new();
    for link in own.all_links() {
        let ends = pair(numbers[link.u], numbers[link.v]);
        let number = chosen(network, ends, (&link, own.network.details.of(&link)), &links);
        links.push((ends, number.map_err(|error| error.at(&file))?));
    }
    Ok(network.design_of(links)?.with_upgrades(mapped(&own.upgraded)))
}

/// The instance's sites, for a design that is only drawn as lines.
fn places(network: &Network) -> Result<Table> {
    let mut rows = Stored::new(SITES);
    for (number, node) in network.sites().iter().enumerate() {
        rows.push("id", &node.id);
        rows.end_row(number + 1, node.position.map(Shape::Point))?;
    }
    let mut table = Table::from(rows);
    table.style.crs = Some(if network.geographic { Crs::Degrees } else { Crs::Planar });
    Ok(table)
}

/// For each node of a design, the instance's. NetworkX and igraph number the nodes afresh in each file, so labels
/// come first.
fn counterparts(own: &Network, used: &[usize], network: &Network, by_label: bool) -> Result<Vec<usize>> {
    let names = network.names();
    let mut labels: FxHashMap<String, Option<usize>> = FxHashMap::default();
    for (number, node) in network.sites().iter().enumerate().filter(|_| by_label) {
        labels.entry(spelling(node.label())).and_modify(|known| *known = None).or_insert(Some(number));
    }
    let labelled = |node: &Node| {
        let node = Some(node).filter(|_| by_label)?;
        let same = names.with_id(&node.id).filter(|&other| network.nodes[other].label() == node.label());
        same.or_else(|| *labels.get(&spelling(node.label()))?)
    };
    let unknown = used.iter().map(|&v| &own.nodes[v]).find(|node| labelled(node).is_none());
    let mut places = vec![0; own.nodes.len()];
    for &v in used {
        let node = &own.nodes[v];
        places[v] = match (labelled(node), unknown) {
            (Some(place), None) => place,
            (Some(place), Some(unknown)) if names.find(&node.id) != Some(place) => refuse!(
                "no one node of the instance has the label `{}`, and the ids are not the instance's",
                excerpt(unknown.label())
            ),
            _ => names.require(&node.id, "site")?,
        };
    }
    Ok(places)
}
