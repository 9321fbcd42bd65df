//! The named columns of a design. The journal and the results file both store what is listed here.
//!
//! A new column is one line, and leaves older files as good as they were: in them it has its default.
//! So a name or a default that has been released never changes.

use super::Number;
use crate::control::Milestone;
use crate::model::Link;
use crate::reliability::{Confidence, Estimate};
use crate::results::DesignRecord;
use crate::results::store::Kind;
use crate::search::{Move, MoveRecord};

pub struct Column {
    pub name: &'static str,
    pub kind: Kind,
    pub default: f64,
    pub names: fn() -> &'static [String],
    /// Appends the value of each row.
    pub get: fn(&DesignRecord, &mut Vec<f64>),
    pub set: fn(&mut DesignRecord, &[f64]),
}

/// How the results file tells which rows belong to a design.
#[derive(Clone, Copy, PartialEq)]
pub enum Rows {
    One,
    PerScenario,
    /// By this column of the part's `count_group`.
    Counted(&'static str),
}

/// Columns that have the same rows.
pub struct Part {
    /// In the journal.
    pub name: &'static str,
    /// In the results file.
    pub group: &'static str,
    pub rows: Rows,
    pub len: fn(&DesignRecord) -> usize,
    /// Makes room for this many rows.
    pub allot: fn(&mut DesignRecord, usize),
    pub columns: &'static [Column],
}

impl Part {
    /// A count that may differ between two runs of one config belongs under `/run`.
    pub fn count_group(&self) -> &'static str {
        if self.group.starts_with("run/") { "run/designs" } else { "designs" }
    }
}

const fn describe<T: Number>(_field: fn(&DesignRecord) -> T) -> (Kind, fn() -> &'static [String]) {
    (T::KIND, T::names)
}

/// `column!(rows, name, default, field)`. The field's type decides how it is stored.
macro_rules! column {
    ($rows:ident, $name:literal, $default:expr, $field:ident) => {
        column!($rows, $name, $default, |row| row.$field, |value| row.$field = value)
    };
    ($rows:ident, $name:literal, $default:expr, |$row:ident| $get:expr, |$value:ident| $set:expr) => {{
        let (kind, names) = describe(|record| {
            let $row = &$rows!(&, record)[0];
            $get
        });
        Column {
            name: $name,
            kind,
            default: $default,
            names,
            get: |record, values| values.extend($rows!(&, record).iter().map(|$row| Number::to_number($get))),
            set: |record, values| {
                for ($row, &number) in $rows!(&mut, record).iter_mut().zip(values) {
                    let $value = Number::from_number(number);
                    $set;
                }
            },
        }
    }};
}

macro_rules! design {
    (&, $record:ident) => {
        std::slice::from_ref($record)
    };
    (&mut, $record:ident) => {
        std::slice::from_mut($record)
    };
}

macro_rules! own_estimate {
    (& $($mutable:ident)?, $record:ident) => {{
        let end = $record.estimates.len().min(1);
        & $($mutable)? $record.estimates[..end]
    }};
}

macro_rules! evaluations {
    (& $($mutable:ident)?, $record:ident) => { & $($mutable)? $record.estimates[1..] };
}

macro_rules! links {
    (& $($mutable:ident)?, $record:ident) => { & $($mutable)? $record.links };
}

macro_rules! moves {
    (& $($mutable:ident)?, $record:ident) => { & $($mutable)? $record.moves };
}

macro_rules! trace {
    (& $($mutable:ident)?, $record:ident) => { & $($mutable)? $record.trace };
}

const UNSET: f64 = f64::NAN;

macro_rules! bound {
    ($rows:ident, $name:literal, $pair:ident[$end:literal]) => {
        column!($rows, $name, UNSET, |row| row.confidence.map(|confidence| confidence.$pair[$end]), |value| {
            Option::<f64>::inspect(value, |&bound| {
                row.confidence.get_or_insert(Confidence::UNKNOWN).$pair[$end] = bound
            })
        })
    };
}

macro_rules! estimate_columns {
    ($rows:ident) => {
        &[
            column!($rows, "reliability", UNSET, reliability),
            column!($rows, "unreliability", UNSET, unreliability),
            column!($rows, "variance", 0.0, variance),
            column!($rows, "replications", 0.0, replications),
            column!($rows, "method", 0.0, method),
            bound!($rows, "interval_low", interval[0]),
            bound!($rows, "interval_high", interval[1]),
            bound!($rows, "limit_low", limits[0]),
            bound!($rows, "limit_high", limits[1]),
        ]
    };
}

const DESIGN: &[Column] = &[
    column!(design, "construction_cost", UNSET, construction_cost),
    column!(design, "cost", UNSET, cost),
    column!(design, "accepted", 0.0, accepted),
    column!(design, "lower_bound", UNSET, lower_bound),
    column!(design, "optimal", 0.0, optimal),
    column!(design, "stopped_by_clock", 0.0, stopped_by_clock),
];

/// What may differ between two runs of one config.
const RUN: &[Column] = &[
    column!(design, "seconds", 0.0, seconds),
    column!(design, "sampling_ranks", 0.0, sampling_ranks),
    column!(design, "budget_seconds", UNSET, budget_seconds),
    column!(design, "passed_over", 0.0, passed_over),
];

const TRACE: &[Column] = &[column!(trace, "seconds", UNSET, seconds), column!(trace, "cost", UNSET, cost)];

const LINKS: &[Column] = &[
    column!(links, "u_row", 0.0, u),
    column!(links, "v_row", 0.0, v),
    column!(links, "cost", 0.0, cost),
    column!(links, "reliability", 1.0, reliability),
    column!(links, "strands", 1.0, strands),
    column!(links, "reliable", 0.0, reliable),
    column!(links, "existing", 0.0, existing),
    column!(links, "parallel_link", 0.0, parallel),
    column!(links, "km", 0.0, km),
    Column {
        name: "upgraded",
        kind: Kind::Flag,
        default: 0.0,
        names: bool::names,
        get: |record, values| {
            values.extend(record.links.iter().map(|link| record.upgraded.contains(&link.ends()).to_number()))
        },
        set: |record, values| {
            let upgraded = record.links.iter().zip(values).filter(|(_, flag)| **flag > 0.0);
            record.upgraded = upgraded.map(|(link, _)| link.ends()).collect();
        },
    },
];

const MOVES: &[Column] = &[
    column!(moves, "move", 0.0, kind),
    column!(moves, "tries", 0.0, tries),
    column!(moves, "improvements", 0.0, improvements),
    column!(moves, "gain", 0.0, gain),
];

pub static PARTS: [Part; 7] = [
    Part { name: "design", group: "designs", rows: Rows::One, len: |_| 1, allot: |_, _| {}, columns: DESIGN },
    Part { name: "run", group: "run/designs", rows: Rows::One, len: |_| 1, allot: |_, _| {}, columns: RUN },
    Part {
        name: "estimate",
        group: "designs",
        rows: Rows::One,
        len: |record| record.estimates.len().min(1),
        allot: |record, _| record.estimates.resize(1, Estimate::exact(1.0, 0.0)),
        columns: estimate_columns!(own_estimate),
    },
    Part {
        name: "evaluations",
        group: "evaluations",
        rows: Rows::PerScenario,
        len: |record| record.estimates.len().saturating_sub(1),
        allot: |record, rows| record.estimates.resize(1 + rows, Estimate::exact(1.0, 0.0)),
        columns: estimate_columns!(evaluations),
    },
    Part {
        name: "links",
        group: "links",
        rows: Rows::Counted("link_count"),
        len: |record| record.links.len(),
        allot: |record, rows| record.links.resize(rows, Link::new(0, 0, 0.0)),
        columns: LINKS,
    },
    Part {
        name: "moves",
        group: "moves",
        rows: Rows::Counted("move_count"),
        len: |record| record.moves.len(),
        allot: |record, rows| record.moves.resize(rows, MoveRecord::new(Move::from_number(0.0))),
        columns: MOVES,
    },
    Part {
        name: "traces",
        group: "run/traces",
        rows: Rows::Counted("trace_count"),
        len: |record| record.trace.len(),
        allot: |record, rows| record.trace.resize(rows, Milestone::default()),
        columns: TRACE,
    },
];

/// Turns a file's codes for one column into this build's.
pub struct Codes(Vec<Option<usize>>);

impl Codes {
    pub fn new(column: &Column, stored_names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let known = (column.names)();
        Self(stored_names.into_iter().map(|name| known.iter().position(|known| known == name.as_ref())).collect())
    }

    /// `None` if one stands for something that this build lacks.
    pub fn translate(&self, codes: &mut [f64]) -> Option<()> {
        codes.iter_mut().try_for_each(|code| (*self.0.get(*code as usize)?).map(|own| *code = own as f64))
    }
}
