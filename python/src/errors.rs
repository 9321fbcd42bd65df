//! The library's errors as the exceptions of `survnet._errors`.

use pyo3::prelude::*;
use survnet::{Error, NoDesign};

pub fn exception(py: Python, error: Error) -> PyErr {
    let class = match (&error, error.no_design()) {
        (_, Some(NoDesign::Impossible)) => "ImpossibleError",
        (_, Some(NoDesign::NoneFound)) => "NoneFoundError",
        (_, Some(NoDesign::OutOfTime)) => "OutOfTimeError",
        (Error::Infeasible(_), _) => "InfeasibleError",
        (Error::Input(_), _) => "InputError",
        _ => "Error",
    };
    let made = py.import("survnet._errors").and_then(|module| module.call_method1("made", (class, error.to_string())));
    made.map_or_else(|fault| fault, PyErr::from_value)
}

pub trait OrRaise<T> {
    fn or_raise(self, py: Python) -> PyResult<T>;
}

impl<T> OrRaise<T> for survnet::Result<T> {
    fn or_raise(self, py: Python) -> PyResult<T> {
        self.map_err(|error| exception(py, error))
    }
}
