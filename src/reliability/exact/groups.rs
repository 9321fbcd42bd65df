//! The state that both exact methods track: which of a few nodes work, which are connected, and which of
//! those groups hold a terminal.

pub const SLOTS: usize = 16;

/// One byte a slot: 0 for no working node, else the group's first slot plus one, and `TERMINAL`.
pub type State = [u8; SLOTS];
pub const TERMINAL: u8 = 0x80;

/// Fills a slot. It builds a new array, since Rust 1.95 can let a closure that changes its own copy of one change the
/// caller's.
#[inline]
pub fn with(state: State, slot: usize, label: u8) -> State {
    std::array::from_fn(|own| if own == slot { label } else { state[own] })
}

/// Joins the groups that have these two labels.
#[inline]
pub fn merge(state: State, x: u8, y: u8) -> State {
    let label = (x & !TERMINAL).min(y & !TERMINAL) | ((x | y) & TERMINAL);
    state.map(|byte| if byte == x || byte == y { label } else { byte })
}

/// Empties a slot. `None` if that leaves a terminal with no way out.
#[inline]
pub fn without(mut state: State, slot: usize) -> Option<State> {
    let label = std::mem::take(&mut state[slot]);
    if label == 0 {
        return Some(state);
    }
    let members = u128::from_le_bytes(state.map(|byte| if byte == label { 0xff } else { 0 }));
    if members == 0 {
        return (label & TERMINAL == 0).then_some(state);
    }
    let renamed = (members.trailing_zeros() as u8 / 8 + 1) | (label & TERMINAL);
    Some(state.map(|byte| if byte == label { renamed } else { byte }))
}

/// About how many states occur on `size` nodes, of which `steiner` are no terminals.
pub fn predicted_states(size: usize, steiner: usize, nodes_fail: bool) -> f64 {
    // Catalan's numbers, which count the partitions that can occur in a planar network.
    let partitions: f64 = (1..=size).map(|k| (4 * k - 2) as f64 / (k + 1) as f64).product();
    (0..steiner).fold(partitions, |count, _| count * if nodes_fail { 1.6 } else { 1.4 })
}
