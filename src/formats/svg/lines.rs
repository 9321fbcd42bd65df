//! The course of each link on the page.

use super::frame::Frame;
use crate::formats::Built;
use crate::model::{Link, Point};

/// Between the middles of parallel links that would hide each other, and across all of them at the most.
const GAP: f64 = 11.0;
const FAN: f64 = 50.0;

/// Empty for a link with an end that has no place.
pub fn of(built: &Built, frame: &Frame) -> Vec<Vec<Point>> {
    let line = |link: &Link| {
        let bends = built.route(link).iter().filter(|_| !frame.is_schematic).map(|&bend| frame.point(bend));
        let mut line: Vec<Point> =
            [frame.place(link.u)?].into_iter().chain(bends).chain([frame.place(link.v)?]).collect();
        line.dedup();
        Some(line)
    };
    let mut lines = Vec::new();
    for parallel in built.links.chunk_by(|a, b| a.ends() == b.ends()) {
        let own: Vec<Vec<Point>> = parallel.iter().map(|link| line(link).unwrap_or_default()).collect();
        for (place, line) in own.iter().enumerate() {
            let alike = |lines: &[Vec<Point>]| lines.iter().filter(|other| coincide(line, other)).count() as f64;
            let (before, all) = (alike(&own[..place]), alike(&own));
            let aside = (before - (all - 1.0) / 2.0) * GAP.min(FAN / all);
            lines.push(if all > 1.0 && line.len() > 1 { bowed(line, aside) } else { line.clone() });
        }
    }
    lines
}

/// Evenly spaced points, from the start of the leg to just before its end.
fn along(leg: &[Point], steps: usize) -> impl Iterator<Item = Point> {
    let (from, to) = (leg[0], leg[1]);
    (0..steps).map(move |step| [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * step as f64 / steps as f64))
}

fn length(leg: &[Point]) -> f64 {
    libm::hypot(leg[1][0] - leg[0][0], leg[1][1] - leg[0][1])
}

/// With a point about every two pixels.
pub fn dotted(line: &[Point]) -> Vec<Point> {
    let legs = line.windows(2).flat_map(|leg| along(leg, (length(leg) / 2.0).clamp(1.0, 500.0) as usize));
    legs.chain(line.last().copied()).collect()
}

/// Whether the eye would take them for one line. Routes that differ by a street do so on the map of a country.
fn coincide(a: &[Point], b: &[Point]) -> bool {
    let keeps_to = |own: &[Point], other: &[Point]| {
        let other = dotted(other);
        let is_near = |&point: &Point| other.iter().any(|&near| length(&[point, near]) < 4.0);
        own.iter().step_by(1 + own.len() / 16).all(is_near)
    };
    a == b || keeps_to(a, b) && keeps_to(b, a)
}

/// The ends stay, and the middle moves aside.
fn bowed(line: &[Point], aside: f64) -> Vec<Point> {
    let ends = [line[0], line[line.len() - 1]];
    let across = [ends[0][1] - ends[1][1], ends[1][0] - ends[0][0]].map(|part| part / length(&ends).max(1e-9));
    let points = dotted(line);
    let moved = |(place, point): (usize, &Point)| {
        let share = place as f64 / (points.len() - 1) as f64;
        [0, 1].map(|axis| point[axis] + across[axis] * aside * 4.0 * share * (1.0 - share))
    };
    points.iter().enumerate().map(moved).collect()
}
