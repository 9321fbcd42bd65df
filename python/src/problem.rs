//! A problem and its designs. Results pass to Python as JSON.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use serde_json::{Value, json};
use survnet::binding::{self, KeyFault, Purpose};
use survnet::{Estimate, Result, SolveOptions};

use crate::errors::exception;
use crate::tables::Tables;
use crate::work::compute;

#[pyclass(frozen, module = "survnet._native")]
pub struct Keys(pub binding::Keys);

#[pymethods]
impl Keys {
    #[new]
    fn new(py: Python, json: &str, searches: bool) -> PyResult<Self> {
        let given = serde_json::from_str(json).map_err(|cause| PyValueError::new_err(cause.to_string()))?;
        binding::Keys::read(given, searches).map(Self).map_err(|fault| match fault {
            KeyFault::Type(message) => PyTypeError::new_err(message),
            KeyFault::Value(error) => exception(py, error),
        })
    }

    #[staticmethod]
    fn names(searches: bool) -> Vec<String> {
        binding::Keys::names(searches)
    }
}

#[pyclass(frozen, module = "survnet._native")]
pub struct Design(Arc<survnet::Design>);

#[pyclass(frozen, module = "survnet._native")]
pub struct Problem {
    problem: survnet::Problem,
    keys: binding::Keys,
    threads: Option<usize>,
}

fn estimate_json(estimate: &Estimate) -> Value {
    let [low, high] = estimate.unreliability_interval();
    json!({
        "reliability": estimate.reliability, "unreliability": estimate.unreliability, "std_error": estimate.std_error(),
        "method": estimate.method.name(), "replications": estimate.replications,
        "interval": [1.0 - high, 1.0 - low], "unreliability_interval": [low, high],
    })
}

impl Problem {
    fn compute<T: Send + 'static>(
        &self,
        py: Python,
        report: Option<&Bound<PyAny>>,
        work: impl FnOnce(&survnet::Problem, &SolveOptions) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let (problem, options) = (self.problem.clone(), self.keys.solve.clone());
        compute(py, self.threads, report, move |watch| work(&problem.watched_by(watch), &options))
    }
}

#[pymethods]
impl Problem {
    #[new]
    fn new(py: Python, file: Option<PathBuf>, tables: &Tables, keys: &Keys, threads: Option<usize>) -> PyResult<Self> {
        let (tables, keys) = (tables.0.clone(), keys.0.clone());
        compute(py, threads, None, move |_| {
            Ok(Self { problem: binding::load(file.as_deref(), &tables, &keys)?, keys, threads })
        })
    }

    fn notes(&self) -> Vec<String> {
        self.problem.notes().to_vec()
    }

    fn read_design(&self, py: Python, file: Option<PathBuf>, tables: &Tables) -> PyResult<Design> {
        let (tables, input) = (tables.0.clone(), self.keys.input.clone());
        self.compute(py, None, move |problem, _| {
            binding::read_design(problem, file.as_deref(), &tables, &input).map(|design| Design(design.into()))
        })
    }

    fn solve(&self, py: Python, report: Option<&Bound<PyAny>>) -> PyResult<(Design, String)> {
        self.compute(py, report, |problem, options| {
            let found = problem.solve(options)?;
            let answer = json!({
                "estimate": estimate_json(&found.estimate),
                "fields": {
                    "cost": found.cost, "lower_bound": found.lower_bound, "optimal": found.optimal,
                    "gap": found.lower_bound.map(|bound| binding::relative_gap(found.cost, bound)),
                    "iterations": found.iterations, "stopped_by_clock": found.stopped_by_clock,
                },
                "design": binding::describe(problem, &found.design)?,
                "notes": binding::cautions(problem, &found.design, Purpose::Solve)?,
            });
            Ok((Design(found.design.into()), answer.to_string()))
        })
    }

    fn check(&self, py: Python, design: &Design) -> PyResult<String> {
        let design = Arc::clone(&design.0);
        self.compute(py, None, move |problem, options| {
            let found = problem.assess(&design, &options.reliability, options.seed)?;
            let answer = json!({
                "estimate": estimate_json(&found.estimate),
                "fields": { "verdict": found.verdict.name(), "faults": found.faults, "cost": problem.cost(&design).ok() },
                "notes": binding::cautions(problem, &design, Purpose::Check)?,
            });
            Ok(answer.to_string())
        })
    }

    /// Without a design, of the whole network.
    fn reliability(&self, py: Python, design: Option<&Design>, per_site: bool, per_pair: bool) -> PyResult<String> {
        let design = design.map(|design| Arc::clone(&design.0));
        self.compute(py, None, move |problem, &SolveOptions { reliability, seed, .. }| {
            let design = design.map_or_else(|| binding::whole_network(problem).map(Arc::new), Ok)?;
            let each = |is_wanted: bool, of_sites| -> Result<Value> {
                let list = is_wanted.then(|| binding::each(problem, &design, of_sites, &reliability, seed));
                Ok(list.transpose()?.iter().flatten().map(|(u, v, own)| json!([u, v, estimate_json(own)])).collect())
            };
            let answer = json!({
                "estimate": estimate_json(&problem.reliability(&design, &reliability, seed)?),
                "sites": each(per_site, true)?,
                "pairs": each(per_pair, false)?,
                "notes": binding::cautions(problem, &design, Purpose::Reliability)?,
            });
            Ok(answer.to_string())
        })
    }

    fn picture(&self, py: Python, design: &Design) -> PyResult<String> {
        let design = Arc::clone(&design.0);
        self.compute(py, None, move |problem, _| binding::picture(problem, &design))
    }
}
