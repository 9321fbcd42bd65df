//! Graph kernels on flat arrays, shared by the searches and the integer models.

mod adjacency;
mod blocks;
mod candidates;
mod cost_rows;
mod dense_router;
mod disjoint_paths;
mod essential_pairs;
mod free_links;
mod hop_paths;
mod link_matrix;
mod marks;
#[cfg(feature = "highs")]
mod max_flow;
mod nearest;
mod queue;
mod row_scans;
mod sparse_router;
mod yen;

pub use adjacency::Adjacency;
pub use blocks::Blocks;
pub use candidates::Candidates;
pub use cost_rows::CostRows;
pub use dense_router::DenseRouter;
pub use disjoint_paths::DisjointPaths;
pub use essential_pairs::essential_demands;
pub use free_links::FreeLinks;
pub use hop_paths::{HopPaths, HopRule};
pub use link_matrix::LinkMatrix;
pub use marks::Marks;
#[cfg(feature = "highs")]
pub use max_flow::MaxFlow;
pub use queue::Queue;
pub use sparse_router::SparseRouter;
pub use yen::Yen;

use crate::model::{Pair, pair};

/// The links along a path of nodes.
pub fn links_of(path: &[usize]) -> impl Iterator<Item = Pair> + '_ {
    path.windows(2).map(|ends| pair(ends[0], ends[1]))
}
