//! Tables, plots and the report page, from a results file alone.

mod digest;
mod figures;
mod page;
mod plots;
mod table;
mod tables;

pub use page::{ReportFormat, render};
pub use table::{Table, number};
pub use tables::effectiveness;
