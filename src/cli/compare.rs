//! `survnet compare`.

use std::path::{Path, PathBuf};

use super::report::StudyArguments;
use super::shared::write_or_emit;
use crate::console::one_line;
use crate::error::{Result, refuse};
use crate::formats::extension_of;
use crate::report::{Comparison, Digest, ReportFormat, Table, Wanted};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    study: StudyArguments,
    /// Print JSON, with each instance's gap and the curves
    #[arg(long)]
    json: bool,
    /// Write to a file: .md, .tex or .json
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

enum Form {
    Text,
    Json,
    Document(ReportFormat),
}

impl Form {
    fn of(path: &Path) -> Result<Self> {
        Ok(match extension_of(path).as_str() {
            "json" => Self::Json,
            "md" | "tex" => Self::Document(ReportFormat::of(path)?),
            _ => refuse!("{}: the name must end in .md, .tex or .json; `survnet report` makes a page", path.display()),
        })
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let output = arguments.output.as_deref();
    let form = if arguments.json { Form::Json } else { output.map_or(Ok(Form::Text), Form::of)? };
    let (study, reference) = arguments.study.open(output)?;
    let digest = Digest::read(&study, Wanted::default())?;
    let mut comparison = Comparison::new(&digest, reference.as_ref(), arguments.study.target_gap)?;
    if comparison.standings.is_empty() {
        refuse!("there is nothing to compare. {}", comparison.notices().join(" "));
    }
    if !comparison.says_something() {
        comparison
            .notes
            .push("With one search, one seed and no reference, each design is compared with itself.".to_owned());
    }
    let text = match form {
        Form::Text => terminal_text(&comparison),
        Form::Json => format!("{}\n", comparison.to_json()),
        Form::Document(format) => format.text(&comparison.notices(), &comparison.findings(), &comparison.tables()),
    };
    write_or_emit(output, &text)?;
    arguments.study.write_figures(arguments.study.figure_dir.as_ref().map(|_| comparison.gallery()).as_slice())
}

fn terminal_text(comparison: &Comparison) -> String {
    let notices = comparison.notices().into_iter().map(|notice| format!("note: {notice}"));
    let lines: String = comparison.findings().into_iter().chain(notices).map(|line| one_line(&line) + "\n").collect();
    let tables = comparison.tables();
    let tables = tables.iter().map(|table: &Table| format!("{}{}\n", table.to_text(), table.note));
    [lines].into_iter().chain(tables).filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n")
}
