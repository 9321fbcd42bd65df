//! From coordinates to the page.

use std::f64::consts::TAU;

use crate::formats::Built;
use crate::formats::layout::{Projection, extent, positions};
use crate::model::{Disc, Point};

pub const WIDTH: f64 = 760.0;
/// The title lies above this.
pub const TOP: f64 = 38.0;
pub const KM_PER_DEGREE: f64 = 111.195;
const LARGEST: [f64; 2] = [660.0, 580.0];
const MARGIN: f64 = 32.0;

pub struct Frame {
    pub projection: Projection,
    places: Vec<Option<Point>>,
    low: Point,
    span: Point,
    /// Pixels for each projected unit.
    pub zoom: f64,
    /// The scale and the legend lie below this.
    pub bottom: f64,
    /// Whether the places come from a layout, and not from coordinates.
    pub is_schematic: bool,
}

impl Frame {
    pub fn new(built: &Built) -> Self {
        let projection = Projection::of(built);
        let places = positions(built, &projection);
        let is_schematic = built.nodes.iter().filter_map(|node| node.position).count() < 2;
        let bends = built.links.iter().flat_map(|link| built.route(link)).filter(|_| !is_schematic);
        let (low, span) = extent(places.iter().flatten().copied().chain(bends.map(|&bend| projection.apply(bend))));
        let zoom = (LARGEST[0] / span[0].max(1e-12)).min(LARGEST[1] / span[1].max(1e-12));
        Self { projection, places, low, span, zoom, bottom: TOP + span[1] * zoom + 2.0 * MARGIN, is_schematic }
    }

    fn on_page(&self, [x, y]: Point) -> Point {
        [
            WIDTH / 2.0 + (x - self.low[0] - self.span[0] / 2.0) * self.zoom,
            self.bottom - MARGIN - (y - self.low[1]) * self.zoom,
        ]
    }

    pub fn place(&self, node: usize) -> Option<Point> {
        self.places[node].map(|place| self.on_page(place))
    }

    pub fn point(&self, coordinates: Point) -> Point {
        self.on_page(self.projection.apply(coordinates))
    }

    pub fn has_extent(&self) -> bool {
        self.span[0].max(self.span[1]) > 1e-9
    }

    /// `None` if the disc lies off the map.
    pub fn outline(&self, disc: &Disc) -> Option<Vec<Point>> {
        const CORNERS: u32 = 60;
        let centre = self.point(disc.centre);
        // A smaller disc could not be seen.
        let least = 3.0 / self.zoom * if disc.geographic { KM_PER_DEGREE } else { 1.0 };
        let corner = |step: u32| {
            let [east, north] = rim_offset(disc, disc.radius.max(least), TAU * f64::from(step) / f64::from(CORNERS));
            [centre[0] + east * self.projection.narrowing() * self.zoom, centre[1] - north * self.zoom]
        };
        let outline: Vec<Point> = (0..CORNERS).map(corner).collect();
        let ([left, top], [width, height]) = extent(outline.iter().copied());
        (left < WIDTH && left + width > 0.0 && top < self.bottom && top + height > TOP).then_some(outline)
    }
}

/// From a disc's centre to the point at this distance and bearing, in the units of its coordinates.
fn rim_offset(disc: &Disc, km: f64, bearing: f64) -> Point {
    let (east, north) = libm::sincos(bearing);
    if !disc.geographic {
        return [km * east, km * north];
    }
    let (sin_arc, cos_arc) = libm::sincos((km / KM_PER_DEGREE).min(179.0).to_radians());
    let (sin_from, cos_from) = libm::sincos(disc.centre[1].to_radians());
    let sin_to = (sin_from * cos_arc + cos_from * sin_arc * north).clamp(-1.0, 1.0);
    let turn = libm::atan2(east * sin_arc * cos_from, cos_arc - sin_from * sin_to);
    [turn.to_degrees(), libm::asin(sin_to).to_degrees() - disc.centre[1]]
}
