//! Joins the shards of one plan into the file that a single run would have written.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::Finished;
use super::journal::{Journal, journal_path};
use super::ledger::Ledger;
use crate::error::{Result, refuse};
use crate::experiment::{Manifest, Shard, join_shard};
use crate::results::{ResultsFile, check_results_output, write_results};
use crate::verify::listing;

pub fn merge(shards: &[PathBuf], output: &Path) -> Result<Finished> {
    let manifest = check_shards(shards)?;
    // Through a journal, one shard is open at a time however many there are.
    let mut ledger = Ledger::replay(Journal::scratch(output)?, manifest, false)?;
    shards.iter().try_for_each(|path| ledger.import(&ResultsFile::open(path)?, false))?;
    if ledger.remaining() > 0 {
        refuse!("the shards lack {} iterations, so one of them is a snapshot of an unfinished run", ledger.remaining());
    }
    check_results_output(output, &ledger.manifest, ledger.done + ledger.failed)?;
    let summary = write_results(output, &ledger.manifest, &ledger.runs()?, ledger.entries())?;
    Ok(Finished { manifest: ledger.manifest, summary })
}

/// The manifest of the whole plan, if the files are its shards, each once.
fn check_shards(shards: &[PathBuf]) -> Result<Manifest> {
    let (mut first, mut files, mut faults) = (None, BTreeMap::<usize, Vec<String>>::new(), Vec::new());
    for path in shards {
        if !path.exists() {
            faults.push(format!(
                "{} {}",
                path.display(),
                if journal_path(path).exists() { "is not finished" } else { "does not exist" }
            ));
            continue;
        }
        let mut manifest = ResultsFile::open(path)?.manifest;
        let shard = std::mem::replace(&mut manifest.shard, Shard::WHOLE);
        let (first_path, count, whole): &mut (&PathBuf, usize, Manifest) =
            first.get_or_insert_with(|| (path, shard.count, manifest.clone()));
        let same_split = if shard.count == *count {
            Ok(())
        } else {
            Err(format!("it is one of {} shards, not of {count}", shard.count))
        };
        match same_split.and_then(|()| join_shard(whole, &manifest)) {
            Ok(()) => files.entry(shard.index).or_default().push(path.display().to_string()),
            Err(change) => faults.push(format!("{} does not match {}: {change}", path.display(), first_path.display())),
        }
    }
    faults.extend(
        files
            .iter()
            .filter(|(_, paths)| paths.len() > 1)
            .map(|(index, paths)| format!("shard {index} is repeated, in {}", paths.join(" and "))),
    );
    let count = first.as_ref().map_or(0, |first| first.1);
    let missing: Vec<String> =
        (0..count).filter(|index| !files.contains_key(index)).map(|index| index.to_string()).collect();
    faults.extend((!missing.is_empty()).then(|| format!("missing shards of {count}: {}", listing(missing))));
    match first {
        Some((.., manifest)) if faults.is_empty() => Ok(manifest),
        _ => refuse!("cannot merge: {}", faults.join("; ")),
    }
}
