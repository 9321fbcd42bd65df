//! Crude Monte Carlo, one replication to a bit and 512 at a time.

use multiversion::multiversion;

use super::bits::{Bits, Bulk, WORDS, draw_working};
use super::front::Front;
use crate::reliability::kernel::Kernel;

/// How many replications run at a time.
pub const WIDTH: usize = 64 * WORDS;
/// From this many links on, following the changes is quicker than sweeping over all links until none is left.
const MANY_LINKS: usize = 256;
/// From this many nodes and links on, drawing them is most of the work, and gets a quicker generator.
const MANY_PLACES: usize = 1000;

/// How many of `count` replications part the terminals, or fail for another cause, whose chance is
/// `other_failure`. `stream` is a random start.
#[multiversion(targets("x86_64+avx512f+avx512dq", "x86_64+avx2"))]
pub fn count_failures(kernel: &Kernel, failure: &[f64], other_failure: f64, count: u64, stream: u64) -> u64 {
    count_portably(kernel, failure, other_failure, count, stream)
}

#[inline(always)]
pub fn count_portably(kernel: &Kernel, failure: &[f64], other_failure: f64, count: u64, mut stream: u64) -> u64 {
    let (mut lanes, mut failures) = (Lanes::new(kernel, failure.len()), 0);
    let terminals: Vec<usize> = (0..kernel.len()).filter(|&v| kernel.is_terminal(v)).collect();
    for first in (0..count).step_by(WIDTH) {
        let required = draw_working(other_failure, &mut stream);
        lanes.draw(failure, &mut stream);
        lanes.spread();
        let joined = lanes.joined_so_far(&terminals)[terminals.len() - 1];
        failures += count_zeros(std::array::from_fn(|word| joined[word] & required[word]), count - first);
    }
    failures
}

/// Among the first `count` bits.
#[inline(always)]
fn count_zeros(bits: Bits, count: u64) -> u64 {
    let in_word = |word: usize| {
        let in_use = count.saturating_sub(64 * word as u64).min(64);
        u64::from((u128::from(!bits[word]) & ((1 << in_use) - 1)).count_ones())
    };
    (0..WORDS).map(in_word).sum()
}

/// A network's state in each of `WIDTH` replications.
pub struct Lanes {
    root: usize,
    /// The two ends, and the places of the link and of its ends.
    links: Vec<([u32; 2], [u32; 3])>,
    /// The places that are drawn.
    places: Vec<usize>,
    works: Vec<Bits>,
    reached: Vec<Bits>,
    joined: Vec<Bits>,
    /// In a large network.
    front: Option<Front>,
}

impl Lanes {
    pub fn new(kernel: &Kernel, table_size: usize) -> Self {
        // Near links first, so that one sweep reaches most nodes.
        let mut rank = vec![usize::MAX; kernel.len()];
        let order = kernel.reached(|_| false);
        order.iter().enumerate().for_each(|(place, &v)| rank[v] = place);
        let mut links: Vec<(usize, usize, usize)> = kernel.links().collect();
        links.sort_by_key(|&(u, v, _)| rank[u].min(rank[v]));
        let mut places: Vec<usize> =
            links.iter().map(|link| link.2).chain(kernel.steiner.iter().flatten().copied()).collect();
        places.sort_unstable();
        let is_large = links.len() >= MANY_LINKS && order.len() == kernel.len();
        let front = is_large.then(|| Front::new(order, rank, links.iter().map(|link| (link.0, link.1))));
        // One more place, past the table, always works.
        let own = |v: usize| kernel.steiner[v].unwrap_or(table_size) as u32;
        Self {
            root: kernel.root(),
            links: links
                .into_iter()
                .map(|(u, v, place)| ([u as u32, v as u32], [place as u32, own(u), own(v)]))
                .collect(),
            places,
            works: vec![[u64::MAX; WORDS]; table_size + 1],
            reached: vec![[0; WORDS]; kernel.len()],
            joined: Vec::new(),
            front,
        }
    }

    #[inline(always)]
    pub fn draw(&mut self, failure: &[f64], stream: &mut u64) {
        if self.places.len() >= MANY_PLACES {
            let mut bulk = Bulk::new(stream);
            for &place in &self.places {
                self.works[place] = bulk.draw_working(failure[place]);
            }
            return;
        }
        for &place in &self.places {
            self.works[place] = draw_working(failure[place], stream);
        }
    }

    #[inline(always)]
    pub fn set(&mut self, place: usize, lane: usize, works: bool) {
        let word = &mut self.works[place][lane / 64];
        *word = *word & !(1 << (lane % 64)) | u64::from(works) << (lane % 64);
    }

    /// Finds the nodes that the root reaches.
    #[inline(always)]
    pub fn spread(&mut self) {
        let Self { links, works, reached, .. } = self;
        reached.fill([0; WORDS]);
        reached[self.root] = [u64::MAX; WORDS];
        if let Some(front) = &mut self.front {
            let open = |&(_, places): &([u32; 2], [u32; 3])| {
                let [link, own_u, own_v] = places.map(|place| &works[place as usize]);
                std::array::from_fn(|i| link[i] & own_u[i] & own_v[i])
            };
            front.open.iter_mut().zip(links.iter()).for_each(|(own, link)| own.0 = open(link));
            return front.spread(self.root, reached);
        }
        while sweep(links.iter(), works, reached) && sweep(links.iter().rev(), works, reached) {}
    }

    #[inline(always)]
    pub fn spread_from(&mut self, root: usize) {
        self.root = root;
        self.spread();
    }

    /// In how many of the first `count` replications not all of the nodes are reached.
    #[inline(always)]
    pub fn count_parted(&mut self, nodes: &[usize], count: usize) -> u64 {
        count_zeros(self.joined_so_far(nodes)[nodes.len() - 1], count as u64)
    }

    /// For each of the nodes, where it and all before it are reached.
    #[inline(always)]
    pub fn joined_so_far(&mut self, nodes: &[usize]) -> &[Bits] {
        let mut all = [u64::MAX; WORDS];
        self.joined.clear();
        for &node in nodes {
            all = std::array::from_fn(|word| all[word] & self.reached[node][word]);
            self.joined.push(all);
        }
        &self.joined
    }
}

/// Returns whether any node was reached in any further replication.
#[inline(always)]
fn sweep<'a>(links: impl Iterator<Item = &'a ([u32; 2], [u32; 3])>, works: &[Bits], reached: &mut [Bits]) -> bool {
    let mut changed = [0; WORDS];
    for &(ends, places) in links {
        let ([u, v], [link, own_u, own_v]) = (ends.map(|v| v as usize), places.map(|place| &works[place as usize]));
        let (at_u, at_v) = (reached[u], reached[v]);
        let crossing: Bits = std::array::from_fn(|i| (at_u[i] ^ at_v[i]) & link[i] & own_u[i] & own_v[i]);
        reached[u] = std::array::from_fn(|i| at_u[i] | crossing[i]);
        reached[v] = std::array::from_fn(|i| at_v[i] | crossing[i]);
        changed = std::array::from_fn(|i| changed[i] | crossing[i]);
    }
    changed != [0; WORDS]
}
