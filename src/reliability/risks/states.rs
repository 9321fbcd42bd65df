//! The sets of risks that can be down together, listed from the likeliest on, with the exact chance of the rest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::reliability::system::SharedRisk;
use crate::seed::{Draw, Rng};

/// The first `decided` risks are decided: those of `set` are down, and the others up.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct State {
    set: usize,
    decided: usize,
    /// The bits of the chance of those decisions.
    chance: u64,
}

pub struct States<'a> {
    risks: &'a [SharedRisk],
    /// For each risk, the chances that none and that any from it on is down.
    from_here: Vec<[f64; 2]>,
    /// Each set as an earlier one and one more risk. Set 0 is empty.
    sets: Vec<(usize, usize)>,
    /// Not yet listed: these states with at least one more risk down. The bits of that chance come first.
    open: BinaryHeap<(u64, Reverse<State>)>,
    listed: usize,
}

impl<'a> States<'a> {
    pub fn new(risks: &'a [SharedRisk]) -> Self {
        let mut from_here = vec![[1.0, 0.0]; risks.len() + 1];
        for (index, risk) in risks.iter().enumerate().rev() {
            let ([none, any], works) = (from_here[index + 1], 1.0 - risk.failure);
            from_here[index] = [works * none, risk.failure + works * any];
        }
        Self { risks, from_here, sets: vec![(0, 0)], open: BinaryHeap::new(), listed: 0 }
    }

    /// Some more states, the first time the one with no risk down. Each must be settled before the next call.
    pub fn next_batch(&mut self) -> Vec<State> {
        let mut batch = Vec::new();
        batch.extend((self.listed == 0).then_some(State { set: 0, decided: 0, chance: 1f64.to_bits() }));
        while batch.len() < (self.listed / 4).clamp(8, 1024)
            && let Some((_, Reverse(State { set, decided, chance }))) = self.open.pop()
        {
            let failure = self.risks[decided].failure;
            let after = |set, share: f64| State {
                set,
                decided: decided + 1,
                chance: (f64::from_bits(chance) * share).to_bits(),
            };
            batch.push(after(self.sets.len(), failure));
            self.sets.push((set, decided));
            self.keep_open(after(set, 1.0 - failure));
        }
        self.listed += batch.len();
        batch
    }

    /// Returns the chance that the state stands for. Where more failures change nothing, it stands for those too.
    pub fn settle(&mut self, state: State, is_final: bool) -> f64 {
        if is_final {
            return f64::from_bits(state.chance);
        }
        self.keep_open(state);
        f64::from_bits(state.chance) * self.from_here[state.decided][0]
    }

    fn keep_open(&mut self, state: State) {
        let chance = f64::from_bits(state.chance) * self.from_here[state.decided][1];
        self.open.extend((chance > 0.0).then_some((chance.to_bits(), Reverse(state))));
    }

    /// The risks that are down, by their places in the list.
    pub fn down(&self, state: State) -> impl Iterator<Item = usize> + '_ {
        let sets = std::iter::successors(Some(state.set), |&set| Some(self.sets[set].0));
        sets.take_while(|&set| set > 0).map(|set| self.sets[set].1)
    }

    /// The components that those take down, some of them more than once.
    pub fn members(&self, state: State) -> impl Iterator<Item = usize> + '_ {
        self.down(state).flat_map(|risk| self.risks[risk].members.iter().copied())
    }

    pub fn listed(&self) -> usize {
        self.listed
    }

    /// The chance of all that is not listed.
    pub fn rest(&self) -> f64 {
        self.open.iter().map(|entry| f64::from_bits(entry.0)).sum::<f64>() + 0.0
    }

    pub fn into_rest(mut self) -> Rest<'a> {
        let (mut open, mut total) = (Vec::new(), 0.0);
        for (chance, Reverse(state)) in std::mem::take(&mut self.open).into_sorted_vec() {
            total += f64::from_bits(chance);
            open.push((total, state));
        }
        Rest { states: self, open, chance: total }
    }
}

/// The states that were not listed, ready to be drawn from.
pub struct Rest<'a> {
    states: States<'a>,
    /// With the running total of their chances.
    open: Vec<(f64, State)>,
    pub chance: f64,
}

impl Rest<'_> {
    /// Draws a state by its chance, and names each component that it takes down.
    pub fn draw(&self, rng: &mut Rng, mut take_down: impl FnMut(usize)) {
        let level = rng.unit() * self.chance;
        let state = self.open[self.open.partition_point(|entry| entry.0 <= level).min(self.open.len() - 1)].1;
        self.states.members(state).for_each(&mut take_down);
        let (risks, mut next) = (self.states.risks, state.decided);
        // The chance that the next to be down is at most this one rises along the list, and ends at that of any.
        let mut level = rng.unit() * self.states.from_here[next][1];
        while level < self.states.from_here[next][1] {
            let mut so_far = 0.0;
            let is_reached = |risk: &SharedRisk| {
                so_far += (1.0 - so_far) * risk.failure;
                level < so_far
            };
            next = risks[next..].iter().position(is_reached).map_or(risks.len(), |skipped| next + skipped + 1);
            risks[next - 1].members.iter().copied().for_each(&mut take_down);
            level = rng.unit();
        }
    }
}
