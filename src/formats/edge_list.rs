//! Links without a header: two ends on each line, and then a cost, or NetworkX's attributes in braces.

use std::rc::Rc;

use super::number::Notation;
use super::table::roles::LINKS;
use super::table::{Delimited, Stored, Style, Table, Tables};
use crate::console::excerpt;
use crate::error::{Result, refuse};

const SHOWN_ROWS: usize = 40;

/// Nothing if the first rows are not such a list.
pub fn read(text: &Rc<String>) -> Result<Option<Tables>> {
    // Last, since the braces hold commas.
    for reading in Delimited::readings(text).into_iter().rev() {
        let mut rows = reading.first_rows();
        rows.iter_mut()
            .for_each(|row| row.truncate(row.iter().rposition(|cell| !cell.is_empty()).map_or(1, |last| last + 1)));
        // A title is one cell.
        let comments = rows.iter().take_while(|row| row[0].starts_with(['#', '%']) || row.len() == 1).count();
        let rows = &rows[comments..rows.len().min(comments + SHOWN_ROWS)];
        let Some(width) = rows.first().map(Vec::len).filter(|&width| is_list(rows, width)) else { continue };
        let (table, third) = match rows[0].get(2) {
            Some(cell) if cell.starts_with('{') => (with_attributes(&reading)?, ", and the attributes"),
            cell => {
                let header = ["from", "to", "cost"].map(str::to_owned)[..width].to_vec();
                (reading.under(header, comments), if cell.is_some() { ", and the cost" } else { "" })
            }
        };
        let notes = vec![format!("there is no header, so each row is read as a link: from, to{third}")];
        return Ok(Some(Tables { links: Some(table), notes, ..Tables::default() }));
    }
    Ok(None)
}

fn is_list(rows: &[Vec<String>], width: usize) -> bool {
    // Coordinates have fractions, and ids have none.
    let is_end = |cell: &String| !cell.is_empty() && !cell.parse::<f64>().is_ok_and(|number| number.fract() > 0.0);
    let is_value = |cell: &String| cell.starts_with('{') || Notation::could_be_number(cell);
    let fits = |row: &Vec<String>| {
        (2..=width).contains(&row.len()) && row[..2].iter().all(is_end) && row[2..].iter().all(is_value)
    };
    // Two words that stand nowhere else, above other rows, may be a header that we do not know.
    let is_number = |cell: &String| cell.parse::<f64>().is_ok();
    let recurs = |word: &String| is_number(word) || rows[1..].iter().any(|row| row.contains(word));
    (2..=3).contains(&width) && rows.iter().all(fits) && (width == 3 || rows[0].iter().any(recurs))
}

fn with_attributes(reading: &Delimited) -> Result<Table> {
    let mut links = Stored::new(LINKS);
    reading.try_rows(|line, cells| {
        let [from, to, braces] = cells else { refuse!("line {line}: expected two ends and `{{...}}`") };
        links.push("from", from);
        links.push("to", to);
        let inside = braces.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
        let Some(inside) = inside else { refuse!("line {line}: `{}` is not closed", excerpt(braces)) };
        for (key, value) in items(inside).into_iter().filter_map(|item| item.split_once(':')) {
            let value = value.trim();
            // NumPy's numbers print as `np.float64(1.5)`.
            let value = value.strip_prefix("np.").and_then(|call| call.split(['(', ')']).nth(1)).unwrap_or(value);
            links.push(key.trim().trim_matches(['\'', '"']), value.trim_matches(['\'', '"']));
        }
        links.end_row(line, None)
    })?;
    let mut table = Table::from(links);
    table.style = Style { is_graph: true, ..Style::default() };
    Ok(table)
}

/// Splits at the commas that are within neither quotes nor brackets.
fn items(text: &str) -> Vec<&str> {
    let (mut quote, mut depth) = (None, 0isize);
    let is_break = |c: char| {
        match (quote, c) {
            (Some(open), _) if open == c => quote = None,
            (None, '\'' | '"') => quote = Some(c),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth -= 1,
            _ => {}
        }
        c == ',' && quote.is_none() && depth == 0
    };
    text.split(is_break).collect()
}
