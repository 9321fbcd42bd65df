//! Finds the node sets that a point joins to the rest by less than three links.
//!
//! The clusters of random contractions (Karger, 1993) are the seeds, and each set found is tried with one node more
//! and one less. A set that is missed only weakens the bound.

use rustc_hash::{FxHashMap, FxHashSet};

use super::failures::Failures;
use super::support::Support;
use crate::seed::{Draw, Rng, scramble};

const LINKS: f64 = 3.0 - 1e-3;
const CONTRACTIONS: usize = 12;
const SETS_PER_SITE: usize = 40;

/// A hash of the sites on one side, and their number.
pub type Split = (u64, usize);

#[derive(Debug, Clone, Copy, Default)]
struct Summary {
    hash: u64,
    split: Split,
    links: f64,
}

#[derive(Debug)]
pub struct Side {
    /// Sorted. No root is among them.
    pub nodes: Vec<usize>,
    summary: Summary,
}

impl Side {
    pub fn split(&self) -> Split {
        self.summary.split
    }
}

struct Finder<'a> {
    failures: &'a Failures,
    support: &'a Support<'a>,
    found: Vec<Side>,
    seen: FxHashSet<u64>,
    /// For each split, the place of its set with the fewest links.
    best: FxHashMap<Split, usize>,
}

/// One set for each split of the terminals.
pub fn weak_sides(failures: &Failures, support: &Support, rng: &mut Rng) -> Vec<Side> {
    let mut finder =
        Finder { failures, support, found: Vec::new(), seen: Default::default(), best: Default::default() };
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
            split: if self.failures.is_site[v] { (hash, 1) } else { (0, 0) },
            links: self.support.degrees[v],
        }
    }

    fn offer(&mut self, summary: Summary, nodes: impl FnOnce() -> Vec<usize>) {
        if summary.links >= LINKS || summary.split.1 == 0 || !self.seen.insert(summary.hash) {
            return;
        }
        let least = self.best.get(&summary.split).map_or(f64::INFINITY, |&place| self.found[place].summary.links);
        if summary.links < least - 1e-6 {
            self.best.insert(summary.split, self.found.len());
        }
        // A tie may lead on, past a Steiner node, to another split.
        if summary.links < least + 1e-6 {
            let mut nodes = nodes();
            nodes.sort_unstable();
            self.found.push(Side { nodes, summary });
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
                self.offer(own.with(node, shared), || [&nodes[..], &[v]].concat());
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
    /// With a disjoint set, to which it has `shared` links.
    fn with(self, other: Self, shared: f64) -> Self {
        let split = (self.split.0 ^ other.split.0, self.split.1 + other.split.1);
        Self { hash: self.hash ^ other.hash, split, links: self.links + other.links - 2.0 * shared }
    }

    /// Without a subset, which leaves it these links.
    fn without(self, part: Self, links: f64) -> Self {
        Self { hash: self.hash ^ part.hash, split: (self.split.0 ^ part.split.0, self.split.1 - part.split.1), links }
    }
}
