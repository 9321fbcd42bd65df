//! Points and lines, as WKT and the map formats hold them.

use std::f64::consts::TAU;
use std::str::FromStr;

use wkt::Wkt;
use wkt::types::{Coord, LineString};

use crate::console::excerpt;
use crate::error::{Error, Result, refuse};
use crate::model::Point;

/// The lines of QGIS and PostGIS that may hold arcs.
const CURVES: [&str; 3] = ["multicurve", "compoundcurve", "circularstring"];
/// So many chords fall short of a half circle by 0.01%.
const CHORDS: u32 = 64;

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

fn starts_as(cell: &str, kinds: &[&str]) -> bool {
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
        starts_as(cell, &["linestring", "multilinestring"]) || starts_as(cell, &CURVES)
    }

    pub fn is_wkt(cell: &str) -> bool {
        Self::is_wkt_line(cell) || starts_as(cell, &["point", "multipoint"])
    }

    /// For a cell that `is_wkt`. Heights are dropped.
    pub fn from_wkt(cell: &str) -> Result<Option<Self>> {
        let malformed = |cause| Error::Input(format!("`{}` is not valid WKT: {cause}", excerpt(cell)));
        if starts_as(cell, &CURVES) {
            let lines = curve_lines(without_srid(cell)).ok_or_else(|| malformed("a part is incomplete"))?;
            return Ok(Self::of_lines(lines));
        }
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

/// Each innermost list of points as a line. Nothing if the text is malformed.
fn curve_lines(text: &str) -> Option<Vec<Vec<Point>>> {
    let point = |tuple: &str| {
        let mut numbers = tuple.split_whitespace().map(|number| number.parse().ok());
        check_point([numbers.next()??, numbers.next()??]).ok()
    };
    let (pieces, mut lines) = (text.split('(').collect::<Vec<_>>(), Vec::new());
    for pair in pieces.windows(2) {
        let Some((list, _)) = pair[1].split_once(')') else { continue };
        let mut line: Vec<Point> = list.split(',').map(point).collect::<Option<_>>()?;
        if pair[0].to_lowercase().contains("circularstring") {
            (line.len() % 2 == 1).then_some(())?;
            let arcs = line.windows(3).step_by(2).flat_map(|own| arc(own[0], own[1], own[2]));
            line = std::iter::once(line[0]).chain(arcs).collect();
        }
        lines.push(line);
    }
    (pieces.len() - 1 == text.matches(')').count()).then_some(lines)
}

/// The ends of the chords along the arc from `start` through `middle` to `end`.
fn arc(start: Point, middle: Point, end: Point) -> Vec<Point> {
    let [[ax, ay], [bx, by]] = [middle, end].map(|[x, y]| [x - start[0], y - start[1]]);
    let (cross, a, b) = (ax * by - ay * bx, ax * ax + ay * ay, bx * bx + by * by);
    if cross.abs() <= 1e-9 * (a + b) {
        return vec![middle, end];
    }
    let [x, y] = [by * a - ay * b, ax * b - bx * a].map(|part| part / (2.0 * cross));
    let (first, turn) = (libm::atan2(-y, -x), cross.signum());
    let sweep = turn * (turn * (libm::atan2(by - y, bx - x) - first)).rem_euclid(TAU);
    let radius = libm::hypot(x, y);
    let on_arc = |chord: u32| {
        let (sine, cosine) = libm::sincos(first + sweep * f64::from(chord) / f64::from(CHORDS));
        [start[0] + x + radius * cosine, start[1] + y + radius * sine]
    };
    (1..CHORDS).map(on_arc).chain([end]).collect()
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
