//! The risk of each site or pair by itself.
//!
//! The weakest alone would hide all progress on the others, so the search is steered by the sum of their excesses
//! over the limit.

use super::Cuts;
use super::sweep::Sweep;
use crate::model::{Problem, Target};
use crate::search::parts::served_nodes;

/// Among all pairs of many nodes, the weakest are sought from this many, each far from those before.
const SWEEPS: usize = 6;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Limit {
    /// The estimate at which a site or pair just meets the threshold.
    pub most: f64,
    weight: f64,
}

impl Limit {
    /// Linear just above the limit, and logarithmic far above it.
    #[inline]
    pub fn excess(self, risk: f64) -> f64 {
        if risk <= self.most {
            return 0.0;
        }
        let excess = risk / self.most - 1.0;
        self.weight * if excess > 1.0 { 1.0 + libm::log(excess) } else { excess }
    }
}

#[derive(Debug)]
enum Wanted {
    Sites,
    AllPairs,
    /// Nodes with their partners.
    Pairs(Vec<(usize, Vec<usize>)>),
}

#[derive(Debug)]
pub struct Singly {
    wanted: Wanted,
    served: Vec<usize>,
    sweep: Sweep,
    pub limit: Limit,
    /// For each node, the risk of its weakest pair, and the least risk between it and the start of a walk.
    weakest: Vec<f64>,
    nearest: Vec<f64>,
}

impl Singly {
    /// `None` where the threshold is for all terminals together.
    pub fn of(problem: &Problem) -> Option<Self> {
        let served = served_nodes(problem);
        let wanted = match &problem.service.target {
            Target::All => return None,
            Target::EachSite => Wanted::Sites,
            Target::EachPair(pairs)
                if served.len() > SWEEPS && 2 * pairs.len() + served.len() == served.len().pow(2) =>
            {
                Wanted::AllPairs
            }
            Target::EachPair(pairs) => {
                let with_partners = |own: &[(usize, usize)]| (own[0].0, own.iter().map(|pair| pair.1).collect());
                Wanted::Pairs(pairs.chunk_by(|a, b| a.0 == b.0).map(with_partners).collect())
            }
        };
        let (limit, zeros) =
            (Limit { most: 1.0, weight: (4.0 / served.len() as f64).min(0.5) }, vec![0.0; problem.node_count()]);
        Some(Self { wanted, served, sweep: Sweep::default(), limit, weakest: zeros.clone(), nearest: zeros })
    }

    /// Returns the risk of the weakest, and how many walks that took. Each node is blamed for its own excess.
    pub fn estimate(&mut self, cuts: &Cuts, blame: &mut Vec<(usize, f64)>) -> (f64, usize) {
        let Self { wanted, served, sweep, weakest, nearest, .. } = self;
        let vertex_of = &cuts.skeleton.vertex_of;
        sweep.prepare(cuts);
        served.iter().for_each(|&node| (weakest[node], nearest[node]) = (0.0, f64::INFINITY));
        let mut walk = |from: usize, partners: &[usize], nearest: &mut [f64]| {
            sweep.walk_from(cuts, vertex_of[from]);
            for &to in partners {
                let risk = sweep.risks[vertex_of[to]];
                (weakest[from], weakest[to]) = (weakest[from].max(risk), weakest[to].max(risk));
                nearest[to] = nearest[to].min(risk);
            }
        };
        let mut from = cuts.skeleton.vertices[0].node;
        let walks = match wanted {
            Wanted::Sites => {
                walk(from, served, nearest);
                1
            }
            Wanted::Pairs(pairs) => {
                pairs.iter().for_each(|(from, partners)| walk(*from, partners, nearest));
                pairs.len()
            }
            Wanted::AllPairs => {
                from = served[0];
                for _ in 0..SWEEPS {
                    walk(from, served, nearest);
                    from = served.iter().copied().max_by(|&a, &b| nearest[a].total_cmp(&nearest[b])).unwrap_or(from);
                }
                SWEEPS
            }
        };
        let excesses = self.served.iter().map(|&node| (node, self.limit.excess(self.weakest[node])));
        blame.extend(excesses.filter(|entry| entry.1 > 0.0));
        (self.served.iter().map(|&node| self.weakest[node]).fold(0.0, f64::max), walks)
    }
}
