//! What one table in text is: sites, links, a matrix or a bare edge list.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::detect::UNKNOWN;
use super::edge_list;
use super::geometry::Shape;
use super::table::roles::*;
use super::table::{Choices, Delimited, Matrix, Table, Tables, normalise};
use super::text::quoted_list;
use crate::error::{Error, Result};

/// The rows that are looked at to tell sites from links.
const SAMPLE_ROWS: usize = 10_000;

/// The table's header row must name the needed columns.
pub fn read_as(text: &Rc<String>, kind: &'static Kind, choices: &Choices) -> Result<Table> {
    Delimited::find(text, kind, choices).ok_or_else(|| no_header(text, &[kind]))
}

pub fn read_links(text: &Rc<String>, choices: &Choices) -> Result<Tables> {
    match Matrix::read(text, choices)? {
        Some(tables) => Ok(tables),
        None => Delimited::find(text, LINKS, choices)
            .map(|table| Tables { links: Some(table), ..Tables::default() })
            .map_or_else(|| edge_list::read(text)?.ok_or_else(|| no_header(text, &[LINKS])), Ok),
    }
}

pub fn read(text: &Rc<String>, choices: &Choices) -> Result<Tables> {
    if let Some(tables) = Matrix::read(text, choices)? {
        return Ok(tables);
    }
    let mut tables = Tables { offers_pairs: true, ..Tables::default() };
    (tables.sites, tables.links) = match [SITES, LINKS].map(|kind| Delimited::find(text, kind, choices)) {
        [None, None] => return edge_list::read(text)?.ok_or_else(|| no_header(text, &[SITES, LINKS])),
        [Some(sites), Some(links)] => match shapes(&links, choices) {
            (true, true) => (Some(sites.only_lines(false)), Some(links.only_lines(true))),
            (_, has_lines) if is_of_sites(&sites, &links, has_lines, choices) => (Some(sites), None),
            _ => (None, Some(links)),
        },
        [sites, links] => (sites, links),
    };
    Ok(tables)
}

/// For a table whose header is known: whether it lists sites, and not links.
pub fn holds_sites(table: &Table, choices: &Choices) -> bool {
    let links = table.glance(LINKS, choices);
    let could_be_links = links.has(FROM) && links.has(TO) || links.has(GEOMETRY);
    !could_be_links || is_of_sites(table, table, shapes(table, choices).1, choices)
}

/// For a table that has the columns of both kinds.
fn is_of_sites(sites: &Table, links: &Table, has_lines: bool, choices: &Choices) -> bool {
    (!has_lines || are_placed(sites, choices)) && lists_sites(sites, links, choices)
}

/// Whether the table's WKT has points, and whether it has lines. A fault is left for the real reading to report.
fn shapes(table: &Table, choices: &Choices) -> (bool, bool) {
    let (rows, mut points, mut lines) = (table.glance(LINKS, choices), false, false);
    if rows.has(GEOMETRY) {
        drop(rows.for_each(|row| {
            let cell = row.wkt().unwrap_or_default();
            lines |= Shape::is_wkt_line(cell);
            points |= !cell.is_empty() && !Shape::is_wkt_line(cell);
            Ok(())
        }));
    }
    (points, lines)
}

/// Whether every row has coordinates of its own, beside any WKT.
fn are_placed(sites: &Table, choices: &Choices) -> bool {
    let (rows, mut are_placed) = (sites.glance(SITES, choices), true);
    drop(rows.for_each(|row| {
        are_placed &= [[X, Y], [LONGITUDE, LATITUDE]].iter().any(|axes| axes.iter().all(|own| row.text(own).is_some()));
        Ok(())
    }));
    are_placed
}

/// Sites may have columns such as `source` and `target` too. Then they have places, and no word is in both columns.
fn lists_sites(sites: &Table, links: &Table, choices: &Choices) -> bool {
    let (sites, links) = (sites.glance(SITES, choices), links.glance(LINKS, choices));
    let Some(from) = links.first_header(FROM).filter(|_| links.has(TO)) else { return true };
    let is_placed = sites.has(X) || sites.has(LATITUDE) || shapes(links.table, choices).0;
    if !is_placed || normalise(from) == "from" || choices.names(FROM) {
        return false;
    }
    // These are more often dates.
    if normalise(from) == "start" {
        return true;
    }
    let mut words: [FxHashSet<String>; 2] = Default::default();
    drop(links.for_each(|row| {
        if row.line() < SAMPLE_ROWS {
            words.iter_mut().zip([FROM, TO]).for_each(|(own, end)| own.extend(row.text(end).map(str::to_owned)));
        }
        Ok(())
    }));
    words[0].is_disjoint(&words[1]) && (sites.has(ID) || sites.has(NAME))
}

fn no_header(text: &Rc<String>, kinds: &[&Kind]) -> Error {
    let rows =
        Delimited::readings(text).into_iter().take(4).flat_map(|reading| reading.first_rows().into_iter().take(5));
    let Some(widest) = rows.rev().max_by_key(Vec::len).filter(|row| row.len() > 1) else {
        return Error::Input(UNKNOWN.to_owned());
    };
    let needs: Vec<String> = kinds.iter().map(|kind| format!("{} need {}", kind.name, kind.needed())).collect();
    Error::Input(format!(
        "found no header row: {}. The columns are {}; give them roles with --column ROLE=HEADER",
        needs.join("; "),
        quoted_list(&widest)
    ))
}
