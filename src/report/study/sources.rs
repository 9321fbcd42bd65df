//! The results files of a study, and which of them are shards of one run.

use std::hash::BuildHasher;
use std::path::{Path, PathBuf};

use rustc_hash::FxBuildHasher;

use super::case::{Case, Cases};
use crate::error::Result;
use crate::experiment::{CaseInfo, Manifest};
use crate::results::ResultsFile;

/// One run: a whole file, or some shards, which then all have the same cases.
pub struct Source {
    /// Tells it from the other sources.
    pub name: String,
    pub files: Vec<(PathBuf, ResultsFile)>,
    cases: Cases,
}

impl Source {
    pub fn manifest(&self) -> &Manifest {
        &self.files[0].1.manifest
    }

    pub fn case(&self, case: usize) -> Case<'_> {
        self.cases.get(self.manifest(), case)
    }

    /// For each case, a number that is equal where the iterations and their costs are.
    pub fn fingerprints(&self) -> Result<Vec<u64>> {
        let mut sums = vec![0u64; self.manifest().cases.len()];
        for (_, file) in &self.files {
            for entry in file.entries()? {
                let entry = entry?;
                let own = FxBuildHasher.hash_one((entry.iteration, entry.result.ok().map(|own| own.cost.to_bits())));
                sums[entry.case] = sums[entry.case].wrapping_add(own);
            }
        }
        Ok(sums)
    }

    fn has_plan_of(&self, other: &Manifest) -> bool {
        let own = self.manifest();
        // Only the shard that has a case with a time budget knows its iterations.
        let plan = |case: &CaseInfo| (case.id, case.time_budget.is_none().then_some(case.iterations));
        (&own.seeds, &own.scenarios) == (&other.seeds, &other.scenarios)
            && own.cases.iter().map(plan).eq(other.cases.iter().map(plan))
    }
}

/// Also returns notes on the files that add nothing.
pub fn open_sources(paths: &[PathBuf]) -> Result<(Vec<Source>, Vec<String>)> {
    let mut files =
        paths.iter().map(|path| Ok((path.clone(), ResultsFile::open(path)?))).collect::<Result<Vec<_>>>()?;
    files.sort_by_key(|(_, file)| file.manifest.shard.count > 1);
    let (mut sources, mut notes) = (Vec::<Source>::new(), Vec::new());
    for (path, file) in files {
        let shard = file.manifest.shard;
        let home = sources.iter_mut().find(|source| {
            shard.count > 1
                && [1, shard.count].contains(&source.manifest().shard.count)
                && source.has_plan_of(&file.manifest)
        });
        let Some(home) = home else {
            let (name, cases) = (stem(&path), Cases::of(&file.manifest));
            sources.push(Source { name, files: vec![(path, file)], cases });
            continue;
        };
        match home.files.iter().find(|(_, other)| other.manifest.shard.count == 1 || other.manifest.shard == shard) {
            Some((other, _)) => {
                notes.push(format!("{} is left out: {} holds that shard.", path.display(), other.display()))
            }
            None => home.files.push((path, file)),
        }
    }
    let stems: Vec<String> = sources.iter().map(|source| source.name.clone()).collect();
    for source in &mut sources {
        source.files.sort_by_key(|(_, file)| file.manifest.shard.index);
        if stems.iter().filter(|&stem| *stem == source.name).count() > 1 {
            source.name = source.files[0].0.with_extension("").display().to_string();
        }
    }
    Ok((sources, notes))
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
