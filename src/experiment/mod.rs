//! From a TOML config to a plan of tasks.

mod adoption;
mod axis;
mod compatibility;
mod config;
mod entry;
mod identity;
mod manifest;
mod merged;
mod plan;
mod settings;
mod shard;
mod sweep;

pub use adoption::adopt_stored_cases;
pub use axis::parse_axis;
pub use compatibility::ensure_extends;
pub use manifest::{CaseInfo, Input, Manifest, Seeds, scenario_grid, with_rates};
pub use plan::{Case, Plan, Work};
pub use settings::{of as settings_of, search_setting_names, setting_names, show as show_setting};
pub use shard::Shard;
