//! The heuristics. Each iteration is a function of the problem, the settings and a seed.

mod anneal;
mod auto;
mod ceiling;
mod feasibility;
mod grasp_tree;
mod grasp_vnd;
mod hierarchical;
mod hop_search;
mod repair;
mod ring;
mod searcher;
mod settings;
mod stored_paths;
#[cfg(test)]
mod tests;
mod tree;

pub use ceiling::ensure_reachable;
pub use searcher::{Found, Searcher};
pub use settings::{Algorithm, Move, MoveRecord, SearchSettings, Transitions};

/// A saving must be at least this share of a cost to count, so that rounding cannot make a search cycle.
const TOLERANCE: f64 = 1e-10;
