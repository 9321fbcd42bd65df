//! The centre and the spread of a sample. What the sample is too small for is NaN.

use statrs::distribution::{ContinuousCDF, StudentsT};

#[derive(Debug, Clone, Copy)]
pub struct Description {
    pub mean: f64,
    /// Student's 95% interval for the mean.
    pub interval: [f64; 2],
    pub std_dev: f64,
    /// The least value, the three quartiles and the greatest value.
    pub quantiles: [f64; 5],
}

impl Description {
    pub fn of(values: impl IntoIterator<Item = f64>) -> Self {
        let mut values: Vec<f64> = values.into_iter().collect();
        values.sort_by(f64::total_cmp);
        let (count, centre) = (values.len() as f64, mean(values.iter().copied()));
        let squares: f64 = values.iter().map(|value| (value - centre).powi(2)).sum();
        let std_dev = if values.len() > 1 { (squares / (count - 1.0)).sqrt() } else { f64::NAN };
        let factor = StudentsT::new(0.0, 1.0, count - 1.0).map_or(f64::NAN, |student| student.inverse_cdf(0.975));
        let half = factor * std_dev / count.sqrt();
        let quantiles = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| quantile(&values, share));
        Self { mean: centre, interval: [centre - half, centre + half], std_dev, quantiles }
    }

    pub fn median(&self) -> f64 {
        self.quantiles[2]
    }
}

pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (count, sum) = values.into_iter().fold((0.0, 0.0), |(count, sum), value| (count + 1.0, sum + value));
    sum / count
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    Description::of(values).median()
}

/// Linear between neighbours, as in NumPy and R.
fn quantile(sorted: &[f64], share: f64) -> f64 {
    let Some(last) = sorted.len().checked_sub(1) else { return f64::NAN };
    let place = share * last as f64;
    let (low, high) = (sorted[place as usize], sorted[place.ceil() as usize]);
    low + (high - low) * place.fract()
}
