//! Picks up what earlier runs left: a journal, or else a finished results file.

use std::path::Path;

use super::journal::{Journal, Survey, journal_path};
use super::ledger::Ledger;
use crate::console::say;
use crate::error::{Error, Result, refuse};
use crate::experiment::{Manifest, Surplus, continue_from, ensure_extends};
use crate::formats::{is_forced, remove_partial_files};
use crate::results::ResultsFile;

const WAYS_OUT: &str = "Undo the change, choose another --output, or pass --force or --fresh to start over";

fn other_experiment(path: &Path, change: String) -> Error {
    Error::Input(format!("{}: it holds results of another experiment: {change}. {WAYS_OUT}", path.display()))
}

fn earlier_results(output: &Path) -> Result<Option<ResultsFile>> {
    // An empty file, as `mktemp` leaves, holds nothing to lose.
    if std::fs::metadata(output).map_or(0, |metadata| metadata.len()) == 0 {
        return Ok(None);
    }
    let file = ResultsFile::open_with(output, is_forced()).map_err(|error| {
        Error::Input(format!(
            "{error}. To leave it alone, choose another --output; to replace it, pass --force or --fresh"
        ))
    })?;
    Ok(Some(file))
}

/// What a run begins with.
pub enum Found {
    Nothing,
    Results(Manifest, Box<ResultsFile>),
    Journal { manifest: Manifest, stored: Option<Box<Manifest>>, may_replace: bool },
}

/// With `--force`, what is in the way counts as nothing.
pub fn find(plan: &Manifest, surplus: Surplus, journal: Option<&mut Journal>, output: &Path) -> Result<Found> {
    let continuing = |stored: &Manifest, path: &Path| {
        continue_from(plan, stored, surplus).map_err(|change| other_experiment(path, change))
    };
    if let Some(journal) = journal {
        let survey = Survey::of(journal)?;
        let manifest = match &survey.manifest {
            Some(stored) => match continuing(stored, &journal.path) {
                Err(_) if is_forced() => return Ok(Found::Nothing),
                manifest => Some(manifest?),
            },
            None if !survey.is_orphaned => None,
            None if is_forced() || survey.vouches_for(journal, plan) => Some(plan.clone()),
            None => refuse!(
                "{}: the record of its config is damaged, but other work in it is intact. If the config is the same as then, pass --force to go on; else choose another --output, or pass --fresh to start over",
                journal.path.display()
            ),
        };
        if let Some(manifest) = manifest {
            let may_replace = survey.may_replace || is_forced();
            // Another command may have written to the output since the run stopped.
            if let Some(file) = if may_replace { None } else { earlier_results(output)? } {
                let (stored, held) =
                    (survey.manifest.as_ref().unwrap_or(&manifest), file.holdings().unwrap_or(file.manifest));
                ensure_extends(stored, &held)
                    .or_else(|_| ensure_extends(&manifest, &held))
                    .map_err(|change| other_experiment(output, change))?;
            }
            return Ok(Found::Journal { manifest, stored: survey.manifest.map(Box::new), may_replace });
        }
    }
    let with_manifest = |file: ResultsFile| Ok((continuing(&file.manifest, output)?, file));
    match earlier_results(output).and_then(|file| file.map(with_manifest).transpose()) {
        Err(_) if is_forced() => Ok(Found::Nothing),
        earlier => Ok(earlier?.map_or(Found::Nothing, |(manifest, file)| Found::Results(manifest, Box::new(file)))),
    }
}

pub enum Resumed {
    /// The results file is already what the plan would give.
    UpToDate(ResultsFile),
    /// Its manifest has the ids and seeds to go on with.
    Open(Ledger),
}

/// Starting over drops a journal's work, but never a file whose content is unknown.
fn set_aside_if_unknown(mut journal: Journal, needs_lock: bool) -> Result<Journal> {
    if !journal.is_unknown() {
        return Ok(journal);
    }
    let (path, aside) = (journal.path.clone(), journal.set_aside()?);
    say(format_args!("note: {} cannot be understood, and is kept as {}", path.display(), aside.display()));
    Journal::lock(path, needs_lock)
}

/// Locks the output. A refusal leaves every file as it was.
pub fn resume(plan: Manifest, surplus: Surplus, output: &Path, fresh: bool, needs_lock: bool) -> Result<Resumed> {
    let mut journal = Journal::lock(journal_path(output), needs_lock)?;
    if fresh || is_forced() {
        journal = set_aside_if_unknown(journal, needs_lock)?;
    }
    let mut rejudges = false;
    let (manifest, earlier, may_replace) =
        match if fresh { Ok(Found::Nothing) } else { find(&plan, surplus, Some(&mut journal), output) } {
            Err(error) => {
                if journal.len() == 0 {
                    journal.remove();
                }
                return Err(error);
            }
            Ok(Found::Results(manifest, file))
                if !file.is_damaged()
                    && manifest.restates(&file.manifest)
                    && file.asked_design_count()? == manifest.design_count() =>
            {
                journal.remove();
                return Ok(Resumed::UpToDate(*file));
            }
            Ok(Found::Results(manifest, file)) => {
                rejudges = manifest.scenarios != file.manifest.scenarios;
                journal.clear().map(|()| (manifest, Some(file), is_forced()))?
            }
            Ok(Found::Nothing) => journal.clear().map(|()| (plan, None, fresh || is_forced()))?,
            Ok(Found::Journal { manifest, stored, may_replace }) => {
                rejudges = stored.is_some_and(|stored| stored.scenarios != manifest.scenarios);
                journal.mend().map(|()| (manifest, None, may_replace))?
            }
        };
    remove_partial_files(output);
    let mut ledger = Ledger::replay(journal, manifest, true)?;
    // The manifest comes last, so that a journal with one has all that the results file had.
    earlier.map(|file| ledger.import(&file, true)).transpose()?;
    ledger.fit_kept();
    if rejudges {
        say(format_args!(
            "the scenarios changed, so the {} stored designs are judged anew, without a search",
            ledger.done
        ));
        ledger.change_scenarios();
    }
    ledger.record_manifest(may_replace || surplus == Surplus::Prune)?;
    ledger.resume_sampling()?;
    Ok(Resumed::Open(ledger))
}
