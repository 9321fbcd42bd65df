//! Runs in which part of the cluster freezes, dies or is started wrongly.

mod deadly;
mod disk;
#[cfg(feature = "mpi")]
mod hosts;
mod inputs;
#[cfg(feature = "mpi")]
mod launch;
#[cfg(feature = "mpi")]
mod mpich;
pub mod processes;
#[cfg(feature = "mpi")]
mod silence;
mod stopping;

/// Quick searches, each followed by replications.
pub fn plan(iterations: usize) -> String {
    format!(
        "[[instances]]\ngenerate = {{ nodes = 16, seed = 1 }}\n[problem]\nlink_reliability = 0.95\n[search]\n\
         algorithm = 'grasp-vnd'\niterations = {iterations}\n[reliability]\nmethod = 'rvr'\nreplications = 500\n"
    )
}

/// A threshold that ten replications cannot confirm.
#[cfg(feature = "mpi")]
pub const MISSED: &str = "[[instances]]\ngenerate = { nodes = 5, seed = 1 }\n[problem]\nproblem = 'ring'\n\
                          link_reliability = 0.9\np_min = 0.918\n[search]\neffort = 0.01\niterations = 2\n\
                          [reliability]\nmethod = 'crude'\nreplications = 10\n";
