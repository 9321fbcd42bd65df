//! The one place that talks to HiGHS. A model stays loaded, so that each solve starts from the last basis.

use std::ffi::{c_char, c_int, c_void};

use highs::{Col, HighsModelStatus, Model, RowProblem};
use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut, HighsInt};

use super::linear::{Column, LinearModel, Row, Sense};
use super::precision::Scale;
use crate::control::Control;
use crate::error::{Error, Result};

// From highs_c_api.h.
const SIMPLEX_INTERRUPT: c_int = 1;
const MIP_SOLUTION: c_int = 3;
const MIP_INTERRUPT: c_int = 6;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Status {
    Optimal,
    Infeasible,
    /// By the clock, or a linear program by numerical trouble.
    Stopped,
}

#[derive(Debug)]
pub struct Answer {
    pub status: Status,
    /// To within the solver's tolerances, no solution costs less. Minus infinity if nothing is known.
    pub bound: f64,
    /// The optimum of a linear program, or every solution met by an integer one, the best last.
    pub points: Vec<Vec<f64>>,
    pub row_duals: Vec<f64>,
    pub row_values: Vec<f64>,
    /// Where the solver stood when it ended, which proves nothing.
    pub objective: f64,
    pub iterations: u64,
}

pub struct Highs {
    /// Absent only while it is being solved.
    model: Option<Model>,
    columns: usize,
    is_integer: bool,
    scale: Scale,
}

struct Watch<'a> {
    control: &'a Control,
    columns: usize,
    points: Vec<Vec<f64>>,
}

fn failure(cause: impl std::fmt::Debug) -> Error {
    Error::Failed(format!("HiGHS failed: {cause:?}"))
}

fn checked(status: HighsInt, action: &str) -> Result<()> {
    if status == highs_sys::STATUS_ERROR { Err(failure(action)) } else { Ok(()) }
}

/// Sparse vectors as HiGHS takes them: where each starts, and all their indices and values.
fn packed<'a>(vectors: impl Iterator<Item = &'a Vec<(usize, f64)>>) -> (Vec<HighsInt>, Vec<HighsInt>, Vec<f64>) {
    let (mut starts, mut indices, mut values) = (Vec::new(), Vec::new(), Vec::new());
    for vector in vectors {
        starts.push(indices.len() as HighsInt);
        indices.extend(vector.iter().map(|entry| entry.0 as HighsInt));
        values.extend(vector.iter().map(|entry| entry.1));
    }
    (starts, indices, values)
}

fn bounds(row: &Row) -> std::ops::RangeInclusive<f64> {
    (if row.sense == Sense::AtMost { f64::NEG_INFINITY } else { row.value })..=(if row.sense == Sense::AtLeast {
        f64::INFINITY
    } else {
        row.value
    })
}

impl Highs {
    /// With `is_integer` false, the linear relaxation.
    pub fn new(linear: &LinearModel, is_integer: bool, scale: Scale) -> Result<Self> {
        let mut problem = RowProblem::new();
        let add = |column: &Column| {
            problem.add_column_with_integrality(
                scale.apply(column.cost),
                0.0..=column.upper,
                is_integer && column.integer,
            )
        };
        let columns: Vec<Col> = linear.columns.iter().map(add).collect();
        for row in &linear.rows {
            problem.add_row(
                bounds(row),
                row.terms.iter().map(|&(column, weight)| (columns[column], weight)).collect::<Vec<_>>(),
            );
        }
        let mut model = problem.try_optimise(highs::Sense::Minimise).map_err(failure)?;
        model.make_quiet();
        // HiGHS would start a pool of its own for each thread that calls it.
        model.set_option("threads", 1);
        model.set_option("mip_rel_gap", 0.0);
        model.set_option("mip_abs_gap", 0.0);
        if !is_integer {
            model.set_option("presolve", "off");
        }
        Ok(Self { model: Some(model), columns: columns.len(), is_integer, scale })
    }

    fn model(&mut self) -> Result<&mut Model> {
        self.model.as_mut().ok_or_else(|| failure("the model was lost"))
    }

    pub fn add_rows(&mut self, rows: &[Row]) -> Result<()> {
        let (lower, upper): (Vec<f64>, Vec<f64>) = rows.iter().map(|row| bounds(row).into_inner()).unzip();
        let (starts, columns, weights) = packed(rows.iter().map(|row| &row.terms));
        let (model, count, entries) = (self.model()?.as_mut_ptr(), rows.len() as HighsInt, columns.len() as HighsInt);
        // SAFETY: the model is alive, and the arrays have the lengths that are passed with them.
        let status = unsafe {
            highs_sys::Highs_addRows(
                model,
                count,
                lower.as_ptr(),
                upper.as_ptr(),
                entries,
                starts.as_ptr(),
                columns.as_ptr(),
                weights.as_ptr(),
            )
        };
        checked(status, "adding rows")
    }

    /// `rows` must be ascending.
    pub fn delete_rows(&mut self, rows: &[usize]) -> Result<()> {
        let rows: Vec<HighsInt> = rows.iter().map(|&row| row as HighsInt).collect();
        // SAFETY: the model is alive, and the array has the length that is passed with it.
        let status = unsafe {
            highs_sys::Highs_deleteRowsBySet(self.model()?.as_mut_ptr(), rows.len() as HighsInt, rows.as_ptr())
        };
        checked(status, "deleting rows")
    }

    /// `entries` has each column's rows and weights. The columns are continuous.
    pub fn add_columns<'a>(
        &mut self,
        columns: impl Iterator<Item = &'a Column>,
        entries: &[Vec<(usize, f64)>],
    ) -> Result<()> {
        let (costs, upper): (Vec<f64>, Vec<f64>) = columns.map(|own| (self.scale.apply(own.cost), own.upper)).unzip();
        let (lower, (starts, rows, weights)) = (vec![0.0; costs.len()], packed(entries.iter()));
        assert_eq!(starts.len(), costs.len());
        self.columns += costs.len();
        // SAFETY: the model is alive, and the arrays have the lengths that are passed with them.
        let status = unsafe {
            highs_sys::Highs_addCols(
                self.model()?.as_mut_ptr(),
                costs.len() as HighsInt,
                costs.as_ptr(),
                lower.as_ptr(),
                upper.as_ptr(),
                rows.len() as HighsInt,
                starts.as_ptr(),
                rows.as_ptr(),
                weights.as_ptr(),
            )
        };
        checked(status, "adding columns")
    }

    /// `columns` must be ascending.
    pub fn delete_columns(&mut self, columns: &[usize]) -> Result<()> {
        let (model, set) = (self.model()?.as_mut_ptr(), Vec::from_iter(columns.iter().map(|&own| own as HighsInt)));
        self.columns -= set.len();
        // SAFETY: the model is alive, and the array has the length that is passed with it.
        checked(
            unsafe { highs_sys::Highs_deleteColsBySet(model, set.len() as HighsInt, set.as_ptr()) },
            "deleting columns",
        )
    }

    pub fn set_range(&mut self, column: usize, lower: f64, upper: f64) -> Result<()> {
        let model = self.model()?.as_mut_ptr();
        // SAFETY: the model is alive, and HiGHS checks the column's number.
        checked(
            unsafe { highs_sys::Highs_changeColBounds(model, column as HighsInt, lower, upper) },
            "changing a column",
        )
    }

    /// After an infeasible answer: prices on the rows that show why, if the solver has them.
    pub fn dual_ray(&mut self) -> Result<Option<Vec<f64>>> {
        let (model, mut has_ray) = (self.model()?.as_mut_ptr(), 0);
        // SAFETY: the model is alive, and the array has a place for each of its rows.
        unsafe {
            let mut ray = vec![0.0; highs_sys::Highs_getNumRow(model) as usize];
            let status = highs_sys::Highs_getDualRay(model, &raw mut has_ray, ray.as_mut_ptr());
            Ok((status != highs_sys::STATUS_ERROR && has_ray != 0).then_some(ray))
        }
    }

    /// The solver's default weights for choosing a row cost more to renew after each change than they save.
    pub fn expect_many_changes(&mut self) -> Result<()> {
        const DEVEX: i32 = 1;
        self.model().map(|model| model.set_option("simplex_dual_edge_weight_strategy", DEVEX))
    }

    pub fn limit_iterations(&mut self, limit: i32) -> Result<()> {
        self.model().map(|model| model.set_option("simplex_iteration_limit", limit))
    }

    /// For a row of the form "at most".
    pub fn set_row_limit(&mut self, row: usize, limit: f64) -> Result<()> {
        // SAFETY: the model is alive, and HiGHS checks the row's number.
        let status = unsafe {
            highs_sys::Highs_changeRowBounds(self.model()?.as_mut_ptr(), row as HighsInt, f64::NEG_INFINITY, limit)
        };
        checked(status, "changing a row")
    }

    /// Solutions that cost more are of no interest. The heuristic has supplied a good one, so the solver's own are spared.
    pub fn set_cutoff(&mut self, cutoff: f64) -> Result<()> {
        let (scale, model) = (self.scale.factor, self.model()?);
        model.set_option("objective_bound", cutoff * scale);
        for heuristic in ["rins", "rens", "root_reduced_cost", "feasibility_jump"] {
            model.set_option(format!("mip_heuristic_run_{heuristic}"), false);
        }
        Ok(())
    }

    pub fn solve(&mut self, control: &Control) -> Result<Answer> {
        let mut model = self.model.take().ok_or_else(|| failure("the model was lost"))?;
        let mut watch = Watch { control, columns: self.columns, points: Vec::new() };
        model.set_option("time_limit", control.seconds_left().unwrap_or(f64::INFINITY).max(1e-3));
        // SAFETY: `watch` outlives the solve, and callbacks run only within a solve, which each sets its own.
        unsafe {
            highs_sys::Highs_zeroAllClocks(model.as_mut_ptr());
            highs_sys::Highs_setCallback(model.as_mut_ptr(), Some(on_event), (&raw mut watch).cast());
            for event in [SIMPLEX_INTERRUPT, MIP_SOLUTION, MIP_INTERRUPT] {
                highs_sys::Highs_startCallback(model.as_mut_ptr(), event);
            }
        }
        let solved = model.try_solve().map_err(failure)?;
        let status = match solved.status() {
            // An interrupted solver may take what it left unexplored for empty.
            _ if control.should_stop() => Status::Stopped,
            HighsModelStatus::Optimal | HighsModelStatus::ModelEmpty => Status::Optimal,
            HighsModelStatus::Infeasible
            | HighsModelStatus::UnboundedOrInfeasible
            | HighsModelStatus::ObjectiveBound => Status::Infeasible,
            HighsModelStatus::ReachedTimeLimit if !control.has_time(1.0) => Status::Stopped,
            _ if !self.is_integer => Status::Stopped,
            other => return Err(failure(other)),
        };
        let bound = match status {
            Status::Infeasible => f64::INFINITY,
            _ if self.is_integer => solved
                .double_info_value(c"mip_dual_bound")
                .ok()
                .filter(|bound| bound.is_finite())
                .unwrap_or(f64::NEG_INFINITY),
            Status::Optimal => solved.objective_value(),
            Status::Stopped => f64::NEG_INFINITY,
        };
        let solution = solved.get_solution();
        let mut points = watch.points;
        points.extend((status == Status::Optimal).then(|| solution.columns().to_vec()));
        let row_duals = solution.dual_rows().iter().map(|dual| dual / self.scale.factor).collect();
        let answer = Answer {
            status,
            bound: bound / self.scale.factor,
            points,
            row_duals,
            row_values: solution.rows().to_vec(),
            objective: solved.objective_value() / self.scale.factor,
            iterations: solved.simplex_iteration_count().max(0) as u64,
        };
        self.model = Some(solved.into());
        Ok(answer)
    }
}

unsafe extern "C" fn on_event(
    event: c_int,
    _: *const c_char,
    output: *const HighsCallbackDataOut,
    input: *mut HighsCallbackDataIn,
    watch: *mut c_void,
) {
    // SAFETY: `solve` passed its `Watch`, and HiGHS passes a value for each column with each solution.
    unsafe {
        let watch = &mut *watch.cast::<Watch>();
        if event != MIP_SOLUTION && !input.is_null() {
            (*input).user_interrupt = c_int::from(watch.control.should_stop());
        } else if event == MIP_SOLUTION && (*output).mip_solution_size as usize == watch.columns {
            watch.points.push(std::slice::from_raw_parts((*output).mip_solution, watch.columns).to_vec());
        }
    }
}
