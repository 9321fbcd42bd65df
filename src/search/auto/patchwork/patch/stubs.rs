//! What each end of each link is worth, so that a walk can be priced to first order as it is made.
//!
//! A stub is a link's end. When the link is replaced, the new one takes over the stub and all that lies behind it.

use super::cuts::NEVER;
use super::labels::{EDGES, Labelled, VERTICES, members};
use crate::search::auto::odds::probability;

#[derive(Debug, Clone, Copy, Default)]
pub struct Stub {
    /// The price of the chance that this end is cut off once the link is gone.
    pub weakness: f32,
    /// The chance that the chain behind it fails.
    pub behind: f32,
    /// What each such chance at the link's other end costs.
    pub exposure: f32,
}

impl Stub {
    /// The price of the cuts that take something from behind both ends of a link.
    #[inline]
    pub fn joined_to(self, other: Self) -> f32 {
        self.exposure * other.behind + other.exposure * self.behind
    }
}

/// A link that may be dropped, seen from one end.
#[derive(Debug, Clone, Copy, Default)]
pub struct Arc {
    pub to: u8,
    pub edge: u8,
    /// Its chain's number, modulo 64.
    pub chain: u8,
    /// Its cost, and the price of its odds above the patch's least.
    pub value: f32,
    pub joint: f32,
    pub near: Stub,
    pub far: Stub,
}

#[derive(Clone)]
pub struct Stubs {
    first: [u8; VERTICES + 1],
    arcs: [Arc; 2 * EDGES],
    /// What one more link at a vertex gains.
    pub isolation: [f32; VERTICES],
    /// For each site, the sites that it has a free link to.
    pub linked: [u64; VERTICES],
}

/// Half `2e` of edge `e` is at its first end, and half `2e + 1` at its second.
struct Halves {
    behind: [f64; 2 * EDGES],
    /// The half at the junction that lies behind.
    source: [u8; 2 * EDGES],
    chain: [u8; EDGES],
}

fn vertex_at(graph: &Labelled, half: usize) -> usize {
    graph.ends_of(half / 2)[half % 2]
}

impl Halves {
    /// Walks each chain from both its junctions.
    fn new(graph: &Labelled, junctions: u64) -> Self {
        let mut halves = Self { behind: [0.0; 2 * EDGES], source: [0; 2 * EDGES], chain: [0; EDGES] };
        let (mut both, mut starts, mut count) = ([0; VERTICES], [0u8; 2 * EDGES + 1], 0);
        for half in 0..2 * graph.count {
            let vertex = vertex_at(graph, half);
            both[vertex] ^= half;
            starts[count] = half as u8;
            count += (junctions >> vertex & 1) as usize;
        }
        for &start in &starts[..count] {
            let (mut half, mut odds) = (usize::from(start), 0.0);
            loop {
                (halves.behind[half], halves.source[half], halves.chain[half / 2]) = (odds, start, start / 2);
                let next = vertex_at(graph, half ^ 1);
                if junctions >> next & 1 == 1 {
                    break;
                }
                (odds, half) = (odds + graph.odds[half / 2], both[next] ^ half ^ 1);
            }
        }
        halves
    }
}

impl Stubs {
    pub fn new() -> Self {
        let arcs = [Arc::default(); 2 * EDGES];
        Self { first: [0; VERTICES + 1], arcs, isolation: [0.0; VERTICES], linked: [0; VERTICES] }
    }

    #[inline]
    pub fn at(&self, site: usize) -> &[Arc] {
        &self.arcs[usize::from(self.first[site])..usize::from(self.first[site + 1])]
    }

    /// The edges from `fixed` on are free. `link(u, v)` is a link's cost and its odds above the patch's least.
    pub fn refresh(&mut self, graph: &Labelled, fixed: usize, slope: f64, link: impl Fn(usize, usize) -> (f32, f32)) {
        let junctions = members(graph.attached).fold(0, |all, v| all | u64::from(graph.degree[v] != 2) << v);
        let junctions = if junctions == 0 { graph.attached & graph.attached.wrapping_neg() } else { junctions };
        let halves = Halves::new(graph, junctions);
        let (mut star, mut ahead) = ([1.0; VERTICES], [0.0; 2 * EDGES]);
        for (half, ahead) in ahead[..2 * graph.count].iter_mut().enumerate() {
            *ahead = probability(graph.odds[half / 2] + halves.behind[half ^ 1]) + NEVER;
            star[vertex_at(graph, half)] *= *ahead;
        }
        let stub = |half: usize| {
            let source = usize::from(halves.source[half]);
            let (behind, beyond) = (probability(halves.behind[half]), star[vertex_at(graph, source)] / ahead[source]);
            let weakness = (behind + beyond).min(1.0);
            let exposure = (slope * (weakness - behind / 2.0)) as f32;
            Stub { weakness: (slope * weakness) as f32, behind: behind as f32, exposure }
        };
        self.first.fill(0);
        self.linked.fill(0);
        (fixed..graph.count).flat_map(|edge| graph.ends_of(edge)).for_each(|end| self.first[end] += 1);
        (1..=VERTICES).for_each(|v| self.first[v] += self.first[v - 1]);
        self.isolation = std::array::from_fn(|v| (slope * star[v]) as f32);
        for edge in fixed..graph.count {
            let ([a, b], stubs) = (graph.ends_of(edge), [stub(2 * edge), stub(2 * edge + 1)]);
            let (cost, odds) = link(a, b);
            let (value, joint) = (cost + odds * (stubs[0].weakness + stubs[1].weakness), stubs[0].joined_to(stubs[1]));
            for (from, to, near, far) in [(a, b, stubs[0], stubs[1]), (b, a, stubs[1], stubs[0])] {
                self.first[from] -= 1;
                self.linked[from] |= 1 << to;
                self.arcs[usize::from(self.first[from])] =
                    Arc { to: to as u8, edge: edge as u8, chain: halves.chain[edge] % 64, value, joint, near, far };
            }
        }
    }
}
