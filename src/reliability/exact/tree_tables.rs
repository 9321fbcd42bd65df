//! The states of the tables in a tree decomposition, and how each step combines them.
//!
//! A table holds the chance of each state of its nodes through the links below it, given which of those nodes
//! work. Once a terminal is cut off from them, and so from the root, the state is broken.

use rustc_hash::FxHashMap;

use super::groups::{SLOTS, State, TERMINAL, merge, without};
use super::limit::{Limit, SMALL_BYTES};
use super::tree_order::NodeKind;

/// The last slot holds no node, and marks a broken state. No label has this value.
const BROKEN: u8 = 0x7f;
/// The two entries of a component's own table.
const FAILS: u32 = 0;
const WORKS: u32 = 1;

/// `made[out] += left[a] * right[b]`, as `[a, b, out]`.
pub type Term = [u32; 3];

#[derive(Debug, Default)]
pub struct Combination {
    pub terms: Vec<Term>,
    pub states: Vec<State>,
    numbers: FxHashMap<u128, u32>,
}

pub fn is_broken(state: &State) -> bool {
    state[SLOTS - 1] == BROKEN
}

/// All that still matters is which nodes work.
fn broken(state: State) -> State {
    let mut state = state.map(|byte| byte.min(1));
    state[SLOTS - 1] = BROKEN;
    state
}

fn slots(mask: u16) -> impl Iterator<Item = usize> {
    (0..SLOTS).filter(move |slot| mask >> slot & 1 == 1)
}

/// Moves a table's nodes to the slots of `mask`.
fn spread(states: &[State], mask: u16) -> Vec<State> {
    let slots: Vec<usize> = slots(mask).collect();
    let spread = |state: &State| {
        let mut wide = [0; SLOTS];
        for (&slot, &byte) in slots.iter().zip(state).filter(|(_, byte)| **byte != 0) {
            wide[slot] = (slots[usize::from(byte & !TERMINAL) - 1] as u8 + 1) | (byte & TERMINAL);
        }
        if is_broken(state) { broken(wide) } else { wide }
    };
    states.iter().map(spread).collect()
}

impl Combination {
    fn add(&mut self, a: usize, b: u32, state: State) {
        let out = *self.numbers.entry(u128::from_le_bytes(state)).or_insert(self.states.len() as u32);
        if out as usize == self.states.len() {
            self.states.push(state);
        }
        self.terms.push([a as u32, b, out]);
    }

    /// Sorts the states, so that tables with the same ones share all later work.
    fn sorted(mut self) -> Self {
        let mut order: Vec<u32> = (0..self.states.len() as u32).collect();
        order.sort_unstable_by_key(|&old| u128::from_le_bytes(self.states[old as usize]));
        let mut place = vec![0; order.len()];
        order.iter().enumerate().for_each(|(new, &old)| place[old as usize] = new as u32);
        self.terms.iter_mut().for_each(|term| term[2] = place[term[2] as usize]);
        self.states = order.iter().map(|&old| self.states[old as usize]).collect();
        self
    }

    /// The left table is the unit, and the right one the link's own.
    pub fn link(ends: [NodeKind; 2]) -> Self {
        let labels = |slot: u8| match ends[usize::from(slot)] {
            NodeKind::Terminal => vec![(slot + 1) | TERMINAL],
            NodeKind::Sure => vec![slot + 1],
            NodeKind::Fallible => vec![slot + 1, 0],
        };
        let mut made = Self::default();
        for (x, y) in labels(0).into_iter().flat_map(|x| labels(1).into_iter().map(move |y| (x, y))) {
            let mut apart = [0; SLOTS];
            (apart[0], apart[1]) = (x, y);
            made.add(0, FAILS, apart);
            made.add(0, WORKS, if x == 0 || y == 0 { apart } else { merge(apart, x, y) });
        }
        made.sorted()
    }

    /// The right table is the node's own, or the unit if it cannot fail.
    pub fn forget(states: &[State], can_fail: bool) -> Self {
        let shifted = |state: State| -> State {
            std::array::from_fn(|slot| state[..SLOTS - 1].get(slot + 1).map_or(0, |byte| byte.saturating_sub(1)))
        };
        let mut made = Self::default();
        for (index, &state) in states.iter().enumerate() {
            let rest = without(state, 0).filter(|_| !is_broken(&state));
            let rest = rest.map_or_else(|| broken(shifted(state.map(|byte| 2 * byte.min(1)))), shifted);
            made.add(index, if can_fail && state[0] != 0 { WORKS } else { FAILS }, rest);
        }
        made.sorted()
    }

    /// `None` if its terms do not fit the limit.
    pub fn join(tables: [&[State]; 2], masks: [u16; 2], limit: Limit) -> Option<Self> {
        let [left, right] = [0, 1].map(|side| spread(tables[side], masks[side]));
        let working =
            |state: &State| slots(masks[0] & masks[1]).fold(0, |key, slot| key << 1 | u16::from(state[slot] != 0));
        let mut partners: FxHashMap<u16, Vec<u32>> = FxHashMap::default();
        right
            .iter()
            .enumerate()
            .for_each(|(index, state)| partners.entry(working(state)).or_default().push(index as u32));
        let partners_of = |state: &State| partners.get(&working(state)).map_or(&[][..], Vec::as_slice);
        let count: usize = left.iter().map(|state| partners_of(state).len()).sum();
        if count > limit.bytes / size_of::<Term>() {
            return None;
        }
        let mut made = Self { terms: Vec::with_capacity(count), ..Self::default() };
        let right_slots: Vec<usize> = slots(masks[1]).collect();
        for (index, a) in left.iter().enumerate() {
            if index % 64 == 0 && made.terms.len() * size_of::<Term>() > SMALL_BYTES && limit.control.should_stop() {
                return None;
            }
            partners_of(a).iter().for_each(|&b| made.add(index, b, overlay(a, &right[b as usize], &right_slots)));
        }
        Some(made.sorted())
    }
}

/// The groups that the links of both states make together.
#[inline]
fn overlay(a: &State, b: &State, slots_of_b: &[usize]) -> State {
    if is_broken(a) || is_broken(b) {
        return broken(std::array::from_fn(|slot| a[slot] | b[slot]));
    }
    let mut state: State =
        std::array::from_fn(|slot| if a[slot] == 0 && b[slot] != 0 { slot as u8 + 1 } else { a[slot] });
    for &slot in slots_of_b.iter().filter(|&&slot| b[slot] != 0) {
        let (own, first) = (state[slot], state[usize::from(b[slot] & !TERMINAL) - 1]);
        let label = (own & !TERMINAL).min(first & !TERMINAL) | ((own | first | b[slot]) & TERMINAL);
        state = state.map(|byte| if byte == own || byte == first { label } else { byte });
    }
    state
}
