//! Reads designs back from their columns, by name, in a file of any version.

use super::store::{ColumnReader, Store};
use super::stored::v1;
use super::stored::v2::{Codes, Column, PARTS, Part, Rows};
use super::{DesignRecord, ResultsFile};
use crate::error::{Error, Result};

pub struct DesignReader<'a> {
    file: &'a ResultsFile,
    parts: Vec<PartReader<'a>>,
    /// Version 1 has no such column.
    build: Option<(ColumnReader<'a>, Vec<String>)>,
    values: Vec<f64>,
    /// Once a count is lost, no later row can be assigned to its design.
    lost: Option<Error>,
}

struct PartReader<'a> {
    count: Option<ColumnReader<'a>>,
    /// `None` for a column that the file lacks.
    columns: Vec<Option<(ColumnReader<'a>, Option<Codes>)>>,
}

fn open_column<'a>(
    store: &'a Store,
    group: &str,
    column: &Column,
) -> Result<Option<(ColumnReader<'a>, Option<Codes>)>> {
    if !v1::has_column(group, column.name) && !store.has_column(group, column.name) {
        return Ok(None);
    }
    let names = (!(column.names)().is_empty()).then(|| store.code_names(group, column.name)).transpose()?;
    Ok(Some((store.read_column(group, column.name)?, names.map(|names| Codes::new(column, names)))))
}

impl<'a> DesignReader<'a> {
    pub fn new(file: &'a ResultsFile) -> Result<Self> {
        let (store, mut parts) = (&file.store, Vec::new());
        for part in &PARTS {
            let is_required = part.columns.iter().any(|column| v1::has_column(part.group, column.name));
            let count = match part.rows {
                Rows::Counted(name) if is_required || store.has_column(part.count_group(), name) => {
                    Some(store.read_column(part.count_group(), name)?)
                }
                _ => None,
            };
            let columns = part.columns.iter().map(|column| open_column(store, part.group, column));
            parts.push(PartReader { count, columns: columns.collect::<Result<_>>()? });
        }
        let build = match file.version {
            1 => None,
            _ => Some((store.read_column("run/designs", "build")?, store.code_names("run/designs", "build")?)),
        };
        Ok(Self { file, parts, build, values: Vec::new(), lost: None })
    }

    /// After an error, the next call still gives the next design.
    pub fn next_design(&mut self) -> Result<DesignRecord> {
        self.lost.clone().map_or(Ok(()), Err)?;
        let store = &self.file.store;
        let unknown =
            |name: &str| store.damaged(format_args!("it names an unknown {name}, unless a newer survnet wrote it"));
        let mut record = DesignRecord::default();
        let build = match &mut self.build {
            Some((codes, names)) => {
                codes.next_number().and_then(|code| names.get(code as usize).cloned().ok_or_else(|| unknown("build")))
            }
            None => Ok(v1::BUILD.to_owned()),
        };
        let mut outcome = build.map(|build| record.build = build);
        for (part, reader) in PARTS.iter().zip(&mut self.parts) {
            let rows = reader.next_count(part, self.file).inspect_err(|error| self.lost = Some(error.clone()))?;
            (part.allot)(&mut record, rows);
            for (column, source) in part.columns.iter().zip(&mut reader.columns) {
                let values = &mut self.values;
                let read = match source {
                    Some((reader, None)) => reader.next_numbers(rows, values),
                    Some((reader, Some(codes))) => (reader.next_numbers(rows, values))
                        .and_then(|()| codes.translate(values).ok_or_else(|| unknown(column.name))),
                    None => {
                        values.clear();
                        values.resize(rows, column.default);
                        Ok(())
                    }
                };
                outcome = outcome.and(read.map(|()| (column.set)(&mut record, values)));
            }
        }
        outcome.map(|()| record)
    }
}

impl PartReader<'_> {
    fn next_count(&mut self, part: &Part, file: &ResultsFile) -> Result<usize> {
        let rows = match (part.rows, &mut self.count) {
            (Rows::One, _) => 1,
            (Rows::PerScenario, _) => file.manifest.scenarios.len(),
            (Rows::Counted(_), Some(count)) => count.next_number()? as usize,
            (Rows::Counted(_), None) => 0,
        };
        if self.columns.iter().flatten().any(|(column, _)| column.len < rows) {
            return Err(file.store.damaged(format_args!("/{} is too short", part.group)));
        }
        Ok(rows)
    }
}
