//! Streaming the columns of a table.

use hdf5::types::{IntSize, TypeDescriptor, VarLenUnicode};
use hdf5::{Dataset, H5Type};

use super::{BUFFER_ROWS, Kind, Store};
use crate::error::Result;
use crate::results::schema::Table;

impl Store {
    pub fn column_names(&self, group: &str) -> Result<Vec<String>> {
        self.check(self.file.group(group).and_then(|group| group.member_names()))
    }

    pub fn has_column(&self, group: &str, name: &str) -> bool {
        self.file.link_exists(&format!("{group}/{name}"))
    }

    /// What the codes of a column stand for.
    pub fn code_names(&self, group: &str, name: &str) -> Result<Vec<String>> {
        let attribute = self.file.dataset(&format!("{group}/{name}")).and_then(|dataset| dataset.attr("names"));
        let names = self.check(attribute.and_then(|attribute| attribute.read_scalar::<VarLenUnicode>()))?;
        Ok(names.split(',').map(str::to_owned).collect())
    }

    pub fn read_column(&self, group: &str, name: &str) -> Result<ColumnReader<'_>> {
        let dataset = self.check(self.file.dataset(&format!("{group}/{name}")))?;
        let is_text = self.check(dataset.dtype())?.is::<VarLenUnicode>();
        Ok(ColumnReader {
            store: self,
            len: dataset.size(),
            dataset,
            is_text,
            read: 0,
            is_spoiled: false,
            numbers: Vec::new().into_iter(),
            texts: Vec::new().into_iter(),
        })
    }

    pub fn texts(&self, group: &str, name: &str) -> Result<Vec<String>> {
        let mut column = self.read_column(group, name)?;
        (0..column.len).map(|_| column.next_text()).collect()
    }

    pub fn rows<const N: usize>(&self, table: &Table<N>) -> Result<TableReader<'_, N>> {
        table
            .columns
            .iter()
            .map(|(name, _)| self.read_column(table.group, name))
            .collect::<Result<_>>()
            .map(TableReader)
    }
}

pub struct ColumnReader<'a> {
    store: &'a Store,
    dataset: Dataset,
    pub len: usize,
    pub is_text: bool,
    read: usize,
    /// The buffer stands in for a damaged chunk. Its rows are errors, and the rows after it are read as usual.
    is_spoiled: bool,
    numbers: std::vec::IntoIter<f64>,
    texts: std::vec::IntoIter<VarLenUnicode>,
}

impl ColumnReader<'_> {
    /// All integers but flags count as `Kind::Large`.
    pub fn kind(&self) -> Result<Kind> {
        Ok(match self.store.check(self.dataset.dtype().and_then(|own| own.to_descriptor()))? {
            _ if self.is_text => Kind::Text,
            TypeDescriptor::Unsigned(IntSize::U1) => Kind::Flag,
            TypeDescriptor::Unsigned(_) | TypeDescriptor::Integer(_) => Kind::Large,
            _ => Kind::Float,
        })
    }

    fn refill<T: H5Type + Clone + Default>(&mut self) -> Result<std::vec::IntoIter<T>> {
        let rows = self.read..self.len.min(self.read + BUFFER_ROWS);
        if rows.is_empty() {
            return Err(self.store.damaged(format_args!("{} is too short", self.dataset.name())));
        }
        self.read = rows.end;
        let values = self.dataset.read_slice_1d::<T, _>(rows.clone());
        self.is_spoiled = values.is_err();
        Ok(values.map_or_else(|_| vec![T::default(); rows.len()], |values| values.to_vec()).into_iter())
    }

    #[inline]
    fn unless_spoiled<T>(&self, value: T) -> Result<T> {
        if self.is_spoiled {
            return Err(self.store.damaged(format_args!("{} fails its checksum", self.dataset.name())));
        }
        Ok(value)
    }

    #[inline]
    pub fn next_number(&mut self) -> Result<f64> {
        if self.numbers.len() == 0 {
            self.numbers = self.refill()?;
        }
        let number = self.numbers.next().unwrap_or_default();
        self.unless_spoiled(number)
    }

    /// Replaces `values` by the next rows.
    pub fn next_numbers(&mut self, count: usize, values: &mut Vec<f64>) -> Result<()> {
        values.clear();
        let mut outcome = Ok(());
        while values.len() < count {
            if self.numbers.len() == 0 {
                self.numbers = self.refill()?;
            }
            let taken = self.numbers.len().min(count - values.len());
            values.extend_from_slice(&self.numbers.as_slice()[..taken]);
            self.numbers.nth(taken - 1);
            outcome = outcome.and(self.unless_spoiled(()));
        }
        outcome
    }

    pub fn next_text(&mut self) -> Result<String> {
        if self.texts.len() == 0 {
            self.texts = self.refill()?;
        }
        let text = self.texts.next().map(|text| text.as_str().to_owned()).unwrap_or_default();
        self.unless_spoiled(text)
    }
}

pub struct TableReader<'a, const N: usize>(Vec<ColumnReader<'a>>);

impl<const N: usize> TableReader<'_, N> {
    #[inline]
    pub fn next_row(&mut self) -> Result<[f64; N]> {
        let (mut row, mut outcome) = ([0.0; N], Ok(()));
        for (value, column) in row.iter_mut().zip(&mut self.0) {
            outcome = outcome.and(column.next_number().map(|number| *value = number));
        }
        outcome.map(|()| row)
    }
}
