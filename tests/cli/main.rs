//! The `survnet` command, as users run it: with real MPI, HDF5 and Slurm.

mod bad_input;
mod baselines;
mod claims;
mod cluster;
mod compare;
mod docs;
#[cfg(feature = "highs")]
mod exact;
mod experiments;
mod failures;
mod faults;
mod files;
#[cfg(feature = "mpi")]
mod mpi;
mod plan_page;
mod planning;
mod public_data;
mod reports;
mod resume;
#[cfg(feature = "mpi")]
mod slurm;
mod storage;
mod stored_files;
mod studies;
mod support;
