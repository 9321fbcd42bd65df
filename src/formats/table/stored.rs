//! Rows that a reader gathers one value at a time, since each node or edge names its own attributes.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Body, Cells, Kind, Table};
use crate::error::{Result, refuse};
use crate::formats::geometry::Shape;
use crate::limits;

#[derive(Debug, Clone)]
pub struct Stored {
    kind: &'static Kind,
    header: Vec<String>,
    columns: FxHashMap<String, u32>,
    text: String,
    /// Each value's column, and its end in `text`.
    values: Vec<(u32, u32)>,
    /// Each row's line, and its end in `values`.
    rows: Vec<(u32, u32)>,
    /// By row, as far as the last that has one.
    shapes: Vec<Option<Shape>>,
    default: Option<(usize, &'static str)>,
}

impl Stored {
    pub fn new(kind: &'static Kind) -> Self {
        let (header, columns, text, values, rows, shapes) = Default::default();
        Self { kind, header, columns, text, values, rows, shapes, default: None }
    }

    /// Adds a value to the open row. Where a name repeats, its first value that is not blank counts.
    pub fn push(&mut self, name: &str, value: &str) {
        let column = self.columns.get(name).copied().unwrap_or_else(|| {
            self.header.push(name.to_owned());
            *self.columns.entry(name.to_owned()).or_insert(self.header.len() as u32 - 1)
        });
        self.text.push_str(value.trim());
        self.values.push((column, self.text.len() as u32));
    }

    pub fn end_row(&mut self, line: usize, shape: Option<Shape>) -> Result<()> {
        if shape.is_some() {
            self.shapes.resize(self.rows.len(), None);
            self.shapes.push(shape);
        }
        self.rows.push((line as u32, self.values.len() as u32));
        // Defaults are copied into every row, so a small file can stand for a large one.
        if self.text.len().max(self.values.len() * 4) as u64 > 2 * limits::FILE_BYTES {
            refuse!("its values are more than the limit of {} MB", limits::FILE_BYTES >> 19);
        }
        limits::at_most(self.header.len(), limits::COLUMNS, "different attributes")?;
        limits::at_most(self.rows.len(), self.kind.most_rows, self.kind.rows)
    }

    pub(super) fn has_shapes(&self) -> bool {
        !self.shapes.is_empty()
    }

    /// Gives a column, if there is one, a value for the rows that have none.
    pub fn set_default(&mut self, name: &str, value: &'static str) {
        self.default = self.columns.get(name).map(|&column| (column as usize, value));
    }

    pub fn kind(&self) -> &'static Kind {
        self.kind
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn scan(&self, take: &mut dyn FnMut(Cells) -> Result<()>) -> Result<()> {
        let (mut texts, mut first, mut start) = (vec![""; self.header.len()], 0, 0);
        for (row, &(line, last)) in self.rows.iter().enumerate() {
            let values = &self.values[first..last as usize];
            for &(column, end) in values {
                if texts[column as usize].is_empty() {
                    texts[column as usize] = &self.text[start..end as usize];
                }
                start = end as usize;
            }
            if let Some((column, value)) = self.default.filter(|&(column, _)| texts[column].is_empty()) {
                texts[column] = value;
            }
            take(Cells { line: line as usize, texts: &texts, shape: self.shapes.get(row).and_then(Option::as_ref) })?;
            values.iter().for_each(|&(column, _)| texts[column as usize] = "");
            self.default.into_iter().for_each(|(column, _)| texts[column] = "");
            first = last as usize;
        }
        Ok(())
    }
}

impl From<Stored> for Table {
    fn from(stored: Stored) -> Self {
        Self::new(stored.header.clone(), Body::Stored(Rc::new(stored)))
    }
}
