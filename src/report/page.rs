//! The report as one HTML page, without scripts or outside files.

use minijinja::{Environment, Value, context};

use super::document::Contents;
use super::study::Source;
use super::text::enumeration;
use super::{Digest, Table};
use crate::console::counted;
use crate::error::{Error, Result};
use crate::results::Summary;

const SHOWN_FAILURES: usize = 200;

pub fn html(digest: &Digest, contents: &Contents) -> Result<String> {
    let study = digest.study;
    let with_sources = |tables: &[Table]| -> Vec<Value> {
        let own = |table: &Table| context! { markdown => table.to_markdown(), latex => table.to_latex(), ..Value::from_serialize(table) };
        tables.iter().map(own).collect()
    };
    let mut names: Vec<&String> = study.sources.iter().map(|source| &source.manifest().name).collect();
    names.dedup();
    let values = context! {
        name => enumeration(names),
        scope => scope(digest),
        notices => contents.notices,
        cuts => contents.cuts,
        findings => contents.findings,
        comparison => with_sources(&contents.comparison),
        tables => with_sources(&contents.tables),
        galleries => contents.galleries,
        failed => digest.failed_iterations(),
        failures => failures(digest),
        sources => study.sources.iter().zip(&digest.summaries).map(provenance).collect::<Result<Vec<_>>>()?,
    };
    // The template's name turns on HTML escaping for every value.
    Environment::new()
        .render_named_str("page.html", include_str!("page.html"), values)
        .map_err(|cause| Error::Failed(format!("the report cannot be made: {cause}")))
}

fn scope(digest: &Digest) -> String {
    let study = digest.study;
    let summaries = (0..study.runs.len()).map(|run| digest.summary(run));
    let (designs, accepted) = summaries.fold((0, 0), |sums, own| (sums.0 + own.designs, sums.1 + own.accepted));
    let scenarios = digest.grids.iter().map(|grid| grid.scenarios.len()).max().unwrap_or(0);
    format!(
        "{} on {} of {}, with {}. {}, of which {accepted} accepted{}.",
        counted(study.searches.len(), "search"),
        counted(study.problems.len(), "problem"),
        counted(study.instances.len(), "instance"),
        counted(study.seeds().len(), "seed"),
        counted(designs, "design"),
        if scenarios > 1 { format!(", in {scenarios} scenarios") } else { String::new() }
    )
}

fn failures(digest: &Digest) -> Vec<Value> {
    let failing = digest.study.runs.iter().enumerate().filter(|&(number, _)| digest.summary(number).failed > 0);
    let rows = failing.take(SHOWN_FAILURES).flat_map(|(_, run)| {
        let own = digest.summaries[run.source].failures.iter().filter(|failure| failure.0 == run.case);
        own.map(|(_, iteration, failure)| {
            context! { case => run.label, iteration, outcome => failure.outcome.name(), message => failure.message }
        })
    });
    rows.take(SHOWN_FAILURES).collect()
}

fn provenance((source, summary): (&Source, &Summary)) -> Result<Value> {
    let manifest = source.manifest();
    let starts = source.files.iter().map(|(_, file)| file.runs()).collect::<Result<Vec<_>>>()?;
    Ok(context! {
        files => enumeration(source.files.iter().map(|(path, _)| path.display())),
        program => if summary.builds.is_empty() { manifest.program.clone() } else { enumeration(summary.builds.keys()) },
        seeds => manifest.seeds.describe(),
        method => manifest.reliability.method.name(),
        inputs => manifest.inputs,
        config => manifest.config,
        starts => starts.concat(),
    })
}
