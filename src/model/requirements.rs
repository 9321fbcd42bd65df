//! How many disjoint paths each pair of terminals needs.

use serde::{Deserialize, Serialize};

use super::{Pair, pair};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Demand {
    pub u: usize,
    pub v: usize,
    pub paths: usize,
}

impl Demand {
    pub fn new(u: usize, v: usize, paths: usize) -> Self {
        let (u, v) = pair(u, v);
        Self { u, v, paths }
    }

    pub fn ends(&self) -> Pair {
        (self.u, self.v)
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Requirements {
    /// A level for each node. A pair needs the smaller of its two levels.
    Levels(Vec<usize>),
    /// Sorted by ends. A pair that is not listed needs no path.
    Pairs(Vec<Demand>),
}

impl Requirements {
    /// Stores the pairs as levels where that says the same, which later steps exploit.
    pub fn from_pairs(mut demands: Vec<Demand>, node_count: usize) -> Self {
        demands.retain(|demand| demand.paths > 0);
        demands.sort_unstable();
        let levels = highest_by_node(&demands, node_count);
        let involved = levels.iter().filter(|&&level| level > 0).count();
        let all_pairs = demands.len() == involved * involved.saturating_sub(1) / 2;
        if all_pairs && demands.iter().all(|d| d.paths == levels[d.u].min(levels[d.v])) {
            Self::Levels(levels)
        } else {
            Self::Pairs(demands)
        }
    }

    pub fn between(&self, u: usize, v: usize) -> usize {
        match self {
            Self::Levels(levels) => levels[u].min(levels[v]),
            Self::Pairs(demands) => {
                demands.binary_search_by_key(&pair(u, v), Demand::ends).map_or(0, |i| demands[i].paths)
            }
        }
    }

    /// Every pair that needs a path, ordered by its ends.
    pub fn demands(&self) -> Vec<Demand> {
        match self {
            Self::Pairs(demands) => demands.clone(),
            Self::Levels(levels) => {
                let involved: Vec<usize> = (0..levels.len()).filter(|&v| levels[v] > 0).collect();
                let after = |i: usize| involved[i + 1..].iter().map(move |&v| (i, v));
                let pairs = (0..involved.len()).flat_map(after).map(|(i, v)| (involved[i], v));
                pairs.map(|(u, v)| Demand::new(u, v, self.between(u, v))).collect()
            }
        }
    }

    pub fn demand_count(&self) -> usize {
        match self {
            Self::Pairs(demands) => demands.len(),
            Self::Levels(levels) => {
                let involved = levels.iter().filter(|&&level| level > 0).count();
                involved * involved.saturating_sub(1) / 2
            }
        }
    }

    /// How many pairs need 1, 2, 3... paths.
    pub fn pairs_by_paths(&self) -> Vec<usize> {
        let mut counts = vec![0; crate::limits::PATHS_PER_PAIR + 1];
        match self {
            Self::Pairs(demands) => demands.iter().for_each(|demand| counts[demand.paths] += 1),
            Self::Levels(levels) => {
                let mut sorted = levels.clone();
                sorted.sort_unstable();
                sorted.iter().rev().enumerate().for_each(|(higher, &level)| counts[level] += higher);
            }
        }
        counts.truncate(counts.iter().rposition(|&count| count > 0).unwrap_or(0) + 1);
        counts.split_off(1)
    }

    /// For each node, the most paths that any of its pairs needs.
    pub fn levels(&self, node_count: usize) -> Vec<usize> {
        match self {
            Self::Pairs(demands) => highest_by_node(demands, node_count),
            Self::Levels(levels) => {
                let mut sorted = levels.clone();
                sorted.sort_unstable();
                let second_highest = sorted.iter().rev().nth(1).copied().unwrap_or(0);
                levels.iter().map(|&level| level.min(second_highest)).collect()
            }
        }
    }
}

fn highest_by_node(demands: &[Demand], node_count: usize) -> Vec<usize> {
    let mut levels = vec![0; node_count];
    for demand in demands {
        for end in [demand.u, demand.v] {
            levels[end] = levels[end].max(demand.paths);
        }
    }
    levels
}
