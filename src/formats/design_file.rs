//! Designs in and out, in the format that a file's name or content shows.

use std::path::Path;

use rustc_hash::FxHashMap;
use serde_json::Value;

use super::assemble::assemble;
use super::detect::Format;
use super::geometry::Shape;
use super::json::{IdPairs, Numbered};
use super::load::parse_instance;
use super::parallel_choice::chosen;
use super::source::{Content, Source};
use super::table::roles::{FROM, LINKS, SITES};
use super::table::{Choices, Stored, Table, Tables};
use super::{Built, Crs, InputOptions, NodeKey, csv_design, extension_of, geojson, graphml, json, network_design, svg};
use crate::console::excerpt;
use crate::error::{Result, refuse};
use crate::model::{Design, Instance, Network, Node, Pair, pair, spelling};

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
    DesignFile::open(path, input)?.design_in(network)
}

/// A design's file, read as far as it can be without the instance.
pub struct DesignFile {
    file: String,
    input: InputOptions,
    listing: Listing,
}

enum Listing {
    /// The links, the upgraded ones, and the numbers of the parallel ones.
    Ids(IdPairs, IdPairs, Numbered),
    /// With whether its nodes have names beside their ids.
    Network(Instance, bool),
    /// Lines on a map, whose ends are the instance's sites.
    Lines(Tables, Choices),
}

impl DesignFile {
    pub fn open(path: &Path, input: &InputOptions) -> Result<Self> {
        Self::of(Source::open(path, input)?, input)
    }

    pub(super) fn of(source: Source, input: &InputOptions) -> Result<Self> {
        let file = source.file.clone();
        let listing = Listing::of(source, input)?;
        Ok(Self { file, input: input.clone(), listing })
    }

    pub fn design_in(self, network: &Network) -> Result<Design> {
        let Self { file, input, listing } = self;
        let (own, has_names) = match listing {
            Listing::Ids(links, upgraded, parallel) => {
                return network.design_by_ids(&links, &upgraded, &parallel).map_err(|error| error.at(&file));
            }
            Listing::Network(own, has_names) => (own, has_names),
            Listing::Lines(tables, choices) => {
                assemble(&file, &Tables { sites: Some(places(network)?), ..tables }, &choices, &alone(&input))?
            }
        };
        matched(&file, &own, network, has_names && input.node_key != Some(NodeKey::Id))
    }
}

impl Listing {
    fn of(source: Source, input: &InputOptions) -> Result<Self> {
        let file = source.file.clone();
        if let Content::Text(Format::Json, text) = &source.content
            && !json::is_network(text)
        {
            let (links, upgraded, parallel) = json::read(text).map_err(|error| error.at(&file))?;
            return Ok(Self::Ids(links, upgraded, parallel));
        }
        let mut choices = Choices::new(input)?;
        choices.is_design = true;
        let (own, has_names) = if matches!(source.content, Content::Text(Format::Tsplib | Format::Stp, _)) {
            parse_instance(source, &choices, &InputOptions::default())?
        } else {
            let tables = source.tables(None, &choices)?;
            let has_no_ends = |links: &Table| !links.glance(LINKS, &choices).has(FROM);
            if tables.sites.is_none() && tables.links.as_ref().is_some_and(has_no_ends) {
                return Ok(Self::Lines(tables, choices));
            }
            assemble(&file, &tables, &choices, &alone(input))?
        };
        Ok(Self::Network(own, has_names))
    }
}

/// Without the options that are about the instance.
fn alone(input: &InputOptions) -> InputOptions {
    InputOptions { links: None, requirements: None, augment: false, node_key: None, ..input.clone() }
}

/// The links of `own`, as links of the instance.
fn matched(file: &str, own: &Instance, network: &Network, by_label: bool) -> Result<Design> {
    if own.network.listed().is_empty() {
        refuse!("{file}: the file lists no links, so it is not a design");
    }
    let design = Design::new(own.network.listed().iter().map(|link| link.ends()));
    let numbers = counterparts(&own.network, &design.nodes(), network, by_label).map_err(|error| error.at(file))?;
    let mapped = |pairs: &[Pair]| pairs.iter().map(|&(u, v)| (numbers[u], numbers[v])).collect::<Vec<Pair>>();
    if !network.has_parallel_links() {
        return Ok(Design::new(mapped(&design.links)).with_upgrades(mapped(&own.upgraded)));
    }
    let mut links = Vec::new();
    for link in own.all_links() {
        let ends = pair(numbers[link.u], numbers[link.v]);
        let number = chosen(network, ends, (&link, own.network.details.of(&link)), &links);
        links.push((ends, number.map_err(|error| error.at(file))?));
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
