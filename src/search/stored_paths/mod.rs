//! The parts of the two GRASPs that keep a path for every requirement (Laborde et al.; Cancela et al.).

mod construction;
mod first_improvement;
mod key_path;
mod key_tree;
mod pair_table;
mod rerouter;
mod routes;
mod swap_key_path;

pub use construction::{CandidateList, construct};
pub use first_improvement::Workers;
pub use key_path::key_path_search;
pub use key_tree::key_tree_search;
pub use pair_table::PairTable;
pub use rerouter::Rerouter;
pub use swap_key_path::{find_substitute, swap_key_path_search};
