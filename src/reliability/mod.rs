//! K-terminal reliability: the probability that all terminals work and are connected.

mod chance;
mod circuit;
#[cfg(test)]
mod clock_tests;
mod compound;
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
mod pairs;
mod reduction;
mod risks;
mod sampling;
#[cfg(test)]
mod service_tests;
mod system;
#[cfg(test)]
mod tests;

pub use confidence::Confidence;
pub use estimate::{Estimate, Verdict};
pub use evaluate::{
    Prepared, evaluate, evaluate_each, evaluate_one, judge, judge_exactly, judge_roughly, prepare, sampling_seconds,
};
pub use exact::Exact;
pub use importance::{Analysis, Basis, analyse, link_importance};
pub use options::{Method, ReliabilityOptions};
pub use sampling::{SamplingPlan, Tally, Threshold};
pub use system::{Component, Scenario, System};
