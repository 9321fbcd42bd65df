//! `survnet export`.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::shared::{estimate_json, extend_json};
use crate::console::{emit, say};
use crate::error::{Error, Result, refuse};
use crate::formats::{DesignFormat, check_writable, design_extras, pairs_json, write_text};
use crate::model::Link;
use crate::results::{Entry, ResultsFile, export_tables};
use crate::solve::design_text;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// A results file
    results: PathBuf,
    /// A folder for the tables (default: the results file's name with -tables), or a design's file
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    /// Only this table: cases, designs, links, evaluations, front, moves, traces, failures, nodes or routes
    #[arg(long, value_name = "NAME", conflicts_with_all = ["case", "design"])]
    table: Option<String>,
    /// Write the best design of this row of /cases: the cheapest accepted, or under a budget the most reliable
    #[arg(long, value_name = "N", requires = "output", conflicts_with = "design")]
    case: Option<usize>,
    /// Write this row of /designs
    #[arg(long, value_name = "N", requires = "output")]
    design: Option<usize>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let file = ResultsFile::open(&arguments.results)?;
    let beside = || PathBuf::from(format!("{}-tables", arguments.results.with_extension("").display()));
    let output = arguments.output.clone().unwrap_or_else(beside);
    let written = match arguments.case.map(|case| best_design(&file, case)).transpose()?.or(arguments.design) {
        Some(design) => {
            file.check_spares_inputs(&output)?;
            check_writable(&output, &[&arguments.results])?;
            write_design(&file, design, &output).map(|()| vec![output])?
        }
        None => export_tables(&file, &output, arguments.table.as_deref())?,
    };
    emit(&written.iter().map(|path| format!("{}\n", path.display())).collect::<String>())
}

fn best_design(file: &ResultsFile, case: usize) -> Result<usize> {
    match file.summary()?.cases.get(case) {
        Some(own) => own.best.map(|best| best.design).ok_or_else(|| {
            Error::Infeasible(format!("case {case} has no accepted design; choose a rejected one with --design"))
        }),
        None => refuse!("there is no case {case}: the file has {}, counted from 0", file.manifest.cases.len()),
    }
}

fn write_design(file: &ResultsFile, design: usize, output: &Path) -> Result<()> {
    let format = DesignFormat::of(output)?;
    let mut designs = file.entries()?.filter(|entry| !matches!(entry, Ok(Entry { result: Err(_), .. })));
    let Some(Entry { case, iteration, result: Ok(record) }) = designs.nth(design).transpose()? else {
        refuse!("there is no design {design}: the file has {}, counted from 0", file.design_count()?)
    };
    let nodes = file.manifest.nodes(case);
    let (links, upgraded) =
        (pairs_json(&nodes, record.links.iter().map(Link::ends)), pairs_json(&nodes, record.upgraded.iter().copied()));
    let mut object =
        json!({ "cost": record.cost, "links": links, "upgraded": upgraded, "case": case, "iteration": iteration });
    extend_json(&mut object, estimate_json(record.estimate()));
    let built = file.manifest.built(case, &nodes, record.links, record.upgraded);
    extend_json(&mut object, design_extras(&built));
    format
        .warning(&built)
        .into_iter()
        .for_each(|warning| say(format_args!("warning: {}: {warning}", output.display())));
    write_text(output, &design_text(format, &built, &object))
}
