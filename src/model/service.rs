//! What it means for a design to work, and what can take several of its parts down at once.

use serde::{Deserialize, Serialize};

use super::{Pair, Risk};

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

impl Service {
    pub fn is_source(&self, node: usize) -> bool {
        self.sources.binary_search(&node).is_ok()
    }
}
