//! Appending to the columns of a table.

use hdf5::types::VarLenUnicode;
use hdf5::{Dataset, Group, H5Type};

use super::chunk::filtered;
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
            rows: 0,
            absent: None,
            last_chunk: Default::default(),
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
    /// Those that have left the buffers.
    rows: usize,
    /// The value with which the column would be left out, while all its rows have it.
    absent: Option<f64>,
    /// Its plain and its filtered bytes. Many columns repeat one value.
    last_chunk: [Vec<u8>; 2],
    numbers: Vec<f64>,
    texts: Vec<VarLenUnicode>,
}

impl ColumnWriter<'_> {
    /// The column is written only if some row has another value.
    pub fn unless_all(self, value: f64) -> Self {
        Self { absent: Some(value), ..self }
    }

    pub fn push(&mut self, value: f64) -> Result<()> {
        self.fill(|numbers| numbers.push(value))
    }

    /// `append` adds any number of rows.
    #[inline]
    pub fn fill(&mut self, append: impl FnOnce(&mut Vec<f64>)) -> Result<()> {
        append(&mut self.numbers);
        if self.numbers.len() >= BUFFER_ROWS { self.flush(false) } else { Ok(()) }
    }

    pub fn push_text(&mut self, text: &str) -> Result<()> {
        self.texts.push(unicode(text));
        if self.texts.len() == BUFFER_ROWS { self.flush(false) } else { Ok(()) }
    }

    pub fn finish(mut self) -> Result<()> {
        self.flush(true)
    }

    fn flush(&mut self, is_last: bool) -> Result<()> {
        let written = match self.kind {
            Kind::Float => self.flush_numbers::<f64, 8>(is_last, f64::to_ne_bytes),
            Kind::Large => self.flush_numbers::<i64, 8>(is_last, |value| (value as i64).to_ne_bytes()),
            Kind::Index => self.flush_numbers::<i32, 4>(is_last, |value| (value as i32).to_ne_bytes()),
            Kind::Flag => self.flush_numbers::<u8, 1>(is_last, |value| [value as u8]),
            Kind::Text => self.flush_texts(is_last),
        };
        self.store.check(written)
    }

    fn flush_numbers<T: H5Type, const WIDTH: usize>(
        &mut self,
        is_last: bool,
        to_bytes: impl Fn(f64) -> [u8; WIDTH],
    ) -> hdf5::Result<()> {
        let mut numbers = std::mem::take(&mut self.numbers);
        let ready = if is_last { numbers.len() } else { numbers.len() - numbers.len() % BUFFER_ROWS };
        let absent = self.absent.take();
        if absent.is_some_and(|absent| numbers[..ready].iter().all(|value| value.to_bits() == absent.to_bits())) {
            (self.absent, self.rows) = (absent, self.rows + ready);
        } else if self.rows + ready == 0 {
            self.group.new_dataset::<T>().shape(0).create(self.name.as_str())?;
        } else {
            // A short column is one chunk of just its length.
            let chunk_rows = BUFFER_ROWS.min(self.rows + ready);
            let skipped = absent.map_or(0, |_| std::mem::take(&mut self.rows) / BUFFER_ROWS);
            let filler = vec![absent.unwrap_or_default(); BUFFER_ROWS.min(skipped * BUFFER_ROWS)];
            for values in std::iter::repeat_n(&filler[..], skipped).chain(numbers[..ready].chunks(BUFFER_ROWS)) {
                let mut bytes = values.iter().map(|&value| to_bytes(value)).collect::<Vec<_>>().into_flattened();
                bytes.resize(chunk_rows * WIDTH, 0);
                if bytes != self.last_chunk[0] {
                    self.last_chunk[1] = filtered(&bytes, WIDTH);
                    self.last_chunk[0] = bytes;
                }
                let (start, dataset) = (self.rows, self.grow::<T>(values.len(), chunk_rows)?);
                write_chunk(&dataset, start, &self.last_chunk[1])?;
            }
        }
        numbers.drain(..ready);
        self.numbers = numbers;
        Ok(())
    }

    fn flush_texts(&mut self, is_last: bool) -> hdf5::Result<()> {
        let texts = std::mem::take(&mut self.texts);
        if is_last && self.rows == 0 {
            self.group.new_dataset::<VarLenUnicode>().shape(texts.len()).create(self.name.as_str())?.write_raw(&texts)
        } else if texts.is_empty() {
            Ok(())
        } else {
            let rows = self.rows..self.rows + texts.len();
            self.grow::<VarLenUnicode>(texts.len(), BUFFER_ROWS)?.write_slice(&texts, rows)
        }
    }

    fn grow<T: H5Type>(&mut self, more_rows: usize, chunk_rows: usize) -> hdf5::Result<Dataset> {
        let builder = || self.group.new_dataset::<T>().chunk(chunk_rows).shape(0..);
        let dataset = match self.dataset.take() {
            Some(dataset) => dataset,
            // HDF5 keeps text apart from its column, where no filter reaches it.
            None if self.kind == Kind::Text => builder().create(self.name.as_str())?,
            None => builder().shuffle().deflate(1).fletcher32().create(self.name.as_str())?,
        };
        self.rows += more_rows;
        dataset.resize(self.rows)?;
        Ok(self.dataset.insert(dataset).clone())
    }
}

fn write_chunk(dataset: &Dataset, first_row: usize, filtered: &[u8]) -> hdf5::Result<()> {
    use hdf5_sys::{h5d::H5Dwrite_chunk, h5p::H5P_DEFAULT};
    hdf5::sync::sync(|| {
        let (offset, bytes) = ([first_row as u64], filtered.as_ptr().cast());
        // SAFETY: the dataset is open and has one dimension, the bytes outlive the call, and the library is locked.
        hdf5::h5check(unsafe { H5Dwrite_chunk(dataset.id(), H5P_DEFAULT, 0, offset.as_ptr(), filtered.len(), bytes) })
    })
    .map(drop)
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
