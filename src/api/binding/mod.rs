//! What the Python package needs beyond the library. The two are released together, so none of this is promised.

mod designs;
mod keys;

use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;

pub use designs::{Purpose, cautions, describe, each, picture, read_design, whole_network};
pub use keys::{KeyFault, Keys};

use super::{Problem, Tables};
use crate::error::{Error, Result, refuse};
use crate::formats::InputOptions;
pub use crate::formats::Sheet;
use crate::invocation::{HOSTED, Hosted};
use crate::limits;
pub use crate::results::Column;
pub use crate::solve::relative_gap;

/// The `survnet` command, within another program. `program` starts that with the command again.
///
/// # Safety
/// It sets an environment variable, so no other thread may be running.
pub unsafe fn run_command(program: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    HOSTED.get_or_init(|| Hosted { program, arguments });
    // SAFETY: by this function's own condition.
    unsafe { crate::cli::exit_status() }
}

/// Works on threads that end with the work. Those of rayon's global pool would be missing after a fork.
pub fn on_own_threads<T: Send>(threads: Option<usize>, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    if let Some(count) = threads.filter(|count| !(1..=limits::THREADS).contains(count)) {
        refuse!("threads is {count}, but must be from 1 to {}", limits::THREADS);
    }
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).stack_size(16 << 20);
    builder
        .build_scoped(rayon::ThreadBuilder::run, |pool| pool.install(work))
        .map_err(|cause| Error::Failed(format!("threads cannot be started: {cause}")))?
}

pub fn add_row(tables: &mut Tables, sheet: Sheet, row: Vec<(String, String)>) -> Result<()> {
    Arc::make_mut(&mut tables.0).add(sheet, row)
}

/// Whether rows that were added as sites are sites, and not links.
pub fn sites_are_sites(tables: &Tables, input: &InputOptions) -> Result<bool> {
    tables.0.sites_are_sites(input)
}

pub fn node_columns(tables: &Tables, sheet: Sheet, input: &InputOptions) -> Result<Vec<String>> {
    tables.0.node_columns(sheet, input)
}

/// From a file with further tables, or from the tables alone.
pub fn load(file: Option<&Path>, tables: &Tables, keys: &Keys) -> Result<Problem> {
    if file.is_none() && keys.input.node_key.is_some() {
        refuse!("node_key is for files; in memory a node is the caller's own object");
    }
    Problem::from_both(file, tables, &keys.input, &keys.problem)
}

pub struct ResultsFile(crate::results::ResultsFile);

impl ResultsFile {
    pub fn open(path: &Path) -> Result<Self> {
        crate::results::ResultsFile::open(path).map(Self)
    }

    pub fn table_names(&self) -> Vec<&'static str> {
        self.0.table_names()
    }

    pub fn columns(&self, table: &str) -> Result<Vec<(String, Column)>> {
        self.0.columns(table)
    }
}
