//! The links that lists of near nodes leave out, for where those lists lead no further.

use crate::graph::Candidates;
use crate::model::Pair;

#[derive(Debug, Default)]
pub struct FarLinks {
    /// The costs read so far. Once they are many, only a sample of each side is read.
    work: usize,
}

impl FarLinks {
    const FULL_WORK: usize = 10_000_000;

    /// A short link from the first side to the second, by turns to the nearest node across.
    pub fn between(
        &mut self,
        graph: &Candidates,
        inside: &[usize],
        outside: &[usize],
        is_new: impl Fn(usize, usize) -> bool,
    ) -> Option<Pair> {
        let stride = 1 + self.work / Self::FULL_WORK;
        let mut nearest = |from: usize, side: &[usize]| {
            let mut among = |stride: usize| {
                self.work += side.len() / stride;
                let links = side.iter().step_by(stride).map(|&v| (graph.cost(from, v), v));
                let open = links.filter(|&(cost, v)| cost.is_finite() && v != from && is_new(from, v));
                open.min_by_key(|&(cost, v)| (cost.to_bits(), v)).map(|link| link.1)
            };
            among(if side.len() < 1000 { 1 } else { stride }).or_else(|| among(1))
        };
        let mut starts = inside.iter().filter(|_| graph.truncated);
        let (first, mut v) = starts.find_map(|&u| Some((u, nearest(u, outside)?)))?;
        let mut u = nearest(v, inside).unwrap_or(first);
        v = nearest(u, outside).unwrap_or(v);
        u = nearest(v, inside).unwrap_or(u);
        Some((u, v))
    }
}
