//! Solving one problem: single iterations for the runner, and the best of many for `survnet solve`.

mod assess;
mod best_of;
mod budget;
mod clock;
mod drawing;
mod race;
mod solver;

pub use assess::{Assessment, assess, whole_network};
#[cfg(test)]
pub use best_of::best_of;
pub use best_of::{Best, best_by, best_of_watched, ready_solver};
pub use budget::to_bound;
pub use clock::{in_time, no_thread, reader_thread};
pub use drawing::{design_picture, design_picture_naming, design_text};
pub use solver::{Iteration, SearchLimits, Solver, is_accepted, relative_gap, threshold_to_decide};
