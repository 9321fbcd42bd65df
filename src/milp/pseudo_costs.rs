//! Which column to branch on: reliability branching (Achterberg, Koch and Martin, 2005).

use rustc_hash::FxHashMap;

use super::linear::LinearModel;
use super::relaxation::Relaxation;
use crate::control::Control;
use crate::error::Result;

const WHOLE: f64 = 1e-6;
/// A column is probed until each direction has this many records.
const RELIABLE: f64 = 2.0;
/// The most columns that one choice probes.
const PROBES: usize = 8;

/// For each column and direction, the sum of the bound's rises per unit of the step, and their number.
#[derive(Default)]
pub struct PseudoCosts {
    records: FxHashMap<(usize, bool), (f64, f64)>,
    overall: (f64, f64),
}

impl PseudoCosts {
    pub fn record(&mut self, column: usize, step: f64, rise: f64) {
        if rise.is_finite() && step.abs() > 0.01 {
            for total in [self.records.entry((column, step > 0.0)).or_default(), &mut self.overall] {
                *total = (total.0 + rise.max(0.0) / step.abs(), total.1 + 1.0);
            }
        }
    }

    fn expected(&self, column: usize, step: f64) -> f64 {
        let (sum, count) = self.records.get(&(column, step > 0.0)).copied().unwrap_or(self.overall);
        step.abs() * if count > 0.0 { sum / count } else { 1.0 }
    }

    fn is_reliable(&self, column: usize) -> bool {
        [false, true].iter().all(|&up| self.records.get(&(column, up)).is_some_and(|own| own.1 >= RELIABLE))
    }

    /// `None` if the point is whole. It costs `bound`, and no rise past `ceiling` matters.
    pub fn choose(
        &mut self,
        model: &LinearModel,
        lp: &mut Relaxation,
        point: &[f64],
        (bound, ceiling): (f64, f64),
        control: &Control,
    ) -> Result<Option<usize>> {
        let merit =
            |rises: [f64; 2]| rises.map(|rise| (rise / bound.max(f64::MIN_POSITIVE)).clamp(1e-7, 1e7)).iter().product();
        let is_split = |&own: &usize| model.columns[own].integer && (point[own] - point[own].round()).abs() > WHOLE;
        let guess = |column: usize| {
            (merit(lp.range(model, column).halves(point[column]).map(|(_, step)| self.expected(column, step))), column)
        };
        let mut candidates: Vec<(f64, usize)> = (0..point.len()).filter(is_split).map(guess).collect();
        candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (own, column) in candidates.iter_mut().take(PROBES) {
            if !self.is_reliable(*column) && !control.should_stop() {
                let mut rises = [0.0; 2];
                for (rise, (half, step)) in rises.iter_mut().zip(lp.range(model, *column).halves(point[*column])) {
                    *rise = lp.probe(model, half, control)?.min(ceiling) - bound;
                    self.record(*column, step, *rise);
                }
                *own = merit(rises.map(|rise| rise.max(0.0)));
            }
        }
        Ok(candidates.into_iter().take(PROBES).min_by(|a, b| b.0.total_cmp(&a.0)).map(|best| best.1))
    }
}
