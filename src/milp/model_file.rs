//! A model as text, in CPLEX's LP format or in free MPS.

use std::fmt::{self, Write};
use std::path::Path;

use super::linear::{LinearModel, Sense};
use crate::error::{Result, refuse};
use crate::formats::extension_of;

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum ModelFormat {
    Lp,
    Mps,
}

impl ModelFormat {
    pub fn of(path: &Path) -> Result<Self> {
        match extension_of(path).as_str() {
            "lp" => Ok(Self::Lp),
            "mps" => Ok(Self::Mps),
            _ => refuse!(
                "{}: the name of a model file must end in .lp or .mps, unless --format is given",
                path.display()
            ),
        }
    }

    pub fn write(self, model: &LinearModel) -> String {
        let mut text = String::new();
        // Writing to a string cannot fail.
        _ = if self == Self::Lp { write_lp(model, &mut text) } else { write_mps(model, &mut text) };
        text
    }
}

/// A cost with all its digits, but short enough for the readers' fields.
struct Number(f64);

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let is_plain = self.0 == 0.0 || (1e-4..1e15).contains(&self.0);
        if is_plain { write!(formatter, "{}", self.0) } else { write!(formatter, "{:e}", self.0) }
    }
}

/// A few terms to a line, since some readers limit a line's length.
fn write_terms(model: &LinearModel, terms: &[(usize, f64)], text: &mut String) -> fmt::Result {
    for (place, &(column, weight)) in terms.iter().chain(terms.is_empty().then_some(&(0, 0.0))).enumerate() {
        let gap = if place % 4 == 3 { "\n  " } else { " " };
        write!(
            text,
            "{gap}{} {} {}",
            if weight < 0.0 { '-' } else { '+' },
            Number(weight.abs()),
            model.columns[column].name
        )?;
    }
    Ok(())
}

fn write_lp(model: &LinearModel, text: &mut String) -> fmt::Result {
    write!(text, "Minimize\n cost:")?;
    // A column must appear before `Bounds`, so one that is in no row stands here even if it is free.
    let mut is_in_row = vec![false; model.columns.len()];
    model.rows.iter().flat_map(|row| &row.terms).for_each(|&(column, _)| is_in_row[column] = true);
    let costs = model.columns.iter().map(|column| column.cost).enumerate();
    let costs: Vec<(usize, f64)> = costs.filter(|&(column, cost)| cost != 0.0 || !is_in_row[column]).collect();
    write_terms(model, &costs, text)?;
    writeln!(text, "\nSubject To")?;
    for (index, row) in model.rows.iter().enumerate() {
        write!(text, " r{index}:")?;
        write_terms(model, &row.terms, text)?;
        writeln!(text, " {} {}", [">=", "<=", "="][row.sense as usize], row.value)?;
    }
    writeln!(text, "Bounds")?;
    model.columns.iter().try_for_each(|column| writeln!(text, " 0 <= {} <= {}", column.name, column.upper))?;
    writeln!(text, "General")?;
    model.columns.iter().filter(|column| column.integer).try_for_each(|column| writeln!(text, " {}", column.name))?;
    writeln!(text, "End")
}

fn write_mps(model: &LinearModel, text: &mut String) -> fmt::Result {
    // Without the word FREE, CBC reads the fields by their places in the line.
    writeln!(text, "NAME survnet FREE\nROWS\n N cost")?;
    let mut entries = vec![Vec::new(); model.columns.len()];
    for (index, row) in model.rows.iter().enumerate() {
        let letter = match row.sense {
            Sense::AtLeast => 'G',
            Sense::AtMost => 'L',
            Sense::Equal => 'E',
        };
        writeln!(text, " {letter} r{index}")?;
        row.terms.iter().for_each(|&(column, weight)| entries[column].push((index, weight)));
    }
    writeln!(text, "COLUMNS")?;
    let mut in_integers = false;
    for (column, entries) in model.columns.iter().zip(entries) {
        if column.integer != std::mem::replace(&mut in_integers, column.integer) {
            writeln!(text, " MARKER 'MARKER' '{}'", if in_integers { "INTORG" } else { "INTEND" })?;
        }
        writeln!(text, " {} cost {}", column.name, Number(column.cost))?;
        entries.into_iter().try_for_each(|(row, weight)| writeln!(text, " {} r{row} {weight}", column.name))?;
    }
    writeln!(text, "{}RHS", if in_integers { " MARKER 'MARKER' 'INTEND'\n" } else { "" })?;
    model
        .rows
        .iter()
        .enumerate()
        .filter(|(_, row)| row.value != 0.0)
        .try_for_each(|(index, row)| writeln!(text, " rhs r{index} {}", row.value))?;
    writeln!(text, "BOUNDS")?;
    model.columns.iter().try_for_each(|column| writeln!(text, " UP bound {} {}", column.name, column.upper))?;
    writeln!(text, "ENDATA")
}
