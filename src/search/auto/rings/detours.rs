//! What a leg between two terminals costs where it may pass Steiner nodes: known for near ones, and else estimated.

use rustc_hash::FxHashMap;

use super::city_numbers;
use super::lin_kernighan::{NEIGHBOURS, Near};
use crate::graph::{Candidates, SparseRouter};

/// Where a search of the whole graph from each terminal reads no more links than this, each knows `MANY` others.
const SMALL_WORK: usize = 20_000_000;
const MANY: usize = 100;
const LANDMARKS: usize = 6;
/// An estimate is a lower bound times this, so that known legs come first.
const CAUTION: f64 = 1.5;

pub struct Detours {
    known: FxHashMap<(u32, u32), f64>,
    /// For each terminal, the least that an unknown leg costs.
    beyond: Vec<f64>,
    /// For each terminal, its distances from a few that lie far apart (Goldberg and Harrelson, 2005).
    from_landmarks: Vec<[f64; LANDMARKS]>,
}

impl Detours {
    /// Terminals go by their numbers among them.
    pub fn new(graph: &Candidates, router: &mut SparseRouter, toll: &[f64]) -> (Self, Near) {
        let (terminals, city) = (&graph.terminals, city_numbers(graph));
        let arcs: usize = (0..graph.node_count()).map(|u| graph.arcs(u).len()).sum();
        let wanted = if arcs * terminals.len() <= SMALL_WORK { MANY } else { NEIGHBOURS };
        let price = |_, v: usize, cost: f64| cost + graph.node_cost[v] + toll[v];
        let (mut known, mut beyond, mut near) = (FxHashMap::default(), Vec::new(), Near::new());
        for (a, &from) in terminals.iter().enumerate() {
            router.reset();
            router.add_source(from);
            let next = || {
                let to = router.settle(graph, f64::INFINITY, price, |v| v != from && graph.terminal[v])?;
                Some((city[to], router.distance(to)))
            };
            let found: Vec<(usize, f64)> = std::iter::from_fn(next).take(wanted).collect();
            known.extend(found.iter().map(|&(b, cost)| (key(a, b), cost)));
            beyond.push(found.get(wanted - 1).map_or(f64::INFINITY, |last| last.1));
            near.push(found.into_iter().take(NEIGHBOURS).collect());
        }
        // A leg that does not exist costs more than any tour of known ones.
        let missing = 1.0 + terminals.len() as f64 * known.values().copied().fold(0.0, f64::max);
        beyond.iter_mut().for_each(|cost| *cost = cost.min(missing));
        near.iter_mut().enumerate().for_each(|(a, own)| own.iter_mut().for_each(|arc| arc.1 = known[&key(a, arc.0)]));
        let (mut from_landmarks, mut landmark) = (vec![[0.0; LANDMARKS]; terminals.len()], 0);
        for number in (0..LANDMARKS).filter(|_| terminals.len() > wanted) {
            router.reset();
            router.add_source(terminals[landmark]);
            router.settle(graph, f64::INFINITY, price, |_| false);
            from_landmarks
                .iter_mut()
                .zip(terminals)
                .for_each(|(own, &v)| own[number] = router.distance(v).min(missing));
            let nearest = |own: &usize| from_landmarks[*own][..=number].iter().map(|cost| cost.to_bits()).min();
            landmark = (0..terminals.len()).max_by_key(nearest).unwrap_or(0);
        }
        (Self { known, beyond, from_landmarks }, near)
    }

    pub fn cost(&self, a: usize, b: usize) -> f64 {
        self.known.get(&key(a, b)).copied().unwrap_or_else(|| {
            let gaps =
                self.from_landmarks[a].iter().zip(&self.from_landmarks[b]).map(|(one, other)| (one - other).abs());
            let (apart, beyond) = (gaps.fold(0.0, f64::max), self.beyond[a].max(self.beyond[b]));
            CAUTION * apart.max(beyond) + 0.1 * apart
        })
    }
}

fn key(a: usize, b: usize) -> (u32, u32) {
    (a.min(b) as u32, a.max(b) as u32)
}
