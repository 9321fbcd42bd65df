//! GeoJSON's geometries, and designs as a point for each node and a line for each link.

use serde_json::{Value, json};

use super::geometry::{Shape, check_point, cut_at_antimeridian, wrapped};
use super::{Built, id_json};
use crate::console::excerpt;
use crate::error::{Result, refuse};
use crate::model::{Link, Node, Point};

fn list(value: &Value) -> Result<&[Value]> {
    match value {
        Value::Array(items) => Ok(items),
        _ => refuse!("`{}` is not a list of coordinates", excerpt(&value.to_string())),
    }
}

fn point(value: &Value) -> Result<Point> {
    match (value[0].as_f64(), value[1].as_f64()) {
        (Some(x), Some(y)) => check_point([x, y]),
        _ => refuse!("`{}` is not a pair of coordinates", excerpt(&value.to_string())),
    }
}

/// Nothing for what is neither one point nor lines.
pub fn shape(geometry: &Value) -> Result<Option<Shape>> {
    let line = |value: &Value| list(value)?.iter().map(point).collect::<Result<Vec<Point>>>();
    let coordinates = &geometry["coordinates"];
    Ok(match geometry["type"].as_str().unwrap_or_default().to_lowercase().as_str() {
        "point" => Some(Shape::Point(point(coordinates)?)),
        "multipoint" if list(coordinates)?.len() == 1 => Some(Shape::Point(point(&coordinates[0])?)),
        "linestring" => Shape::of_lines(vec![line(coordinates)?]),
        "multilinestring" => Shape::of_lines(list(coordinates)?.iter().map(line).collect::<Result<_>>()?),
        "geometrycollection" if geometry["geometries"][1].is_null() => shape(&geometry["geometries"][0])?,
        _ => None,
    })
}

fn feature(geometry: Option<Value>, properties: Value) -> Value {
    json!({ "type": "Feature", "geometry": geometry, "properties": properties })
}

fn node_feature(built: &Built, node: &Node) -> Value {
    let position = node.position.map(|position| if built.geographic { wrapped(position) } else { position });
    let properties = json!({
        "id": id_json(&node.id), "name": node.label(), "terminal": node.terminal, "cost": node.cost,
        "reliability": node.reliability,
    });
    feature(position.map(|position| json!({ "type": "Point", "coordinates": position })), properties)
}

fn link_feature(built: &Built, link: &Link) -> Value {
    let mut properties = json!({
        "from": id_json(&built.nodes[link.u].id), "to": id_json(&built.nodes[link.v].id), "cost": link.cost,
        "reliability": link.reliability, "existing": link.existing, "upgraded": built.is_upgraded(link),
        "reliable": link.reliable, "strands": link.strands,
    });
    built.link_id(link).into_iter().for_each(|id| properties["id"] = id_json(id));
    built.parallel(link).into_iter().for_each(|number| properties["parallel_link"] = json!(number));
    built.given_length(link).into_iter().for_each(|km| properties["length_km"] = json!(km));
    let parts = built.line(link).map(|line| if built.geographic { cut_at_antimeridian(&line) } else { vec![line] });
    let geometry = parts.map(|parts| match &parts[..] {
        [line] => json!({ "type": "LineString", "coordinates": line }),
        _ => json!({ "type": "MultiLineString", "coordinates": parts }),
    });
    feature(geometry, properties)
}

/// A node without coordinates has no geometry, and neither have its links.
pub fn write(built: &Built) -> String {
    let points = built.nodes_in_use().map(|node| node_feature(built, node));
    let features: Value = points.chain(built.links.iter().map(|link| link_feature(built, link))).collect();
    let mut collection = json!({ "type": "FeatureCollection", "features": features });
    if built.is_planar() {
        collection["planar"] = json!(true);
    }
    format!("{collection}\n")
}
