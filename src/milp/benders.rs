//! Benders cuts for the hop models (Botton, Fortz and Gouveia, 2015).
//!
//! The design stays in the master. Each pair has a linear program for the most layered flow that the
//! design carries, and where that falls short, its duals give the cut. A whole design that carries the
//! flow only in fractions is caught by the checker, and excluded by the cut loop.

use super::columns::DesignColumns;
use super::compact::PairFlow;
use super::cut_loop::{Separator, VIOLATION};
use super::highs::{Highs, Status};
use super::linear::{LinearModel, Row, Sense, ones};
use super::precision::Scale;
use crate::control::Control;
use crate::error::Result;
use crate::model::{Demand, Problem};

struct Subproblem {
    paths: usize,
    solver: Highs,
    /// Each capacity row, with the master's terms that set it.
    capacities: Vec<(usize, Vec<(usize, f64)>)>,
}

pub struct Benders(Vec<Subproblem>);

impl Benders {
    pub fn new(problem: &Problem, columns: &DesignColumns, demands: &[Demand]) -> Result<Self> {
        let subproblem = |&demand: &Demand| {
            let mut model = LinearModel::default();
            let flow = PairFlow::add(problem, columns, demand, &mut model);
            // Bounds on the flows would take duals that belong to the capacities.
            model.columns.iter_mut().for_each(|column| column.upper = f64::INFINITY);
            flow.leaving.iter().for_each(|&arc| model.columns[arc].cost = -1.0);
            flow.through_node.into_iter().for_each(|arcs| model.add_row(ones(arcs), Sense::AtMost, 1.0));
            let mut capacities = Vec::new();
            for (link, arcs) in flow.on_link.into_iter().enumerate().filter(|(_, arcs)| !arcs.is_empty()) {
                capacities.push((model.rows.len(), columns.capacity(problem, link, demand.paths)));
                model.add_row(ones(arcs), Sense::AtMost, 0.0);
            }
            Ok(Subproblem { paths: demand.paths, solver: Highs::new(&model, false, Scale::NONE)?, capacities })
        };
        demands.iter().map(subproblem).collect::<Result<_>>().map(Self)
    }
}

impl Subproblem {
    /// A little capacity on every link makes the duals pick a cut with few links.
    fn cut(&mut self, point: &[f64], padding: f64, control: &Control) -> Result<Option<Row>> {
        let capacity =
            |terms: &[(usize, f64)]| terms.iter().map(|&(column, weight)| weight * point[column].max(0.0)).sum::<f64>();
        self.capacities
            .iter()
            .try_for_each(|(row, terms)| self.solver.set_row_limit(*row, capacity(terms) + padding))?;
        let answer = self.solver.solve(control)?;
        let mut shortfall = self.paths as f64 + answer.bound;
        if answer.status != Status::Optimal || shortfall < VIOLATION {
            return Ok(None);
        }
        let mut terms = Vec::new();
        for (row, own) in self.capacities.iter().filter(|(row, _)| answer.row_duals[*row] < -1e-9) {
            let price = -answer.row_duals[*row];
            shortfall += price * (capacity(own) + padding);
            terms.extend(own.iter().map(|&(column, weight)| (column, price * weight)));
        }
        // The columns are binary, so no weight need exceed what the row asks for.
        Ok(Some(Row::new(
            terms.into_iter().map(|(column, weight)| (column, weight.min(shortfall))),
            Sense::AtLeast,
            shortfall - 1e-12,
        )))
    }
}

impl Separator for Benders {
    fn separate(&mut self, point: &[f64], _: &[usize], control: &Control) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        for subproblem in &mut self.0 {
            rows.extend(subproblem.cut(point, 1e-4, control)?);
        }
        Ok(rows)
    }
}
