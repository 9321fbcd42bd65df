//! Each node's cheapest links in a complete graph, from a k-d tree (Friedman, Bentley and Finkel, 1977).
//!
//! The tree only says which nodes cannot be among the nearest. Costs come from the network and ties go to the lower
//! number, so the lists are those of a full scan. That takes O(n log n) on scattered, clustered or repeated points,
//! and O(n²) for a matrix and the X-ray distances, which have no bound here.

use rayon::prelude::*;

use crate::model::{Distance, Metric, Network};

/// The most points in a cell that is not split.
const LEAF: usize = 12;

/// A link's cost and far end, in one number that sorts as they do. Costs are never negative.
type Key = u128;

#[inline]
fn key(node: usize, cost: f64) -> Key {
    u128::from(cost.to_bits()) << 64 | node as u128
}

fn arc(key: Key) -> (usize, f64) {
    (key as u64 as usize, f64::from_bits((key >> 64) as u64))
}

/// For each node, cheapest first: its `most` cheapest links to terminals and to the other nodes, and the links that
/// other nodes have chosen to it.
pub fn nearest_arcs(network: &Network, terminal: &[bool], most: usize) -> Vec<Vec<(usize, f64)>> {
    let mut listed = vec![Vec::new(); terminal.len()];
    for link in network.listed() {
        listed[link.u].push((link.v, link.cost));
        listed[link.v].push((link.u, link.cost));
    }
    let space = Space::of(network);
    let sites = |kind: bool| (0..network.site_count()).filter(|&v| terminal[v] == kind).collect::<Vec<usize>>();
    let groups = [false, true].map(|kind| Tree::new(space.as_ref(), sites(kind)));
    let choose = |from: usize| {
        [false, true].map(|kind| {
            let mut query = Query { network, from, listed: &listed[from], most, best: Vec::with_capacity(most + 1) };
            listed[from].iter().filter(|arc| terminal[arc.0] == kind).for_each(|&(v, cost)| query.offer(key(v, cost)));
            if from < network.site_count() {
                groups[usize::from(kind)].search(&mut query);
            }
            query.best
        })
    };
    let chosen: Vec<[Vec<Key>; 2]> = (0..terminal.len()).into_par_iter().map(choose).collect();
    let dearest: Vec<[Key; 2]> =
        chosen.iter().map(|own| own.each_ref().map(|keys| keys.last().copied().unwrap_or(0))).collect();
    let mut returned = vec![Vec::new(); terminal.len()];
    for (u, own) in chosen.iter().enumerate() {
        for (v, cost) in own.iter().flatten().copied().map(arc) {
            returned[v].extend(Some(key(u, cost)).filter(|&back| back > dearest[v][usize::from(terminal[u])]));
        }
    }
    let joined = |([steiner, terminals], returned): ([Vec<Key>; 2], Vec<Key>)| {
        let mut keys = [steiner, terminals, returned].concat();
        keys.sort_unstable();
        keys.iter().copied().map(arc).collect()
    };
    chosen.into_par_iter().zip(returned).map(joined).collect()
}

/// The cheapest links of one node so far.
struct Query<'a> {
    network: &'a Network,
    from: usize,
    /// Its links that override the metric's, by their far ends.
    listed: &'a [(usize, f64)],
    most: usize,
    /// Sorted.
    best: Vec<Key>,
}

impl Query<'_> {
    #[inline]
    fn wants(&self, key: Key) -> bool {
        self.best.get(self.most - 1).is_none_or(|&dearest| key < dearest)
    }

    #[inline]
    fn offer(&mut self, key: Key) {
        if self.wants(key) {
            self.best.truncate(self.most - 1);
            let mut place = self.best.len();
            self.best.push(key);
            while place > 0 && self.best[place - 1] > key {
                self.best[place] = self.best[place - 1];
                place -= 1;
            }
            self.best[place] = key;
        }
    }

    fn scan(&mut self, nodes: &[usize]) {
        for &v in nodes {
            if v != self.from && self.listed.binary_search_by_key(&v, |arc| arc.0).is_err() {
                self.offer(key(v, self.network.metric_cost(self.from, v)));
            }
        }
    }
}

/// Coordinates in which a box bounds the distance from below.
struct Space<'a> {
    distance: Distance,
    points: &'a [[f64; 3]],
    places: Vec<[f64; 3]>,
}

impl<'a> Space<'a> {
    fn of(network: &'a Network) -> Option<Self> {
        let Some(&Metric::Points(distance, ref points)) = network.metric.as_ref() else { return None };
        Some(Self { distance, points, places: points.iter().map(|&at| distance.place(at)).collect::<Option<_>>()? })
    }
}

struct Cell {
    corners: [[f64; 3]; 2],
    /// Its part of `Tree::nodes`.
    range: std::ops::Range<usize>,
    lowest_node: usize,
    /// Whether all its nodes lie at one point.
    is_point: bool,
    halves: Option<[usize; 2]>,
}

struct Tree<'a> {
    space: Option<&'a Space<'a>>,
    nodes: Vec<usize>,
    /// The root is the last. Empty where nothing can be bounded.
    cells: Vec<Cell>,
}

impl<'a> Tree<'a> {
    fn new(space: Option<&'a Space>, nodes: Vec<usize>) -> Self {
        let mut tree = Self { space: space.filter(|_| !nodes.is_empty()), nodes, cells: Vec::new() };
        if let Some(space) = tree.space {
            tree.split(space, 0..tree.nodes.len());
        }
        tree
    }

    /// At the median of the widest axis, so the depth is logarithmic.
    fn split(&mut self, space: &Space, range: std::ops::Range<usize>) -> usize {
        let nodes = &mut self.nodes[range.clone()];
        let edge = |axis: usize, pick: fn(f64, f64) -> f64| {
            nodes.iter().map(|&v| space.places[v][axis]).reduce(pick).unwrap_or(0.0)
        };
        let corners = [f64::min, f64::max].map(|pick| [0, 1, 2].map(|axis| edge(axis, pick)));
        let lowest_node = nodes.iter().copied().min().unwrap_or(0);
        let is_point = nodes.iter().all(|&v| space.points[v] == space.points[lowest_node]);
        let mut halves = None;
        if nodes.len() > LEAF {
            let width = |axis: &usize| corners[1][*axis] - corners[0][*axis];
            let (axis, half) = ((0..3).max_by(|a, b| width(a).total_cmp(&width(b))).unwrap_or(0), nodes.len() / 2);
            let along = |v: usize| space.places[v][axis];
            nodes.select_nth_unstable_by(half, |&a, &b| along(a).total_cmp(&along(b)).then(a.cmp(&b)));
            let middle = range.start + half;
            halves = Some([range.start..middle, middle..range.end].map(|part| self.split(space, part)));
        }
        self.cells.push(Cell { corners, range, lowest_node, is_point, halves });
        self.cells.len() - 1
    }

    fn search(&self, query: &mut Query) {
        match self.space {
            Some(space) => self.descend(space, &self.cells[self.cells.len() - 1], query),
            None => query.scan(&self.nodes),
        }
    }

    fn descend(&self, space: &Space, cell: &Cell, query: &mut Query) {
        let Some(halves) = cell.halves else { return query.scan(&self.nodes[cell.range.clone()]) };
        let [a, b] = halves.map(|half| (self.cells[half].bound(space, query), half));
        for (bound, half) in [a.min(b), a.max(b)] {
            if query.wants(bound) {
                self.descend(space, &self.cells[half], query);
            }
        }
    }
}

impl Cell {
    /// No link into the cell has a lower key.
    #[inline]
    fn bound(&self, space: &Space, query: &Query) -> Key {
        if self.is_point && self.range.len() > LEAF {
            // A bound with any slack would have a crowd at one point scanned whole.
            let between = |a: usize, b: usize| space.distance.between(space.points[a], space.points[b]);
            let least = between(query.from, self.lowest_node).min(between(self.lowest_node, query.from));
            return key(self.lowest_node, least * query.network.metric_rates.cost);
        }
        let from = space.places[query.from];
        let nearest = [0, 1, 2].map(|axis| from[axis].max(self.corners[0][axis]).min(self.corners[1][axis]));
        key(self.lowest_node, space.distance.at_least(from, nearest) * query.network.metric_rates.cost)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Link, Node};
    use crate::seed::{Draw, Seed};

    const KINDS: [Distance; 10] = {
        use Distance::*;
        [Euclidean, GreatCircle, Rounded, Ceiling, Manhattan, Maximum, PseudoEuclidean, Geographical, Xray1, Xray2]
    };

    fn network(distance: Distance, points: Vec<[f64; 3]>, listed: Vec<Link>) -> Network {
        Network::new((0..points.len()).map(Node::new).collect(), listed, Some(Metric::Points(distance, points)))
    }

    fn by_scan(network: &Network, terminal: &[bool], most: usize) -> Vec<Vec<(usize, f64)>> {
        let mut arcs = vec![Vec::new(); terminal.len()];
        for (u, kind) in (0..terminal.len()).flat_map(|u| [(u, false), (u, true)]) {
            let others = (0..terminal.len()).filter(|&v| terminal[v] == kind);
            let mut own: Vec<(f64, usize)> = others.filter_map(|v| Some((network.link(u, v)?.cost, v))).collect();
            own.sort_by(|a, b| a.0.total_cmp(&b.0));
            for &(cost, v) in own.iter().take(most) {
                arcs[u].push((v, cost));
                arcs[v].push((u, cost));
            }
        }
        for list in &mut arcs {
            list.sort_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)));
            list.dedup();
        }
        arcs
    }

    #[test]
    fn gives_the_lists_of_a_scan_for_every_distance() {
        const COUNT: usize = 150;
        for (seed, distance) in (0..120).zip(KINDS.into_iter().cycle()) {
            let mut rng = Seed::new(seed).rng();
            let mut point = |_| {
                let spread = [rng.unit(), rng.unit(), rng.unit()].map(|share| 2.0 * share - 1.0);
                match seed / 10 % 4 {
                    0 => [180.0 * spread[0], 90.0 * spread[1], 5.0 * spread[2]],
                    1 => [180.0 * spread[0].round(), 90.0 * spread[1].round(), 0.0],
                    2 => spread.map(|own| 40.0 * own.round() + 1e-9 * own),
                    _ => spread.map(|own| (4.0 * own).round() / 8.0),
                }
            };
            let points = (0..COUNT).map(&mut point).collect();
            let listed =
                (0..seed % 3 * 100).map(|_| Link::new(rng.below(9), rng.below(COUNT), 1e4 * rng.unit().round()));
            let mut network = network(distance, points, listed.collect());
            network.metric_rates.cost = [1.0, 0.3, 0.0][seed as usize / 40];
            let terminal: Vec<bool> = (0..COUNT).map(|_| rng.chance([0.02, 0.3, 1.0][seed as usize % 7 % 3])).collect();
            assert_eq!(nearest_arcs(&network, &terminal, 5), by_scan(&network, &terminal, 5), "seed {seed}");
        }
    }

    /// A quadratic search does not finish this.
    #[test]
    fn takes_two_crowds_of_50_000_nodes() {
        let points = (0..100_000).map(|v| [f64::from(v % 2), 0.0, 0.0]).collect();
        let terminal: Vec<bool> = (0..100_000).map(|v| v % 2 == 0).collect();
        let arcs = nearest_arcs(&network(Distance::GreatCircle, points, Vec::new()), &terminal, 2);
        assert_eq!(arcs[99_999].iter().map(|arc| arc.0).collect::<Vec<_>>(), [1, 3, 0, 2]);
    }
}
