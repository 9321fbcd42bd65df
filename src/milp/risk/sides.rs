//! Finds the node sets that a point joins to the rest by too few links. The links that a set's parts lack among
//! themselves are taken off first, so a chain of half links is found too.
//!
//! The clusters of random contractions (Karger, 1993) are the seeds, and each set found is tried with one node more
//! and one less. A set that is missed only weakens the bound.

use rustc_hash::FxHashMap;

use super::failures::Failures;
use super::support::Support;
use crate::seed::{Draw, Rng, scramble};

const CONTRACTIONS: usize = 12;
const SETS_PER_SITE: usize = 40;

/// A hash of the sites on one side, and their number.
pub type Split = (u64, usize);

pub fn with_site(split: Split, site: usize) -> Split {
    (split.0 ^ scramble(site as u64), split.1 + 1)
}

#[derive(Debug, Clone, Copy, Default)]
struct Summary {
    hash: u64,
    split: Split,
    links: f64,
    /// How far the links between its parts fall short of a tree's.
    lacking: f64,
}

#[derive(Debug)]
pub struct Side {
    /// Sorted. No root is among them.
    pub nodes: Vec<usize>,
    /// For each of them, the number of its part, from 0 up. Each part has a site. Empty if there is only one part.
    parts: Vec<usize>,
    summary: Summary,
}

impl Side {
    pub fn split(&self) -> Split {
        self.summary.split
    }

    pub fn lacking(&self) -> f64 {
        self.summary.lacking
    }

    pub fn part_count(&self) -> usize {
        self.parts.iter().max().map_or(1, |last| last + 1)
    }

    pub fn part_of(&self, v: usize) -> Option<usize> {
        self.nodes.binary_search(&v).ok().map(|place| self.parts.get(place).copied().unwrap_or(0))
    }

    /// The part that has most of the node's links, and how many.
    fn closest_part(&self, v: usize, support: &Support) -> (usize, f64) {
        let arcs = || support.arcs[v].iter().filter_map(|&(u, link)| Some((self.part_of(u)?, support.value(link))));
        let with_links = |(part, _)| (part, arcs().filter(|arc| arc.0 == part).map(|arc| arc.1).sum::<f64>());
        arcs().map(with_links).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
    }
}

struct Finder<'a> {
    failures: &'a Failures,
    support: &'a Support<'a>,
    /// A set of this strength is of no interest.
    enough: f64,
    found: Vec<Side>,
    /// For each set that was offered, its lowest strength.
    seen: FxHashMap<u64, f64>,
    /// For each split, the place of its set with the fewest links.
    best: FxHashMap<Split, usize>,
}

/// One set for each split of the terminals that may have a cut of `links` or fewer.
pub fn weak_sides(failures: &Failures, support: &Support, links: usize, rng: &mut Rng) -> Vec<Side> {
    let enough = links as f64 + 1.0 - 1e-3;
    let mut finder =
        Finder { enough, failures, support, found: Vec::new(), seen: Default::default(), best: Default::default() };
    failures.sites().for_each(|v| finder.offer(finder.alone(v), || vec![v]));
    let (most, mut next) = (SETS_PER_SITE * failures.sites().count(), 0);
    (0..CONTRACTIONS).for_each(|_| finder.contract(rng));
    let mut attached = vec![0.0; support.arcs.len()];
    while next < finder.found.len() && finder.found.len() < most {
        finder.vary(next, &mut attached);
        next += 1;
    }
    let Finder { found, best, .. } = finder;
    found.into_iter().enumerate().filter(|(place, side)| best[&side.split()] == *place).map(|own| own.1).collect()
}

impl Finder<'_> {
    fn alone(&self, v: usize) -> Summary {
        let hash = scramble(v as u64);
        Summary {
            hash,
            split: if self.failures.is_site[v] { with_site((0, 0), v) } else { (0, 0) },
            links: self.support.degrees[v],
            lacking: 0.0,
        }
    }

    /// If so, the set must be the next in `found`.
    fn accepts(&mut self, summary: Summary) -> bool {
        let strength = summary.strength();
        if strength >= self.enough || summary.split.1 == 0 {
            return false;
        }
        let seen = self.seen.entry(summary.hash).or_insert(f64::INFINITY);
        if strength > *seen - 1e-6 {
            return false;
        }
        *seen = strength;
        let least = self.best.get(&summary.split).map_or(f64::INFINITY, |&place| self.found[place].summary.strength());
        if strength < least - 1e-6 {
            self.best.insert(summary.split, self.found.len());
        }
        // A tie may lead on, past a Steiner node, to another split.
        strength < least + 1e-6
    }

    fn offer(&mut self, summary: Summary, nodes: impl FnOnce() -> Vec<usize>) {
        if self.accepts(summary) {
            let mut nodes = nodes();
            nodes.sort_unstable();
            self.found.push(Side { nodes, parts: Vec::new(), summary });
        }
    }

    /// Offers a set with one more node, to which it has `shared` links. A site becomes a part of its own, and a
    /// Steiner node joins a part. Where the parts then lack nothing, they become one.
    fn extend(&mut self, place: usize, v: usize, shared: f64) {
        let side = &self.found[place];
        let whole = side.summary.with(self.alone(v), shared);
        let (part, lacking) = if self.failures.is_site[v] {
            (side.part_count(), side.lacking() + 1.0 - shared)
        } else {
            let (part, within) = side.closest_part(v, self.support);
            (part, side.lacking() + within - shared)
        };
        let has_parts = self.failures.fewest_links == 2 && lacking > 1e-6;
        let summary = Summary { lacking: if has_parts { lacking } else { 0.0 }, ..whole };
        if self.accepts(summary) {
            let (mut nodes, mut parts) = (self.found[place].nodes.clone(), Vec::new());
            let at = nodes.partition_point(|&other| other < v);
            if has_parts {
                parts.clone_from(&self.found[place].parts);
                parts.resize(nodes.len(), 0);
                parts.insert(at, part);
            }
            nodes.insert(at, v);
            self.found.push(Side { nodes, parts, summary });
        }
    }

    /// `attached` is all 0, before and after.
    fn vary(&mut self, place: usize, attached: &mut [f64]) {
        let (nodes, own, support) = (self.found[place].nodes.clone(), self.found[place].summary, self.support);
        let arcs = || nodes.iter().flat_map(|&v| &support.arcs[v]);
        arcs().for_each(|&(v, link)| attached[v] += support.value(link));
        for &(v, _) in arcs() {
            let (node, shared) = (self.alone(v), std::mem::take(&mut attached[v]));
            if shared == 0.0 || self.failures.is_root[v] {
                continue;
            }
            if nodes.binary_search(&v).is_err() {
                self.extend(place, v, shared);
            } else {
                let rest = || nodes.iter().copied().filter(|&other| other != v).collect();
                self.offer(own.without(node, own.links - node.links + 2.0 * shared), rest);
            }
        }
    }

    fn contract(&mut self, rng: &mut Rng) {
        let (support, is_root) = (self.support, &self.failures.is_root);
        let count = support.arcs.len();
        let is_present = |&v: &usize| !support.arcs[v].is_empty() || self.failures.is_site[v];
        let present: Vec<usize> = (0..count).filter(is_present).collect();
        let all = present.iter().fold(Summary::default(), |all, &v| all.with(self.alone(v), 0.0));
        let roots: Vec<usize> = present.iter().copied().filter(|&v| is_root[v]).collect();
        let timed = |&link: &usize| (-libm::log(1.0 - rng.unit()) / support.value(link), link);
        let mut order: Vec<(f64, usize)> = support.links.iter().map(timed).collect();
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut cluster: Vec<usize> = (0..count).collect();
        let mut members: Vec<Vec<usize>> = (0..count).map(|v| vec![v]).collect();
        let mut summaries: Vec<Summary> = (0..count).map(|v| self.alone(v)).collect();
        let among_roots = roots.windows(2).map(|pair| (pair[0], pair[1]));
        let pairs = among_roots.chain(order.into_iter().map(|(_, link)| support.columns.links[link].ends()));
        for (step, (u, v)) in pairs.enumerate() {
            let (a, b) = (cluster[u], cluster[v]);
            let (large, small) = if members[a].len() < members[b].len() { (b, a) } else { (a, b) };
            if a == b {
                continue;
            }
            let moved = std::mem::take(&mut members[small]);
            let arcs = moved.iter().flat_map(|&v| &support.arcs[v]);
            let shared = arcs.filter(|arc| cluster[arc.0] == large).map(|arc| support.value(arc.1)).sum();
            moved.iter().for_each(|&v| cluster[v] = large);
            members[large].extend(moved);
            let joined = summaries[large].with(summaries[small], shared);
            summaries[large] = joined;
            if roots.first().is_none_or(|&root| cluster[root] != large) {
                self.offer(joined, || members[large].clone());
            } else if step + 2 >= roots.len() {
                let others = || present.iter().copied().filter(|&v| cluster[v] != large).collect();
                self.offer(all.without(joined, joined.links), others);
            }
        }
    }
}

impl Summary {
    /// What its row counts at the point. A cut of two links has 2.
    fn strength(self) -> f64 {
        self.links - self.lacking
    }

    /// With a disjoint set, to which it has `shared` links.
    fn with(self, other: Self, shared: f64) -> Self {
        let split = (self.split.0 ^ other.split.0, self.split.1 + other.split.1);
        Self { hash: self.hash ^ other.hash, split, links: self.links + other.links - 2.0 * shared, lacking: 0.0 }
    }

    /// Without a subset, which leaves it these links.
    fn without(self, part: Self, links: f64) -> Self {
        let split = (self.split.0 ^ part.split.0, self.split.1 - part.split.1);
        Self { hash: self.hash ^ part.hash, split, links, lacking: 0.0 }
    }
}
