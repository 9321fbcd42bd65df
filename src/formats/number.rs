//! Numbers and flags as programs, people and spreadsheets write them.

use serde::{Deserialize, Serialize};

use crate::console::excerpt;
use crate::error::{Result, refuse};

/// The mark before a number's decimals.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    fn marks(self) -> (char, char) {
        if self == Self::Point { ('.', ',') } else { (',', '.') }
    }

    /// The mark that a cell proves. `1,234` proves none.
    pub fn shown_by(cell: &str) -> Option<Self> {
        match [Self::Point, Self::Comma].map(|mark| mark.read(cell).is_some()) {
            [true, false] => Some(Self::Point),
            [false, true] => Some(Self::Comma),
            _ => None,
        }
    }

    fn read(self, cell: &str) -> Option<f64> {
        let (decimal, grouping) = self.marks();
        if cell.bytes().all(|byte| byte.is_ascii_digit() || (byte == b'.' && self == Self::Point)) {
            return cell.parse().ok().filter(|value: &f64| value.is_finite());
        }
        let cell = cell.trim().replace('\u{2212}', "-");
        let (cell, percent) = cell.strip_suffix('%').map_or((&cell[..], false), |rest| (rest.trim_end(), true));
        let (whole, fraction) = cell.split_once(decimal).unwrap_or((cell, ""));
        let groups: Vec<&str> = whole.split([grouping, ' ', '\u{a0}', '\u{202f}', '\'', '\u{2019}']).collect();
        let lead = groups[0].trim_start_matches(['-', '+']);
        let is_triple = |group: &&str| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit());
        if groups.len() > 1
            && !((1..=3).contains(&lead.len()) && !lead.starts_with('0') && groups[1..].iter().all(is_triple))
        {
            return None;
        }
        // Through the exponent, 99.9% is the very same number as 0.999.
        let plain = format!(
            "{}{}{fraction}{}",
            groups.concat(),
            if fraction.is_empty() { "" } else { "." },
            if percent { "e-2" } else { "" }
        );
        plain.parse().ok().filter(|value: &f64| value.is_finite())
    }
}

/// How the numbers of a file are written.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Notation {
    /// As a program writes them.
    #[default]
    Plain,
    /// As in a spreadsheet, with the decimal mark if it is known.
    Sheet(Option<DecimalMark>),
}

impl Notation {
    pub fn number(self, cell: &str, what: &str) -> Result<f64> {
        let value = match self {
            Self::Plain => cell.trim().parse().ok().filter(|value: &f64| value.is_finite()),
            Self::Sheet(Some(mark)) => mark.read(cell),
            Self::Sheet(None) => match [DecimalMark::Point, DecimalMark::Comma].map(|mark| mark.read(cell)) {
                [Some(a), Some(b)] if a != b => {
                    refuse!("{what} `{cell}` could be {a} or {b}; set decimal_mark to point or comma")
                }
                [a, b] => a.or(b),
            },
        };
        match value {
            Some(value) => Ok(value),
            None if self == Self::Plain && DecimalMark::Comma.read(cell).is_some() => {
                refuse!("{what} `{}` needs a decimal point, not a comma", excerpt(cell))
            }
            None => refuse!("{what} `{}` is not a number", excerpt(cell)),
        }
    }

    pub fn could_be_number(cell: &str) -> bool {
        [DecimalMark::Point, DecimalMark::Comma].iter().any(|mark| mark.read(cell).is_some())
    }

    pub fn count(self, cell: &str, what: &str) -> Result<usize> {
        let value = self.number(cell, what)?;
        if value < 0.0 || value.fract() != 0.0 {
            refuse!("{what} `{}` is not a whole number of 0 or more", excerpt(cell));
        }
        Ok(value as usize)
    }
}

/// How pandas, R and databases write that there is no value.
pub fn is_missing(cell: &str) -> bool {
    cell.len() <= 4 && ["nan", "na", "n/a", "<na>", "null", "none"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

pub fn flag(cell: &str, what: &str) -> Result<bool> {
    match cell.trim().to_lowercase().as_str() {
        "1" | "1.0" | "true" | "t" | "yes" | "y" | "x" | "terminal" | "wahr" | "ja" | "vrai" | "oui" | "verdadero"
        | "sí" | "si" => Ok(true),
        // The statuses of the Open Fibre Data Standard.
        "operational" | "existing" => Ok(true),
        "proposed" | "planned" | "underconstruction" | "decommissioned" | "inactive" | "new" => Ok(false),
        "0" | "0.0" | "false" | "f" | "no" | "n" | "-" | "steiner" | "falsch" | "nein" | "faux" | "non" | "falso" => {
            Ok(false)
        }
        _ => refuse!("{what} `{}` is neither yes nor no", excerpt(cell)),
    }
}
