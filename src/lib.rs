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
mod invocation;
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

#[doc(hidden)]
pub use api::binding;
pub use api::{Design, Problem, Solution, SolveOptions, Tables};
#[doc(hidden)]
pub use cli::main as run_command_line;
pub use control::{Progress, Watch};
pub use error::{Error, NoDesign, Result};
pub use formats::{Crs, InputOptions, NodeKey};
pub use model::{Disjoint, ProblemOptions, Shape};
pub use reliability::{Estimate, Method, ReliabilityOptions, Verdict};
pub use search::Algorithm;
pub use solve::Assessment;
