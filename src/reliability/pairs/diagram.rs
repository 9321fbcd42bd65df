//! A frontier diagram that follows each group of connected nodes from layer to layer.

use rustc_hash::FxHashMap;

use super::skeleton::Skeleton;
use crate::reliability::exact::{Limit, SLOTS, State, merge, narrow_order, predicted_transitions, with, without};
use crate::reliability::kernel::Kernel;

/// In place of a group: the node is down, or the group has left the frontier.
pub const GONE: usize = 15;
/// A transition and its mass, without the values for its pairs of groups.
const BYTES_PER_STATE: usize = 48;
/// The diagram is tried while its predicted size is within this multiple of the budget.
const OVERESTIMATE: f64 = 10.0;

/// The ways on from one state, if the layer's component fails and if it works.
#[derive(Debug, Clone, Copy)]
pub struct Transition {
    pub next: [u32; 2],
    /// Four bits a group: its number in the next state.
    moves: [u64; 2],
    /// Where its groups start in a list over the layer, and its pairs of groups.
    pub starts: [u32; 2],
    pub groups: u8,
    /// The groups of the link's ends.
    pub ends: [u8; 2],
}

impl Transition {
    #[inline]
    pub fn moved(&self, branch: usize, group: usize) -> usize {
        (self.moves[branch] >> (4 * group) & 15) as usize
    }
}

#[derive(Debug)]
pub struct Layer {
    /// The component's place in the skeleton's table.
    pub value: usize,
    pub states: Vec<Transition>,
    /// The groups of all states, and their pairs.
    pub totals: [usize; 2],
}

/// The last layer has no component, and one state without groups.
pub fn build(skeleton: &Skeleton, is_sure: &[bool], limit: &mut Limit) -> Option<Vec<Layer>> {
    let count = skeleton.nodes.len();
    let (mut simple, mut around) = (Kernel::default(), vec![Vec::new(); count]);
    (0..count).for_each(|v| _ = simple.add_node((!is_sure[v]).then_some(v)));
    for (index, chain) in skeleton.chains.iter().enumerate() {
        let [u, v] = chain.ends;
        if !simple.arcs[u].iter().any(|arc| arc.to == v) {
            simple.add_link(u, v, 0);
        }
        around[u].push((v, index));
        around[v].push((u, index));
    }
    let order = if count > 1 { narrow_order(&simple, f64::INFINITY, limit.control)? } else { Vec::new() };
    if predicted_transitions(&simple, &order, true) * BYTES_PER_STATE as f64 > OVERESTIMATE * limit.bytes as f64 {
        return None;
    }
    let mut builder = Builder {
        layers: Vec::new(),
        states: vec![[0; SLOTS]],
        numbers: FxHashMap::default(),
        limit: *limit,
        bytes: 0,
    };
    let (mut waiting, mut slot_of) = (around.iter().map(Vec::len).collect::<Vec<_>>(), vec![usize::MAX; count]);
    let mut taken = 0u32;
    for node in order {
        let slot = Some(taken.trailing_ones() as usize).filter(|&slot| slot < GONE)?;
        (taken, slot_of[node]) = (taken | 1 << slot, slot);
        let enter = |state: State| with(state, slot, slot as u8 + 1);
        builder.branch(node, is_sure[node], None, &[], enter)?;
        let mut back: Vec<_> = around[node].iter().filter(|(other, _)| slot_of[*other] != usize::MAX).collect();
        back.sort_by_key(|(other, _)| waiting[*other]);
        for &(_, index) in back {
            let ends = skeleton.chains[index].ends;
            ends.iter().for_each(|&end| waiting[end] -= 1);
            let leaving: Vec<usize> = ends.iter().filter(|&&end| waiting[end] == 0).map(|&end| slot_of[end]).collect();
            leaving.iter().for_each(|slot| taken &= !(1 << slot));
            let [a, b] = ends.map(|end| slot_of[end]);
            let join =
                |state: State| if state[a] == 0 || state[b] == 0 { state } else { merge(state, state[a], state[b]) };
            builder.branch(count + index, is_sure[count + index], Some([a, b]), &leaving, join)?;
        }
    }
    builder.branch(usize::MAX, true, None, &[], |state| state)?;
    limit.bytes -= builder.bytes;
    Some(builder.layers)
}

struct Builder<'a> {
    layers: Vec<Layer>,
    states: Vec<State>,
    numbers: FxHashMap<u128, u32>,
    limit: Limit<'a>,
    bytes: usize,
}

/// A bit for the first slot of each group.
#[inline]
fn firsts(state: &State) -> u32 {
    (0..SLOTS).fold(0, |bits, slot| bits | u32::from(usize::from(state[slot]) == slot + 1) << slot)
}

/// Groups are numbered by their first slots.
#[inline]
fn group(firsts: u32, label: u8) -> usize {
    if label == 0 { GONE } else { (firsts & ((1 << (label - 1)) - 1)).count_ones() as usize }
}

impl Builder<'_> {
    fn branch(
        &mut self,
        value: usize,
        is_sure: bool,
        ends: Option<[usize; 2]>,
        leaving: &[usize],
        if_working: impl Fn(State) -> State,
    ) -> Option<()> {
        self.numbers.clear();
        let (mut following, mut totals) = (Vec::new(), [0, 0]);
        let mut transition = |state: &State| {
            let own = firsts(state);
            let mut go = |changed: State| {
                let next = leaving.iter().fold(changed, |state, &slot| without(state, slot).unwrap_or(state));
                let (mut new_number, theirs) = ([GONE as u8; SLOTS + 1], firsts(&next));
                for slot in (0..SLOTS).filter(|&slot| next[slot] != 0) {
                    new_number[usize::from(changed[slot])] = group(theirs, next[slot]) as u8;
                }
                let slots = (0..SLOTS).rev().filter(|slot| own >> slot & 1 == 1);
                let moves = slots.fold(0, |moves, slot| moves << 4 | u64::from(new_number[usize::from(changed[slot])]));
                let number = *self.numbers.entry(u128::from_le_bytes(next)).or_insert_with(|| {
                    following.push(next);
                    following.len() as u32 - 1
                });
                (number, moves)
            };
            let works = go(if_working(*state));
            let fails = if is_sure { works } else { go(*state) };
            let (groups, starts) = (own.count_ones() as usize, totals.map(|total| total as u32));
            totals = [totals[0] + groups, totals[1] + groups * groups.saturating_sub(1) / 2];
            let ends = ends.map_or([GONE as u8; 2], |ends| ends.map(|slot| group(own, state[slot]) as u8));
            Transition { next: [fails.0, works.0], moves: [fails.1, works.1], starts, groups: groups as u8, ends }
        };
        let states: Vec<Transition> = self.states.iter().map(&mut transition).collect();
        self.bytes += BYTES_PER_STATE * states.len() + 8 * totals[1];
        self.limit.allows(self.bytes).then_some(())?;
        u32::try_from(totals[0].max(totals[1])).ok()?;
        self.layers.push(Layer { value, states, totals });
        self.states = following;
        Some(())
    }
}
