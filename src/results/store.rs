//! Tables of equal-length columns in HDF5, written and read a buffer at a time.
//!
//! Numbers pass through as `f64`, which holds every integer that occurs.

use std::path::{Path, PathBuf};

use hdf5::types::VarLenUnicode;
use hdf5::{Dataset, File, Group, H5Type};

use super::schema::Table;
use crate::error::{Error, Result};
use crate::formats::write_failure;

const BUFFER_ROWS: usize = 1 << 15;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    Float,
    Large,
    Index,
    Flag,
    Text,
}

/// Locks fail on NFS and Lustre, and no file is ever changed in place, so none is needed.
///
/// # Safety
/// No other thread may be running.
pub unsafe fn disable_file_locks() {
    if std::env::var_os("HDF5_USE_FILE_LOCKING").is_none() {
        // SAFETY: by this function's own condition.
        unsafe { std::env::set_var("HDF5_USE_FILE_LOCKING", "FALSE") };
    }
}

fn unicode(text: &str) -> VarLenUnicode {
    text.replace('\0', " ").parse().unwrap_or_default()
}

pub struct Store {
    file: File,
    /// The name for messages, which is not the temporary one.
    path: PathBuf,
    is_writing: bool,
}

impl Store {
    pub fn create(temporary: &Path, path: &Path) -> Result<Self> {
        let file = File::create(temporary).map_err(|cause| write_failure(path, system_cause(&cause)))?;
        Ok(Self { file, path: path.to_owned(), is_writing: true })
    }

    pub fn open(path: &Path) -> Result<Self> {
        let refusal = |cause: &dyn std::fmt::Display| Error::Input(format!("{}: {cause}", path.display()));
        std::fs::File::open(path).map_err(|cause| refusal(&format_args!("cannot be read: {cause}")))?;
        let file = File::open(path).map_err(|_| refusal(&"not a results file: it is not HDF5, or it is cut short"))?;
        Ok(Self { file, path: path.to_owned(), is_writing: false })
    }

    /// Every column must have been dropped.
    pub fn close(self) -> Result<()> {
        self.check(self.file.flush())?;
        self.file.close().map_err(|cause| write_failure(&self.path, system_cause(&cause)))
    }

    pub fn damaged(&self, cause: impl std::fmt::Display) -> Error {
        Error::Input(format!("{}: not a whole results file: {cause}", self.path.display()))
    }

    fn check<T>(&self, result: hdf5::Result<T>) -> Result<T> {
        result.map_err(|cause| {
            if self.is_writing { write_failure(&self.path, system_cause(&cause)) } else { self.damaged(cause) }
        })
    }

    fn group(&self, name: &str) -> Result<Group> {
        self.check(self.file.group(name).or_else(|_| self.file.create_group(name)))
    }

    pub fn set_version(&self, version: u32) -> Result<()> {
        self.check(
            self.file.new_attr::<u32>().create("format_version").and_then(|attribute| attribute.write_scalar(&version)),
        )
    }

    pub fn version(&self) -> Result<u32> {
        self.file
            .attr("format_version")
            .and_then(|attribute| attribute.read_scalar())
            .map_err(|_| self.damaged("it has no format_version"))
    }

    /// A short note on a group or a column.
    pub fn set_attribute(&self, owner: &str, name: &str, text: &str) -> Result<()> {
        let owner = self
            .file
            .dataset(owner)
            .map(|dataset| hdf5::Location::clone(&dataset))
            .or_else(|_| self.file.group(owner).map(|group| hdf5::Location::clone(&group)));
        self.check(owner.and_then(|owner| owner.new_attr::<VarLenUnicode>().create(name)?.write_scalar(&unicode(text))))
    }

    /// As a dataset, since attributes stop near 64 KiB.
    pub fn put_text(&self, name: &str, text: &str) -> Result<()> {
        self.check(
            self.file
                .new_dataset::<VarLenUnicode>()
                .create(name)
                .and_then(|dataset| dataset.write_scalar(&unicode(text))),
        )
    }

    pub fn text(&self, name: &str) -> Result<String> {
        Ok(self
            .check(self.file.dataset(name).and_then(|dataset| dataset.read_scalar::<VarLenUnicode>()))?
            .as_str()
            .to_owned())
    }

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

    pub fn column_names(&self, group: &str) -> Result<Vec<String>> {
        self.check(self.file.group(group).and_then(|group| group.member_names()))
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

/// HDF5 buries the system's message, such as "No space left on device", in a long trace.
fn system_cause(cause: &hdf5::Error) -> String {
    let trace = format!("{cause:?} {cause}");
    trace
        .split_once("error message = '")
        .and_then(|(_, rest)| rest.split('\'').next())
        .map_or_else(|| cause.to_string(), str::to_owned)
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
        Ok(self.store.check(self.dataset.read_slice_1d::<T, _>(rows))?.to_vec().into_iter())
    }

    #[inline]
    pub fn next_number(&mut self) -> Result<f64> {
        if self.numbers.len() == 0 {
            self.numbers = self.refill()?;
        }
        Ok(self.numbers.next().unwrap_or_default())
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
