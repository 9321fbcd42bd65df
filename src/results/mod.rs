//! The results file and what is derived from it. HDF5 appears in `store` alone.

mod columns;
mod design_reader;
mod design_writer;
mod export;
mod reader;
mod record;
mod reevaluate;
mod routes;
mod schema;
mod store;
pub mod stored;
mod summary;
mod writer;

pub use columns::Column;
pub use export::export_tables;
pub use reader::ResultsFile;
pub use record::{BUILD, DesignRecord, Entry, Failure, Outcome, RunInfo, ScenarioSet};
pub use reevaluate::{judge_anew, reevaluate};
pub use store::disable_file_locks;
pub use summary::{CaseSummary, Point, Summary};
pub use writer::{check_results_output, expected_bytes, write_results};
