//! Designs as a table of links.

use super::Built;
use super::geometry::line_wkt;
use super::table::text_cell;
use crate::model::Link;

pub fn write(built: &Built) -> String {
    let yes_no = |flag: bool| Some(if flag { "yes" } else { "no" }.to_owned());
    let text = |text: &str| text_cell(text).into_owned();
    let has_routes = built.links.iter().any(|link| !built.route(link).is_empty());
    let line = |link: &Link| built.line(link).filter(|_| has_routes);
    type Column<'a> = (&'a str, &'a dyn Fn(&Link) -> Option<String>);
    let columns: [Column; 15] = [
        ("from", &|link| Some(text(&built.nodes[link.u].id))),
        ("to", &|link| Some(text(&built.nodes[link.v].id))),
        ("cost", &|link| Some(link.cost.to_string())),
        ("reliability", &|link| Some(link.reliability.to_string())),
        ("strands", &|link| Some(link.strands.to_string())),
        ("existing", &|link| yes_no(link.existing)),
        ("reliable", &|link| yes_no(link.reliable)),
        ("upgraded", &|link| yes_no(built.is_upgraded(link))),
        ("from_name", &|link| built.nodes[link.u].name.as_deref().map(text)),
        ("to_name", &|link| built.nodes[link.v].name.as_deref().map(text)),
        ("id", &|link| built.link_id(link).map(text)),
        ("parallel_link", &|link| built.parallel(link).map(|number| number.to_string())),
        ("length_km", &|link| built.given_length(link).map(|km| km.to_string())),
        ("crs", &|link| line(link).map(|_| if built.geographic { "EPSG:4326" } else { "planar" }.to_owned())),
        ("WKT", &|link| line(link).map(|line| line_wkt(&line))),
    ];
    // A column that no link fills is left out.
    let is_filled =
        |(_, value): &&Column| built.links.is_empty() || built.links.iter().any(|link| value(link).is_some());
    let columns: Vec<&Column> = columns.iter().filter(is_filled).collect();
    let mut writer = csv::Writer::from_writer(Vec::new());
    // Writing to memory cannot fail.
    drop(writer.write_record(columns.iter().map(|column| column.0)));
    for link in &built.links {
        drop(writer.write_record(columns.iter().map(|column| column.1(link).unwrap_or_default())));
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}
