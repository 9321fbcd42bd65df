//! `survnet merge`.

use std::path::PathBuf;

use super::shared::{check_results_place, conclude};
use crate::error::Result;
use crate::runner::merge;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// Every shard of one run, in any order
    #[arg(required = true, value_name = "SHARD.h5")]
    shards: Vec<PathBuf>,
    /// The joined results file
    #[arg(short, long, value_name = "FILE.h5")]
    output: PathBuf,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    check_results_place(&arguments.output, &arguments.shards.iter().map(PathBuf::as_path).collect::<Vec<_>>())?;
    let finished = merge(&arguments.shards, &arguments.output)?;
    conclude(&finished.manifest, &finished.summary, &arguments.output)
}
