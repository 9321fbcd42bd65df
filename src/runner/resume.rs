//! Picks up what earlier runs left: a journal, or else a finished results file.

use std::path::Path;

use super::journal::{Journal, journal_path};
use super::ledger::{Ledger, stored_manifest};
use crate::error::{Error, Result};
use crate::experiment::{Manifest, ensure_extends};
use crate::formats::remove_partial_files;
use crate::results::ResultsFile;

const WAYS_OUT: &str = "Undo the change, choose another --output, or pass --fresh to start over";

fn ensure_same_experiment(manifest: &Manifest, stored: &Manifest, path: &Path) -> Result<()> {
    ensure_extends(manifest, stored).map_err(|change| {
        Error::Input(format!("{}: it holds results of another experiment: {change}. {WAYS_OUT}", path.display()))
    })
}

fn earlier_results(manifest: &Manifest, output: &Path) -> Result<Option<ResultsFile>> {
    // An empty file, as `mktemp` leaves, holds nothing to lose.
    if std::fs::metadata(output).map_or(0, |metadata| metadata.len()) == 0 {
        return Ok(None);
    }
    let file = ResultsFile::open(output)
        .map_err(|error| Error::Input(format!("{error}. Choose another --output, or pass --fresh to replace it")))?;
    ensure_same_experiment(manifest, &file.manifest, output)?;
    Ok(Some(file))
}

/// How many iterations a run would find done. Nothing is changed.
pub fn preview(manifest: &Manifest, output: &Path) -> Result<usize> {
    if journal_path(output).exists() {
        let (mut journal, _) = Journal::inspect(journal_path(output))?;
        if let Some(stored) = stored_manifest(&mut journal)? {
            ensure_same_experiment(manifest, &stored, &journal.path)?;
            return Ok(Ledger::replay(journal, manifest.clone(), true)?.done);
        }
    }
    earlier_results(manifest, output)?.map_or(Ok(0), |file| file.design_count())
}

pub enum Resumed {
    /// The results file is already what the plan would give.
    UpToDate(ResultsFile),
    Open(Ledger),
}

/// Locks the output. A refusal leaves every file as it was.
pub fn resume(manifest: Manifest, output: &Path, fresh: bool, needs_lock: bool) -> Result<Resumed> {
    let mut journal = Journal::lock(journal_path(output), needs_lock)?;
    let stored = if fresh { None } else { stored_manifest(&mut journal)? };
    let mut earlier = None;
    if let Some(stored) = &stored {
        ensure_same_experiment(&manifest, stored, &journal.path)?;
        journal.trim()?;
    } else {
        match if fresh { Ok(None) } else { earlier_results(&manifest, output) } {
            Err(error) => {
                if journal.len() == 0 {
                    journal.remove();
                }
                return Err(error);
            }
            Ok(Some(file)) if file.manifest == manifest && file.design_count()? == manifest.design_count() => {
                journal.remove();
                return Ok(Resumed::UpToDate(file));
            }
            Ok(file) => earlier = file,
        }
        journal.clear()?;
    }
    remove_partial_files(output);
    let is_known = stored.as_ref() == Some(&manifest);
    let mut ledger = Ledger::replay(journal, manifest, true)?;
    // The manifest comes last, so that a journal with one has all that the results file had.
    earlier.map(|file| ledger.import(&file, true)).transpose()?;
    if !is_known {
        ledger.record_manifest()?;
    }
    let sampled: Vec<_> = ledger.sampling.keys().copied().collect();
    sampled.into_iter().try_for_each(|key| ledger.close_if_sampled(key))?;
    Ok(Resumed::Open(ledger))
}
