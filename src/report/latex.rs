//! Tables as LaTeX that needs no package. They use `booktabs` and `graphicx` where the document has them.
//!
//! A large table is cut into floats of a page each. Unlike `longtable`, those work in two columns and can shrink.

use unicode_normalization::UnicodeNormalization;

use super::Table;
use super::text::clipped;

const PAGE_ROWS: usize = 30;
const PAGE_NUMBER_COLUMNS: usize = 10;
/// TeX cannot measure a box that is wider than 5.7 m.
const CELL_LETTERS: usize = 160;
/// LaTeX stops when too many floats wait for a page, and its older versions hold 18.
const WAITING_FLOATS: usize = 12;

const FALLBACKS: &str = r"\providecommand{\toprule}{\hline}\providecommand{\midrule}{\hline}\providecommand{\bottomrule}{\hline}
\providecommand{\survnetfit}[1]{\ifdefined\resizebox\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{#1}\else#1\fi}
";
/// `\@nodocument` is `\relax` once a document has begun.
const OPENING: &str = r"% Input this file into a document, or compile it by itself.
\expandafter\ifx\csname @nodocument\endcsname\relax\def\survnetend{}\else
\documentclass{article}\usepackage{graphicx}\usepackage[margin=2cm]{geometry}\def\survnetend{\end{document}}\begin{document}\fi
";

/// A whole file, with some paragraphs before the tables.
pub fn document(paragraphs: &[String], tables: &[Table]) -> String {
    let paragraphs: String = paragraphs.iter().map(|text| format!("\n\\noindent {}\n", escape(text))).collect();
    format!("{OPENING}{FALLBACKS}{paragraphs}\n{}\\survnetend\n", joined(tables.iter().flat_map(Table::floats)))
}

fn joined(floats: impl Iterator<Item = String>) -> String {
    let after = |place: usize| if (place + 1).is_multiple_of(WAITING_FLOATS) { "\\clearpage\n\n" } else { "\n" };
    floats.enumerate().map(|(place, float)| float + after(place)).collect()
}

impl Table {
    pub fn to_latex(&self) -> String {
        FALLBACKS.to_owned() + &joined(self.floats().into_iter())
    }

    fn floats(&self) -> Vec<String> {
        let numbers: Vec<usize> = (self.word_columns..self.header.len()).collect();
        let mut floats = Vec::new();
        for numbers in numbers.chunks(PAGE_NUMBER_COLUMNS) {
            // A row that starts with a bracket or a star would be read as an argument of the line break before it.
            let line = |row: &Vec<String>| {
                let cells = (0..self.word_columns).chain(numbers.iter().copied()).map(|column| cell(&row[column]));
                format!("{{}}{} \\\\\n", cells.collect::<Vec<_>>().join(" & "))
            };
            for rows in self.rows.chunks(PAGE_ROWS) {
                let title = escape(&self.title);
                let caption = match floats.is_empty() {
                    true => format!("\\caption[{{{title}}}]{{{title}. {}}}", escape(&self.note)),
                    false => format!("\\addtocounter{{table}}{{-1}}\\caption[]{{{title}, continued.}}"),
                };
                floats.push(format!(
                    "\\begin{{table}}[htbp]\n\\centering\\small\n{caption}\n\\survnetfit{{\\begin{{tabular}}{{{}{}}}\n\
                     \\toprule\n{}\\midrule\n{}\\bottomrule\n\\end{{tabular}}}}\n\\end{{table}}\n",
                    "l".repeat(self.word_columns),
                    "r".repeat(numbers.len()),
                    line(&self.header),
                    rows.iter().map(line).collect::<String>()
                ));
            }
        }
        floats
    }
}

fn cell(text: &str) -> String {
    match text.strip_prefix('-').filter(|size| size.parse::<f64>().is_ok()) {
        Some(size) => format!("$-${size}"),
        None => escape(&clipped(&text.nfc().map(spelled_out).collect::<String>(), CELL_LETTERS)),
    }
}

fn escape(text: &str) -> String {
    let escape = |c: char| symbol(c).or_else(|| accented(c)).unwrap_or_else(|| spelled_out(c));
    text.nfc().map(escape).collect()
}

/// A letter that the default fonts lack would stop pdflatex, so its code stands for it.
fn spelled_out(c: char) -> String {
    let is_known = c.is_ascii() || symbol(c).or_else(|| accented(c)).is_some();
    if is_known { c.to_string() } else { format!("(U+{:04X})", u32::from(c)) }
}

fn symbol(c: char) -> Option<String> {
    let command = match c {
        '&' | '%' | '#' | '_' | '{' | '}' => return Some(format!("\\{c}")),
        // The text font's dollar sign is not in a basic installation.
        '$' => return Some("$\\$$".to_owned()),
        '≥' => return Some("$\\geq$".to_owned()),
        _ if c.is_control() => return Some(" ".to_owned()),
        '\\' => "textbackslash",
        '~' => "textasciitilde",
        '^' => "textasciicircum",
        '<' => "textless",
        '>' => "textgreater",
        '|' => "textbar",
        'ß' => "ss",
        'ø' => "o",
        'Ø' => "O",
        'ł' => "l",
        'Ł' => "L",
        'æ' => "ae",
        'Æ' => "AE",
        'œ' => "oe",
        'ı' => "i",
        '–' => "textendash",
        _ => return None,
    };
    Some(format!("\\{command}{{}}"))
}

fn accented(c: char) -> Option<String> {
    const MARKS: &str = "\u{300}\u{301}\u{302}\u{303}\u{304}\u{306}\u{307}\u{308}\u{30a}\u{30b}\u{30c}\u{327}";
    const COMMANDS: &str = "`'^~=u.\"rHvc";
    let [letter, mark] = c.nfd().collect::<Vec<_>>()[..] else { return None };
    let (_, command) = MARKS.chars().zip(COMMANDS.chars()).find(|known| known.0 == mark)?;
    letter.is_ascii_alphabetic().then(|| format!("\\{command}{{{letter}}}"))
}
