//! The last records of a start, and the results file.

use std::collections::BTreeMap;
use std::path::Path;

use super::Finished;
use super::frame::{Header, Kind};
use super::ledger::Ledger;
use super::stop::{SHORT_GRACE, Stop, stopped};
use crate::console::say;
use crate::error::Result;
use crate::results::{Entry, Failure, Outcome, RunInfo, Summary, write_results};

pub const WRITING: &str = "while the results file was being written";

/// What is left of the cases that were set aside becomes failures.
pub fn close(ledger: &mut Ledger, set_aside: &BTreeMap<usize, String>, info: &RunInfo) -> Result<()> {
    for (&case, cause) in set_aside {
        let message = format!("the case is set aside after a second try, since its computing process {cause}");
        let (failure, id) = (Failure { outcome: Outcome::Error, message }, ledger.manifest.cases[case].id);
        let open = ledger.manifest.iterations(case).filter(|&iteration| !ledger.is_closed((case, iteration)));
        let frames: Vec<u8> =
            open.flat_map(|iteration| Header::new(Kind::Failed, id, iteration).frame_value(&failure)).collect();
        ledger.record(&frames)?;
    }
    ledger.record_start(info, true)?;
    ledger.journal.sync()
}

pub fn write_final(ledger: Ledger, output: &Path, stop: &Stop) -> Result<Finished> {
    let summary = write(&ledger, output, stop, ledger.entries())?;
    ledger.journal.remove();
    Ok(Finished { manifest: ledger.manifest, summary })
}

/// All that is not done counts as failed in the file, and stays open in the journal.
pub fn write_interim(ledger: &Ledger, output: &Path, stop: &Stop) -> Result<()> {
    let message = "the case is set aside, since the job died twice or more during it".to_owned();
    let (failure, mut closed) = (Failure { outcome: Outcome::Error, message }, ledger.entries());
    let cases = 0..ledger.manifest.cases.len();
    let keys =
        cases.flat_map(|case| ledger.manifest.iterations(case).chain(ledger.kept(case)).map(move |own| (case, own)));
    let entries = keys.filter_map(|(case, iteration)| match ledger.is_closed((case, iteration)) {
        true => closed.next(),
        false => Some(Ok(Entry { case, iteration, result: Err(failure.clone()) })),
    });
    ledger.journal.sync()?;
    write(ledger, output, stop, entries)?;
    say(format_args!("{} now holds all but what was set aside, which is tried once more", output.display()));
    Ok(())
}

fn write(ledger: &Ledger, output: &Path, stop: &Stop, entries: impl Iterator<Item = Result<Entry>>) -> Result<Summary> {
    let entries = entries.map(|entry| if stop.is_older_than(SHORT_GRACE) { Err(stopped(WRITING)) } else { entry });
    // A run that froze here and lost its lock must not replace what the new holder writes.
    let still_held = std::iter::once_with(|| ledger.journal.ensure_held().err().map(Err)).flatten();
    write_results(output, &ledger.manifest, &ledger.runs()?, entries.chain(still_held))
}
