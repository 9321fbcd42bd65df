//! Running a plan on threads and MPI ranks, with a journal from which it resumes.

mod coordinator;
mod frame;
mod journal;
mod launcher;
mod ledger;
mod merge;
mod pool;
mod progress;
mod resume;
mod scheduler;
mod status;
mod tasks;
mod transport;
mod worker;

pub use coordinator::{Finished, RunSettings, coordinate, dismiss_workers};
pub use launcher::launched_rank;
pub use merge::merge;
pub use resume::preview;
pub use status::{State, Status};
pub use transport::World;
pub use worker::work;
