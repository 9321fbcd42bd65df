//! A CSV table as a spreadsheet saves it: any usual separator, a title above, empty rows.

use std::borrow::Cow;

use super::number::{DecimalMark, Notation};
use super::record::{self, Field, Record, normalise};
use super::text::excerpt;
use crate::error::{Error, Result, refuse};

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// How far down the header may be.
const PREAMBLE_ROWS: usize = 50;
const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];
const NUMERIC: [Field; 7] = [
    record::X,
    record::Y,
    record::LONGITUDE,
    record::LATITUDE,
    record::NODE_COST,
    record::LINK_COST,
    record::RELIABILITY,
];

pub struct Table<'a> {
    text: &'a str,
    separator: u8,
    header: Vec<String>,
    header_row: usize,
}

impl<'a> Table<'a> {
    /// The header is the row with the most known names, among those that have one name from each of
    /// the `required` groups.
    pub fn find(text: &'a str, fields: &[Field], required: &[&[Field]]) -> Option<Self> {
        let mut best: Option<(usize, Self)> = None;
        for separator in SEPARATORS {
            for (header_row, row) in rows(text, separator).take(PREAMBLE_ROWS).flatten().enumerate() {
                let names: Vec<String> = row.iter().map(normalise).collect();
                let has = |field: &Field| names.iter().any(|name| field.contains(&name.as_str()));
                let known = fields.iter().filter(|field| has(field)).count();
                if required.iter().all(|group| group.iter().any(has))
                    && best.as_ref().is_none_or(|(most, _)| known > *most)
                {
                    best = Some((
                        known,
                        Self { text, separator, header: row.iter().map(str::to_owned).collect(), header_row },
                    ));
                }
            }
        }
        best.map(|(_, table)| table)
    }

    pub fn unused_columns(&self, fields: &[Field]) -> Vec<&str> {
        let is_used =
            |name: &str| name.is_empty() || fields.iter().any(|field| field.contains(&normalise(name).as_str()));
        self.header.iter().map(String::as_str).filter(|name| !is_used(name)).collect()
    }

    fn body(&self) -> impl Iterator<Item = csv::Result<csv::StringRecord>> + use<'a> {
        let is_blank = |row: &csv::StringRecord| row.iter().all(str::is_empty);
        rows(self.text, self.separator).skip(self.header_row + 1).filter(move |row| !row.as_ref().is_ok_and(is_blank))
    }

    /// The numbers show their decimal mark. Where none does, the separator suggests it, except that a
    /// point among semicolons could mark thousands.
    fn decimal_mark(&self) -> Option<DecimalMark> {
        let is_numeric = |name: &String| NUMERIC.iter().any(|field| field.contains(&normalise(name).as_str()));
        let numeric: Vec<bool> = self.header.iter().map(is_numeric).collect();
        let (mut point, mut comma, mut any_point, mut any_comma) = (false, false, false, false);
        for row in self.body().flatten() {
            for (cell, _) in row.iter().zip(&numeric).filter(|(cell, numeric)| **numeric && cell.contains(['.', ','])) {
                let shown = DecimalMark::shown_by(cell);
                (point, comma) =
                    (point || shown == Some(DecimalMark::Point), comma || shown == Some(DecimalMark::Comma));
                (any_point, any_comma) = (any_point || cell.contains('.'), any_comma || cell.contains(','));
            }
        }
        match (point, comma) {
            (true, false) => Some(DecimalMark::Point),
            (false, true) => Some(DecimalMark::Comma),
            (false, false) if self.separator == b';' && !any_point => Some(DecimalMark::Comma),
            (false, false) if self.separator != b';' && !any_comma => Some(DecimalMark::Point),
            _ => None,
        }
    }

    pub fn for_each(
        &self,
        fields: &[Field],
        mark: Option<DecimalMark>,
        mut take: impl FnMut(&Record) -> Result<()>,
    ) -> Result<()> {
        for name in fields.iter().flat_map(|field| field.iter()) {
            if self.header.iter().filter(|column| normalise(column) == *name).count() > 1 {
                refuse!("the header has two columns named `{name}`");
            }
        }
        let notation = Notation::Sheet(mark.or_else(|| self.decimal_mark()));
        let (mut counted, mut line) = (0, 1);
        for row in self.body() {
            let row = row.map_err(|cause| Error::Input(cause.to_string()))?;
            // The reader's own line count stops before the blank lines that it skips.
            let start = row.position().map_or(counted, |position| position.byte() as usize);
            let start = start + self.text.bytes().skip(start).take_while(|&byte| byte == b'\n').count();
            line += self.text.as_bytes()[counted..start].iter().filter(|&&byte| byte == b'\n').count();
            counted = start;
            if let Some(extra) = row.iter().skip(self.header.len()).find(|cell| !cell.is_empty()) {
                refuse!(
                    "line {line}: `{}` lies beyond the last column; quote a cell that holds the separator",
                    excerpt(extra)
                );
            }
            if row.iter().any(|cell| {
                cell.matches('\n').count() > 0
                    && cell.matches(char::from(self.separator)).count() + 1 >= self.header.len().max(2)
            }) {
                refuse!("line {line}: a quote is not closed");
            }
            if row.iter().eq(self.header.iter().map(String::as_str)) {
                continue;
            }
            let mut record = Record::at_line(line);
            record.notation = notation;
            for (place, name) in self.header.iter().enumerate() {
                let cell = row.get(place).unwrap_or("");
                record.push(
                    name,
                    cell.strip_prefix('\'')
                        .filter(|rest| rest.trim_start_matches('\'').starts_with(FORMULA_STARTS))
                        .unwrap_or(cell),
                );
            }
            take(&record)?;
        }
        Ok(())
    }
}

fn rows(text: &str, separator: u8) -> csv::StringRecordsIntoIter<&[u8]> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .delimiter(separator)
        .from_reader(text.as_bytes())
        .into_records()
}

/// Text that a spreadsheet will not run as a formula. The reader takes the apostrophe off again.
pub fn text_cell(text: &str) -> Cow<'_, str> {
    let is_risky = text.trim_start_matches('\'').starts_with(FORMULA_STARTS) && text.parse::<i64>().is_err();
    if is_risky { format!("'{text}").into() } else { text.into() }
}
