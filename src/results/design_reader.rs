//! Reads designs back from their columns, by name, in a file of any version.

use super::store::{ColumnReader, Store};
use super::stored::v1;
use super::stored::v2::{Codes, Column, PARTS, Rows};
use super::{DesignRecord, ResultsFile};
use crate::error::Result;

pub struct DesignReader<'a> {
    file: &'a ResultsFile,
    parts: Vec<PartReader<'a>>,
    /// Version 1 has no such column.
    build: Option<(ColumnReader<'a>, Vec<String>)>,
    values: Vec<f64>,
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
                Rows::Counted(name) if is_required || store.has_column("designs", name) => {
                    Some(store.read_column("designs", name)?)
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
        Ok(Self { file, parts, build, values: Vec::new() })
    }

    pub fn next_design(&mut self) -> Result<DesignRecord> {
        let unknown = |name: &str| {
            self.file.store.damaged(format_args!("it names an unknown {name}, unless a newer survnet wrote it"))
        };
        let build = match &mut self.build {
            Some((codes, names)) => names.get(codes.next_number()? as usize).ok_or_else(|| unknown("build"))?,
            None => v1::BUILD,
        };
        let mut record = DesignRecord { build: build.to_owned(), ..DesignRecord::default() };
        for (part, reader) in PARTS.iter().zip(&mut self.parts) {
            let rows = match (part.rows, &mut reader.count) {
                (Rows::One, _) => 1,
                (Rows::PerScenario, _) => self.file.manifest.scenarios.len(),
                (Rows::Counted(_), Some(count)) => count.next_number()? as usize,
                (Rows::Counted(_), None) => 0,
            };
            if reader.columns.iter().flatten().any(|(column, _)| column.len < rows) {
                return Err(self.file.store.damaged(format_args!("/{} is too short", part.group)));
            }
            (part.allot)(&mut record, rows);
            for (column, source) in part.columns.iter().zip(&mut reader.columns) {
                if let Some((reader, codes)) = source {
                    reader.next_numbers(rows, &mut self.values)?;
                    if codes.as_ref().is_some_and(|codes| codes.translate(&mut self.values).is_none()) {
                        return Err(unknown(column.name));
                    }
                } else {
                    self.values.clear();
                    self.values.resize(rows, column.default);
                }
                (column.set)(&mut record, &self.values);
            }
        }
        Ok(record)
    }
}
