//! A table in text, as a spreadsheet saves it: any usual separator, a title above, empty rows.

use std::borrow::Cow;
use std::ops::ControlFlow;
use std::rc::Rc;

use super::columns::Matching;
use super::{Body, Cells, Choices, Kind, Style, Table, UNSAVED};
use crate::console::excerpt;
use crate::error::{Result, refuse};
use crate::formats::geometry::Shape;
use crate::formats::number::DecimalMark;
use crate::limits;

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// Stands for any run of white space.
const SPACES: u8 = b' ';
/// How far down the header may be.
const PREAMBLE_ROWS: usize = 50;
const PREAMBLE_BYTES: usize = 4 << 20;
const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

#[derive(Debug, Clone)]
pub struct Delimited {
    text: Rc<String>,
    separator: u8,
    /// The rows above the first of the body.
    skipped: usize,
    /// In a table of both points and lines, whether the lines are meant.
    only_lines: Option<bool>,
}

impl Delimited {
    /// The text under each separator that it might have, the likelier first.
    pub fn readings(text: &Rc<String>) -> Vec<Self> {
        let start = &text[..text.floor_char_boundary(PREAMBLE_BYTES)];
        // NetworkX ends a line with its attributes in braces.
        let lines = start.lines().filter(|line| !line.starts_with(['#', '%'])).take(PREAMBLE_ROWS);
        let mut bare = lines.flat_map(|line| line.bytes().take_while(|&byte| byte != b'{'));
        let spaces = (!bare.any(|byte| byte != b'\t' && SEPARATORS.contains(&byte))).then_some(SPACES);
        let reading = |separator| Self { text: Rc::clone(text), separator, skipped: 0, only_lines: None };
        SEPARATORS.into_iter().chain(spaces).map(reading).collect()
    }

    /// The header is the row with the most known names, among those that have the needed ones.
    pub fn find(text: &Rc<String>, kind: &'static Kind, choices: &Choices) -> Option<Table> {
        let mut best: Option<(usize, Table)> = None;
        for reading in Self::readings(text) {
            for (place, header) in reading.first_rows().into_iter().enumerate() {
                let score = Matching::new(kind, &header, &Style::default(), choices).score();
                // Words between spaces are more often a title than a header.
                let is_likely = |score: &usize| reading.separator != SPACES || 2 * score > header.len();
                if let Some(score) =
                    score.filter(is_likely).filter(|&own| best.as_ref().is_none_or(|best| own > best.0))
                {
                    best = Some((score, reading.under(header, place + 1)));
                }
            }
        }
        best.map(|(_, table)| table)
    }

    /// The table whose body starts after `skipped` rows.
    pub fn under(&self, header: Vec<String>, skipped: usize) -> Table {
        Table::new(header, Body::Text(Self { skipped, ..self.clone() }))
    }

    pub fn first_rows(&self) -> Vec<Vec<String>> {
        let mut rows = Vec::new();
        self.walk(PREAMBLE_BYTES, &mut |_, cells| {
            rows.push(cells.iter().take(limits::COLUMNS).map(|&cell| cell.to_owned()).collect());
            if rows.len() < PREAMBLE_ROWS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        rows
    }

    /// Calls `take` with the line and the cells of each row that is not blank, within the first `bytes`.
    fn walk(&self, bytes: usize, take: &mut dyn FnMut(usize, &[&str]) -> ControlFlow<()>) {
        let text = &self.text[..self.text.floor_char_boundary(bytes)];
        let mut skipped = 0;
        let mut offer = |line: usize, cells: &[&str]| {
            if cells.iter().all(|cell| cell.is_empty()) {
                return ControlFlow::Continue(());
            }
            skipped += 1;
            if skipped > self.skipped { take(line, cells) } else { ControlFlow::Continue(()) }
        };
        if self.separator == SPACES {
            let mut cells = Vec::new();
            let lines = text.lines().zip(1..).filter(|(line, _)| !line.trim_start().starts_with(['#', '%']));
            let _ = { lines }.try_for_each(|(line, number)| {
                let (words, braces) = line.split_at(line.find('{').unwrap_or(line.len()));
                cells.clear();
                cells.extend(words.split_whitespace().take_while(|word| *word != "#").take(limits::COLUMNS + 1));
                cells.extend((!braces.is_empty()).then(|| braces.trim_end()));
                offer(number, &cells)
            });
            return;
        }
        if !text.contains('"') && !text.contains('\r') {
            let _ = walk_unquoted(text, self.separator, offer);
            return;
        }
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(self.separator)
            .from_reader(text.as_bytes());
        let (mut row, mut counted, mut line) = (csv::StringRecord::new(), 0, 1);
        // Text in memory, with rows of any length, cannot fail to be read.
        while reader.read_record(&mut row).unwrap_or(false) {
            // The reader's own line count stops before the blank lines that it skips.
            let start = row.position().map_or(counted, |position| position.byte() as usize);
            let start = start + text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count();
            line += text.as_bytes()[counted..start].iter().filter(|&&byte| byte == b'\n').count();
            counted = start;
            if offer(line, &row.iter().map(str::trim).collect::<Vec<_>>()).is_break() {
                return;
            }
        }
    }

    pub fn try_rows(&self, mut take: impl FnMut(usize, &[&str]) -> Result<()>) -> Result<()> {
        let mut result = Ok(());
        self.walk(usize::MAX, &mut |line, cells| {
            result = take(line, cells);
            if result.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        result
    }

    pub(super) fn has_unsaved_formulas(&self) -> bool {
        self.text.contains(UNSAVED)
    }

    fn is_meant(&self, header: &[String], cells: &[&str]) -> bool {
        cells != header
            && self.only_lines.is_none_or(|lines| lines == cells.iter().any(|cell| Shape::is_wkt_line(cell)))
    }

    pub(super) fn count_rows(&self, header: &[String], kind: &Kind) -> Result<usize> {
        let mut count = 0;
        self.try_rows(|_, cells| {
            count += usize::from(self.is_meant(header, cells));
            limits::at_most(count, kind.most_rows, kind.rows)
        })?;
        Ok(count)
    }

    /// The numbers show their decimal mark. Where none does, the separator suggests it, except that a
    /// point among semicolons could mark thousands.
    pub(super) fn decimal_mark(&self, columns: &[usize]) -> Option<DecimalMark> {
        let (mut point, mut comma, mut any_point, mut any_comma) = (false, false, false, false);
        let has_commas = self.text.contains(if self.separator == b',' { '"' } else { ',' });
        let may_have_marks = !columns.is_empty() && (has_commas || self.text.contains('.'));
        self.walk(if may_have_marks { usize::MAX } else { 0 }, &mut |_, cells| {
            for cell in columns.iter().filter_map(|&column| cells.get(column)) {
                let (has_point, has_comma) = (cell.contains('.'), cell.contains(','));
                // Once the point is proven, a cell with one point and no comma can add nothing.
                if has_comma || (has_point && (!point || cell.find('.') != cell.rfind('.'))) {
                    let shown = DecimalMark::shown_by(cell);
                    point |= shown == Some(DecimalMark::Point);
                    comma |= shown == Some(DecimalMark::Comma);
                }
                (any_point, any_comma) = (any_point || has_point, any_comma || has_comma);
            }
            ControlFlow::Continue(())
        });
        match (point, comma) {
            (true, false) => Some(DecimalMark::Point),
            (false, true) => Some(DecimalMark::Comma),
            (false, false) if self.separator == b';' && !any_point => Some(DecimalMark::Comma),
            (false, false) if self.separator != b';' && !any_comma => Some(DecimalMark::Point),
            _ => None,
        }
    }

    pub(super) fn scan(&self, header: &[String], unit: &str, take: &mut dyn FnMut(Cells) -> Result<()>) -> Result<()> {
        let swallows_rows = |cell: &&str| {
            cell.contains('\n') && cell.matches(char::from(self.separator)).count() + 1 >= header.len().max(2)
        };
        let has_quotes = self.text.contains('"');
        self.try_rows(|line, cells| {
            if let Some(extra) = cells.iter().skip(header.len()).find(|cell| !["", UNSAVED].contains(cell)) {
                refuse!(
                    "{unit} {line}: `{}` lies beyond the last column; quote a cell that holds the separator",
                    excerpt(extra)
                );
            }
            if has_quotes && cells.iter().any(|cell| swallows_rows(cell) && !Shape::is_wkt(cell)) {
                refuse!("{unit} {line}: a quote is not closed");
            }
            if !self.is_meant(header, cells) {
                return Ok(());
            }
            if cells.len() == header.len() && !cells.iter().any(|cell| cell.starts_with('\'')) {
                return take(Cells { line, texts: cells, shape: None });
            }
            let texts: Vec<&str> =
                (0..header.len()).map(|place| cells.get(place).map_or("", |cell| plain(cell))).collect();
            take(Cells { line, texts: &texts, shape: None })
        })
    }
}

/// What the CSV reader gives for text without quotes, but several times sooner, since no cell is copied.
fn walk_unquoted(
    text: &str,
    separator: u8,
    mut take: impl FnMut(usize, &[&str]) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let (mut cells, mut start, mut line) = (Vec::new(), 0, 1);
    for (place, byte) in text.bytes().enumerate() {
        if byte == separator || byte == b'\n' {
            cells.push(text[start..place].trim());
            start = place + 1;
            if byte == b'\n' {
                take(line, &cells)?;
                cells.clear();
                line += 1;
            }
        }
    }
    cells.push(text[start..].trim());
    take(line, &cells)
}

impl Table {
    /// The rows of a text table that hold a WKT line, or those that do not.
    pub fn only_lines(&self, lines: bool) -> Self {
        let mut table = self.clone();
        if let Body::Text(text) = &mut table.body {
            text.only_lines = Some(lines);
        }
        table
    }
}

fn plain(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| rest.trim_start_matches('\'').starts_with(FORMULA_STARTS)).unwrap_or(cell)
}

/// Text that a spreadsheet will not run as a formula. The reader takes the apostrophe off again.
pub fn text_cell(text: &str) -> Cow<'_, str> {
    let is_risky = text.trim_start_matches('\'').starts_with(FORMULA_STARTS) && text.parse::<i64>().is_err();
    if is_risky { format!("'{text}").into() } else { text.into() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::seed::{Draw, Seed};

    #[test]
    fn text_without_quotes_has_the_rows_and_lines_that_the_csv_reader_gives() {
        let rows = |text: String| {
            let mut rows = Vec::new();
            let reading = Delimited { text: Rc::new(text), separator: b',', skipped: 0, only_lines: None };
            reading.walk(usize::MAX, &mut |line, cells| {
                rows.push((line, cells.join("|")));
                ControlFlow::Continue(())
            });
            rows
        };
        let mut rng = Seed::new(0).rng();
        for _ in 0..500 {
            let pick = |_| rng.pick(&["a", "é", ",", ",", "\n", " ", "\u{a0}", ";"]).unwrap();
            let text: String = (0..14).map(pick).collect();
            // A last row that is blank sends the text to the CSV reader.
            assert_eq!(rows(text.clone()), rows(format!("{text}\n\"\"")), "{text:?}");
        }
    }
}
