//! K-terminal reliability: the probability that all terminals work and are connected.

mod chance;
mod crude;
mod cuts;
mod diagram;
mod estimate;
mod evaluate;
mod exact;
mod importance;
mod kernel;
mod options;
mod order;
mod reduction;
mod rvr;
mod sampling;
mod system;
#[cfg(test)]
mod tests;
mod tilt;

pub use estimate::{ACCEPTANCE_Z, Estimate, Tally};
pub use evaluate::{Prepared, evaluate, evaluate_one, prepare};
pub use exact::Exact;
pub use importance::{Analysis, analyse, link_importance};
pub use options::{Method, ReliabilityOptions};
pub use sampling::SamplingPlan;
pub use system::{Component, Scenario, System};
