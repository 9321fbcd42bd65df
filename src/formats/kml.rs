//! KML, as Google Earth and QGIS write it. Points are sites, and paths are links. Nothing is fetched.

use super::features::{Features, Properties};
use super::geometry::{Shape, check_point};
use super::number::Notation::Plain;
use super::options::Crs;
use super::table::Tables;
use super::xml;
use crate::console::excerpt;
use crate::error::{Result, refuse};
use crate::model::Point;

#[derive(Debug, Default)]
struct Placemark {
    properties: Properties,
    points: Vec<Point>,
    lines: Vec<Vec<Point>>,
    has_area: bool,
    description: String,
}

pub fn read(text: &str) -> Result<Tables> {
    let (mut features, mut placemark) = (Features::new(), Placemark::default());
    xml::walk(text, |element, around| {
        let (parent, line) = (around.last(), element.line);
        let placed = |error: crate::Error| error.at(format_args!("line {line}"));
        let named = |element: &xml::Element| element.attribute("name").unwrap_or_default().to_owned();
        match (parent.map_or("", |parent| parent.name.as_str()), element.name.as_str()) {
            (_, "networklink") => features.others += 1,
            (_, "placemark") => {
                let Placemark { mut properties, points, lines, has_area, description } = std::mem::take(&mut placemark);
                properties.extend(described(&description));
                // A path or an area may carry a point for its label.
                match (Shape::of_lines(lines), &points[..]) {
                    (Some(lines), _) => features.add(line, &properties, Some(lines))?,
                    (None, &[point]) if !has_area => features.add(line, &properties, Some(Shape::Point(point)))?,
                    (None, _) => features.others += 1,
                }
            }
            _ if !around.iter().any(|outer| outer.name == "placemark") => {}
            ("placemark", "name") => placemark.properties.push(("name".to_owned(), element.text)),
            ("placemark", "description") => placemark.description = element.text,
            (_, "polygon" | "linearring") => placemark.has_area = true,
            ("data", "value") => placemark.properties.extend(parent.map(|data| (named(data), element.text))),
            (_, "simpledata") => placemark.properties.push((named(&element), element.text)),
            ("point", "coordinates") => placemark.points.extend(coordinates(&element.text).map_err(placed)?),
            ("linestring", "coordinates") => placemark.lines.push(coordinates(&element.text).map_err(placed)?),
            _ => {}
        }
        Ok(())
    })?;
    features.finish(Some(Crs::Degrees), "line")
}

/// ArcGIS writes the attributes as an HTML table of names and values. Any other description is one attribute.
fn described(html: &str) -> Properties {
    let mut rows: Vec<Vec<String>> = Vec::new();
    for (tag, text) in html.split('<').filter_map(|piece| piece.split_once('>')) {
        match (tag.split_whitespace().next().unwrap_or_default().to_lowercase().as_str(), rows.last_mut()) {
            ("tr", _) => rows.push(Vec::new()),
            ("td" | "th", Some(row)) => row.push(text.to_owned()),
            ("/td" | "/th" | "/tr" | "/table", _) | (_, None) => {}
            (_, Some(row)) => row.last_mut().into_iter().for_each(|cell| cell.push_str(text)),
        }
    }
    let plain = |cell: &str| {
        let cell = cell.replace("&nbsp;", " ");
        quick_xml::escape::unescape(&cell).as_deref().unwrap_or(&cell).trim().replace("<Null>", "")
    };
    let pairs = rows.iter().filter(|row| row.len() == 2).map(|row| (plain(&row[0]), plain(&row[1])));
    let mut properties: Properties = pairs.collect();
    if properties.is_empty() && !html.is_empty() {
        properties.push(("description".to_owned(), html.to_owned()));
    }
    properties
}

/// `longitude,latitude[,height]`, between spaces. Google Earth also takes spaces after the commas.
fn coordinates(text: &str) -> Result<Vec<Point>> {
    let tight = text.split(',').map(str::trim).collect::<Vec<_>>().join(",");
    let point = |tuple: &str| match tuple.split(',').collect::<Vec<_>>()[..] {
        [x, y] | [x, y, _] => check_point([Plain.number(x, "longitude")?, Plain.number(y, "latitude")?]),
        _ => refuse!("`{}` is not longitude,latitude or longitude,latitude,height", excerpt(tuple)),
    };
    tight.split_whitespace().map(point).collect()
}
