//! How far a run has come. It reads without the lock, so it works while the run does.

use std::path::Path;

use super::journal::{Journal, Survey, journal_path};
use super::ledger::Ledger;
use crate::error::{Result, refuse};
use crate::experiment::Manifest;
use crate::results::{ResultsFile, Summary, check_results_output, write_results};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum State {
    Running,
    Stopped,
    Finished,
}

#[derive(Debug)]
pub struct Status {
    pub state: State,
    pub manifest: Manifest,
    pub summary: Summary,
    /// Designs that are found, and whose replications are under way.
    pub sampling: usize,
    /// On as many threads as the last start had.
    pub seconds_left: Option<f64>,
}

impl Status {
    /// `path` is a run's output or its journal. With `snapshot`, the results so far are written there.
    pub fn read(path: &Path, snapshot: Option<&Path>) -> Result<Self> {
        let output = if path.extension().is_some_and(|extension| extension == "journal") {
            path.with_extension("")
        } else {
            path.to_owned()
        };
        let mut is_starting = false;
        if let Ok((mut journal, is_held)) = Journal::inspect(journal_path(&output)) {
            is_starting = is_held;
            let survey = Survey::of(&mut journal)?;
            if let Some(manifest) = survey.manifest {
                return Self::of_ledger(Ledger::replay(journal, manifest, false)?, is_held, snapshot);
            }
            if survey.is_orphaned {
                refuse!(
                    "{}: the record of its config is damaged; repeat the run's command to mend it",
                    journal.path.display()
                );
            }
        }
        if !output.exists() {
            refuse!(
                "{}: {}",
                output.display(),
                if is_starting {
                    "the run is only just starting"
                } else {
                    "there are neither results nor a journal under this name"
                }
            );
        }
        let file = ResultsFile::open(&output)?;
        snapshot.map(|path| check_results_output(path, &file.manifest, file.design_count()?)).transpose()?;
        let summary = match snapshot {
            Some(snapshot) => write_results(snapshot, &file.manifest, &file.runs()?, file.entries()?)?,
            None => file.summary()?,
        };
        let is_whole = summary.designs - summary.kept + summary.failed() >= file.manifest.design_count();
        let state = if is_starting {
            State::Running
        } else if is_whole {
            State::Finished
        } else {
            State::Stopped
        };
        Ok(Self { state, manifest: file.manifest, summary, sampling: 0, seconds_left: is_whole.then_some(0.0) })
    }

    fn of_ledger(ledger: Ledger, is_held: bool, snapshot: Option<&Path>) -> Result<Self> {
        snapshot.map(|path| check_results_output(path, &ledger.manifest, ledger.done)).transpose()?;
        let runs = ledger.runs()?;
        let summary = match snapshot {
            Some(snapshot) => write_results(snapshot, &ledger.manifest, &runs, ledger.entries())?,
            None => Summary::of(&ledger.manifest, ledger.entries())?,
        };
        let seconds_left = ledger
            .seconds_of_work_left()
            .map(|seconds| seconds / runs.last().map_or(1, |run| run.threads.max(1)) as f64);
        Ok(Self {
            state: if is_held { State::Running } else { State::Stopped },
            sampling: ledger.sampling.len(),
            manifest: ledger.manifest,
            summary,
            seconds_left,
        })
    }
}
