//! A mixed-integer model to be minimised, independent of any solver.

#[derive(Debug, Clone)]
pub struct Column {
    pub name: String,
    pub cost: f64,
    /// The lower bound is 0.
    pub upper: f64,
    pub integer: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Sense {
    AtLeast,
    AtMost,
    Equal,
}

#[derive(Debug, Clone)]
pub struct Row {
    pub terms: Vec<(usize, f64)>,
    pub sense: Sense,
    pub value: f64,
}

impl Row {
    pub fn new(terms: impl IntoIterator<Item = (usize, f64)>, sense: Sense, value: f64) -> Self {
        Self { terms: terms.into_iter().collect(), sense, value }
    }

    /// How far the point is from meeting the row; 0 or less if it does. Columns that it lacks are 0.
    #[cfg(feature = "highs")]
    pub fn violation(&self, point: &[f64]) -> f64 {
        let excess = self.terms.iter().map(|&(column, weight)| weight * point.get(column).unwrap_or(&0.0)).sum::<f64>()
            - self.value;
        match self.sense {
            Sense::AtLeast => -excess,
            Sense::AtMost => excess,
            Sense::Equal => excess.abs(),
        }
    }
}

#[derive(Debug, Clone, Default)]
pub struct LinearModel {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
}

impl LinearModel {
    pub fn add_column(&mut self, name: String, cost: f64, upper: f64, integer: bool) -> usize {
        self.columns.push(Column { name, cost, upper, integer });
        self.columns.len() - 1
    }

    pub fn add_row(&mut self, terms: impl IntoIterator<Item = (usize, f64)>, sense: Sense, value: f64) {
        self.rows.push(Row::new(terms, sense, value));
    }
}

pub fn ones(columns: impl IntoIterator<Item = usize>) -> impl Iterator<Item = (usize, f64)> {
    columns.into_iter().map(|column| (column, 1.0))
}
