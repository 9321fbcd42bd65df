//! The tables of a results file.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use survnet::binding::{self, Column};

use crate::work::compute;

/// It stays open, so that all tables are of one file even if a run replaces it.
#[pyclass(frozen, module = "survnet._native")]
pub struct ResultsFile(Arc<binding::ResultsFile>);

/// A column's name, the NumPy type of its bytes, those bytes, and its texts or the names of its codes.
type Packed<Bytes> = (String, &'static str, Bytes, Vec<String>);

fn packed((name, column): (String, Column)) -> Packed<Vec<u8>> {
    let integers = |values: Vec<i64>| values.into_iter().flat_map(i64::to_ne_bytes).collect();
    match column {
        Column::Floats(own) => (name, "float64", own.into_iter().flat_map(f64::to_ne_bytes).collect(), Vec::new()),
        Column::Integers(own) => (name, "int64", integers(own), Vec::new()),
        Column::Flags(own) => (name, "bool", own.into_iter().map(u8::from).collect(), Vec::new()),
        Column::Texts(own) => (name, "str", Vec::new(), own),
        Column::Codes(own, names) => (name, "int64", integers(own), names),
    }
}

#[pymethods]
impl ResultsFile {
    #[new]
    fn new(py: Python, path: PathBuf) -> PyResult<Self> {
        compute(py, Some(1), None, move |_| binding::ResultsFile::open(&path).map(|file| Self(file.into())))
    }

    fn table_names(&self) -> Vec<&'static str> {
        self.0.table_names()
    }

    fn columns<'py>(&self, py: Python<'py>, table: String) -> PyResult<Vec<Packed<Bound<'py, PyByteArray>>>> {
        let file = Arc::clone(&self.0);
        let columns: Vec<_> =
            compute(py, Some(1), None, move |_| Ok(file.columns(&table)?.into_iter().map(packed).collect()))?;
        let to_python = |(name, kind, bytes, texts): Packed<Vec<u8>>| (name, kind, PyByteArray::new(py, &bytes), texts);
        Ok(columns.into_iter().map(to_python).collect())
    }
}
