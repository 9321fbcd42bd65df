//! Where to draw each node of a design.

use super::Built;
use crate::graph::Adjacency;
use crate::model::{Link, Point};

/// A force layout takes time quadratic in the nodes, so larger designs get fewer rounds.
const PAIR_BUDGET: usize = 60_000_000;

/// From coordinates to a flat map.
#[derive(Debug)]
pub struct Projection {
    /// The longitude at the map's left edge.
    west: f64,
    /// The width of a degree of longitude, or nothing on a plane.
    narrowing: Option<f64>,
}

impl Projection {
    /// The map is cut in the widest gap between longitudes, so a network around the antimeridian stays whole.
    pub fn of(built: &Built) -> Self {
        let sites = || built.nodes.iter().filter_map(|node| node.position);
        let bends = built.links.iter().flat_map(|link| built.route(link)).copied();
        let mut longitudes: Vec<f64> = sites().chain(bends).map(|point| point[0].rem_euclid(360.0)).collect();
        longitudes.sort_by(f64::total_cmp);
        longitudes.extend(longitudes.first().map(|first| first + 360.0));
        let gap = longitudes.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
        let narrowing =
            mean(sites()).filter(|_| built.geographic).map(|middle| libm::cos(middle[1].to_radians()).max(0.3));
        Self { west: gap.map_or(0.0, |gap| gap[0].midpoint(gap[1])), narrowing }
    }

    /// The width of a unit of x, beside that of a unit of y.
    pub fn narrowing(&self) -> f64 {
        self.narrowing.unwrap_or(1.0)
    }

    pub fn apply(&self, [x, y]: Point) -> Point {
        [self.narrowing.map_or(x, |narrowing| (x - self.west).rem_euclid(360.0) * narrowing), y]
    }
}

/// Positions with y upwards. An unused node without coordinates has none.
pub fn positions(built: &Built, projection: &Projection) -> Vec<Option<Point>> {
    let mut places: Vec<Option<Point>> =
        built.nodes.iter().map(|node| Some(projection.apply(node.position?))).collect();
    let known = places.iter().flatten().count();
    let used = built.used_nodes();
    let missing: Vec<usize> = (0..places.len()).filter(|&v| used[v] && places[v].is_none()).collect();
    let graph = Adjacency::from_links(places.len(), built.links.iter().map(Link::ends));
    if known < 2 {
        return stress_layout(&graph, &(0..places.len()).filter(|&v| used[v]).collect::<Vec<_>>());
    }
    let [width, height] = extent(places.iter().flatten().copied()).1;
    let centre = mean(places.iter().flatten().copied()).unwrap_or_default();
    // Each settles among its neighbours, a little aside so that no two coincide.
    for _ in 0..30 {
        for &v in &missing {
            let [x, y] = mean(graph.neighbours(v).iter().filter_map(|&w| places[w])).unwrap_or(centre);
            let (aside, angle) = (0.03 * width.max(height), 2.4 * v as f64);
            places[v] = Some([x + aside * angle.cos(), y + aside * angle.sin()]);
        }
    }
    places
}

fn mean(points: impl Iterator<Item = [f64; 2]>) -> Option<[f64; 2]> {
    let (count, sum) =
        points.fold((0.0, [0.0; 2]), |(count, sum), point| (count + 1.0, [sum[0] + point[0], sum[1] + point[1]]));
    (count > 0.0).then(|| sum.map(|total| total / count))
}

/// The lower corner and the size of the box around some points.
pub fn extent(points: impl Iterator<Item = [f64; 2]> + Clone) -> ([f64; 2], [f64; 2]) {
    let low = [0, 1].map(|axis| points.clone().map(|point| point[axis]).fold(f64::INFINITY, f64::min));
    (low, [0, 1].map(|axis| points.clone().map(|point| point[axis] - low[axis]).fold(0.0, f64::max)))
}

/// Moves pairs of nodes towards their distance in hops, by ever smaller steps (Zheng, Pawar and Goodman, 2018).
fn stress_layout(graph: &Adjacency, nodes: &[usize]) -> Vec<Option<[f64; 2]>> {
    const ROUNDS: usize = 40;
    let spiral = |place: usize| {
        [(2.4 * place as f64).cos(), (2.4 * place as f64).sin()].map(|part| part * (place as f64).sqrt())
    };
    let mut points: Vec<[f64; 2]> = (0..nodes.len()).map(spiral).collect();
    let stride = (ROUNDS * nodes.len() * nodes.len()).div_ceil(PAIR_BUDGET).max(1);
    for round in 0..ROUNDS {
        let step = nodes.len() as f64 * (0.1 / nodes.len() as f64).powf(round as f64 / (ROUNDS - 1) as f64);
        for a in (round % stride..nodes.len()).step_by(stride) {
            let hops = graph.hops_from(nodes[a]);
            for b in (0..nodes.len()).filter(|&b| b != a) {
                let wanted = if hops[nodes[b]] == usize::MAX {
                    1.0 + (nodes.len() as f64).sqrt()
                } else {
                    hops[nodes[b]] as f64
                };
                let gap = [0, 1].map(|axis| points[b][axis] - points[a][axis]);
                let length = gap[0].hypot(gap[1]).max(1e-9);
                let pull = (step / (wanted * wanted)).min(1.0) * (length - wanted) / (2.0 * length);
                for axis in 0..2 {
                    points[a][axis] += pull * gap[axis];
                    points[b][axis] -= pull * gap[axis];
                }
            }
        }
    }
    let mut places = vec![None; graph.node_count()];
    nodes.iter().zip(points).for_each(|(&v, point)| places[v] = Some(point));
    places
}
