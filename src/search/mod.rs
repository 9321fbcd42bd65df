//! The algorithms. Each iteration is a function of the problem, the settings and a seed.

mod algorithms;
mod auto;
mod baselines;
mod ceiling;
mod exact;
mod extended_vnd;
mod features;
mod interface;
mod keys;
mod moves;
mod parts;
mod settings;
#[cfg(test)]
mod tests;

pub use algorithms::Algorithm;
pub use ceiling::ensure_reachable;
pub use interface::{Found, Search};
pub use moves::{Move, MoveRecord};
pub use settings::SearchSettings;
