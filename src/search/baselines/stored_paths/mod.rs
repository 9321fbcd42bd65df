//! The parts of the two GRASPs that keep a path for every requirement (Laborde et al.; Cancela et al.).

mod construction;
mod first_improvement;
mod key_path;
mod key_tree;
mod obstacles;
mod pair_table;
mod rerouter;
mod routes;
mod short_pairs;
mod swap_key_path;
#[cfg(test)]
mod tests;

pub use construction::{CandidateList, construct};
pub use first_improvement::Workers;
pub use key_path::KeyPath;
pub use key_tree::KeyTree;
pub use pair_table::PairTable;
pub use rerouter::Rerouter;
pub use swap_key_path::{SwapKeyPath, find_substitute};
