//! Shared risks: a duct, a flood or an earthquake that takes several links and sites down at once.

use serde::{Deserialize, Serialize};

use super::{Link, Network, Node, Pair, Point, Waypoint, distance_between, on_unit_sphere};

/// It fails by itself, independently of all else.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Risk {
    pub name: String,
    pub failure: f64,
    /// Sorted. Those in its discs are among them.
    pub nodes: Vec<usize>,
    /// Sorted. Those whose routes cross its discs are among them.
    pub links: Vec<Pair>,
    /// Sorted. The same for the second and later links between two sites.
    pub parallel: Vec<Waypoint>,
    /// They also take every straight link that crosses them, so that candidates need no listing.
    pub discs: Vec<Disc>,
    /// Sorted. The links that would cross a disc, but whose routes go round.
    pub spared: Vec<Pair>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Disc {
    pub centre: Point,
    /// In km.
    pub radius: f64,
    pub geographic: bool,
}

impl Risk {
    /// Whether the link itself is a member. It is also of no use when one of its ends is.
    pub fn takes_link(&self, nodes: &[Node], ends: Pair) -> bool {
        if let Some(waypoint) = nodes[ends.1].waypoint {
            return ends.0 == waypoint.ends.0 && self.parallel.binary_search(&waypoint).is_ok();
        }
        let is_crossed = || {
            let straight = nodes[ends.0].position.zip(nodes[ends.1].position);
            straight.is_some_and(|(a, b)| self.discs.iter().any(|disc| disc.meets(a, b)))
        };
        self.links.binary_search(&ends).is_ok() || is_crossed() && self.spared.binary_search(&ends).is_err()
    }

    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty() && self.links.is_empty() && self.parallel.is_empty() && self.discs.is_empty()
    }

    /// Whether a whole link is among its listed members.
    pub fn lists(&self, link: &Link) -> bool {
        match link.parallel {
            0 | 1 => self.links.binary_search(&link.ends()).is_ok(),
            number => self.parallel.binary_search(&Waypoint { ends: link.ends(), number }).is_ok(),
        }
    }

    /// A whole link. `settle` must follow.
    pub fn add_link(&mut self, link: &Link) {
        if link.parallel > 1 {
            self.parallel.push(Waypoint { ends: link.ends(), number: link.parallel });
        } else {
            self.links.push(link.ends());
        }
    }

    /// Adds the sites and the listed whole links that its discs take, and sorts the members.
    pub fn settle(&mut self, network: &Network, listed: &[Link]) {
        let discs = self.discs.clone();
        let meets = |line: &[Point]| line.windows(2).any(|leg| discs.iter().any(|disc| disc.meets(leg[0], leg[1])));
        if !discs.is_empty() {
            let is_inside = |&v: &usize| network.nodes[v].position.is_some_and(|at| meets(&[at, at]));
            self.nodes.extend((0..network.nodes.len()).filter(is_inside));
            for link in listed {
                let straight: Vec<Point> = [link.u, link.v].iter().filter_map(|&v| network.nodes[v].position).collect();
                let route = network.details.of(link).map(|detail| detail.route()).filter(|route| !route.is_empty());
                if meets(route.unwrap_or(&straight)) {
                    self.add_link(link);
                } else if link.parallel <= 1 && route.is_some() && meets(&straight) {
                    self.spared.push(link.ends());
                }
            }
        }
        self.sort();
    }

    /// Where parallel links are merged, a risk to one of them takes all.
    pub(super) fn merge_parallel(&mut self) {
        self.links.extend(self.parallel.drain(..).map(|waypoint| waypoint.ends));
        self.sort();
    }

    fn sort(&mut self) {
        fn as_set<T: Ord>(items: &mut Vec<T>) {
            items.sort_unstable();
            items.dedup();
        }
        as_set(&mut self.nodes);
        as_set(&mut self.links);
        as_set(&mut self.parallel);
    }
}

impl Disc {
    pub fn holds(&self, point: Point) -> bool {
        distance_between(self.centre, point, self.geographic) <= self.radius
    }

    /// Whether the shortest line from `a` to `b` touches it.
    pub fn meets(&self, a: Point, b: Point) -> bool {
        let nearest = if self.geographic { nearest_on_arc } else { nearest_on_segment };
        self.holds(a) || self.holds(b) || nearest(self.centre, a, b).is_some_and(|point| self.holds(point))
    }
}

/// `None` if an end is nearest.
fn nearest_on_segment(centre: Point, a: Point, b: Point) -> Option<Point> {
    let [x, y] = [b[0] - a[0], b[1] - a[1]];
    let share = ((centre[0] - a[0]) * x + (centre[1] - a[1]) * y) / (x * x + y * y);
    (share > 0.0 && share < 1.0).then(|| [a[0] + share * x, a[1] + share * y])
}

/// `None` if an end is nearest.
fn nearest_on_arc(centre: Point, a: Point, b: Point) -> Option<Point> {
    let cross = |p: [f64; 3], q: [f64; 3]| [1, 2, 0].map(|i| p[i] * q[(i + 1) % 3] - p[(i + 1) % 3] * q[i]);
    let dot = |p: [f64; 3], q: [f64; 3]| p[0] * q[0] + p[1] * q[1] + p[2] * q[2];
    let [centre, a, b] = [centre, a, b].map(on_unit_sphere);
    let normal = cross(a, b);
    let [x, y, z] = cross(cross(normal, centre), normal);
    let is_between = dot(cross(a, centre), normal) > 0.0 && dot(cross(centre, b), normal) > 0.0;
    is_between.then(|| [libm::atan2(y, x), libm::atan2(z, libm::hypot(x, y))].map(f64::to_degrees))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_disc_meets_the_lines_that_pass_through_it() {
        let flat = Disc { centre: [5.0, 3.0], radius: 3.0, geographic: false };
        assert!(flat.meets([0.0, 0.0], [10.0, 0.0]) && !flat.meets([0.0, -0.1], [10.0, -0.1]));
        assert!(!flat.meets([-9.0, 3.0], [1.9, 3.0]) && !flat.meets([0.0, 0.0], [0.0, 0.0]));
        // A degree of latitude is 111.2 km. The line crosses the antimeridian, and not Greenwich.
        let at = |centre, radius| Disc { centre, radius, geographic: true }.meets([170.0, 0.0], [-170.0, 0.0]);
        assert!(at([180.0, 1.0], 112.0) && !at([180.0, 1.0], 111.0) && !at([0.0, 0.0], 5000.0));
        // The great circle between two points at 60 degrees north bends up to 67.8.
        let north = |latitude| Disc { centre: [0.0, latitude], radius: 50.0, geographic: true };
        assert!(north(67.8).meets([-45.0, 60.0], [45.0, 60.0]) && !north(60.0).meets([-45.0, 60.0], [45.0, 60.0]));
    }
}
