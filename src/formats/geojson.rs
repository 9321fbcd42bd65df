//! Designs as GeoJSON: a point for each node, and a line for each link.

use serde_json::{Value, json};

use super::{Built, id_json};

/// A node without coordinates has no geometry, and neither have its links.
pub fn write(built: &Built) -> String {
    let feature = |geometry: Option<Value>, properties: Value| json!({ "type": "Feature", "geometry": geometry, "properties": properties });
    let points = built.nodes.iter().zip(built.used_nodes()).filter(|(_, used)| *used).map(|(node, _)| {
        let properties = json!({ "id": id_json(&node.id), "name": node.label(), "terminal": node.terminal, "cost": node.cost, "reliability": node.reliability });
        feature(node.position.map(|position| json!({ "type": "Point", "coordinates": position })), properties)
    });
    let lines = built.links.iter().map(|link| {
        let [from, to] = [&built.nodes[link.u], &built.nodes[link.v]];
        let properties = json!({
            "from": id_json(&from.id), "to": id_json(&to.id), "cost": link.cost, "reliability": link.reliability,
            "existing": link.existing, "upgraded": built.is_upgraded(link),
        });
        feature(
            from.position.zip(to.position).map(|(a, b)| json!({ "type": "LineString", "coordinates": [a, b] })),
            properties,
        )
    });
    format!("{}\n", json!({ "type": "FeatureCollection", "features": points.chain(lines).collect::<Value>() }))
}
