//! What it means for a design to work, and what can take several of its parts down at once.

use serde::{Deserialize, Serialize};

use super::{Demand, Network, Pair, ProblemOptions, Requirements, Risk};
use crate::error::{Result, refuse};
use crate::limits;

/// With the nodes and a design's links, it is all that a reliability depends on. The default is the papers' model.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Service {
    pub risks: Vec<Risk>,
    /// Sorted. Where there are any, every other terminal is a site, which needs its paths to the set of them, and is
    /// served when it works and reaches one that works.
    pub sources: Vec<usize>,
    pub target: Target,
}

/// What `p_min` applies to, and so which reliability a design is said to have.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Target {
    /// That all terminals are connected, or all sites served.
    #[default]
    All,
    /// The site that is least often served. It needs sources.
    EachSite,
    /// The one of these pairs that is least often connected.
    EachPair(Vec<Pair>),
}

impl Target {
    pub fn each_pair(requirements: &Requirements) -> Result<Self> {
        limits::at_most(requirements.demand_count(), limits::PAIRS, "pairs to judge each by itself")?;
        Ok(Self::EachPair(requirements.demands().iter().map(Demand::ends).collect()))
    }
}

impl Service {
    /// The network must have its terminals.
    pub(super) fn new(network: &Network, risks: &[Risk], options: &ProblemOptions) -> Result<Self> {
        let mut service = Self { risks: risks.to_vec(), ..Self::default() };
        if options.merges_parallel() {
            service.risks.iter_mut().for_each(Risk::merge_parallel);
        }
        let Some(ids) = &options.sources else { return Ok(service) };
        let names = network.names();
        service.sources = ids.iter().map(|id| names.require(id.trim(), "source")).collect::<Result<_>>()?;
        service.sources.sort_unstable();
        service.sources.dedup();
        if network.terminals().into_iter().all(|terminal| service.is_source(terminal)) {
            refuse!("there is no site to serve: a terminal is needed that is not a source");
        }
        Ok(Self { target: if options.each_site { Target::EachSite } else { Target::All }, ..service })
    }

    pub fn is_source(&self, node: usize) -> bool {
        self.sources.binary_search(&node).is_ok()
    }
}
