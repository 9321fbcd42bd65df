//! Points and lines, as WKT and the map formats hold them.

use std::str::FromStr;

use wkt::Wkt;
use wkt::types::{Coord, LineString};

use crate::console::excerpt;
use crate::error::{Error, Result, refuse};
use crate::model::Point;

#[derive(Debug, Clone, PartialEq)]
pub enum Shape {
    Point(Point),
    /// At least one, each of at least two points.
    Lines(Vec<Vec<Point>>),
}

pub fn check_point([a, b]: Point) -> Result<Point> {
    if !(a.abs() <= 1e14 && b.abs() <= 1e14) {
        refuse!("the coordinates {a}, {b} are out of range");
    }
    Ok([a, b])
}

pub fn is_on_earth([longitude, latitude]: Point) -> bool {
    longitude.abs() <= 360.0 && latitude.abs() <= 90.0
}

/// PostGIS puts `SRID=4326;` in front.
fn without_srid(cell: &str) -> &str {
    cell.strip_prefix("SRID=").and_then(|rest| rest.split_once(';')).map_or(cell, |split| split.1)
}

fn starts_as(cell: &str, kinds: [&str; 2]) -> bool {
    let text = without_srid(cell);
    kinds.iter().any(|kind| {
        let Some((word, rest)) = text.split_at_checked(kind.len()) else { return false };
        word.eq_ignore_ascii_case(kind) && rest.trim_start_matches([' ', 'Z', 'M', 'z', 'm']).starts_with('(')
    })
}

impl Shape {
    /// Nothing if no line has two points.
    pub fn of_lines(mut lines: Vec<Vec<Point>>) -> Option<Self> {
        lines.retain(|line| line.len() >= 2);
        (!lines.is_empty()).then_some(Self::Lines(lines))
    }

    pub fn is_wkt_line(cell: &str) -> bool {
        starts_as(cell, ["linestring", "multilinestring"])
    }

    pub fn is_wkt(cell: &str) -> bool {
        Self::is_wkt_line(cell) || starts_as(cell, ["point", "multipoint"])
    }

    /// For a cell that `is_wkt`. Heights are dropped.
    pub fn from_wkt(cell: &str) -> Result<Option<Self>> {
        let malformed = |cause| Error::Input(format!("`{}` is not valid WKT: {cause}", excerpt(cell)));
        let point = |coord: &Coord<f64>| check_point([coord.x, coord.y]);
        let line = |line: &LineString<f64>| line.coords().iter().map(point).collect::<Result<Vec<Point>>>();
        let single = |own: &wkt::types::Point<f64>| own.coord().map(|coord| point(coord).map(Self::Point)).transpose();
        match Wkt::<f64>::from_str(without_srid(cell)).map_err(malformed)? {
            Wkt::Point(own) => single(&own),
            Wkt::MultiPoint(many) if many.points().len() == 1 => single(&many.points()[0]),
            Wkt::LineString(own) => Ok(Self::of_lines(vec![line(&own)?])),
            Wkt::MultiLineString(many) => {
                Ok(Self::of_lines(many.line_strings().iter().map(line).collect::<Result<_>>()?))
            }
            _ => refuse!("`{}` is neither one point nor a line", excerpt(cell)),
        }
    }
}

pub fn line_wkt(line: &[Point]) -> String {
    format!("LINESTRING ({})", line.iter().map(|[x, y]| format!("{x} {y}")).collect::<Vec<_>>().join(", "))
}

/// The same meridian, from -180 to 180.
pub fn wrapped([longitude, latitude]: Point) -> Point {
    [if longitude.abs() > 180.0 { longitude - 360.0 * longitude.signum() } else { longitude }, latitude]
}

/// A line in degrees as parts of which none crosses the antimeridian (RFC 7946, 3.1.9).
pub fn cut_at_antimeridian(line: &[Point]) -> Vec<Vec<Point>> {
    let (mut parts, mut part): (Vec<Vec<Point>>, Vec<Point>) = Default::default();
    for next in line.iter().copied().map(wrapped) {
        if let Some(last) = part.last().copied().filter(|last| (next[0] - last[0]).abs() > 180.0) {
            let edge = 180f64.copysign(last[0]);
            let span = next[0] + 2.0 * edge - last[0];
            let latitude = last[1] + (next[1] - last[1]) * if span == 0.0 { 0.0 } else { (edge - last[0]) / span };
            part.push([edge, latitude]);
            parts.push(std::mem::replace(&mut part, vec![[-edge, latitude]]));
        }
        part.push(next);
    }
    parts.push(part);
    parts
}

/// Undoes `cut_at_antimeridian`. Other parts stay apart.
pub fn mend_at_antimeridian(parts: &[Vec<Point>]) -> Vec<Vec<Point>> {
    let mut mended: Vec<Vec<Point>> = Vec::new();
    for part in parts {
        match mended.last_mut() {
            Some(line) if part[0][0].abs() == 180.0 && line.last() == Some(&[-part[0][0], part[0][1]]) => {
                line.pop();
                line.extend(&part[1..]);
            }
            _ => mended.push(part.clone()),
        }
    }
    mended
}
