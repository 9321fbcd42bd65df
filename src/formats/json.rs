//! Designs as JSON: the `links` and `upgraded` of the object that `solve --json` prints.

use serde_json::{Value, json};

use super::{Built, json_stream};
use crate::console::excerpt;
use crate::error::{Error, Result, refuse};
use crate::model::{Link, Node, Pair};

type IdPairs = Vec<(String, String)>;

/// The number that an id is, if writing that number gives the id back, in any JSON reader.
pub fn integer_id(id: &str) -> Option<i64> {
    id.parse().ok().filter(|number: &i64| number.unsigned_abs() < 1 << 53 && number.to_string() == id)
}

pub fn id_json(id: &str) -> Value {
    integer_id(id).map_or_else(|| json!(id), |number| json!(number))
}

pub fn pairs_json(nodes: &[Node], pairs: impl IntoIterator<Item = Pair>) -> Value {
    pairs.into_iter().map(|(u, v)| json!([id_json(&nodes[u].id), id_json(&nodes[v].id)])).collect()
}

/// Whether the JSON is a map or a graph, and so no list of pairs.
pub fn is_network(text: &str) -> bool {
    let mut is_network = false;
    let head = json_stream::walk(&json_stream::without_python_numbers(text.to_owned()), &mut |item| {
        is_network |= item.list == "features" || (item.list != "nodes" && item.value.is_object());
        Ok(())
    });
    head.is_ok() && is_network
}

/// The members that tell new links from existing ones, and give names and routes, each where there are any.
pub fn design_extras(built: &Built) -> Value {
    let mut extras = json!({});
    if built.links.iter().any(|link| link.existing) {
        for (key, existing) in [("new_links", false), ("existing_links", true)] {
            extras[key] =
                pairs_json(built.nodes, built.links.iter().filter(|link| link.existing == existing).map(Link::ends));
        }
    }
    let used = built.nodes.iter().zip(built.used_nodes()).filter(|(_, used)| *used);
    for (id, name) in used.filter_map(|(node, _)| Some((&node.id, node.name.as_ref()?))) {
        extras["names"][id] = json!(name);
    }
    let route = |link: &Link| {
        let [from, to] = [link.u, link.v].map(|end| id_json(&built.nodes[end].id));
        (!built.route(link).is_empty()).then(|| json!({ "from": from, "to": to, "coordinates": built.route(link) }))
    };
    let routes: Vec<Value> = built.links.iter().filter_map(route).collect();
    if !routes.is_empty() {
        extras["routes"] = routes.into();
    }
    extras
}

/// The links, and the upgraded ones.
pub fn read(text: &str) -> Result<(IdPairs, IdPairs)> {
    let object: Value = serde_json::from_str(text).map_err(|cause| Error::Input(format!("malformed JSON: {cause}")))?;
    let id = |value: &Value| match value {
        Value::String(id) => Some(id.trim().to_owned()),
        _ => value.as_f64().map(|number| number.to_string()),
    };
    let pair = |value: &Value| match value.as_array().map(|ends| ends.iter().map(id).collect::<Vec<_>>()).as_deref() {
        Some([Some(u), Some(v)]) => Ok((u.clone(), v.clone())),
        _ => refuse!("`{}` is not a pair of node ids", excerpt(&value.to_string())),
    };
    let pairs = |key: &str| match object
        .as_object()
        .and_then(|fields| fields.iter().find(|(name, _)| name.eq_ignore_ascii_case(key)))
    {
        Some((_, Value::Array(list))) => list.iter().map(pair).collect(),
        None | Some((_, Value::Null)) if key == "upgraded" => Ok(Vec::new()),
        _ => refuse!("expected an object whose `{key}` is a list of pairs of node ids"),
    };
    Ok((pairs("links")?, pairs("upgraded")?))
}
