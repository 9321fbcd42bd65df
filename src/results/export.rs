//! The results file's tables as CSV.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::ResultsFile;
use super::store::ColumnReader;
use crate::error::{Result, refuse, suggestion};
use crate::formats::{check_place, check_replaces, make_folder, replace_file, text_cell, write_failure};

/// A table, with the name of the column that numbers its rows, and the columns that come first.
type Layout = (&'static str, Option<&'static str>, &'static [&'static str]);

const TABLES: [Layout; 10] = [
    ("cases", Some("case"), &["label", "instance", "algorithm"]),
    ("designs", Some("design"), &["case", "iteration", "construction_cost", "cost", "reliability", "accepted"]),
    ("links", None, &["u", "v"]),
    (
        "evaluations",
        None,
        &["design", "node_reliability", "link_reliability", "failures_per_1000km", "repair_hours", "reliability"],
    ),
    ("front", None, &["family", "case"]),
    ("moves", None, &["design", "move"]),
    ("traces", None, &["design", "seconds"]),
    ("failures", None, &["case", "iteration", "outcome"]),
    ("nodes", None, &["id", "name"]),
    ("routes", None, &["route_table", "u", "v"]),
];

/// The columns that differ from run to run. In CSV they follow the other columns of a design.
pub(super) const TIMES: &str = "run/designs";

pub(super) fn stored_as(table: &str) -> &str {
    if table == "traces" { "run/traces" } else { table }
}

pub(super) fn stored_tables(file: &ResultsFile) -> impl Iterator<Item = Layout> {
    let has_routes = super::routes::routes(&file.manifest).next().is_some();
    let has_traces = file.store.has_column(TIMES, "trace_count");
    TABLES.into_iter().filter(move |table| (has_routes || table.0 != "routes") && (has_traces || table.0 != "traces"))
}

/// Writes one table, or all, into a folder. Returns the files.
pub fn export_tables(file: &ResultsFile, folder: &Path, only: Option<&str>) -> Result<Vec<PathBuf>> {
    let tables = || stored_tables(file);
    if let Some(name) = only.filter(|name| tables().all(|table| table.0 != *name)) {
        refuse!("there is no table `{name}`; {}", suggestion(name, tables().map(|table| table.0)));
    }
    make_folder(folder)?;
    let chosen = || tables().filter(|table| only.is_none_or(|name| name == table.0));
    let path_of = |group: &str| folder.join(format!("{group}.csv"));
    for (group, number, first) in chosen() {
        let (path, header) = (path_of(group), header(file, group, number, first)?);
        check_place(&path, &[])?;
        file.check_spares_inputs(&path)?;
        check_replaces(&path, |content| (!is_earlier_export(&path, &header)).then(|| content.to_string()))?;
    }
    let export = |(group, number, first): (&str, Option<&str>, &[&str])| {
        let (path, header) = (path_of(group), header(file, group, number, first)?);
        let leading = usize::from(number.is_some() || group == "links");
        replace_file(&path, |temporary| write_table(file, group, &header, leading, temporary)).map(|()| path)
    };
    chosen().map(export).collect()
}

pub(super) fn header(file: &ResultsFile, group: &str, number: Option<&str>, first: &[&str]) -> Result<Vec<String>> {
    let mut names = file.store.column_names(stored_as(group))?;
    names.sort_by_key(|name| (first.iter().position(|early| early == name).unwrap_or(first.len()), name.clone()));
    match group {
        "designs" => names.extend(BTreeSet::from_iter(file.store.column_names(TIMES)?)),
        "cases" => names.push("seconds".to_owned()),
        _ => {}
    }
    // In CSV a link is joined to its design by number, not by offset.
    Ok(number.or((group == "links").then_some("design")).map(str::to_owned).into_iter().chain(names).collect())
}

/// Exports of one table begin alike and share most columns, in the same order, though some columns are optional.
fn is_earlier_export(path: &Path, header: &[String]) -> bool {
    let Ok(old) = csv::Reader::from_path(path).and_then(|mut reader| reader.headers().cloned()) else { return false };
    let shared: Vec<usize> = old.iter().filter_map(|name| header.iter().position(|own| own == name)).collect();
    old.iter().take(3).eq(header.iter().take(3)) && shared.is_sorted() && 2 * shared.len() > old.len().max(header.len())
}

/// The first `leading` columns of the header are not in the file.
fn write_table(file: &ResultsFile, group: &str, header: &[String], leading: usize, path: &Path) -> Result<()> {
    let case_seconds = (group == "cases").then(|| case_seconds(file)).transpose()?;
    let names = &header[leading..header.len() - usize::from(case_seconds.is_some())];
    let own = file.store.column_names(stored_as(group))?;
    let home = |name: &String| if own.contains(name) { stored_as(group) } else { TIMES };
    let mut columns: Vec<ColumnReader> =
        names.iter().map(|name| file.store.read_column(home(name), name)).collect::<Result<_>>()?;
    let codes: Vec<Vec<String>> =
        names.iter().map(|name| file.store.code_names(home(name), name).unwrap_or_default()).collect();
    let mut link_counts = (group == "links").then(|| file.store.read_column("designs", "link_count")).transpose()?;
    let (mut designs_read, mut links_left) = (0, 0);
    let failed = |cause| write_failure(path, cause);
    let mut writer = csv::Writer::from_path(path).map_err(failed)?;
    writer.write_record(header).map_err(failed)?;
    for row in 0..columns.first().map_or(0, |column| column.len) {
        let mut cells: Vec<String> =
            (leading > 0 && link_counts.is_none()).then(|| row.to_string()).into_iter().collect();
        if let Some(counts) = &mut link_counts {
            while links_left == 0 {
                (designs_read, links_left) = (designs_read + 1, counts.next_number()? as usize);
            }
            links_left -= 1;
            cells.push((designs_read - 1).to_string());
        }
        for (codes, column) in codes.iter().zip(&mut columns) {
            cells.push(if column.is_text {
                text_cell(&column.next_text()?).into_owned()
            } else {
                number_cell(codes, column.next_number()?)
            });
        }
        cells.extend(case_seconds.as_ref().and_then(|sums| sums.get(row)).map(|&sum| number_cell(&[], sum)));
        writer.write_record(cells).map_err(failed)?;
    }
    writer.flush().map_err(|cause| write_failure(path, cause))
}

/// Of all its designs together.
pub(super) fn case_seconds(file: &ResultsFile) -> Result<Vec<f64>> {
    let (mut cases, mut seconds) =
        (file.store.read_column("designs", "case")?, file.store.read_column(TIMES, "seconds")?);
    let mut sums = vec![0.0; file.manifest.cases.len()];
    for _ in 0..cases.len {
        let (case, own) = (cases.next_number()? as usize, seconds.next_number()?);
        sums.get_mut(case).into_iter().for_each(|sum| *sum += own);
    }
    Ok(sums)
}

fn number_cell(code_names: &[String], value: f64) -> String {
    match code_names.get(value as usize) {
        _ if value.is_nan() => String::new(),
        Some(name) => name.clone(),
        _ if value != 0.0 && value.abs() < 1e-5 => format!("{value:e}"),
        _ => value.to_string(),
    }
}
