//! How reliability is to be computed.

use serde::{Deserialize, Serialize};

use super::exact::Limit;
use crate::control::Control;
use crate::error::{Result, refuse};
use crate::limits;

/// A way to compute reliability.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// Exact within the memory budget, else the sampler that suits the network
    #[default]
    Auto,
    /// Reductions, then a frontier recursion or a tree decomposition
    Exact,
    /// Recursive variance reduction
    Rvr,
    /// Sampling over the cuts, whose relative error stays bounded as failures become rare
    RvrRare,
    /// Bit-parallel crude Monte Carlo
    Crude,
    /// Only as a result: sure bounds, from the likeliest states of the shared risks
    #[value(hide = true)]
    Bounds,
}

impl Method {
    /// The name in flags, configs and results.
    pub fn name(self) -> &'static str {
        ["auto", "exact", "rvr", "rvr-rare", "crude", "bounds"][self as usize]
    }
}

/// Settings of the reliability engine.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default)]
#[command(next_help_heading = "Reliability")]
#[non_exhaustive]
pub struct ReliabilityOptions {
    /// How to compute reliability
    #[arg(long, default_value = "auto")]
    pub method: Method,
    /// Replications of a sampler (default 10^4 for RVR and 10^6 for crude); with a target error, their limit. Without it, more are drawn where a verdict needs them
    #[arg(long, value_name = "N")]
    pub replications: Option<u64>,
    /// Sample until the standard error is this share of the unreliability, such as 0.01
    #[arg(long, value_name = "E")]
    pub target_error: Option<f64>,
    /// Megabytes that the exact method may use on one design (default 128)
    #[arg(long, value_name = "MB")]
    pub memory_budget: Option<u32>,
}

impl ReliabilityOptions {
    pub(crate) fn validate(&self) -> Result<()> {
        if self.method == Method::Bounds {
            refuse!("`bounds` is a kind of result, and no method to choose; use auto or exact");
        }
        if let Some(count) = self.replications.filter(|count| !(2..=limits::REPLICATIONS as u64).contains(count)) {
            refuse!("replications is {count}, but must be from 2 to {}", limits::REPLICATIONS);
        }
        if let Some(error) = self.target_error.filter(|&error| !(error > 0.0 && error < 1.0)) {
            refuse!("target_error is {error}, but must be above 0 and below 1");
        }
        Ok(())
    }

    pub(crate) fn budget_bytes(&self) -> usize {
        (self.memory_budget.unwrap_or(128) as usize) << 20
    }

    pub(super) fn exact_limit<'a>(&self, control: &'a Control) -> Limit<'a> {
        Limit { bytes: self.budget_bytes(), control, trusts_forecasts: self.method != Method::Exact }
    }

    /// Whether the user asks for a number of replications, which no clock then cuts.
    pub(crate) fn fixes_count(&self) -> bool {
        self.replications.is_some() && self.target_error.is_none()
    }

    pub(crate) fn tries_exact(&self) -> bool {
        matches!(self.method, Method::Auto | Method::Exact)
    }

    pub(crate) fn replications_for(&self, method: Method) -> u64 {
        self.replications.unwrap_or(match method {
            _ if self.target_error.is_some() => 10_000_000,
            Method::Crude => 1_000_000,
            _ => 10_000,
        })
    }
}
