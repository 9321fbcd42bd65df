//! `survnet._native`, whose types `python/survnet/_native.pyi` states. It only passes values to and from the library.

mod errors;
mod problem;
mod results;
mod tables;
mod work;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::problem::{Design, Keys, Problem};
    #[pymodule_export]
    use crate::results::ResultsFile;
    #[pymodule_export]
    use crate::tables::Tables;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn run_command(program: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
        // SAFETY: `_command.main` calls this first thing in a process of its own.
        unsafe { survnet::binding::run_command(program, arguments) }
    }
}
