//! `survnet report`.

use std::path::{Path, PathBuf};

use crate::console::{emit, say};
use crate::error::{Result, refuse};
use crate::formats::{check_writable, write_text};
use crate::model::check_probability;
use crate::report::{
    Condition, DEFAULT_TARGET, Gallery, Reference, ReportFormat, ReportOptions, Study, render, write_figures,
};

/// What `report` and `compare` both take.
#[derive(Debug, clap::Args)]
pub struct StudyArguments {
    /// Results files. Shards of one run count as that run
    #[arg(required = true, value_name = "FILE.h5")]
    results: Vec<PathBuf>,
    /// A CSV table of best known costs, with columns such as instance, p_min and best_known_cost
    #[arg(long, value_name = "FILE")]
    reference: Option<PathBuf>,
    /// Only the cases with this setting, instance, search or seed. It may be repeated, and takes != and globs
    #[arg(long = "where", value_name = "KEY=VALUE")]
    conditions: Vec<Condition>,
    /// The gap that counts as reaching the target, as a share
    #[arg(long, default_value_t = DEFAULT_TARGET, value_name = "G")]
    pub target_gap: f64,
    /// Also write each figure into this folder, as SVG
    #[arg(long, value_name = "DIR")]
    pub figure_dir: Option<PathBuf>,
}

impl StudyArguments {
    /// Checks the output too, before anything long is read.
    pub fn open(&self, output: Option<&Path>) -> Result<(Study, Option<Reference>)> {
        if !(0.0..f64::INFINITY).contains(&self.target_gap) {
            refuse!("--target-gap is {}, but must be a share of 0 or more, such as 0.01", self.target_gap);
        }
        let reference = self.reference.as_deref().map(Reference::read).transpose()?;
        let study = Study::open(&self.results, &self.conditions)?;
        let inputs: Vec<&Path> = self.results.iter().chain(&self.reference).map(PathBuf::as_path).collect();
        output.map(|output| check_writable(output, &inputs)).transpose()?;
        Ok((study, reference))
    }

    pub fn write_figures(&self, galleries: &[Gallery]) -> Result<()> {
        let Some(folder) = &self.figure_dir else { return Ok(()) };
        write_figures(galleries, folder).map(|count| say(format_args!("figures: {count} in {}", folder.display())))
    }
}

#[derive(Debug, clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    study: StudyArguments,
    /// A page (.html), or the findings and tables (.md or .tex). The default is the results file's name with .html,
    /// or report.html beside the first of several
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The reliability that designs are held to in each scenario (default: 0.98 in the paper's tables, and
    /// elsewhere each problem's p_min if it has one)
    #[arg(long, value_name = "P")]
    threshold: Option<f64>,
    /// The most cases to draw. A problem is drawn with all its searches
    #[arg(long, default_value_t = 60, value_name = "N")]
    figures: usize,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let output = arguments.output.clone().unwrap_or_else(|| match &arguments.study.results[..] {
        [only] => only.with_extension("html"),
        several => several[0].with_file_name("report.html"),
    });
    let format = ReportFormat::of(&output)?;
    let threshold = arguments.threshold.map(|threshold| check_probability(threshold, "--threshold")).transpose()?;
    let (study, reference) = arguments.study.open(Some(&output))?;
    let options = ReportOptions {
        format,
        threshold,
        figures: arguments.figures,
        needs_figures: arguments.study.figure_dir.is_some(),
        reference: reference.as_ref(),
        target: arguments.study.target_gap,
    };
    let (text, galleries) = render(&study, &options)?;
    write_text(&output, &text)?;
    arguments.study.write_figures(&galleries)?;
    emit(&format!("{}\n", output.display()))
}
