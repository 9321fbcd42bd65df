//! One row for each sample: its values as dots, and its mean with a confidence interval.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::axis::{Axis, framed};
use super::{HEIGHT, Scale, canvas, colour_of, write};
use crate::report::sample::thinned;
use crate::report::statistics::Description;
use crate::report::text::clipped;

const ROW_HEIGHT: i32 = 52;
const MOST_DOTS: usize = 200;

pub struct Sample {
    pub name: String,
    pub style: usize,
    pub values: Vec<f64>,
}

pub fn interval_plot(samples: &[Sample], x: (&str, Scale)) -> Option<String> {
    let described: Vec<Description> = samples.iter().map(|own| Description::of(own.values.iter().copied())).collect();
    let ends = described.iter().flat_map(|own| own.interval.into_iter().chain(own.quantiles));
    let x = Axis::new(x, ends.filter(|end| !end.is_nan()))?;
    canvas((HEIGHT - 5).max(ROW_HEIGHT * (samples.len() as i32 + 1)), |area| {
        framed(area, &x, &Axis::rows(samples.len()), 6, |frame| {
            for (row, (sample, own)) in samples.iter().zip(&described).enumerate() {
                let (colour, middle) = (colour_of(sample.style), (samples.len() - row) as f64 - 0.5);
                let at = |value: f64, below: i32| {
                    let (across, level) = frame.backend_coord(&(x.place(value), middle));
                    (across, level + below)
                };
                write(area, &clipped(&sample.name, 58), (22, at(0.0, -15).1), HPos::Left, BLACK)?;
                let mut values = sample.values.clone();
                values.sort_by(f64::total_cmp);
                for (place, value) in thinned(&values, MOST_DOTS).into_iter().enumerate() {
                    area.draw(&Circle::new(at(value, 12 + 3 * (place % 3) as i32), 3, colour.mix(0.45).filled()))?;
                }
                if !own.interval[0].is_nan() {
                    area.draw(&PathElement::new(own.interval.map(|end| at(end, 0)), colour.stroke_width(3)))?;
                }
                if !own.mean.is_nan() {
                    area.draw(&Circle::new(at(own.mean, 0), 5, colour.filled()))?;
                }
            }
            Ok(())
        })
    })
}
