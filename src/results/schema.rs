//! The layout of the results file's numeric tables. `docs/results.md` describes each column.

use super::store::Kind::{self, Flag, Float, Index, Large};

/// Raise this when a reader of the old layout would misread the new one, and keep reading the old.
pub const FORMAT_VERSION: u32 = 1;

pub struct Table<const N: usize> {
    pub group: &'static str,
    pub columns: [(&'static str, Kind); N],
}

pub const DESIGNS: Table<16> = Table {
    group: "designs",
    columns: [
        ("case", Index),
        ("iteration", Index),
        ("construction_cost", Float),
        ("cost", Float),
        ("reliability", Float),
        ("unreliability", Float),
        ("variance", Float),
        ("replications", Large),
        ("method", Flag),
        ("accepted", Flag),
        ("link_offset", Large),
        ("link_count", Index),
        ("move_count", Index),
        ("lower_bound", Float),
        ("optimal", Flag),
        ("stopped_by_clock", Flag),
    ],
};

/// Beside `u` and `v`, which are numbers or text as the ids are.
pub const LINKS: Table<8> = Table {
    group: "links",
    columns: [
        ("u_row", Index),
        ("v_row", Index),
        ("cost", Float),
        ("reliability", Float),
        ("strands", Index),
        ("reliable", Flag),
        ("existing", Flag),
        ("upgraded", Flag),
    ],
};

pub const EVALUATIONS: Table<8> = Table {
    group: "evaluations",
    columns: [
        ("design", Index),
        ("node_reliability", Float),
        ("link_reliability", Float),
        ("reliability", Float),
        ("unreliability", Float),
        ("variance", Float),
        ("replications", Large),
        ("method", Flag),
    ],
};

pub const MOVES: Table<5> = Table {
    group: "moves",
    columns: [("design", Index), ("move", Flag), ("tries", Large), ("improvements", Large), ("gain", Float)],
};

pub const FRONT: Table<5> = Table {
    group: "front",
    columns: [("family", Index), ("case", Index), ("design", Index), ("cost", Float), ("reliability", Float)],
};

/// Beside `outcome` and `message`.
pub const FAILURES: Table<2> = Table { group: "failures", columns: [("case", Index), ("iteration", Index)] };

/// Beside `id` and `name`.
pub const NODES: Table<5> = Table {
    group: "nodes",
    columns: [("x", Float), ("y", Float), ("terminal", Flag), ("cost", Float), ("reliability", Float)],
};

/// Beside the text columns and the settings.
pub const CASES: Table<12> = Table {
    group: "cases",
    columns: [
        ("iterations", Index),
        ("family", Index),
        ("terminal_count", Index),
        ("node_offset", Large),
        ("node_count", Index),
        ("geographic", Flag),
        ("whole_cost", Float),
        ("accepted", Index),
        ("best_design", Large),
        ("best_cost", Float),
        ("lower_bound", Float),
        ("gap", Float),
    ],
};

pub const TIMES: Table<2> = Table { group: "run/designs", columns: [("seconds", Float), ("sampling_ranks", Index)] };

/// Beside `started`, `command` and `hosts`.
pub const STARTS: Table<3> =
    Table { group: "run/starts", columns: [("seconds", Float), ("ranks", Index), ("threads", Index)] };

/// The settings that `/cases` holds as text. The others are numbers, and NaN where unset.
pub const TEXT_SETTINGS: [&str; 12] = [
    "links",
    "requirements",
    "augment",
    "encoding",
    "decimal_mark",
    "terminals",
    "terminals_file",
    "requirement_mix",
    "disjoint",
    "problem",
    "moves",
    "transitions",
];
