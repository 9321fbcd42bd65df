//! The sheets of an xlsx or ods file, each as a table in text.

use std::fmt::Display;
use std::io::Cursor;

use calamine::{Data, Reader, SheetType, SheetVisible, Xlsx};

use super::archive::Archive;
use super::number::DecimalMark;
use super::table::UNSAVED;
use super::xml::{self, Element};
use crate::error::{Error, Result, refuse};
use crate::limits;

const MOST_ROWS: usize = 1 << 24;
/// Follows the name of a hidden sheet.
pub const HIDDEN: &str = " (hidden)";

/// Takes cells row by row, and puts each row on the line of its number.
struct Sheets {
    done: Vec<(String, String)>,
    text: String,
    /// The last cell's row and column, from 0.
    at: (usize, usize),
    room: usize,
    mark: Option<DecimalMark>,
}

fn damaged(cause: impl Display) -> Error {
    Error::Input(format!("the workbook cannot be read: {cause}"))
}

/// The name and text of each sheet that is not empty, the hidden ones last. Nothing if the archive is no workbook.
pub fn read(bytes: &[u8], archive: &mut Archive, mark: Option<DecimalMark>) -> Result<Option<Vec<(String, String)>>> {
    let room = limits::UNPACKED_BYTES as usize;
    let mut sheets = Sheets { done: Vec::new(), text: String::new(), at: (0, 0), room, mark };
    if archive.has("xl/workbook.xml") {
        sheets.read_xlsx(bytes)?;
    } else if archive.has("content.xml") {
        sheets.read_ods(&String::from_utf8(archive.read("content.xml")?).map_err(damaged)?)?;
    } else {
        return Ok(None);
    }
    sheets.done.sort_by_key(|sheet| sheet.0.ends_with(HIDDEN));
    Ok(Some(sheets.done))
}

impl Sheets {
    fn number(&self, number: f64) -> String {
        let text = number.to_string();
        match self.mark {
            Some(DecimalMark::Comma) => text.replace('.', ","),
            // A fourth decimal shows that the point does not mark thousands.
            _ if text.split_once('.').is_some_and(|parts| parts.1.len() == 3) => text + "0",
            _ => text,
        }
    }

    fn add(&mut self, (row, column): (usize, usize), cell: &str) -> Result<()> {
        if (row, column) < self.at || column >= limits::COLUMNS || row >= MOST_ROWS {
            return Err(damaged("its cells are out of order, or beyond the edge of a sheet"));
        }
        let first_column = if row > self.at.0 { 0 } else { self.at.1 };
        self.text.extend(std::iter::repeat_n('\n', row - self.at.0));
        self.text.extend(std::iter::repeat_n('\t', column - first_column));
        self.text.extend(["\"", &cell.replace(['\n', '\r'], " ").replace('"', "\"\""), "\""]);
        self.at = (row, column);
        self.check_room(0)
    }

    fn check_room(&self, more: usize) -> Result<()> {
        if self.text.len().saturating_add(more) > self.room {
            refuse!("the sheets hold more than the limit of {} MB", limits::UNPACKED_BYTES >> 20);
        }
        Ok(())
    }

    fn end_sheet(&mut self, name: &str, is_hidden: bool) {
        (self.room, self.at) = (self.room - self.text.len(), (0, 0));
        if !self.text.is_empty() {
            self.done.push(([name, if is_hidden { HIDDEN } else { "" }].concat(), std::mem::take(&mut self.text)));
        }
    }

    fn read_xlsx(&mut self, bytes: &[u8]) -> Result<()> {
        let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
        for sheet in book.sheets_metadata().to_vec().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet) {
            let mut cells = book.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
            while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
                let text = match Data::from(cell.value) {
                    Data::Empty if cell.formula.is_some() => UNSAVED.to_owned(),
                    Data::Empty => continue,
                    Data::Float(number) => self.number(number),
                    other => other.to_string(),
                };
                let (row, column) = cell.pos;
                self.add((row as usize, column as usize), &text)?;
            }
            self.end_sheet(&sheet.name, sheet.visible != SheetVisible::Visible);
        }
        Ok(())
    }

    /// Not through calamine, which refuses pandas' empty cells, and makes every copy of a repeated cell at once.
    fn read_ods(&mut self, content: &str) -> Result<()> {
        // The open row's filled cells, each with its columns.
        let (mut row, mut column, mut cells) = (0usize, 0usize, Vec::new());
        let mut hidden_styles = Vec::new();
        xml::walk(content, |element, around| {
            let repeats =
                |name| element.attribute(name).and_then(|count| count.parse().ok()).unwrap_or(1usize).min(MOST_ROWS);
            match (element.name.as_str(), around.last_mut()) {
                ("span" | "a", Some(parent)) => parent.text += &element.text,
                ("s" | "tab" | "line-break", Some(parent)) => parent.text += " ",
                ("p", Some(parent)) => parent.text.extend([&element.text, " "]),
                ("table-cell" | "covered-table-cell", _) => {
                    let (text, first) = (self.ods_value(&element), column);
                    column += repeats("number-columns-repeated");
                    cells.extend((!text.is_empty()).then_some((first..column, text)));
                }
                ("table-row", _) => {
                    let rows = row..row + repeats("number-rows-repeated");
                    let width = cells.iter().map(|(columns, text)| columns.len() * (text.len() + 3)).sum::<usize>();
                    self.check_room(width.saturating_mul(rows.len()))?;
                    for own in rows.clone().take_while(|_| width > 0) {
                        for (columns, text) in &cells {
                            columns.clone().try_for_each(|column| self.add((own, column), text))?;
                        }
                    }
                    (row, column) = (rows.end, 0);
                    cells.clear();
                }
                ("table-properties", Some(style)) if element.attribute("display") == Some("false") => {
                    hidden_styles.extend(style.attribute("name").map(str::to_owned));
                }
                ("table", _) => {
                    let is_hidden = hidden_styles.iter().any(|style| element.attribute("style-name") == Some(style));
                    self.end_sheet(element.attribute("name").unwrap_or_default(), is_hidden);
                    row = 0;
                }
                _ => {}
            }
            Ok(())
        })
    }

    /// A number's text is rounded for show, so its value counts.
    fn ods_value(&self, cell: &Element) -> String {
        let number = || Some(self.number(cell.attribute("value")?.parse().ok()?));
        let value = match cell.attribute("value-type") {
            Some("float" | "percentage" | "currency") => number(),
            None if cell.text.is_empty() && cell.attribute("formula").is_some() => Some(UNSAVED.to_owned()),
            _ => cell.attribute("boolean-value").or(cell.attribute("string-value")).map(str::to_owned),
        };
        value.unwrap_or_else(|| cell.text.trim().to_owned())
    }
}
