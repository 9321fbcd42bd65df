//! An axis that fits its values, and their ticks.

use std::ops::Range;

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use super::{Area, Drawn, FONT, GREY, WIDTH, width_of};
use crate::report::text::{setting, short};

/// Values that span more than this factor get a logarithmic axis, where their scale allows one.
const WIDE_SPAN: f64 = 20.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Scale {
    Linear,
    /// Shares, shown as percentages. The axis includes 0.
    Percent,
    /// Whole numbers.
    Count,
    Seconds,
    /// The values are unreliabilities, so that they keep their digits, and the ticks are reliabilities.
    Reliability,
}

#[derive(Debug, Clone)]
pub struct Axis {
    name: String,
    scale: Scale,
    is_logarithmic: bool,
    /// In places, as are the ticks.
    range: Range<f64>,
    ticks: Vec<f64>,
}

impl Axis {
    /// None if there is no value, or one is not finite.
    pub fn new((name, scale): (&str, Scale), values: impl Iterator<Item = f64>) -> Option<Self> {
        let values: Vec<f64> = values.chain((scale == Scale::Percent).then_some(0.0)).collect();
        let (low, high) = (values.iter().copied().reduce(f64::min)?, values.iter().copied().reduce(f64::max)?);
        let is_logarithmic = !matches!(scale, Scale::Linear | Scale::Percent) && low > 0.0 && high > WIDE_SPAN * low;
        let mut axis = Self { name: name.to_owned(), scale, is_logarithmic, range: 0.0..1.0, ticks: Vec::new() };
        let (first, last) = (axis.place(low).min(axis.place(high)), axis.place(low).max(axis.place(high)));
        let margin = match last - first {
            span if span > 1e-9 * last.abs().max(1e-200) => 0.04 * span,
            _ if last.abs() > 1e-200 => 0.01 * last.abs(),
            _ => 0.01,
        };
        axis.range = first - margin..last + margin;
        values.iter().all(|value| value.is_finite()).then(|| Self { ticks: axis.choose_ticks(), ..axis })
    }

    /// Where a value lies along the axis.
    pub fn place(&self, value: f64) -> f64 {
        let place = if self.is_logarithmic { value.log10() } else { value };
        if self.scale == Scale::Reliability { -place } else { place }
    }

    fn choose_ticks(&self) -> Vec<f64> {
        let Range { start, end } = self.range;
        if !self.is_logarithmic {
            let is_real = |place: &f64| match self.scale {
                Scale::Count => (place - place.round()).abs() < 1e-9,
                Scale::Reliability => (-1.0 - 1e-9..=1e-9 * (end - start)).contains(place),
                _ => true,
            };
            return RangedCoordf64::from(start..end).key_points(7usize).into_iter().filter(is_real).collect();
        }
        let factors: &[f64] = if end - start < 2.2 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let decades = (start.floor() as i32..=end.ceil() as i32).step_by(((end - start) / 8.0).ceil() as usize);
        let places =
            decades.flat_map(|decade| factors.iter().map(move |&factor| f64::from(decade) + self.place(factor)));
        places
            .filter(|place| self.range.contains(place) && (self.scale != Scale::Reliability || *place >= 0.0))
            .collect()
    }

    fn label(&self, place: f64) -> String {
        let place = if place.abs() < 1e-9 * (self.range.end - self.range.start) { 0.0 } else { place };
        let signed = if self.scale == Scale::Reliability { -place } else { place };
        let value = if self.is_logarithmic { 10f64.powf(signed) } else { signed };
        match self.scale {
            Scale::Percent => format!("{}%", short(100.0 * value, 6)),
            Scale::Reliability => reliability_tick(value),
            _ => short(value, 10),
        }
    }

    fn label_width(&self) -> i32 {
        self.ticks.iter().map(|&place| width_of(&self.label(place))).max().unwrap_or(0)
    }

    /// With so few ticks that their labels stay apart along `pixels`.
    fn uncrowded(&self, pixels: i32) -> Self {
        let mut axis = self.clone();
        axis.ticks.sort_by(f64::total_cmp);
        let room = f64::from(self.label_width() + 8) / f64::from(pixels) * (self.range.end - self.range.start);
        while axis.ticks.windows(2).any(|pair| pair[1] - pair[0] < room) {
            let decades: Vec<f64> = axis.ticks.iter().copied().filter(|place| place.fract() == 0.0).collect();
            let are_enough = self.is_logarithmic && (2..axis.ticks.len()).contains(&decades.len());
            axis.ticks = if are_enough { decades } else { axis.ticks.into_iter().step_by(2).collect() };
        }
        axis
    }

    /// An axis without ticks, for rows that are labelled otherwise.
    pub fn rows(count: usize) -> Self {
        Self {
            name: String::new(),
            scale: Scale::Linear,
            is_logarithmic: false,
            range: 0.0..count as f64,
            ticks: Vec::new(),
        }
    }
}

pub fn reliability_tick(unreliability: f64) -> String {
    if unreliability > 0.0 && unreliability < 0.99e-5 {
        format!("1 - {}", short(unreliability, 3))
    } else {
        setting(1.0 - short(unreliability, 3).parse().unwrap_or(unreliability))
    }
}

impl Ranged for Axis {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, place: &f64, limit: (i32, i32)) -> i32 {
        RangedCoordf64::from(self.range.clone()).map(place, limit)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks.clone() }
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

pub type Frame<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<Axis, Axis>>;

/// Draws both axes, `top` below the area's edge, and lets `fill` draw between them.
pub fn framed(area: &Area, x: &Axis, y: &Axis, top: i32, fill: impl FnOnce(&mut Frame) -> Drawn) -> Drawn {
    let left = if y.name.is_empty() { 0 } else { y.label_width() + 34 };
    let x = &x.uncrowded(WIDTH - 28 - left - x.label_width() / 2);
    let mut frame = ChartBuilder::on(area)
        .margin(6)
        .margin_left(if left == 0 { 20 } else { 6 })
        .margin_right(8 + x.label_width() / 2)
        .margin_top(top)
        .x_label_area_size(44)
        .y_label_area_size(left)
        .build_cartesian_2d(x.clone(), y.clone())?;
    frame
        .configure_mesh()
        .bold_line_style(RGBColor(228, 231, 235))
        .axis_style(GREY)
        .label_style(FONT)
        .axis_desc_style(FONT)
        .x_desc(&x.name)
        .y_desc(&y.name)
        .x_label_formatter(&|place| x.label(*place))
        .y_label_formatter(&|place| y.label(*place))
        .draw()?;
    fill(&mut frame)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_on_every_scale() {
        let labels = |scale, values: [f64; 2]| {
            let axis = Axis::new(("", scale), values.into_iter()).unwrap();
            axis.ticks.iter().map(|&place| axis.label(place)).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(labels(Scale::Reliability, [0.1, 1e-6]), "0.9 0.99 0.999 0.9999 0.99999 1 - 1e-6");
        assert_eq!(labels(Scale::Reliability, [0.1, 0.0]), "0.9 0.92 0.94 0.96 0.98 1");
        assert_eq!(labels(Scale::Seconds, [0.01, 30.0]), "0.01 0.1 1 10");
        assert_eq!(labels(Scale::Count, [1.0, 3.0]), "1 2 3");
        assert_eq!(labels(Scale::Percent, [0.0, 0.0]), "-1% -0.5% 0% 0.5% 1%");
        assert!(Axis::new(("", Scale::Linear), [1.0, f64::NAN].into_iter()).is_none());
    }
}
