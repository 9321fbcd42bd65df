//! The passes over a diagram that give, for one root, the chance that each link's ends do not reach it.
//!
//! One pass forwards gives each state's chance, and one backwards the chance that two of its groups never meet. Those
//! serve every root. From a root's first link, one more pass each way follows its group.

use super::diagram::{GONE, Layer, Transition};
use super::skeleton::Apart;
use crate::reliability::chance::Chance;

pub struct Passes<'a> {
    layers: &'a [Layer],
    /// For each layer, the chances that its component fails and that it works.
    chances: Vec<[f64; 2]>,
    /// For each layer and state.
    mass: Vec<Vec<f64>>,
    /// For each layer and pair of groups.
    never_meet: Vec<Vec<f64>>,
}

impl<'a> Passes<'a> {
    pub fn new(layers: &'a [Layer], table: &[Chance<1>]) -> Self {
        let last = layers.len() - 1;
        let chances: Vec<[f64; 2]> =
            layers[..last].iter().map(|layer| [table[layer.value].fails[0], table[layer.value].works[0]]).collect();
        let mut mass = vec![vec![1.0]];
        for (index, chance) in chances.iter().enumerate() {
            let mut next = vec![0.0; layers[index + 1].states.len()];
            for (state, here) in layers[index].states.iter().zip(&mass[index]) {
                (0..2).for_each(|branch| next[state.next[branch] as usize] += here * chance[branch]);
            }
            mass.push(next);
        }
        let mut passes = Self { layers, chances, mass, never_meet: vec![Vec::new(); layers.len()] };
        for index in (0..last).rev() {
            let mut own = Vec::with_capacity(layers[index].totals[1]);
            for state in &layers[index].states {
                for x in 1..usize::from(state.groups) {
                    own.extend((0..x).map(|y| passes.either_way(index, state, x, y)));
                }
            }
            passes.never_meet[index] = own;
        }
        passes
    }

    /// The chance that two groups of a state never meet, on one branch.
    #[inline]
    fn apart(&self, layer: usize, state: &Transition, branch: usize, x: usize, y: usize) -> f64 {
        if x == GONE || y == GONE {
            return 1.0;
        }
        let ends = state.ends.map(usize::from);
        if x == y || branch == 1 && (ends == [x, y] || ends == [y, x]) {
            return 0.0;
        }
        let (x, y) = (state.moved(branch, x), state.moved(branch, y));
        let (low, high) = (x.min(y), x.max(y));
        // A link that never fails has no other branch, and so joins its ends on both.
        if high == GONE || low == high {
            return f64::from(high == GONE);
        }
        let start = self.layers[layer + 1].states[state.next[branch] as usize].starts[1] as usize;
        self.never_meet[layer + 1][start + high * (high - 1) / 2 + low]
    }

    #[inline]
    fn either_way(&self, layer: usize, state: &Transition, x: usize, y: usize) -> f64 {
        let [fails, works] = self.chances[layer];
        fails * self.apart(layer, state, 0, x, y) + works * self.apart(layer, state, 1, x, y)
    }

    /// Where a group is in the list over the next layer.
    #[inline]
    fn place_after(&self, layer: usize, state: &Transition, branch: usize, group: usize) -> Option<usize> {
        let moved = Some(group).filter(|&group| group != GONE).map(|group| state.moved(branch, group));
        let start = self.layers[layer + 1].states[state.next[branch] as usize].starts[0] as usize;
        moved.filter(|&moved| moved != GONE).map(|moved| start + moved)
    }

    /// For each layer. The root is at `side` of the link of layer `first`, and at no earlier one.
    pub fn for_root(&self, first: usize, side: usize) -> Vec<Apart> {
        let mut found = vec![Apart::default(); self.chances.len()];
        self.follow_forwards(first, side, &mut found);
        self.follow_backwards(first, side, &mut found);
        found
    }

    fn follow_forwards(&self, first: usize, side: usize, found: &mut [Apart]) {
        // For each state and group the chance that the root is in it, and the chance that it is in none.
        let (mut holds, mut lost) = (vec![0.0; self.layers[first].totals[0]], 0.0);
        for (state, mass) in self.layers[first].states.iter().zip(&self.mass[first]) {
            match usize::from(state.ends[side]) {
                GONE => lost += mass,
                group => holds[state.starts[0] as usize + group] = *mass,
            }
        }
        for (layer, own) in found.iter_mut().enumerate().skip(first) {
            let mut next = vec![0.0; self.layers[layer + 1].totals[0]];
            *own = Apart { ends: [[lost; 2]; 2], both: lost };
            for state in &self.layers[layer].states {
                let groups = holds[state.starts[0] as usize..][..usize::from(state.groups)].iter().enumerate();
                for (group, &here) in groups.filter(|entry| *entry.1 > 0.0) {
                    own.add(here, state, |branch, end| self.apart(layer, state, branch, group, end));
                    for (branch, chance) in self.chances[layer].into_iter().enumerate() {
                        *self.place_after(layer, state, branch, group).map_or(&mut lost, |at| &mut next[at]) +=
                            here * chance;
                    }
                }
            }
            holds = next;
        }
    }

    fn follow_backwards(&self, first: usize, side: usize, found: &mut [Apart]) {
        // For each state and group, the chance that it never reaches the root.
        let mut misses = Vec::new();
        for state in &self.layers[first].states {
            let root = usize::from(state.ends[side]);
            misses.extend((0..usize::from(state.groups)).map(|group| self.either_way(first, state, group, root)));
        }
        for layer in (0..first).rev() {
            let (mut above, [fails, works]) = (Vec::with_capacity(self.layers[layer].totals[0]), self.chances[layer]);
            for (state, &mass) in self.layers[layer].states.iter().zip(&self.mass[layer]) {
                let after = |branch, group| self.place_after(layer, state, branch, group).map_or(1.0, |at| misses[at]);
                found[layer].add(mass, state, after);
                above.extend((0..usize::from(state.groups)).map(|own| fails * after(0, own) + works * after(1, own)));
            }
            misses = above;
        }
    }
}

impl Apart {
    /// `misses` gives the chance that a group of the state does not reach the root, on a branch.
    #[inline]
    fn add(&mut self, mass: f64, state: &Transition, misses: impl Fn(usize, usize) -> f64) {
        let own = state.ends.map(|end| [0, 1].map(|branch| misses(branch, usize::from(end))));
        self.ends.as_flattened_mut().iter_mut().zip(own.as_flattened()).for_each(|(sum, own)| *sum += mass * own);
        // The link joins its ends where both work.
        self.both += mass * own[0][1].min(own[1][1]);
    }
}
