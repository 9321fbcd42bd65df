//! What can be built between two places of a cut tree: links, and shortest paths through the nodes outside it.

use rustc_hash::FxHashMap;

use super::cut_tree::CutTree;
use super::ground::holds;
use crate::graph::{Adjacency, Candidates, Queue};
use crate::model::{Pair, pair};

/// A node outside the tree knows its ways to this many places. Two are enough to get round any cut node.
const WAYS: usize = 3;
/// Where every pair has a link, a detour takes only short ones.
const SHORT_ARCS: usize = 8;

/// A path from a place to a node.
#[derive(Debug, Clone, Copy)]
struct Way {
    node: u32,
    /// The way that this one extends. The first ways, one for each node, are their own.
    before: u32,
    place: u32,
    cost: f64,
    is_built: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct Offer {
    pub places: (u32, u32),
    pub cost: f64,
    /// Whether the present design has all of its links.
    pub is_built: bool,
    /// A link joins their ends.
    ways: (u32, u32),
}

pub struct Offers {
    /// Cheapest first.
    pub list: Vec<Offer>,
    ways: Vec<Way>,
}

/// The links of `base` are free, and `built` has the present design's new ones.
#[derive(Clone, Copy)]
pub struct Market<'a> {
    pub graph: &'a Candidates,
    pub tree: &'a CutTree,
    pub base: &'a Adjacency,
    pub built: &'a Adjacency,
    /// Whether the tree's own nodes take only short links too.
    pub is_narrow: bool,
}

impl Market<'_> {
    /// How many of a node's candidate links are on offer.
    fn breadth(&self, u: usize) -> usize {
        let is_detour = self.tree.anchor[u].is_none() && self.graph.network.metric.is_some();
        if is_detour || self.is_narrow { SHORT_ARCS + self.base.degree(u) } else { usize::MAX }
    }

    /// Neighbours, with what the link costs now and whether the design has it. Some come twice.
    fn arcs(&self, u: usize) -> impl Iterator<Item = (usize, f64, bool)> {
        let listed = self.graph.arcs(u).iter().take(self.breadth(u));
        let built = self.built.neighbours(u).iter().map(move |&v| (v, self.graph.cost(u, v), true));
        let new = listed.map(|&(v, cost)| (v, cost, false)).chain(built);
        let free = self.base.neighbours(u).iter().map(|&v| (v, 0.0, true));
        let is_outside = |v: usize| self.tree.anchor[v].is_none();
        let free = free.filter(move |arc| is_outside(u) || is_outside(arc.0));
        new.filter(move |arc| !holds(self.base, u, arc.0)).chain(free)
    }

    /// Dijkstra's algorithm from all places at once. Also gives each node's ways.
    fn ways(&self) -> (Vec<Way>, Vec<Vec<u32>>) {
        let (anchor, count) = (&self.tree.anchor, self.graph.node_count() as u32);
        let own_way = |node: u32| Way {
            node,
            before: node,
            place: anchor[node as usize].unwrap_or(0),
            cost: self.graph.entry_cost(self.base, node as usize),
            is_built: true,
        };
        let mut ways: Vec<Way> = (0..count).map(own_way).collect();
        let mut ways_to: Vec<Vec<u32>> = (0..count).map(|v| anchor[v as usize].map_or(vec![], |_| vec![v])).collect();
        let wants = |own: &[u32], ways: &[Way], place: u32| {
            own.len() < WAYS && own.iter().all(|&way| ways[way as usize].place != place)
        };
        let mut queue = Queue::default();
        let mut fresh: Vec<u32> = ways_to.iter().flatten().copied().collect();
        if fresh.len() == count as usize {
            return (ways, ways_to);
        }
        loop {
            for number in fresh.drain(..) {
                let way = ways[number as usize];
                for (v, cost, is_built) in self.arcs(way.node as usize) {
                    if anchor[v].is_none() && wants(&ways_to[v], &ways, way.place) {
                        let cost = way.cost + cost + self.graph.entry_cost(self.base, v);
                        queue.push(cost, (!(is_built && way.is_built), v as u32, number));
                    }
                }
            }
            let Some((cost, (is_new, node, before))) = queue.pop() else { return (ways, ways_to) };
            let place = ways[before as usize].place;
            if wants(&ways_to[node as usize], &ways, place) {
                fresh.push(ways.len() as u32);
                ways_to[node as usize].push(ways.len() as u32);
                ways.push(Way { node, before, place, cost, is_built: !is_new });
            }
        }
    }
}

impl Offers {
    /// In O(m log n). `far` are further links between the tree's nodes.
    pub fn new(market: Market, far: &[Pair]) -> Self {
        let ((ways, ways_to), anchor) = (market.ways(), &market.tree.anchor);
        let (mut list, mut detours) = (Vec::new(), FxHashMap::<(u32, u32, bool), Offer>::default());
        let arcs = (0..anchor.len()).flat_map(|u| market.arcs(u).map(move |arc| (u, arc)));
        let far = far.iter().filter(|&&(u, v)| u != v && !holds(market.base, u, v));
        let far = far.map(|&(u, v)| (u.min(v), (u.max(v), market.graph.cost(u, v), false)));
        for (u, (v, cost, is_built)) in arcs.chain(far).filter(|(_, arc)| arc.1.is_finite()) {
            let is_direct = anchor[u].is_some() && anchor[v].is_some();
            // A link that both ends offer comes from the lower one.
            if u > v && market.graph.arcs(v).get(market.breadth(v)).is_none_or(|first_left_out| cost < first_left_out.1)
            {
                continue;
            }
            for (a, b) in ways_to[u].iter().flat_map(|&a| ways_to[v].iter().map(move |&b| (a, b))) {
                let (one, other) = (&ways[a as usize], &ways[b as usize]);
                let places = (one.place.min(other.place), one.place.max(other.place));
                let is_built = is_built && one.is_built && other.is_built;
                let offer = Offer { places, cost: one.cost + cost + other.cost, is_built, ways: (a, b) };
                if places.0 == places.1 {
                    continue;
                }
                if is_direct {
                    list.push(offer);
                } else {
                    let kept = detours.entry((places.0, places.1, is_built)).or_insert(offer);
                    *kept = if offer.cost < kept.cost { offer } else { *kept };
                }
            }
        }
        list.extend(detours.into_values());
        list.sort_unstable_by_key(|offer| (offer.cost.to_bits(), !offer.is_built, offer.ways));
        Self { list, ways }
    }

    pub fn links(&self, offer: usize) -> impl Iterator<Item = Pair> {
        let ((a, b), way) = (self.list[offer].ways, |number: u32| self.ways[number as usize]);
        let link = move |a: u32, b: u32| pair(way(a).node as usize, way(b).node as usize);
        let back = move |last: u32| {
            let numbers = std::iter::successors(Some(last), move |&own| Some(way(own).before));
            numbers.take_while(move |&own| way(own).before != own).map(move |own| link(own, way(own).before))
        };
        back(a).chain([link(a, b)]).chain(back(b))
    }
}

/// Where the lists hold only near nodes: the long links that are likely to pay.
pub fn promising_far_links(Market { graph, tree, built, .. }: Market) -> Vec<Pair> {
    const PAIRS_OF_TIPS: usize = 300_000;
    const DEAREST: usize = 24;
    const PER_END: usize = 200;
    let (mut links, tips, nodes) = (Vec::new(), &tree.tips, &tree.nodes);
    // Each tip needs a link, so one link between two tips serves both. Thinner samples link whole clusters.
    let reach = (PAIRS_OF_TIPS / tips.len()).max(3);
    for stride in std::iter::successors(Some(1), |stride| Some(3 * stride)).take_while(|&stride| stride < tips.len()) {
        let tips: Vec<usize> = tips.iter().copied().step_by(stride).collect();
        for (number, &tip) in tips.iter().enumerate() {
            let mut others = tips[number.saturating_sub(reach)..tips.len().min(number + reach)].to_vec();
            others.sort_by_cached_key(|&v| graph.cost(tip, v).to_bits());
            links.extend(others.into_iter().take(reach.min(8)).map(|v| (tip, v)));
        }
    }
    // Beside a long straight stretch, one link is cheaper than many that overlap.
    for length in (4..usize::BITS).map(|power| 1 << power).take_while(|&length| length < nodes.len()) {
        links.extend(nodes.windows(length + 2).step_by(length).map(|run| (run[0], run[length + 1])));
    }
    let mut dearest: Vec<Pair> = built.links().collect();
    dearest.sort_by_cached_key(|&(u, v)| std::cmp::Reverse(graph.cost(u, v).to_bits()));
    for (end, other) in dearest.into_iter().take(DEAREST).flat_map(|(u, v)| [(u, v), (v, u)]) {
        // The link's other end may move to a node that is near it, or to any that is nearer to this one.
        let cost = graph.cost(end, other);
        let nearer: Vec<usize> = nodes.iter().copied().filter(|&v| graph.cost(end, v) < cost).collect();
        let beside = graph.arcs(other).iter().take(PER_END).map(|arc| arc.0);
        links.extend(nearer.iter().copied().step_by(1 + nearer.len() / PER_END).chain(beside).map(|v| (end, v)));
    }
    links
}
