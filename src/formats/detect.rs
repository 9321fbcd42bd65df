//! Tells a file's format: by content where that is unmistakable, else by name.

use std::path::Path;

use super::{extension_of, gml};
use crate::error::{Result, refuse};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Format {
    NetworkDesign,
    GraphMl,
    Gexf,
    Gml,
    Kml,
    Json,
    Tsplib,
    Stp,
    /// CSV, a matrix or an edge list.
    Table,
}

pub const UNKNOWN: &str = "the format is unknown; survnet reads CSV, xlsx, ods, GeoJSON, KML, KMZ, GraphML, GML, GEXF, node-link \
                           JSON, matrices, edge lists, TSPLIB, STP and NetworkDesign XML";

/// The name of the first element, in lower case and without its prefix. A title may stand above it.
fn root(start: &str) -> Option<&str> {
    let mut rest =
        &start[start.find('<').filter(|&first| start[..first].trim_end_matches(' ').lines().count() < 4)?..];
    if !start[..start.len() - rest.len()].rsplit('\n').next()?.trim().is_empty() {
        return None;
    }
    while rest.starts_with("<?") || rest.starts_with("<!") {
        let end = if rest.starts_with("<!--") { rest.find("-->")? } else { 1 };
        rest = &rest[end + rest[end..].find('<')?..];
    }
    rest[1..].split(|c: char| c.is_whitespace() || c == '>' || c == '/').next()?.rsplit(':').next()
}

pub fn detect(path: &Path, text: &str) -> Result<Format> {
    let start = text[..text.floor_char_boundary(1 << 16)].to_lowercase();
    let has_line = |prefix: &str| start.lines().any(|line| line.trim_start().starts_with(prefix));
    let foreign =
        |name: &str| refuse!("this is {name}, which survnet does not read; save it as GraphML, GeoJSON or CSV");
    let is_dot =
        || ["graph", "digraph", "strict"].into_iter().any(has_line) && start.contains('{') && !start.contains(',');
    Ok(match (extension_of(path).as_str(), root(&start)) {
        ("csv" | "tsv", _) if !start.starts_with("<?xml") && !start.starts_with('{') => Format::Table,
        (_, Some("kml")) => Format::Kml,
        (_, Some("gexf")) => Format::Gexf,
        (_, Some("osm")) => return foreign("OpenStreetMap's XML"),
        (_, Some("featurecollection")) => return foreign("Geography Markup Language"),
        _ if has_line("<") && (start.contains("<graphml") || start.contains(":graphml")) => Format::GraphMl,
        (_, Some(root)) if root != "graph" && !has_line("<graph") => {
            refuse!("{UNKNOWN}, but this is XML with the root <{}>", crate::console::excerpt(root))
        }
        _ if has_line("<?xml") || has_line("<graph") => Format::NetworkDesign,
        _ if start.trim_start().starts_with(['{', '[']) => Format::Json,
        _ if has_line("section graph") || has_line("33d32945") => Format::Stp,
        _ if has_line("dimension") && start.contains("_section") => Format::Tsplib,
        _ if gml::start(text).is_some() => Format::Gml,
        _ if has_line("*vertices") => return foreign("Pajek's format"),
        _ if has_line("?sndlib") => return foreign("SNDlib's native format"),
        ("lgl", _) => return foreign("the Large Graph Layout format (LGL)"),
        ("dot" | "gv", _) => return foreign("Graphviz's DOT"),
        _ if is_dot() => return foreign("Graphviz's DOT"),
        ("xml", _) => Format::NetworkDesign,
        ("graphml", _) => Format::GraphMl,
        ("gml", _) => Format::Gml,
        ("kml", _) => Format::Kml,
        ("json" | "geojson", _) => Format::Json,
        ("tsp", _) => Format::Tsplib,
        ("stp" | "gr", _) => Format::Stp,
        _ => Format::Table,
    })
}
