//! Appending to the columns of a table.

use hdf5::types::VarLenUnicode;
use hdf5::{Dataset, Group, H5Type};

use super::{BUFFER_ROWS, Kind, Store, unicode};
use crate::error::Result;
use crate::results::schema::Table;

impl Store {
    pub fn column(&self, group: &str, name: &str, kind: Kind) -> Result<ColumnWriter<'_>> {
        Ok(ColumnWriter {
            store: self,
            group: self.group(group)?,
            name: name.to_owned(),
            kind,
            dataset: None,
            numbers: Vec::new(),
            texts: Vec::new(),
        })
    }

    pub fn put_texts(&self, group: &str, name: &str, texts: impl IntoIterator<Item = impl AsRef<str>>) -> Result<()> {
        let mut column = self.column(group, name, Kind::Text)?;
        texts.into_iter().try_for_each(|text| column.push_text(text.as_ref()))?;
        column.finish()
    }

    pub fn table<const N: usize>(&self, table: &Table<N>) -> Result<TableWriter<'_, N>> {
        table
            .columns
            .iter()
            .map(|&(name, kind)| self.column(table.group, name, kind))
            .collect::<Result<_>>()
            .map(TableWriter)
    }

    pub fn put_rows<const N: usize>(&self, table: &Table<N>, rows: impl IntoIterator<Item = [f64; N]>) -> Result<()> {
        let mut writer = self.table(table)?;
        rows.into_iter().try_for_each(|row| writer.push(row))?;
        writer.finish()
    }
}

pub struct ColumnWriter<'a> {
    store: &'a Store,
    group: Group,
    name: String,
    kind: Kind,
    dataset: Option<Dataset>,
    numbers: Vec<f64>,
    texts: Vec<VarLenUnicode>,
}

impl ColumnWriter<'_> {
    #[inline]
    pub fn push(&mut self, value: f64) -> Result<()> {
        self.numbers.push(value);
        if self.numbers.len() == BUFFER_ROWS { self.flush(false) } else { Ok(()) }
    }

    pub fn push_text(&mut self, text: &str) -> Result<()> {
        self.texts.push(unicode(text));
        if self.texts.len() == BUFFER_ROWS { self.flush(false) } else { Ok(()) }
    }

    pub fn finish(mut self) -> Result<()> {
        self.flush(true)
    }

    fn flush(&mut self, is_last: bool) -> Result<()> {
        let (numbers, texts) = (std::mem::take(&mut self.numbers), std::mem::take(&mut self.texts));
        let written = match self.kind {
            Kind::Float => self.append(&numbers, is_last),
            Kind::Large => self.append(&numbers.iter().map(|&value| value as i64).collect::<Vec<_>>(), is_last),
            Kind::Index => self.append(&numbers.iter().map(|&value| value as i32).collect::<Vec<_>>(), is_last),
            Kind::Flag => self.append(&numbers.iter().map(|&value| value as u8).collect::<Vec<_>>(), is_last),
            Kind::Text => self.append(&texts, is_last),
        };
        self.numbers = numbers;
        self.numbers.clear();
        self.store.check(written)
    }

    /// A column that fits one buffer is stored in one piece. A longer one grows by chunks.
    fn append<T: H5Type>(&mut self, values: &[T], is_last: bool) -> hdf5::Result<()> {
        let builder = || self.group.new_dataset::<T>();
        let dataset = match self.dataset.take() {
            Some(dataset) => dataset,
            None if is_last => return builder().shape(values.len()).create(self.name.as_str())?.write_raw(values),
            None => builder().chunk(BUFFER_ROWS).shape(0..).create(self.name.as_str())?,
        };
        let start = dataset.size();
        if !values.is_empty() {
            dataset.resize(start + values.len())?;
            dataset.write_slice(values, start..start + values.len())?;
        }
        self.dataset = Some(dataset);
        Ok(())
    }
}

pub struct TableWriter<'a, const N: usize>(Vec<ColumnWriter<'a>>);

impl<const N: usize> TableWriter<'_, N> {
    #[inline]
    pub fn push(&mut self, row: [f64; N]) -> Result<()> {
        self.0.iter_mut().zip(row).try_for_each(|(column, value)| column.push(value))
    }

    pub fn finish(self) -> Result<()> {
        self.0.into_iter().try_for_each(ColumnWriter::finish)
    }
}
