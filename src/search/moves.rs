//! The list of moves, and what each has achieved.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

macro_rules! moves {
    (descent { $($descent:ident,)* } annealing { $($annealing:ident,)* }) => {
        /// A neighbourhood of the local search.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ValueEnum)]
        #[serde(rename_all = "kebab-case")]
        #[expect(clippy::enum_variant_names, reason = "`move-end` is the name that users type")]
        pub enum Move {
            $($descent,)*
            $($annealing,)*
        }

        impl Move {
            /// Those of Laborde et al., in their order.
            pub(super) const FROM_PAPER: &[Self] = &[$(Self::$descent,)*];
        }

        /// A type for each annealing move, on which that move's file implements `AnnealingMove`.
        pub(super) mod annealing {
            $(pub struct $annealing;)*
        }

        /// Evaluates an expression in which `$M` is the type of an annealing move. `None` for the other moves. Unlike
        /// a trait object, this lets a move be inlined into the annealer's step.
        macro_rules! with_annealing_move {
            ($kind:expr, $M:ident => $value:expr) => {
                match $kind {
                    $(Move::$descent => None,)*
                    $(Move::$annealing => {
                        type $M = crate::search::moves::annealing::$annealing;
                        Some($value)
                    })*
                }
            };
        }
        pub(super) use with_annealing_move;
    };
}

// The order is that in which the annealing takes them, so new ones go last.
moves! {
    descent {
        SwapKeyPath,
        KeyPath,
        KeyTree,
    }
    annealing {
        AddLink,
        DropLink,
        MoveEnd,
        TwoOpt,
        ThreeOpt,
        LinkChain,
        Relocate,
        SwapNodes,
        InsertSteiner,
        ReplaceSteiner,
        RemoveSteiner,
        Reroute,
        Upgrade,
        AvoidRisk,
    }
}

impl Move {
    pub fn name(self) -> String {
        self.to_possible_value().map_or_else(String::new, |value| value.get_name().to_owned())
    }

    pub(super) fn is_from_paper(self) -> bool {
        Self::FROM_PAPER.contains(&self)
    }
}

/// How the search passes from one neighbourhood to the next.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Transitions {
    /// In turn
    Fixed,
    /// At random, favouring those that have paid off
    Probabilistic,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct MoveRecord {
    pub kind: Move,
    pub tries: u64,
    pub improvements: u64,
    /// What the improvements saved, reliability included at its price.
    pub gain: f64,
}

impl MoveRecord {
    pub fn new(kind: Move) -> Self {
        Self { kind, tries: 0, improvements: 0, gain: 0.0 }
    }

    pub fn add(&mut self, other: &Self) {
        self.tries += other.tries;
        self.improvements += other.improvements;
        self.gain += other.gain;
    }

    /// The total of those records that are of this one's move.
    pub fn summed<'a>(&self, records: impl Iterator<Item = &'a Self>) -> Self {
        let mut total = Self::new(self.kind);
        records.filter(|record| record.kind == self.kind).for_each(|record| total.add(record));
        total
    }
}
