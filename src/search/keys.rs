//! Which search keys an algorithm reads, and their defaults.

use super::moves::Transitions;

#[derive(Debug, Clone, Copy)]
pub struct Keys {
    /// The default, or `None` if the key is ignored.
    pub k: Option<usize>,
    pub effort: EffortUse,
    pub moves: MoveChoice,
    /// The default, or `None` if the key is ignored.
    pub transitions: Option<Transitions>,
}

impl Keys {
    pub const NONE: Self = Self { k: None, effort: EffortUse::Never, moves: MoveChoice::Refused, transitions: None };
}

/// When `effort` changes the result.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum EffortUse {
    Never,
    WithAnnealingMoves,
    Always,
}

/// What `moves` may list.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MoveChoice {
    Refused,
    Annealing,
    Any,
}
