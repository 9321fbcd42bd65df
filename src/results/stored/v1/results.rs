//! The columns of a results file that hold its designs, and the meanings of its codes.

pub const METHODS: [&str; 5] = ["auto", "exact", "rvr", "rvr-rare", "crude"];

pub const MOVES: [&str; 16] = [
    "swap-key-path",
    "key-path",
    "key-tree",
    "add-link",
    "drop-link",
    "move-end",
    "two-opt",
    "three-opt",
    "link-chain",
    "relocate",
    "swap-nodes",
    "insert-steiner",
    "replace-steiner",
    "remove-steiner",
    "reroute",
    "upgrade",
];

const ESTIMATE: &[&str] = &["reliability", "unreliability", "variance", "replications", "method"];

const COLUMNS: [(&str, &[&str]); 6] = [
    ("designs", &["construction_cost", "cost", "accepted", "lower_bound", "optimal", "stopped_by_clock"]),
    ("designs", ESTIMATE),
    ("evaluations", ESTIMATE),
    ("links", &["u_row", "v_row", "cost", "reliability", "strands", "reliable", "existing", "upgraded"]),
    ("moves", &["move", "tries", "improvements", "gain"]),
    ("run/designs", &["seconds", "sampling_ranks"]),
];

/// Users' scripts rely on these, so every later version has them too.
pub fn has_column(group: &str, name: &str) -> bool {
    COLUMNS.iter().any(|(own, names)| *own == group && names.contains(&name))
}
