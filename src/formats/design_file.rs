//! Designs in and out, in the format that a file's name or content shows.

use std::path::Path;

use serde_json::Value;

use super::json;
use super::load::{InputOptions, parse_instance};
use super::{csv_network, extension_of, geojson, graphml, network_design, read_text, svg};
use crate::error::{Result, refuse};
use crate::limits;
use crate::model::{Design, Link, Network, Node, Pair, Problem};

/// A design with all that its writers need.
#[derive(Debug)]
pub struct Built<'a> {
    pub nodes: &'a [Node],
    pub geographic: bool,
    /// Ordered by their ends.
    pub links: Vec<Link>,
    pub upgraded: Vec<Pair>,
    /// A results file holds designs without their problem.
    pub problem: Option<&'a Problem>,
}

impl<'a> Built<'a> {
    pub fn new(problem: &'a Problem, design: &Design) -> Self {
        let network = &problem.network;
        Self {
            nodes: &network.nodes,
            geographic: network.geographic,
            links: problem.built_links(design),
            upgraded: design.upgraded.clone(),
            problem: Some(problem),
        }
    }

    pub(super) fn is_upgraded(&self, link: &Link) -> bool {
        self.upgraded.contains(&link.ends())
    }

    pub(super) fn used_nodes(&self) -> Vec<bool> {
        let mut used: Vec<bool> = self.nodes.iter().map(|node| node.terminal).collect();
        self.links.iter().for_each(|link| (used[link.u], used[link.v]) = (true, true));
        used
    }
}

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

    /// `object` is the design as JSON, which holds more than the other formats.
    pub fn write(self, built: &Built, object: &Value) -> String {
        match self {
            Self::Json => format!("{object}\n"),
            Self::Csv => csv_network::write(built),
            Self::GraphMl => graphml::write(built),
            Self::GeoJson => geojson::write(built),
            Self::Svg => svg::draw(built),
            Self::NetworkDesign => network_design::write(built),
        }
    }
}

pub fn read_design(path: &Path, network: &Network, input: &InputOptions) -> Result<Design> {
    let text = read_text(path, limits::FILE_BYTES, input.encoding.as_deref())?.content;
    parse_design(path, &text, network, input)
}

pub(super) fn parse_design(path: &Path, text: &str, network: &Network, input: &InputOptions) -> Result<Design> {
    let (links, upgraded) = if DesignFormat::of(path) == Ok(DesignFormat::Json) || text.trim_start().starts_with('{') {
        json::read(text).map_err(|error| error.at(path.display()))?
    } else {
        let own = parse_instance(path, text, &InputOptions { decimal_mark: input.decimal_mark, ..Default::default() })?;
        if own.network.listed().is_empty() {
            refuse!("{}: the file lists no links, so it is not a design", path.display());
        }
        let ids = |(u, v): Pair| (own.network.id(u).to_owned(), own.network.id(v).to_owned());
        (
            own.network.listed().iter().map(|link| ids(link.ends())).collect(),
            own.upgraded.iter().copied().map(ids).collect(),
        )
    };
    network.design_by_ids(&links, &upgraded).map_err(|error| error.at(path.display()))
}
