//! The papers' methods. They minimise cost alone, and use nothing of `auto`.
//!
//! Running times are for one iteration, with n nodes, m candidate links, t terminals, and p paths required in all.

mod first_design;
pub mod grasp_tree;
pub mod grasp_vnd;
pub mod hierarchical;
pub mod lee_rhee;
mod stored_paths;
#[cfg(test)]
mod tests;
