//! The numeric tables that are derived from a run as a whole. The columns of each design are in `stored`.

use super::store::Kind::{self, Flag, Float, Index, Large};

pub struct Table<const N: usize> {
    pub group: &'static str,
    pub columns: [(&'static str, Kind); N],
}

/// The columns of `/designs` that say where a design belongs.
pub const PLACES: Table<2> = Table { group: "designs", columns: [("case", Index), ("iteration", Index)] };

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
pub const CASES: Table<13> = Table {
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
        ("retired", Flag),
    ],
};

/// Beside `started`, `command` and `hosts`.
pub const STARTS: Table<3> =
    Table { group: "run/starts", columns: [("seconds", Float), ("ranks", Index), ("threads", Index)] };

/// The settings that `/cases` holds as text even where no case sets them.
pub const TEXT_SETTINGS: [&str; 23] = [
    "search",
    "risks",
    "sources",
    "each_site",
    "each_pair",
    "best_effort",
    "merge_parallel",
    "links",
    "column",
    "node_key",
    "undirected",
    "crs",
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
