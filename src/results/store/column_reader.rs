//! Streaming the columns of a table.

use hdf5::types::VarLenUnicode;
use hdf5::{Dataset, H5Type};

use super::{BUFFER_ROWS, Store};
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
    numbers: std::vec::IntoIter<f64>,
    texts: std::vec::IntoIter<VarLenUnicode>,
}

impl ColumnReader<'_> {
    fn refill<T: H5Type + Clone>(&mut self) -> Result<std::vec::IntoIter<T>> {
        let rows = self.read..self.len.min(self.read + BUFFER_ROWS);
        if rows.is_empty() {
            return Err(self.store.damaged(format_args!("{} is too short", self.dataset.name())));
        }
        self.read = rows.end;
        match self.dataset.read_slice_1d::<T, _>(rows) {
            Ok(values) => Ok(values.to_vec().into_iter()),
            Err(_) => Err(self.store.damaged(format_args!("{} fails its checksum", self.dataset.name()))),
        }
    }

    #[inline]
    pub fn next_number(&mut self) -> Result<f64> {
        if self.numbers.len() == 0 {
            self.numbers = self.refill()?;
        }
        Ok(self.numbers.next().unwrap_or_default())
    }

    /// Replaces `values` by the next rows.
    pub fn next_numbers(&mut self, count: usize, values: &mut Vec<f64>) -> Result<()> {
        values.clear();
        while values.len() < count {
            if self.numbers.len() == 0 {
                self.numbers = self.refill()?;
            }
            let taken = self.numbers.len().min(count - values.len());
            values.extend_from_slice(&self.numbers.as_slice()[..taken]);
            self.numbers.nth(taken - 1);
        }
        Ok(())
    }

    pub fn next_text(&mut self) -> Result<String> {
        if self.texts.len() == 0 {
            self.texts = self.refill()?;
        }
        Ok(self.texts.next().map(|text| text.as_str().to_owned()).unwrap_or_default())
    }
}

pub struct TableReader<'a, const N: usize>(Vec<ColumnReader<'a>>);

impl<const N: usize> TableReader<'_, N> {
    pub fn len(&self) -> usize {
        self.0[0].len
    }

    #[inline]
    pub fn next_row(&mut self) -> Result<[f64; N]> {
        let mut row = [0.0; N];
        for (value, column) in row.iter_mut().zip(&mut self.0) {
            *value = column.next_number()?;
        }
        Ok(row)
    }
}
