//! Workbooks, xlsx and ods. Each sheet becomes a table in text, and is then read as CSV is.

use std::fmt::Display;
use std::io::Cursor;
use std::rc::Rc;

use calamine::{Data, Ods, Reader, SheetType, Xlsx};

use super::archive::Archive;
use super::number::DecimalMark;
use super::table::roles::{KINDS, LINKS, PATHS, REQUIREMENTS, SITES};
use super::table::{Choices, Kind, Table, Tables, normalise};
use super::text::quoted_list;
use super::{spreadsheet, xml};
use crate::console::excerpt;
use crate::error::{Error, Result, refuse};
use crate::limits;

#[derive(Debug)]
struct Sheet {
    name: String,
    /// Each row on the line of its number.
    text: Rc<String>,
}

/// The sheets that are not empty.
#[derive(Debug)]
pub struct Workbook(Vec<Sheet>);

fn damaged(cause: impl Display) -> Error {
    Error::Input(format!("the workbook cannot be read: {cause}"))
}

/// A row and a column, from 0, and the value there.
type Cell = ((u32, u32), Data);

/// Writes cells that come row by row.
struct SheetText {
    text: String,
    at: (u32, u32),
    mark: Option<DecimalMark>,
}

impl SheetText {
    fn add(&mut self, (row, column): (u32, u32), value: &Data) -> Result<()> {
        let cell = match value {
            Data::Empty => return Ok(()),
            Data::Float(number) if self.mark == Some(DecimalMark::Comma) => number.to_string().replace('.', ","),
            // A fourth decimal shows that the point does not mark thousands.
            Data::Float(number) if number.to_string().split_once('.').is_some_and(|parts| parts.1.len() == 3) => {
                format!("{number}0")
            }
            other => other.to_string().replace(['\n', '\r'], " ").replace('"', "\"\""),
        };
        if (row, column) < self.at || column as usize >= limits::COLUMNS || row as usize > limits::LINKS {
            return Err(damaged("its cells are out of order, or beyond the edge of a sheet"));
        }
        let first_column = if row > self.at.0 { 0 } else { self.at.1 };
        self.text.extend(std::iter::repeat_n('\n', (row - self.at.0) as usize));
        self.text.extend(std::iter::repeat_n('\t', (column - first_column) as usize));
        self.text.extend(["\"", &cell, "\""]);
        self.at = (row, column);
        Ok(())
    }
}

impl Workbook {
    /// Nothing if the archive is no workbook.
    pub fn open(bytes: &[u8], archive: &mut Archive, mark: Option<DecimalMark>) -> Result<Option<Self>> {
        let (mut sheets, mut room) = (Vec::new(), limits::UNPACKED_BYTES as usize);
        let mut add = |name: &str, next: &mut dyn FnMut() -> Result<Option<Cell>>| {
            let mut sheet = SheetText { text: String::new(), at: (0, 0), mark };
            while let Some((place, value)) = next()? {
                sheet.add(place, &value)?;
                if sheet.text.len() > room {
                    refuse!("the sheets hold more than the limit of {} MB", limits::UNPACKED_BYTES >> 20);
                }
            }
            room -= sheet.text.len();
            sheets.extend((!sheet.text.is_empty()).then(|| Sheet { name: name.to_owned(), text: Rc::new(sheet.text) }));
            Ok(())
        };
        if archive.has("xl/workbook.xml") {
            let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
            for sheet in book.sheets_metadata().to_vec().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet) {
                let mut cells = book.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
                add(&sheet.name, &mut || {
                    Ok(cells
                        .next_cell()
                        .map_err(damaged)?
                        .map(|cell| (cell.get_position(), cell.get_value().clone().into())))
                })?;
            }
        } else if archive.has("content.xml") {
            check_repeats(&String::from_utf8_lossy(&archive.read("content.xml")?))?;
            let mut book = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
            for name in book.sheet_names() {
                let range = book.worksheet_range(&name).map_err(damaged)?;
                let ((top, left), mut cells) = (range.start().unwrap_or_default(), range.used_cells());
                add(&name, &mut || {
                    Ok(cells
                        .next()
                        .map(|(row, column, value)| ((top + row as u32, left + column as u32), value.clone())))
                })?;
            }
        } else {
            return Ok(None);
        }
        Ok(Some(Self(sheets)))
    }

    fn named(&self, kind: &Kind) -> Option<&Sheet> {
        self.0.iter().find(|sheet| sheet.is_named_for(kind))
    }

    /// The sheet that is named for a kind of table, or else the first that has its columns.
    pub fn table(&self, kind: &'static Kind, choices: &Choices) -> Result<Option<Table>> {
        let read =
            |sheet: &Sheet| sheet.read(|text| spreadsheet::read_as(text, kind, choices).map(|table| sheet.own(table)));
        match self.named(kind) {
            Some(sheet) => read(sheet).map(Some),
            None => Ok(self.0.iter().filter(|sheet| !sheet.is_named()).find_map(|sheet| read(sheet).ok())),
        }
    }

    /// Sheets are known by their names, and the others by their columns.
    pub fn tables(&self, choices: &Choices) -> Result<Tables> {
        let mut all = Tables { offers_pairs: true, ..Tables::default() };
        let (mut unused, mut first_fault) = (Vec::new(), None);
        let (named, others): (Vec<&Sheet>, Vec<&Sheet>) = self.0.iter().partition(|sheet| sheet.is_named());
        for sheet in named.into_iter().chain(others) {
            let mut own = match sheet.read(|text| sheet.tables(text, choices)) {
                Ok(own) => own,
                Err(fault) if sheet.is_named() => return Err(fault),
                Err(fault) => {
                    first_fault.get_or_insert(fault);
                    Tables::default()
                }
            };
            let mut is_used = false;
            let places = [&mut all.links, &mut all.sites, &mut all.requirements];
            for (place, table) in places.into_iter().zip([own.links.take(), own.sites.take(), own.requirements.take()])
            {
                if place.is_none() && table.is_some() {
                    (*place, is_used) = (table.map(|table| sheet.own(table)), true);
                }
            }
            match is_used {
                true => all.notes.extend(own.notes.iter().map(|note| format!("{}: {note}", sheet.place()))),
                false => unused.push(sheet.name.as_str()),
            }
        }
        if all.sites.is_none() && all.links.is_none() {
            return Err(first_fault.unwrap_or(Error::Input("no sheet lists sites or links".to_owned())));
        }
        all.notes.extend((!unused.is_empty()).then(|| format!("these sheets are not used: {}", quoted_list(&unused))));
        Ok(all)
    }
}

impl Sheet {
    fn is_named_for(&self, kind: &Kind) -> bool {
        let name = normalise(&self.name);
        kind.sheets.iter().any(|plural| *plural == name || plural.strip_suffix('s') == Some(&name))
    }

    fn is_named(&self) -> bool {
        KINDS.iter().any(|kind| self.is_named_for(kind))
    }

    fn place(&self) -> String {
        format!("sheet `{}`", excerpt(&self.name))
    }

    fn own(&self, mut table: Table) -> Table {
        (table.place, table.unit) = (self.place(), "row");
        table
    }

    fn read<T>(&self, read: impl FnOnce(&Rc<String>) -> Result<T>) -> Result<T> {
        read(&self.text).map_err(|error| error.at(self.place()))
    }

    fn tables(&self, text: &Rc<String>, choices: &Choices) -> Result<Tables> {
        if self.is_named_for(SITES) {
            return Ok(Tables { sites: Some(spreadsheet::read_as(text, SITES, choices)?), ..Tables::default() });
        }
        if self.is_named_for(LINKS) {
            return spreadsheet::read_links(text, choices);
        }
        let pairs = spreadsheet::read_as(text, REQUIREMENTS, choices);
        // `value` and `r` could be a link's as well.
        let is_plain = |table: &Table| {
            let rows = table.glance(REQUIREMENTS, choices);
            rows.first_header(PATHS).is_some_and(|header| !["value", "r"].contains(&normalise(header).as_str()))
        };
        if self.is_named_for(REQUIREMENTS) || pairs.as_ref().is_ok_and(is_plain) {
            return Ok(Tables { requirements: Some(pairs?), ..Tables::default() });
        }
        spreadsheet::read(text, choices)
    }
}

/// In ods, a few bytes can repeat a cell a billion times, and its reader would make every copy.
fn check_repeats(content: &str) -> Result<()> {
    let (mut place, mut size, mut is_filled) = ([0usize; 2], [0usize; 2], false);
    let (mut cells, mut bytes, mut row_bytes, mut cell_bytes) = (0usize, 0usize, 0usize, 0usize);
    xml::walk(content, |element, _| {
        let repeats =
            |name| element.attribute(name).and_then(|count| count.parse().ok()).unwrap_or(1usize).min(1 << 20);
        match element.name.as_str() {
            "table-cell" | "covered-table-cell" => {
                place[0] += repeats("number-columns-repeated");
                cell_bytes += element.attribute("string-value").map_or(0, str::len);
                row_bytes += std::mem::take(&mut cell_bytes) * repeats("number-columns-repeated");
                if element.attribute("value-type").or(element.attribute("formula")).is_some() {
                    (size[0], is_filled) = (size[0].max(place[0]), true);
                }
            }
            "table-row" => {
                place = [0, place[1] + repeats("number-rows-repeated")];
                bytes = bytes
                    .saturating_add(std::mem::take(&mut row_bytes).saturating_mul(repeats("number-rows-repeated")));
                size[1] = if std::mem::take(&mut is_filled) { place[1] } else { size[1] };
            }
            "table" => (cells, place, size) = (cells.saturating_add(size[0].saturating_mul(size[1])), [0; 2], [0; 2]),
            "s" => cell_bytes += repeats("c"),
            _ => cell_bytes += element.text.len(),
        }
        limits::at_most(bytes, limits::UNPACKED_BYTES as usize, "bytes in cells")?;
        limits::at_most(cells.saturating_add(size[0].saturating_mul(size[1])), limits::ODS_CELLS, "cells")
    })
}
