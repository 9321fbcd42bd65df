//! Simulated annealing on the set of links, under both the required paths and the reliability threshold.
//!
//! The search minimises cost plus a price on risk, where risk is -log R. The price adapts so that the
//! search moves along the threshold. Tests run from cheap to dear: cost, a local guess of the risk,
//! structure, a linear-time estimate of the risk, and the remaining paths. Only the reliability engine
//! decides whether a design meets the threshold.

mod annealer;
mod archive;
mod draft;
mod landscape;
mod local_risk;
mod moves;
mod phases;
mod price;
mod risk;
mod schedule;
mod selector;

pub use landscape::Landscape;
pub use phases::improve;
pub use schedule::Schedule;
