//! A table of text, and its forms for a terminal and for Markdown.

use serde::Serialize;

use crate::console::one_line;

#[derive(Debug, Clone, Default, Serialize)]
pub struct Table {
    pub title: String,
    pub note: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// This many columns from the left hold words. The others hold numbers.
    pub word_columns: usize,
}

impl Table {
    pub fn new(title: &str, header: impl IntoIterator<Item = impl ToString>, word_columns: usize) -> Self {
        Self {
            title: title.to_owned(),
            header: header.into_iter().map(|name| name.to_string()).collect(),
            word_columns,
            ..Self::default()
        }
    }

    fn lines(&self) -> impl Iterator<Item = &Vec<String>> {
        [&self.header].into_iter().chain(&self.rows)
    }

    /// Drops those of the named columns in which no cell says anything.
    pub fn without_empty(mut self, names: &[&str], is_empty: impl Fn(&str) -> bool) -> Self {
        for column in (0..self.header.len()).rev() {
            if names.contains(&self.header[column].as_str()) && self.rows.iter().all(|row| is_empty(&row[column])) {
                [&mut self.header].into_iter().chain(&mut self.rows).for_each(|row| drop(row.remove(column)));
                self.word_columns -= usize::from(column < self.word_columns);
            }
        }
        self
    }

    pub fn to_text(&self) -> String {
        let width = |column: usize| self.lines().map(|row| row[column].chars().count()).max().unwrap_or(0).min(200);
        let widths: Vec<usize> = (0..self.header.len()).map(width).collect();
        let cell = |(column, text): (usize, &String)| {
            let (text, width) = (one_line(text), widths[column]);
            if column < self.word_columns { format!("{text:<width$}") } else { format!("{text:>width$}") }
        };
        self.lines()
            .map(|row| format!("{}\n", row.iter().enumerate().map(cell).collect::<Vec<_>>().join("  ").trim_end()))
            .collect()
    }

    pub fn to_markdown(&self) -> String {
        let line = |row: &Vec<String>| {
            format!("| {} |\n", row.iter().map(|cell| escape_markdown(cell)).collect::<Vec<_>>().join(" | "))
        };
        let rule: String =
            (0..self.header.len()).map(|column| if column < self.word_columns { "---|" } else { "---:|" }).collect();
        format!(
            "### {}\n\n{}\n\n{}|{rule}\n{}",
            escape_markdown(&self.title),
            escape_markdown(&self.note),
            line(&self.header),
            self.rows.iter().map(line).collect::<String>()
        )
    }
}

pub fn escape_markdown(text: &str) -> String {
    let escape = |c: char| match c {
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '<' | '>' | '&' | '$' | '~' => format!("\\{c}"),
        _ if c.is_control() => " ".to_owned(),
        _ => c.to_string(),
    };
    text.chars().map(escape).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text() {
        let table = Table {
            rows: vec![vec!["\\input{x} | <b>_$1".to_owned(), "2".to_owned()]],
            ..Table::new("T", ["Case", "n"], 1)
        };
        assert!(
            table
                .to_latex()
                .contains("{}\\textbackslash{}input\\{x\\} \\textbar{} \\textless{}b\\textgreater{}\\_$\\$$1 & 2 \\\\")
        );
        assert!(table.to_markdown().contains("| \\\\input{x} \\| \\<b\\>\\_\\$1 | 2 |"));
    }
}
