//! Link costs of a complete graph, computed on demand so that large graphs are never built.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Metric {
    Points(Distance, Vec<[f64; 3]>),
    /// The strict lower triangle, row by row.
    Matrix(Vec<f64>),
}

/// All but the first two are TSPLIB's weight types, with its rounding.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Distance {
    Euclidean,
    /// Kilometres between `[longitude, latitude]` points in degrees.
    GreatCircle,
    Rounded,
    Ceiling,
    Manhattan,
    Maximum,
    PseudoEuclidean,
    Geographical,
    Xray1,
    Xray2,
}

pub const MEAN_EARTH_RADIUS_KM: f64 = 6371.0088;
const TSPLIB_EARTH_RADIUS_KM: f64 = 6378.388;

impl Metric {
    #[inline]
    pub fn cost(&self, u: usize, v: usize) -> f64 {
        let (low, high) = (u.min(v), u.max(v));
        match self {
            Self::Points(distance, points) => distance.between(points[low], points[high]),
            Self::Matrix(costs) => costs[high * (high - 1) / 2 + low],
        }
    }

    /// Fills `row` with the costs from a node to those that follow it.
    pub(super) fn costs_after(&self, u: usize, row: &mut [f64]) {
        #[inline(always)]
        fn fill(distance: Distance, points: &[[f64; 3]], row: &mut [f64]) {
            row.iter_mut().zip(&points[1..]).for_each(|(cost, &to)| *cost = distance.between(points[0], to));
        }
        match self {
            // The usual kinds get loops of their own.
            Self::Points(Distance::Euclidean, points) => fill(Distance::Euclidean, &points[u..], row),
            Self::Points(Distance::Rounded, points) => fill(Distance::Rounded, &points[u..], row),
            _ => row.iter_mut().zip(u + 1..).for_each(|(cost, v)| *cost = self.cost(u, v)),
        }
    }
}

impl Distance {
    #[inline]
    pub fn between(self, a: [f64; 3], b: [f64; 3]) -> f64 {
        let [x, y, z] = [(a[0] - b[0]).abs(), (a[1] - b[1]).abs(), (a[2] - b[2]).abs()];
        let squared = x * x + y * y + z * z;
        let nearest = |value: f64| (value + 0.5) as u64 as f64;
        let turn = || x.min((x - 360.0).abs());
        match self {
            Self::Euclidean => squared.sqrt(),
            Self::GreatCircle => Self::great_circle_by(a, b, libm::sin, libm::cos, libm::asin),
            Self::Rounded => nearest(squared.sqrt()),
            Self::Ceiling => squared.sqrt().ceil(),
            Self::Manhattan => nearest(x + y + z),
            Self::Maximum => nearest(x.max(y).max(z)),
            Self::PseudoEuclidean => (squared / 10.0).sqrt().ceil(),
            Self::Geographical => tsplib_geographical(a, b),
            Self::Xray1 => nearest(100.0 * turn().max(y).max(z)),
            Self::Xray2 => nearest(100.0 * (turn() / 1.25).max(y / 1.5).max(z / 1.15)),
        }
    }

    /// Where a point lies for `at_least`: as it is, or on the unit sphere. `None` if there is no such bound.
    pub(crate) fn place(self, point: [f64; 3]) -> Option<[f64; 3]> {
        let on_sphere = |latitude: f64, longitude: f64| {
            let ((height, radius), (y, x)) = (libm::sincos(latitude), libm::sincos(longitude));
            // The rounding of a larger angle could exceed the bound's slack.
            (latitude.abs().max(longitude.abs()) < 20.0).then_some([radius * x, radius * y, height])
        };
        match self {
            Self::GreatCircle => on_sphere(point[1].to_radians(), point[0].to_radians()),
            Self::Geographical => on_sphere(tsplib_radians(point[0]), tsplib_radians(point[1])),
            Self::Xray1 | Self::Xray2 => None,
            _ => Some(point),
        }
    }

    /// At most the distance of any two points whose places are as far apart as these on every axis, or further.
    #[inline]
    pub(crate) fn at_least(self, a: [f64; 3], b: [f64; 3]) -> f64 {
        let angle = || 2.0 * libm::asin((Self::Euclidean.between(a, b) / 2.0 - 1e-13).clamp(0.0, 1.0));
        match self {
            Self::GreatCircle => MEAN_EARTH_RADIUS_KM * angle(),
            // Its arc cosine loses half the digits of a short distance.
            Self::Geographical => (TSPLIB_EARTH_RADIUS_KM * (angle() - 1e-6).max(0.0) + 1.0).floor(),
            _ => self.between(a, b),
        }
    }

    /// TSPLIB writes an angle as `degrees.minutes`, and truncates the degrees.
    pub fn tsplib_degrees(value: f64) -> f64 {
        value.trunc() + 5.0 * value.fract() / 3.0
    }

    /// The haversine formula, with the caller's functions. The system's differ from CPU to CPU in their last bit.
    #[inline]
    pub fn great_circle_by(a: [f64; 3], b: [f64; 3], sin: Function, cos: Function, asin: Function) -> f64 {
        let haversine = |degrees: f64| {
            let sine = sin(degrees.to_radians() / 2.0);
            sine * sine
        };
        let h = haversine(a[1] - b[1]) + cos(a[1].to_radians()) * cos(b[1].to_radians()) * haversine(a[0] - b[0]);
        2.0 * MEAN_EARTH_RADIUS_KM * asin(h.sqrt().min(1.0))
    }
}

type Function = fn(f64) -> f64;

fn tsplib_radians(value: f64) -> f64 {
    #[expect(clippy::approx_constant, reason = "TSPLIB's distances are defined with this value")]
    const PI: f64 = 3.141592;
    PI * Distance::tsplib_degrees(value) / 180.0
}

fn tsplib_geographical(a: [f64; 3], b: [f64; 3]) -> f64 {
    let q1 = libm::cos(tsplib_radians(a[1]) - tsplib_radians(b[1]));
    let q2 = libm::cos(tsplib_radians(a[0]) - tsplib_radians(b[0]));
    let q3 = libm::cos(tsplib_radians(a[0]) + tsplib_radians(b[0]));
    (TSPLIB_EARTH_RADIUS_KM * libm::acos((0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3)).clamp(-1.0, 1.0)) + 1.0).floor()
}
