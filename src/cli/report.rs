//! `survnet report`.

use std::path::PathBuf;

use crate::console::emit;
use crate::error::Result;
use crate::formats::{check_writable, write_text};
use crate::model::check_probability;
use crate::report::{ReportFormat, render};
use crate::results::ResultsFile;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// A results file
    results: PathBuf,
    /// A page (.html), or only the tables (.md or .tex). The default is the results file's name with .html
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The reliability over which the tables count designs
    #[arg(long, default_value_t = 0.98, value_name = "P")]
    threshold: f64,
    /// The most cases to draw
    #[arg(long, default_value_t = 60, value_name = "N")]
    figures: usize,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let output = arguments.output.clone().unwrap_or_else(|| arguments.results.with_extension("html"));
    let (format, threshold) = (ReportFormat::of(&output)?, check_probability(arguments.threshold, "--threshold")?);
    let file = ResultsFile::open(&arguments.results)?;
    check_writable(&output, &[&arguments.results])?;
    write_text(&output, &render(&file, format, threshold, arguments.figures)?)?;
    emit(&format!("{}\n", output.display()))
}
