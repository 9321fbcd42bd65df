//! What a run would make of the stored work. Nothing is changed.

use std::collections::BTreeMap;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::journal::{Journal, journal_path};
use super::ledger::{DesignKey, Ledger};
use super::resume::{Found, find};
use crate::error::Result;
use crate::experiment::{CaseInfo, Manifest, Surplus, scenarios_beyond};

#[derive(Debug, Default)]
pub struct Preview {
    /// The iterations that the config asks for, and that are stored.
    pub done: usize,
    /// The label of each case that would lose designs, and how many.
    pub dropped_designs: BTreeMap<String, usize>,
    pub dropped_scenarios: usize,
}

pub fn preview(plan: &Manifest, surplus: Surplus, output: &Path) -> Result<Preview> {
    let path = journal_path(output);
    let mut journal = path.exists().then(|| Journal::inspect(path)).transpose()?.map(|inspected| inspected.0);
    match (find(plan, surplus, journal.as_mut(), output)?, journal) {
        (Found::Journal { manifest, stored, .. }, Some(journal)) => {
            let ledger = Ledger::replay(journal, stored.map_or_else(|| manifest.clone(), |own| *own), true)?;
            Preview::of(&manifest, &ledger.manifest, ledger.closed().map(Ok))
        }
        (Found::Results(manifest, file), _) => Preview::of(&manifest, &file.manifest, file.places()?),
        _ => Ok(Preview::default()),
    }
}

impl Preview {
    fn of(manifest: &Manifest, stored: &Manifest, designs: impl Iterator<Item = Result<DesignKey>>) -> Result<Self> {
        let by_id: FxHashMap<u64, &CaseInfo> = manifest.cases.iter().map(|case| (case.id, case)).collect();
        let mut preview = Self { dropped_scenarios: scenarios_beyond(stored, manifest).len(), ..Self::default() };
        for design in designs {
            let (case, iteration) = design?;
            let Some(old) = stored.cases.get(case) else { continue };
            match by_id.get(&old.id).filter(|case| iteration < case.span()) {
                Some(case) => preview.done += usize::from(!case.is_surplus(iteration)),
                None => *preview.dropped_designs.entry(old.label.clone()).or_default() += 1,
            }
        }
        Ok(preview)
    }
}
