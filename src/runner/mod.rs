//! Running a plan on threads and MPI ranks, with a journal from which it resumes.

mod clerk;
mod clock;
mod closing;
mod compute;
mod coordinator;
mod deaths;
mod dispatch;
mod frame;
mod journal;
mod ledger;
mod lock;
mod merge;
mod pinned;
mod preview;
mod progress;
mod protocol;
mod ranks;
mod resume;
mod session;
mod status;
mod stop;
mod tasks;

pub use compute::serve_if_asked;
pub use coordinator::{Finished, RunSettings, coordinate};
pub use journal::journal_path;
pub use merge::merge;
pub use pinned::{ensure_pinned_inputs, freeze};
pub use preview::{Preview, preview};
pub use ranks::{Crew, Errand, Intent, Launch, Pace, World, work};
pub use status::{State, Status};
pub use stop::{SHORT_GRACE, Stop};
