//! What several subcommands have in common.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::console::{emit, say};
use crate::error::{Error, Result, refuse};
use crate::experiment::Manifest;
use crate::formats::{InputOptions, check_place, is_forced, load_problem, write_text};
use crate::limits;
use crate::model::{Problem, ProblemOptions};
use crate::reliability::{Estimate, Method};
use crate::report::effectiveness;
use crate::results::Summary;
use crate::runner::journal_path;
use crate::verify::listing;

/// A summary on the terminal shows at most this many cases.
const SHOWN_CASES: usize = 200;

#[derive(Debug, Clone, clap::Args)]
pub struct ProblemArguments {
    #[command(flatten)]
    pub options: ProblemOptions,
    #[command(flatten)]
    pub input: InputOptions,
}

impl ProblemArguments {
    pub fn load(&self, path: &Path) -> Result<Problem> {
        let (problem, lines) = load_problem(path, &self.input, &self.options)?;
        lines.iter().for_each(say);
        Ok(problem)
    }

    /// The files that an output must not replace.
    pub fn files<'a>(&'a self, instance: &'a Path) -> Vec<&'a Path> {
        [&self.input.links, &self.input.requirements, &self.options.terminals_file, &self.options.risks]
            .into_iter()
            .flatten()
            .map(PathBuf::as_path)
            .chain([instance])
            .collect()
    }
}

/// Returns the exit status.
pub fn report_error(error: &Error) -> u8 {
    say(if matches!(error, Error::Stopped(_)) { error.to_string() } else { format!("error: {error}") });
    error.exit_status()
}

pub fn usable_cpus() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

pub fn start_threads(threads: Option<usize>) -> Result<()> {
    if let Some(count) = threads.filter(|count| !(1..=limits::THREADS).contains(count)) {
        refuse!("--threads is {count}, but must be from 1 to {}", limits::THREADS);
    }
    // With 0, rayon takes RAYON_NUM_THREADS or the usable CPUs.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).stack_size(16 << 20);
    pool.build_global().map_err(|cause| Error::Failed(format!("threads cannot be started: {cause}")))
}

/// For a results file that is no run's own. A run that is under way or stopped there would replace it later.
pub fn check_results_place(path: &Path, inputs: &[&Path]) -> Result<()> {
    let journals: Vec<PathBuf> = inputs.iter().map(|input| journal_path(input)).collect();
    check_place(path, &journals.iter().map(PathBuf::as_path).chain(inputs.iter().copied()).collect::<Vec<_>>())?;
    if journal_path(path).exists() && !is_forced() {
        refuse!(
            "{}: this is the output of a run that is not finished; choose another name, or pass --force",
            path.display()
        );
    }
    Ok(())
}

pub fn write_or_emit(output: Option<&Path>, text: &str) -> Result<()> {
    output.map_or_else(|| emit(text), |path| write_text(path, text))
}

pub fn estimate_json(estimate: &Estimate) -> Value {
    let [low, high] = estimate.unreliability_interval();
    json!({
        "reliability": estimate.reliability, "unreliability": estimate.unreliability, "std_error": estimate.std_error(), "method": estimate.method.name(),
        "replications": estimate.replications, "interval": [1.0 - high, 1.0 - low], "unreliability_interval": [low, high],
    })
}

/// Adds the fields of one object to another.
pub fn extend_json(object: &mut Value, more: Value) {
    if let (Value::Object(fields), Value::Object(more)) = (object, more) {
        fields.extend(more);
    }
}

pub fn estimate_text(estimate: &Estimate) -> String {
    let mut text = format!(
        "reliability    {:.12} ({})\nunreliability  {:.6e}\n",
        estimate.reliability,
        estimate.method.name(),
        estimate.unreliability
    );
    if estimate.replications > 0 {
        let [low, high] = estimate.unreliability_interval();
        text += &format!(
            "std error      {:.2e}, from {} replications\n95% interval   {low:.4e} to {high:.4e} for the unreliability\n",
            estimate.std_error(),
            estimate.replications
        );
    } else if estimate.method == Method::Bounds {
        let [low, high] = estimate.unreliability_interval();
        text += &format!("sure bounds    {low:.7e} to {high:.7e} for the unreliability\n");
    }
    text
}

pub fn summary_text(manifest: &Manifest, summary: &Summary) -> String {
    let mut table = effectiveness(manifest, summary);
    let more = table.rows.split_off(table.rows.len().min(SHOWN_CASES)).len();
    table.to_text()
        + &if more > 0 {
            format!("and {more} more cases: see `survnet report` or `survnet export`\n")
        } else {
            String::new()
        }
}

/// Each distinct failure once.
pub fn failure_lines(manifest: &Manifest, summary: &Summary) -> Vec<String> {
    let mut failures: Vec<_> = summary.failures.iter().collect();
    failures.dedup_by_key(|(case, _, failure)| (*case, failure.message.clone()));
    failures
        .iter()
        .take(10)
        .map(|(case, iteration, failure)| {
            format!("{}, iteration {iteration}: {}", manifest.cases[*case].label, failure.message)
        })
        .collect()
}

/// Prints the summary of a written file. Fails if a task did, or if a search that aims at a threshold missed it.
pub fn conclude(manifest: &Manifest, summary: &Summary, output: &Path) -> Result<()> {
    emit(&summary_text(manifest, summary))?;
    summary.notes().iter().for_each(|note| say(format_args!("note: {note}")));
    say(format_args!("results: {}", output.display()));
    if summary.failed() > 0 {
        let lines = failure_lines(manifest, summary).join("\n  ");
        return Err(Error::Failed(format!(
            "{} of {} iterations failed; the others are in the results file, and repeating the run retries these:\n  {lines}",
            summary.failed(),
            manifest.design_count()
        )));
    }
    let cases = manifest.cases.iter().zip(&summary.cases).filter(|(case, own)| {
        case.algorithm.aims_at_threshold() && !case.is_retired() && own.designs > 0 && own.accepted == 0
    });
    let missed: Vec<String> = cases
        .map(|(case, own)| {
            format!("{} (the best reliability found is {})", case.label, 1.0 - own.least_unreliability.unwrap_or(1.0))
        })
        .collect();
    // Another shard may hold the accepted design.
    if missed.is_empty() || manifest.shard.count > 1 {
        Ok(())
    } else {
        Err(Error::Infeasible(format!("p_min was not reached in {}", listing(missed))))
    }
}
