//! `survnet model`.

use std::path::PathBuf;

use super::shared::{ProblemArguments, write_or_emit};
use crate::error::Result;
use crate::formats::check_writable;
use crate::milp::{ModelFormat, compact_model};
use crate::verify::ensure_satisfiable;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// The instance, as for `solve`
    instance: PathBuf,
    /// An .lp or .mps file (default: standard output)
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format (default: by the output's name, else lp)
    #[arg(long)]
    format: Option<ModelFormat>,
    #[command(flatten)]
    problem: ProblemArguments,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let output = arguments.output.as_deref();
    let format = arguments.format.map(Ok).or(output.map(ModelFormat::of)).unwrap_or(Ok(ModelFormat::Lp))?;
    output.map(|path| check_writable(path, &arguments.problem.files(&arguments.instance))).transpose()?;
    let problem = arguments.problem.load(&arguments.instance)?;
    let model = compact_model(&problem).and_then(|model| ensure_satisfiable(&problem).map(|()| model));
    write_or_emit(output, &format.write(&model.map_err(|error| error.at(arguments.instance.display()))?))
}
