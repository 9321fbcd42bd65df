//! Rows from Python.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use survnet::binding::{self, Sheet};

use crate::errors::OrRaise;
use crate::problem::Keys;

#[pyclass(module = "survnet._native")]
pub struct Tables(pub survnet::Tables);

fn sheet(name: &str) -> PyResult<Sheet> {
    match name {
        "sites" => Ok(Sheet::Sites),
        "links" => Ok(Sheet::Links),
        "requirements" => Ok(Sheet::Requirements),
        "risks" => Ok(Sheet::Risks),
        _ => Err(PyValueError::new_err(format!("there is no table `{name}`"))),
    }
}

#[pymethods]
impl Tables {
    /// With a graph's own attributes, the tables are that graph's.
    #[new]
    #[pyo3(signature = (graph = None))]
    fn new(graph: Option<Vec<(String, String)>>) -> Self {
        Self(graph.map(survnet::Tables::graph).unwrap_or_default())
    }

    fn add(&mut self, table: &str, rows: &Bound<PyAny>) -> PyResult<()> {
        let (py, sheet) = (rows.py(), sheet(table)?);
        rows.try_iter()?.try_for_each(|row| binding::add_row(&mut self.0, sheet, row?.extract()?).or_raise(py))
    }

    fn sites_are_sites(&self, py: Python, keys: &Keys) -> PyResult<bool> {
        binding::sites_are_sites(&self.0, &keys.0.input).or_raise(py)
    }

    fn node_columns(&self, py: Python, table: &str, keys: &Keys) -> PyResult<Vec<String>> {
        binding::node_columns(&self.0, sheet(table)?, &keys.0.input).or_raise(py)
    }
}
