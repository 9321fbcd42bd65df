//! Designs the cheapest network that gives each pair of terminals its required number of disjoint
//! paths, and that stays connected with a given probability when links and Steiner nodes fail.
//!
//! The library solves and judges one problem at a time. Experiments run through the `survnet` command.
//!
//! ```
#![doc = include_str!("../examples/design.rs")]
//! ```
#![warn(missing_docs)]

mod api;
mod cli;
mod console;
mod control;
mod error;
mod experiment;
mod formats;
mod generate;
mod graph;
mod limits;
mod milp;
mod model;
mod reliability;
mod report;
mod results;
mod runner;
mod search;
mod seed;
mod solve;
#[cfg(test)]
mod testing;
mod verify;

pub use api::{Design, Problem, Solution, SolveOptions};
#[doc(hidden)]
pub use cli::main as run_command_line;
pub use error::{Error, NoDesign, Result};
pub use formats::{Crs, InputOptions, NodeKey};
pub use model::{Disjoint, ProblemOptions, Shape};
pub use reliability::{Estimate, Method, ReliabilityOptions};
pub use search::Algorithm;
