//! `survnet evaluate`.

use std::path::PathBuf;

use super::shared::{check_results_place, start_threads, summary_text};
use crate::console::emit;
use crate::error::Result;
use crate::experiment::{Manifest, parse_axis, scenario_grid, with_rates};
use crate::formats::check_replaces;
use crate::model::{check_amount, check_probability};
use crate::reliability::ReliabilityOptions;
use crate::results::{ResultsFile, reevaluate};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// A results file
    results: PathBuf,
    /// The new results file
    #[arg(short, long, value_name = "FILE.h5")]
    output: PathBuf,
    /// Values and FROM:TO:STEPS ranges, separated by commas. With no axis, the file's scenarios stay
    #[arg(long, value_name = "AXIS")]
    node_reliability: Option<String>,
    /// Values and FROM:TO:STEPS ranges, separated by commas. A range may end in :log or :nines
    #[arg(long, value_name = "AXIS")]
    link_reliability: Option<String>,
    /// An axis in the same form, for designs whose links fail by their length
    #[arg(long, value_name = "AXIS")]
    failures_per_1000km: Option<String>,
    /// Likewise
    #[arg(long, value_name = "AXIS")]
    repair_hours: Option<String>,
    /// The same as --force
    #[arg(long)]
    fresh: bool,
    /// Threads (default: the usable CPUs)
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    #[command(flatten)]
    reliability: ReliabilityOptions,
}

fn axis(text: &Option<String>, flag: &str, check: fn(f64, &str) -> Result<f64>) -> Result<Vec<f64>> {
    let values = text.as_deref().map(parse_axis).transpose().map_err(|error| error.at(flag))?;
    values.unwrap_or_default().into_iter().map(|value| check(value, flag)).collect()
}

pub fn run(arguments: &Arguments) -> Result<()> {
    arguments.reliability.validate()?;
    let (nodes, links) = (
        axis(&arguments.node_reliability, "--node-reliability", check_probability)?,
        axis(&arguments.link_reliability, "--link-reliability", check_probability)?,
    );
    let rates = axis(&arguments.failures_per_1000km, "--failures-per-1000km", check_amount)?;
    let hours = axis(&arguments.repair_hours, "--repair-hours", check_amount)?;
    let file = ResultsFile::open(&arguments.results)?;
    check_results_place(&arguments.output, &[&arguments.results])?;
    if !arguments.fresh {
        check_replaces(&arguments.output, |content| Some(content.to_string()))?;
    }
    start_threads(arguments.threads)?;
    let (scenarios, kept_scenarios) = if [&nodes, &links, &rates, &hours].iter().all(|axis| axis.is_empty()) {
        (file.manifest.scenarios.clone(), file.manifest.kept_scenarios)
    } else {
        (with_rates(&scenario_grid(&nodes, &links)?, &rates, &hours)?, 0)
    };
    let manifest = Manifest { scenarios, kept_scenarios, reliability: arguments.reliability, ..file.manifest.clone() };
    manifest.check_scenarios()?;
    emit(&summary_text(&manifest, &reevaluate(&file, &manifest, &arguments.output)?))
}
