//! This process's command line, and how to start the same program again. Python can host the command, and its own
//! arguments and executable then say neither.

use std::ffi::OsString;
use std::sync::OnceLock;

#[derive(Debug)]
pub struct Hosted {
    /// An executable, and the arguments that make it run the command.
    pub program: Vec<OsString>,
    /// From the command's name on.
    pub arguments: Vec<OsString>,
}

pub static HOSTED: OnceLock<Hosted> = OnceLock::new();

/// From the command's name on.
pub fn arguments() -> impl Iterator<Item = OsString> {
    HOSTED.get().map_or_else(|| std::env::args_os().collect(), |hosted| hosted.arguments.clone()).into_iter()
}
