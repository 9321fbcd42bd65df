//! From a TOML config to a plan of tasks.

mod adoption;
mod axis;
mod budget;
mod compatibility;
mod config;
mod continuation;
mod entry;
mod expansion;
mod globs;
mod identity;
mod inputs;
mod labels;
mod manifest;
mod merged;
mod overrides;
mod plan;
mod schema;
mod searches;
mod settings;
mod shard;
mod shared_settings;
mod sweep;
mod work;

pub use axis::parse_axis;
pub use budget::{Searched, has_next_stint};
pub use compatibility::ensure_extends;
pub use continuation::{Surplus, continue_from, join_shard, scenarios_beyond};
pub use manifest::{CaseInfo, Input, Manifest, Seeds, scenario_grid, with_rates};
pub use overrides::Override;
pub use plan::Plan;
pub use schema::config_schema;
pub use settings::{
    from_value as from_setting, of as settings_of, search_setting_names, setting_names, show as show_setting,
};
pub use shard::Shard;
pub use shared_settings::{SettingPool, SharedSettings};
pub use work::{Case, Work};
