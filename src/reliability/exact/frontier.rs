//! The frontier recursion (Hardy, Lucet and Limnios, 2007), with failing nodes.
//!
//! Nodes and links are decided one at a time. A state says only which frontier nodes are connected
//! and which of those groups hold a terminal, so the diagram is the same for all probabilities.

use rustc_hash::FxHashMap;

use super::frontier_order::predicted_growth;
use super::groups::{SLOTS, State, TERMINAL, merge, with, without};
use super::limit::Limit;
use crate::reliability::chance::Chance;
use crate::reliability::kernel::Kernel;

const BROKEN: u32 = 0;
const CONNECTED: u32 = 1;
/// Each layer numbers its open states after the two outcomes.
const OUTCOMES: usize = 2;
const BYTES_PER_TRANSITION: usize = 8;
/// Two layers of keys, the hash table, and two layers of lanes during evaluation.
const BYTES_PER_LIVE_STATE: usize = 224;

#[derive(Debug)]
struct Layer {
    value: usize,
    /// For each state, the next one if the component fails and if it works.
    next: Vec<[u32; 2]>,
    width_after: usize,
}

#[derive(Debug, Default)]
pub struct Diagram {
    layers: Vec<Layer>,
    transitions: usize,
}

impl Diagram {
    /// `None` if the diagram would not fit the limit. Without `nodes_fail`, only links branch.
    pub fn build(kernel: &Kernel, order: &[usize], nodes_fail: bool, limit: Limit) -> Option<Self> {
        let mut builder = Builder {
            diagram: Self::default(),
            states: vec![[0; SLOTS]],
            following: Vec::new(),
            numbers: FxHashMap::default(),
            limit,
        };
        let (growth, widest) = predicted_growth(kernel, order, nodes_fail);
        let predicted_bytes = growth.last()? * BYTES_PER_TRANSITION as f64 + widest * BYTES_PER_LIVE_STATE as f64;
        let mut waiting: Vec<usize> = kernel.arcs.iter().map(Vec::len).collect();
        let mut slot_of = vec![None; kernel.len()];
        let (mut taken, mut terminals_ahead) = (0u32, kernel.terminal_count());
        for (&node, predicted) in order.iter().zip(&growth) {
            let slot = Some(taken.trailing_ones() as usize).filter(|&slot| slot < SLOTS)?;
            taken |= 1 << slot;
            let label = (slot as u8 + 1) | if kernel.is_terminal(node) { TERMINAL } else { 0 };
            terminals_ahead -= usize::from(kernel.is_terminal(node));
            let enter = |state: State| with(state, slot, label);
            match kernel.steiner[node].filter(|_| nodes_fail) {
                Some(value) => builder.branch(value, |state| [Ok(state), Ok(enter(state))])?,
                None => builder.states.iter_mut().for_each(|state| *state = enter(*state)),
            }
            let mut back: Vec<_> = kernel.arcs[node].iter().filter_map(|arc| Some((arc, slot_of[arc.to]?))).collect();
            // Links that let a node leave the frontier go first.
            back.sort_by_key(|(arc, _)| waiting[arc.to]);
            for (arc, other) in back {
                waiting[node] -= 1;
                waiting[arc.to] -= 1;
                let leaving =
                    [(arc.to, other), (node, slot)].map(|(v, slot): (usize, usize)| (waiting[v] == 0).then_some(slot));
                leaving.iter().flatten().for_each(|slot| taken &= !(1 << slot));
                let settle = |state: State| {
                    leaving.iter().flatten().try_fold(state, |state, &slot| without(state, slot).ok_or(BROKEN))
                };
                builder.branch(arc.value, |state| {
                    [settle(state), join(state, slot, other, terminals_ahead == 0).and_then(settle)]
                })?;
            }
            slot_of[node] = Some(slot);
            // The prediction is too high by about the same factor all along the order.
            let (bytes, factor) = (builder.diagram.bytes(), builder.diagram.transitions as f64 / predicted);
            if !limit.allows(bytes) || limit.rules_out(bytes, factor * predicted_bytes) {
                return None;
            }
        }
        Some(builder.diagram)
    }

    pub fn transitions(&self) -> usize {
        self.transitions
    }

    pub fn bytes(&self) -> usize {
        self.transitions * BYTES_PER_TRANSITION
    }

    /// Pushes the probability mass through the layers, adding up what reaches each outcome.
    #[inline(always)]
    pub fn evaluate<const N: usize>(
        &self,
        table: &[Chance<N>],
        [mass, next_mass]: &mut [Vec<[f64; N]>; 2],
    ) -> Chance<N> {
        mass.clear();
        mass.extend([[0.0; N], [0.0; N], [1.0; N]]);
        for layer in &self.layers {
            let chance = table[layer.value];
            next_mass.clear();
            next_mass.resize(OUTCOMES + layer.width_after, [0.0; N]);
            next_mass[..OUTCOMES].copy_from_slice(&mass[..OUTCOMES]);
            for (&[on_failure, on_success], &here) in layer.next.iter().zip(&mass[OUTCOMES..]) {
                let target = &mut next_mass[on_failure as usize];
                *target = std::array::from_fn(|i| target[i] + here[i] * chance.fails[i]);
                let target = &mut next_mass[on_success as usize];
                *target = std::array::from_fn(|i| target[i] + here[i] * chance.works[i]);
            }
            std::mem::swap(mass, next_mass);
        }
        Chance { works: mass[CONNECTED as usize], fails: mass[BROKEN as usize] }
    }

    /// Adds `weight` times the slope of the unreliability in each value's failure probability.
    pub fn add_slopes(&self, table: &[Chance<1>], weight: f64, slopes: &mut [f64]) {
        let mut masses = vec![vec![0.0, 0.0, weight]];
        for (index, layer) in self.layers.iter().enumerate() {
            let (Chance { works: [works], fails: [fails] }, mut next) =
                (table[layer.value], vec![0.0; OUTCOMES + layer.width_after]);
            for (&[on_failure, on_success], here) in layer.next.iter().zip(&masses[index][OUTCOMES..]) {
                next[on_failure as usize] += here * fails;
                next[on_success as usize] += here * works;
            }
            masses.push(next);
        }
        // For each state of the layer below, the chance of ending broken.
        let mut breaks = masses.pop().unwrap_or_default();
        breaks.fill(0.0);
        breaks[BROKEN as usize] = 1.0;
        for (layer, mass) in self.layers.iter().zip(masses).rev() {
            let Chance { works: [works], fails: [fails] } = table[layer.value];
            let mut above = breaks[..OUTCOMES].to_vec();
            for (next, here) in layer.next.iter().zip(&mass[OUTCOMES..]) {
                let [on_failure, on_success] = next.map(|state| breaks[state as usize]);
                slopes[layer.value] += here * (on_failure - on_success);
                above.push(fails * on_failure + works * on_success);
            }
            breaks = above;
        }
    }
}

struct Builder<'a> {
    diagram: Diagram,
    states: Vec<State>,
    following: Vec<State>,
    numbers: FxHashMap<u128, u32>,
    limit: Limit<'a>,
}

/// An open state, or the outcome that has become certain.
type Next = Result<State, u32>;

impl Builder<'_> {
    fn branch(&mut self, value: usize, outcomes: impl Fn(State) -> [Next; 2]) -> Option<()> {
        self.diagram.transitions += self.states.len();
        let bytes = self.diagram.bytes() + self.states.len() * BYTES_PER_LIVE_STATE;
        if bytes > self.limit.bytes || self.states.len() > 1 << 30 {
            return None;
        }
        self.numbers.clear();
        self.following.clear();
        let mut number = |next: Next| match next {
            Err(outcome) => outcome,
            Ok(state) => *self.numbers.entry(u128::from_le_bytes(state)).or_insert_with(|| {
                self.following.push(state);
                (OUTCOMES + self.following.len() - 1) as u32
            }),
        };
        let next = self.states.iter().map(|&state| outcomes(state).map(&mut number)).collect();
        self.diagram.layers.push(Layer { value, next, width_after: self.following.len() });
        std::mem::swap(&mut self.states, &mut self.following);
        Some(())
    }
}

#[inline]
fn join(state: State, a: usize, b: usize, all_terminals_placed: bool) -> Next {
    let (x, y) = (state[a], state[b]);
    if x == 0 || y == 0 || x == y {
        return Ok(state);
    }
    let joined = merge(state, x, y);
    let label = joined[a];
    let apart = u128::from_le_bytes(joined.map(|byte| if byte == label { 0 } else { byte & TERMINAL }));
    if all_terminals_placed && label & TERMINAL != 0 && apart == 0 { Err(CONNECTED) } else { Ok(joined) }
}
