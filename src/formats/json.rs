//! Designs as JSON: the `links` and `upgraded` of the object that `solve --json` prints.

use compact_str::{CompactString, ToCompactString};
use serde_json::{Value, json};

use super::{Built, json_stream};
use crate::console::excerpt;
use crate::error::{Error, Result, refuse};
use crate::model::{Link, LinkDetails, Node, Pair};

pub type Numbered = Vec<(CompactString, CompactString, usize)>;
pub type IdPairs = Vec<(CompactString, CompactString)>;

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

/// A whole link's ends, and for one of several its `number` from 1, and its `id` if it has one.
pub fn link_json(nodes: &[Node], details: &LinkDetails, link: &Link) -> Value {
    let mut object = json!({ "from": id_json(&nodes[link.u].id), "to": id_json(&nodes[link.v].id) });
    if link.parallel > 0 {
        object["number"] = json!(link.parallel);
        details.of(link).and_then(|detail| detail.id()).into_iter().for_each(|id| object["id"] = id_json(id));
    }
    object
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
    let parallel = built.links.iter().filter(|link| link.parallel > 0);
    let parallel: Vec<Value> = parallel.map(|link| link_json(built.nodes, &built.details, link)).collect();
    if !parallel.is_empty() {
        extras["parallel_links"] = parallel.into();
    }
    for (id, name) in built.nodes_in_use().filter_map(|node| Some((&node.id, node.name.as_ref()?))) {
        extras["names"][id] = json!(name);
    }
    let route = |link: &Link| {
        let mut object = (!built.route(link).is_empty()).then(|| link_json(built.nodes, &built.details, link))?;
        object["coordinates"] = json!(built.route(link));
        Some(object)
    };
    let routes: Vec<Value> = built.links.iter().filter_map(route).collect();
    if !routes.is_empty() {
        extras["routes"] = routes.into();
    }
    extras
}

/// The links, the upgraded ones, and the numbers of the parallel ones.
pub fn read(text: &str) -> Result<(IdPairs, IdPairs, Numbered)> {
    let object: Value = serde_json::from_str(text).map_err(|cause| Error::Input(format!("malformed JSON: {cause}")))?;
    let id = |value: &Value| match value {
        Value::String(id) => Some(CompactString::new(id.trim())),
        _ if let Some(whole) = value.as_u64().filter(|&whole| whole < 1 << 53) => Some(whole.to_compact_string()),
        _ => value.as_f64().map(|number| number.to_string().into()),
    };
    let pair = |value: &Value| match value.as_array().map(Vec::as_slice) {
        Some([u, v]) if let Some(ends) = id(u).zip(id(v)) => Ok(ends),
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
    let numbered = |link: &Value| match (id(&link["from"]), id(&link["to"]), link["number"].as_u64()) {
        (Some(u), Some(v), Some(number @ 1..)) => Ok((u, v, number as usize)),
        _ => refuse!("`{}` in `parallel_links` needs `from`, `to` and a `number` from 1", excerpt(&link.to_string())),
    };
    let parallel = object["parallel_links"].as_array().into_iter().flatten().map(numbered);
    Ok((pairs("links")?, pairs("upgraded")?, parallel.collect::<Result<_>>()?))
}
