//! What a file says of a link beyond its cost and reliability: its id, its length and its route.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Distance, Link, Pair};

/// `[x, y]`, or `[longitude, latitude]` in degrees.
pub type Point = [f64; 2];

/// In km. Planar coordinates count as km.
pub fn distance_between(a: Point, b: Point, geographic: bool) -> f64 {
    let distance = if geographic { Distance::GreatCircle } else { Distance::Euclidean };
    distance.between([a[0], a[1], 0.0], [b[0], b[1], 0.0])
}

/// From degrees.
pub fn on_unit_sphere(point: Point) -> [f64; 3] {
    let [(sin_lon, cos_lon), (sin_lat, cos_lat)] = point.map(|degrees| libm::sincos(degrees.to_radians()));
    [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]
}

pub fn route_length(route: &[Point], geographic: bool) -> f64 {
    route.windows(2).map(|leg| distance_between(leg[0], leg[1], geographic)).sum()
}

/// Which of a link's values its file states. The others were filled in.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Given {
    pub cost: bool,
    pub reliability: bool,
    pub length: bool,
}

/// One link as its file lists it. Files list millions, so what few of them have is boxed.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct LinkDetail {
    ends: [u32; 2],
    /// In km: as given, else along the route, else straight.
    pub length: Option<f64>,
    pub given: Given,
    rare: Option<Box<Rare>>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
struct Rare {
    id: Option<Box<str>>,
    route: Box<[Point]>,
    times: [Option<f64>; 2],
    parallel: Option<u16>,
    #[serde(skip)]
    row: Option<u32>,
}

impl LinkDetail {
    pub fn new((u, v): Pair, id: Option<&str>, length: Option<f64>, route: Vec<Point>, given: Given) -> Self {
        let rare = (id.is_some() || !route.is_empty())
            .then(|| Box::new(Rare { id: id.map(Box::from), route: route.into_boxed_slice(), ..Rare::default() }));
        Self { ends: [u as u32, v as u32], length, given, rare }
    }

    /// With an `mtbf` or an `mttr` that the flags must complete, and in a design the number of a parallel link.
    pub fn with(mut self, times: [Option<f64>; 2], parallel: Option<u16>) -> Self {
        if times != [None; 2] || parallel.is_some() {
            let rare = self.rare.get_or_insert_default();
            (rare.times, rare.parallel) = (times, parallel);
        }
        self
    }

    /// With its row in a table in memory, from 1.
    pub fn in_row(mut self, row: usize) -> Self {
        self.rare.get_or_insert_default().row = Some(row as u32);
        self
    }

    pub fn row(&self) -> Option<u32> {
        self.rare.as_ref()?.row
    }

    pub fn times(&self) -> [Option<f64>; 2] {
        self.rare.as_ref().map_or([None; 2], |rare| rare.times)
    }

    pub fn parallel(&self) -> Option<u16> {
        self.rare.as_ref()?.parallel
    }

    pub fn ends(&self) -> Pair {
        (self.ends[0] as usize, self.ends[1] as usize)
    }

    /// Not always unique: a multigraph numbers the edges of each pair from 0.
    pub fn id(&self) -> Option<&str> {
        self.rare.as_ref()?.id.as_deref()
    }

    /// From the first end to the second. Empty for a straight link.
    pub fn route(&self) -> &[Point] {
        self.rare.as_ref().map_or(&[], |rare| &rare.route)
    }

    pub fn given_length(&self) -> Option<f64> {
        self.length.filter(|_| self.given.length)
    }
}

/// Ordered by their ends, and parallel links as in their file. The cases of one instance share them.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "Vec<LinkDetail>", into = "Vec<LinkDetail>")]
pub struct LinkDetails(Arc<Vec<LinkDetail>>);

impl LinkDetails {
    pub fn all(&self) -> &[LinkDetail] {
        &self.0
    }

    /// That of a whole link. Merged links go by the first.
    pub fn of(&self, link: &Link) -> Option<&LinkDetail> {
        let first = self.0.partition_point(|detail| detail.ends() < link.ends());
        self.0.get(first + usize::from(link.parallel.saturating_sub(1))).filter(|detail| detail.ends() == link.ends())
    }

    pub fn between(&self, ends: Pair) -> &[LinkDetail] {
        let rest = &self.0[self.0.partition_point(|detail| detail.ends() < ends)..];
        &rest[..rest.iter().take_while(|detail| detail.ends() == ends).count()]
    }

    /// Those of the pairs that have a route, an id or a given length, if any has. Of very many, only the routes.
    pub fn for_designs(&self) -> Option<Self> {
        const FEW: usize = 200_000;
        let says_more = |detail: &LinkDetail| {
            !detail.route().is_empty() || (self.0.len() <= FEW && (detail.id().is_some() || detail.given.length))
        };
        let pairs = self.0.chunk_by(|a, b| a.ends() == b.ends()).filter(|pair| pair.iter().any(says_more));
        let kept: Vec<LinkDetail> = pairs.flatten().cloned().collect();
        (!kept.is_empty()).then(|| kept.into())
    }
}

impl From<Vec<LinkDetail>> for LinkDetails {
    fn from(mut details: Vec<LinkDetail>) -> Self {
        details.sort_by_key(LinkDetail::ends);
        Self(Arc::new(details))
    }
}

impl From<LinkDetails> for Vec<LinkDetail> {
    fn from(details: LinkDetails) -> Self {
        Arc::unwrap_or_clone(details.0)
    }
}
