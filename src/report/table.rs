//! A table of text, and its forms for a terminal, Markdown and LaTeX.

use serde::Serialize;

#[derive(Debug, Clone, Default, Serialize)]
pub struct Table {
    pub title: String,
    pub note: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// This many columns from the left hold words. The others hold numbers.
    pub word_columns: usize,
}

/// About six significant digits, and a dash for a number that is not there.
pub fn number(value: f64) -> String {
    match value.abs() {
        size if size.is_nan() => "-".to_owned(),
        size if size > 0.0 && !(1e-3..1e12).contains(&size) => format!("{value:.2e}"),
        size => {
            let decimals = (5.0 - size.max(1e-3).log10().floor()).clamp(0.0, 6.0) as usize;
            format!("{value:.*}", if value.fract() == 0.0 { 0 } else { decimals })
        }
    }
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

    pub fn to_text(&self) -> String {
        let width = |column: usize| self.lines().map(|row| row[column].chars().count()).max().unwrap_or(0).min(200);
        let widths: Vec<usize> = (0..self.header.len()).map(width).collect();
        let cell = |(column, text): (usize, &String)| {
            let (text, width) = (text.replace(char::is_control, " "), widths[column]);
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

    /// Needs the `booktabs` package.
    pub fn to_latex(&self) -> String {
        // A row that starts with a bracket or a star would be read as an argument of the line break before it.
        let line = |row: &Vec<String>| {
            format!("{{}}{} \\\\\n", row.iter().map(|cell| escape_latex(cell)).collect::<Vec<_>>().join(" & "))
        };
        format!(
            "\\begin{{table}}\n\\centering\n\\caption{{{}. {}}}\n\\begin{{tabular}}{{{}{}}}\n\\toprule\n{}\\midrule\n{}\\bottomrule\n\\end{{tabular}}\n\\end{{table}}\n",
            escape_latex(&self.title),
            escape_latex(&self.note),
            "l".repeat(self.word_columns),
            "r".repeat(self.header.len() - self.word_columns),
            line(&self.header),
            self.rows.iter().map(line).collect::<String>()
        )
    }
}

fn escape_markdown(text: &str) -> String {
    let escape = |c: char| match c {
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '<' | '>' | '&' | '$' | '~' => format!("\\{c}"),
        _ if c.is_control() => " ".to_owned(),
        _ => c.to_string(),
    };
    text.chars().map(escape).collect()
}

fn escape_latex(text: &str) -> String {
    let escape = |c: char| match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '<' => "\\textless{}".to_owned(),
        '>' => "\\textgreater{}".to_owned(),
        '|' => "\\textbar{}".to_owned(),
        '≥' => "$\\geq$".to_owned(),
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
                .contains("{}\\textbackslash{}input\\{x\\} \\textbar{} \\textless{}b\\textgreater{}\\_\\$1 & 2 \\\\")
        );
        assert!(table.to_markdown().contains("| \\\\input{x} \\| \\<b\\>\\_\\$1 | 2 |"));
    }
}
