//! A design: the links to build.

use serde::{Deserialize, Serialize};

use super::{Pair, pair};

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Design {
    /// Sorted, without repeats.
    pub links: Vec<Pair>,
    /// The links that are made reliable at a price. Sorted.
    pub upgraded: Vec<Pair>,
}

impl Design {
    pub fn new(links: impl IntoIterator<Item = Pair>) -> Self {
        Self { links: sorted(links), upgraded: Vec::new() }
    }

    pub fn with_upgrades(self, upgraded: impl IntoIterator<Item = Pair>) -> Self {
        Self { upgraded: sorted(upgraded), ..self }
    }

    pub fn contains(&self, link: Pair) -> bool {
        self.links.binary_search(&link).is_ok()
    }

    pub fn is_upgraded(&self, link: Pair) -> bool {
        self.upgraded.binary_search(&link).is_ok()
    }

    /// The nodes at the ends of the links, sorted.
    pub fn nodes(&self) -> Vec<usize> {
        let mut is_used = vec![false; self.links.iter().map(|&(u, v)| u.max(v) + 1).max().unwrap_or(0)];
        self.links.iter().for_each(|&(u, v)| (is_used[u], is_used[v]) = (true, true));
        (0..is_used.len()).filter(|&v| is_used[v]).collect()
    }
}

fn sorted(links: impl IntoIterator<Item = Pair>) -> Vec<Pair> {
    let mut links: Vec<Pair> = links.into_iter().map(|(u, v)| pair(u, v)).collect();
    links.sort_unstable();
    links.dedup();
    links
}
