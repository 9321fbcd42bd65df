//! Judges the designs of a results file again, under other scenarios or by another method, without searching.

use std::path::Path;

use rayon::prelude::*;

use super::{Entry, ResultsFile, RunInfo, ScenarioSet, Summary, write_results};
use crate::error::Result;
use crate::experiment::Manifest;
use crate::model::Node;
use crate::reliability::{System, evaluate};
use crate::solve::threshold_to_decide;

/// Entries are read in batches of about this many evaluations.
const BATCH_EVALUATIONS: usize = 200_000;

/// `manifest` is the file's own, with the new scenarios and method.
pub fn reevaluate(file: &ResultsFile, manifest: &Manifest, output: &Path) -> Result<Summary> {
    let mut entries = file.entries()?.peekable();
    let size = (BATCH_EVALUATIONS / manifest.scenarios.len().max(file.manifest.scenarios.len())).clamp(1, 2048);
    let batches = std::iter::from_fn(|| {
        let first = entries.next()?;
        let case = first.as_ref().map_or(0, |entry| entry.case);
        let rest = std::iter::from_fn(|| entries.next_if(|next| next.as_ref().is_ok_and(|entry| entry.case == case)));
        let batch: Vec<Result<Entry>> = [first].into_iter().chain(rest.take(size)).collect();
        let (nodes, scenarios) =
            (manifest.nodes(case), ScenarioSet::new(&manifest.scenarios, manifest.cases[case].base));
        Some(batch.into_par_iter().map(|entry| judge(entry?, manifest, &nodes, &scenarios)).collect::<Vec<_>>())
    });
    let mut runs = file.runs()?;
    runs.push(RunInfo::now(String::new(), 1, rayon::current_num_threads()));
    write_results(output, manifest, &runs, batches.flatten())
}

/// One entry, under the manifest's scenarios.
pub fn judge_anew(entry: Entry, manifest: &Manifest) -> Result<Entry> {
    let (nodes, base) = (manifest.nodes(entry.case), manifest.cases[entry.case].base);
    judge(entry, manifest, &nodes, &ScenarioSet::new(&manifest.scenarios, base))
}

fn judge(mut entry: Entry, manifest: &Manifest, nodes: &[Node], scenarios: &ScenarioSet) -> Result<Entry> {
    let case = &manifest.cases[entry.case];
    if let Ok(record) = &mut entry.result {
        let seed = manifest.seed(entry.case, entry.iteration).derive("reliability", 0);
        let estimates = evaluate(
            &System::serving(nodes, &record.links, &case.service),
            &scenarios.list,
            &manifest.reliability,
            scenarios.threshold(threshold_to_decide(case.p_min, case.algorithm, manifest.reliability.method)),
            seed,
            &Default::default(),
        );
        let estimates =
            estimates.map_err(|error| error.at(format_args!("{}, iteration {}", case.label, entry.iteration)))?;
        *record = std::mem::take(record).judged(scenarios.arrange(&estimates), case.p_min, case.algorithm);
    }
    Ok(entry)
}
