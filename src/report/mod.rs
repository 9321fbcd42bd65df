//! Conclusions from results files alone: comparisons, tables, figures and the report page. Also the page for one design.

mod compare;
mod digest;
mod document;
mod figures;
mod findings;
mod latex;
mod notices;
mod page;
mod plan;
mod plots;
mod sample;
mod sensitivity;
mod statistics;
mod study;
mod table;
mod tables;
mod text;

pub use compare::{Comparison, DEFAULT_TARGET, Reference};
pub use digest::{Digest, Wanted};
pub use document::{ReportFormat, ReportOptions, render};
pub use figures::{Gallery, write_figures};
pub use plan::Plan;
pub use study::{Condition, Study};
pub use table::Table;
pub use tables::effectiveness;
pub use text::number;
