//! The results file's tables as CSV.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::ResultsFile;
use super::store::ColumnReader;
use crate::error::{Result, refuse, suggestion};
use crate::formats::{replace_file, text_cell, write_failure};
use crate::reliability::Method;
use crate::search::Move;

/// Each table, with the name of the column that numbers its rows, and the columns that come first.
const TABLES: [(&str, Option<&str>, &[&str]); 8] = [
    ("cases", Some("case"), &["label", "instance", "algorithm"]),
    ("designs", Some("design"), &["case", "iteration", "construction_cost", "cost", "reliability", "accepted"]),
    ("links", None, &["u", "v"]),
    ("evaluations", None, &["design", "node_reliability", "link_reliability", "reliability"]),
    ("front", None, &["family", "case"]),
    ("moves", None, &["design", "move"]),
    ("failures", None, &["case", "iteration", "outcome"]),
    ("nodes", None, &["id", "name"]),
];

/// Writes one table, or all, into a folder. Returns the files.
pub fn export_tables(file: &ResultsFile, folder: &Path, only: Option<&str>) -> Result<Vec<PathBuf>> {
    if let Some(name) = only.filter(|name| TABLES.iter().all(|table| table.0 != *name)) {
        refuse!("there is no table `{name}`; {}", suggestion(name, TABLES.map(|table| table.0)));
    }
    if let Err(cause) = std::fs::create_dir_all(folder) {
        refuse!("{}: the folder cannot be made: {cause}", folder.display());
    }
    let export = |(group, number, first): (&str, Option<&str>, &[&str])| {
        let path = folder.join(format!("{group}.csv"));
        replace_file(&path, |temporary| write_table(file, group, number, first, temporary)).map(|()| path)
    };
    TABLES.into_iter().filter(|table| only.is_none_or(|name| name == table.0)).map(export).collect()
}

fn write_table(file: &ResultsFile, group: &str, number: Option<&str>, first: &[&str], path: &Path) -> Result<()> {
    let mut names = file.store.column_names(group)?;
    names.sort_by_key(|name| first.iter().position(|early| early == name).unwrap_or(first.len()));
    let mut columns: Vec<ColumnReader> =
        names.iter().map(|name| file.store.read_column(group, name)).collect::<Result<_>>()?;
    // In CSV a link is joined to its design by number, not by offset.
    let mut link_counts = (group == "links").then(|| file.store.read_column("designs", "link_count")).transpose()?;
    let (mut designs_read, mut links_left) = (0, 0);
    let failed = |cause| write_failure(path, cause);
    let mut writer = csv::Writer::from_path(path).map_err(failed)?;
    writer
        .write_record(
            number.or(link_counts.as_ref().map(|_| "design")).into_iter().chain(names.iter().map(String::as_str)),
        )
        .map_err(failed)?;
    for row in 0..columns.first().map_or(0, |column| column.len) {
        let mut cells: Vec<String> = number.map(|_| row.to_string()).into_iter().collect();
        if let Some(counts) = &mut link_counts {
            while links_left == 0 {
                (designs_read, links_left) = (designs_read + 1, counts.next_number()? as usize);
            }
            links_left -= 1;
            cells.push((designs_read - 1).to_string());
        }
        for (name, column) in names.iter().zip(&mut columns) {
            cells.push(if column.is_text {
                text_cell(&column.next_text()?).into_owned()
            } else {
                number_cell(name, column.next_number()?)
            });
        }
        writer.write_record(cells).map_err(failed)?;
    }
    writer.flush().map_err(|cause| write_failure(path, cause))
}

fn number_cell(column: &str, value: f64) -> String {
    match column {
        _ if value.is_nan() => String::new(),
        "method" => Method::ALL.get(value as usize).map_or("", |method| method.name()).to_owned(),
        "move" => Move::value_variants().get(value as usize).map_or_else(String::new, |kind| kind.name()),
        _ if value != 0.0 && value.abs() < 1e-5 => format!("{value:e}"),
        _ => value.to_string(),
    }
}
