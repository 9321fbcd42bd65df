//! The flags that say how to read an instance. Each is also a key of an instance in a config.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::memory::Held;
use super::number::DecimalMark;

/// Further files of an instance, and how to read them.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default)]
#[command(next_help_heading = "Input")]
#[non_exhaustive]
pub struct InputOptions {
    /// The candidate and existing links, for a file of sites
    #[arg(long, value_name = "FILE")]
    pub links: Option<PathBuf>,
    /// A table of pair requirements
    #[arg(long, value_name = "FILE")]
    pub requirements: Option<PathBuf>,
    /// Take the listed links as built, and offer every other pair at its distance
    #[arg(long)]
    pub augment: bool,
    /// The column or attribute that has a role, such as from=InputID or cost=dist. May be repeated
    #[arg(long, value_name = "ROLE=HEADER")]
    pub column: Vec<String>,
    /// What names a node that has both (default id)
    #[arg(long, value_name = "KEY")]
    pub node_key: Option<NodeKey>,
    /// Read arcs as links. A mirrored pair is one link
    #[arg(long)]
    pub undirected: bool,
    /// What x and y are (default: what the file says, or else planar)
    #[arg(long)]
    pub crs: Option<Crs>,
    /// How near a line must end to a site to join it, in km or planar units (default 0.1 km, less on a small map)
    #[arg(long, value_name = "D")]
    pub snap: Option<f64>,
    /// The encoding of files that do not mark theirs, such as windows-1250
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    /// The decimal mark of tables whose numbers do not show it
    #[arg(long, value_name = "MARK")]
    pub(crate) decimal_mark: Option<DecimalMark>,
    #[arg(skip)]
    #[serde(skip)]
    pub(crate) memory: Held,
}

/// What names a node in flags, designs and results.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum NodeKey {
    /// Its id
    Id,
    /// Its label or name
    Label,
}

/// What a file's x and y are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Crs {
    /// Places on a plane
    Planar,
    /// Longitude and latitude
    Degrees,
}

impl Crs {
    /// From a name such as `epsg:4326`. EPSG numbers its systems of longitude and latitude from 4000.
    pub(super) fn named(name: &str) -> Option<Self> {
        let name = name.trim().to_lowercase();
        let code = name.contains("epsg").then(|| name.rsplit([':', '/']).next()?.parse::<u32>().ok()).flatten();
        let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| name.starts_with(prefix));
        match code {
            Some(4000..=4999) => Some(Self::Degrees),
            Some(_) => Some(Self::Planar),
            None if starts(&["planar", "projcs", "projcrs"]) => Some(Self::Planar),
            None if starts(&["degrees", "wgs84", "geogcs", "geogcrs"]) => Some(Self::Degrees),
            None if name.contains("crs84") || name.contains("+proj=longlat") => Some(Self::Degrees),
            None => name.contains("+proj=").then_some(Self::Planar),
        }
    }
}
