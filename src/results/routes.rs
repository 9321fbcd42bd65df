//! The routes of the instances' links, as a table. A file without routes has none.

use super::store::{Kind, Store};
use crate::error::Result;
use crate::experiment::Manifest;
use crate::formats::line_wkt;
use crate::model::{LinkDetail, Node};

/// Each route with its instance's table and nodes.
pub fn routes(manifest: &Manifest) -> impl Iterator<Item = (usize, &[Node], &LinkDetail)> {
    manifest.link_tables.iter().flat_map(|(&table, details)| {
        let case = manifest.cases.iter().find(|case| case.link_table == Some(table));
        let nodes = case.map(|case| &manifest.node_tables[case.node_table][..]);
        let routed = details.all().iter().filter(|detail| !detail.route().is_empty());
        routed.filter_map(move |detail| Some((table, nodes.filter(|nodes| detail.ends().1 < nodes.len())?, detail)))
    })
}

pub fn write_routes(store: &Store, manifest: &Manifest) -> Result<()> {
    if routes(manifest).next().is_none() {
        return Ok(());
    }
    let numbers = |group: &str, numbers: &mut dyn Iterator<Item = f64>| {
        let mut column = store.column(group, "route_table", Kind::Large)?;
        for number in numbers {
            column.push(number)?;
        }
        column.finish()
    };
    numbers("cases", &mut manifest.cases.iter().map(|case| case.link_table.map_or(-1.0, |table| table as f64)))?;
    numbers("routes", &mut routes(manifest).map(|route| route.0 as f64))?;
    store.put_texts("routes", "u", routes(manifest).map(|(_, nodes, detail)| &nodes[detail.ends().0].id))?;
    store.put_texts("routes", "v", routes(manifest).map(|(_, nodes, detail)| &nodes[detail.ends().1].id))?;
    store.put_texts("routes", "wkt", routes(manifest).map(|route| line_wkt(route.2.route())))
}
