//! K-terminal reliability: the probability that all terminals work and are connected.

mod chance;
mod confidence;
mod cuts;
mod estimate;
mod evaluate;
mod exact;
mod flow;
mod importance;
mod kernel;
mod margin;
mod options;
mod reduction;
mod sampling;
mod system;
#[cfg(test)]
mod tests;

pub use confidence::Confidence;
pub use estimate::{Estimate, Verdict};
pub use evaluate::{Prepared, evaluate, evaluate_one, judge, prepare};
pub use exact::Exact;
pub use importance::{Analysis, analyse, link_importance};
pub use options::{Method, ReliabilityOptions};
pub use sampling::{SamplingPlan, Tally, Threshold};
pub use system::{Component, Scenario, System};
