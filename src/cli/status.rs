//! `survnet status`.

use std::path::PathBuf;
use std::time::Duration;

use indicatif::HumanDuration;
use serde_json::json;

use super::shared::{check_results_place, failure_lines, summary_text};
use crate::console::{emit, say};
use crate::error::{Result, refuse};
use crate::runner::{State, Status};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// The run's output file, whether or not it exists yet
    #[arg(value_name = "RESULTS.h5")]
    results: PathBuf,
    /// Also write the results so far to this file, for `report` or `export`
    #[arg(long, value_name = "FILE.h5")]
    snapshot: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    if let Some(snapshot) = &arguments.snapshot {
        if std::path::absolute(snapshot).ok() == std::path::absolute(&arguments.results).ok() {
            refuse!("{}: a snapshot needs another name than the run's output", snapshot.display());
        }
        check_results_place(snapshot, &[&arguments.results])?;
    }
    let Status { state, manifest, summary, sampling, seconds_left } =
        Status::read(&arguments.results, arguments.snapshot.as_deref())?;
    summary.notes().iter().for_each(|note| say(format_args!("note: {note}")));
    let (total, done, failed) = (manifest.design_count() + summary.kept, summary.designs, summary.failed());
    let remaining = total.saturating_sub(done + failed);
    let (word, meaning) = match state {
        State::Running => ("running", ""),
        State::Stopped => ("stopped", "; repeat the run's command to resume"),
        State::Finished => ("finished", ""),
    };
    if arguments.json {
        return emit(&format!(
            "{}\n",
            json!({ "state": word, "total": total, "done": done, "failed": failed, "remaining": remaining, "sampling": sampling, "seconds_left": seconds_left, "builds": summary.builds })
        ));
    }
    let left = seconds_left
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .map_or_else(|| "not known yet".to_owned(), |left| format!("about {}", HumanDuration(left)));
    let mut text = format!(
        "{} is {word}{meaning}\ndone       {done} of {total} iterations\nfailed     {failed}\nremaining  {remaining}\n",
        manifest.name
    );
    if remaining > 0 {
        text += &format!("sampling   {sampling} of those\ntime left  {left}\n");
    }
    text.extend(failure_lines(&manifest, &summary).into_iter().map(|line| format!("failure    {line}\n")));
    emit(&format!("{text}\n{}", summary_text(&manifest, &summary)))
}
