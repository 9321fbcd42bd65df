//! The report as one HTML page, or its tables as Markdown or LaTeX.

use std::path::Path;

use minijinja::{Environment, context};

use super::Table;
use super::digest::Digest;
use crate::error::{Error, Result, refuse};
use crate::formats::extension_of;
use crate::results::ResultsFile;

/// The page must stay quick to open. The Markdown and LaTeX files have every row.
const PAGE_ROWS: usize = 300;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum ReportFormat {
    Html,
    Markdown,
    Latex,
}

impl ReportFormat {
    pub fn of(path: &Path) -> Result<Self> {
        match extension_of(path).as_str() {
            "html" | "htm" => Ok(Self::Html),
            "md" => Ok(Self::Markdown),
            "tex" => Ok(Self::Latex),
            _ => refuse!("{}: the name of a report must end in .html, .md or .tex", path.display()),
        }
    }
}

/// `figures` is the most cases to draw.
pub fn render(file: &ResultsFile, format: ReportFormat, threshold: f64, figures: usize) -> Result<String> {
    let digest = Digest::read(file, threshold, if format == ReportFormat::Html { figures } else { 0 })?;
    let joined = |write: fn(&Table) -> String| digest.tables().iter().map(write).collect::<Vec<_>>().join("\n");
    match format {
        ReportFormat::Markdown => Ok(joined(Table::to_markdown)),
        ReportFormat::Latex => Ok(joined(Table::to_latex)),
        ReportFormat::Html => html(file, &digest),
    }
}

fn html(file: &ResultsFile, digest: &Digest) -> Result<String> {
    let (manifest, summary) = (digest.manifest, &digest.summary);
    let shortened = |mut table: Table| {
        let left_out = table.rows.split_off(table.rows.len().min(PAGE_ROWS)).len();
        context! { markdown => table.to_markdown(), latex => table.to_latex(), left_out, ..minijinja::Value::from_serialize(table) }
    };
    let failure = |(case, iteration, failure): &(usize, usize, crate::results::Failure)| {
        context! { case => manifest.cases[*case].label, iteration, outcome => failure.outcome.name(), message => failure.message }
    };
    let values = context! {
        name => manifest.name,
        cases => manifest.cases.len(),
        drawn => digest.details.len(),
        designs => summary.designs,
        planned => manifest.design_count(),
        accepted => summary.cases.iter().map(|case| case.accepted).sum::<usize>(),
        scenarios => manifest.scenarios.len(),
        failed => summary.failed(),
        failures => summary.failures.iter().map(failure).collect::<Vec<_>>(),
        tables => digest.tables().into_iter().map(shortened).collect::<Vec<_>>(),
        galleries => digest.galleries(),
        program => manifest.program,
        seeds => manifest.seeds.describe(),
        shard => (manifest.shard.count > 1).then(|| manifest.shard.to_string()),
        method => manifest.reliability.method.name(),
        inputs => manifest.inputs,
        config => manifest.config,
        runs => file.runs()?,
    };
    // The template's name turns on HTML escaping for every value.
    Environment::new()
        .render_named_str("page.html", include_str!("page.html"), values)
        .map_err(|cause| Error::Failed(format!("the report cannot be made: {cause}")))
}
