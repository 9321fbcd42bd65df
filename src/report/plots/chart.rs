//! Lines and steps, with a legend that names every series.

use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::axis::{Axis, framed};
use super::{GREY, HEIGHT, Scale, WIDTH, canvas, colour_of, width_of, write};
use crate::report::text::clipped;

const LEGEND_LINE: i32 = 17;
const LEGEND_LETTERS: usize = 58;
/// A series with more points than this has no dots.
const MOST_DOTS: usize = 30;
/// Lengths of dash and gap. Lines that coincide stay visible, and all differ in black and white.
const DASHES: [(i32, i32); 4] = [(0, 0), (9, 5), (3, 4), (15, 4)];

#[derive(Debug, Clone, Copy)]
pub enum Join {
    /// A smooth curve, without dots.
    Curve,
    Line,
    /// Each y holds until the next point, and the last until this x.
    HoldUntil(f64),
    /// Each y holds back to the point before.
    HoldBack,
}

#[derive(Debug)]
pub struct Series {
    pub name: String,
    /// Chooses the colour and the dashes. A series without one is grey.
    pub style: Option<usize>,
    /// It may be empty, and then its name should say why.
    pub points: Vec<(f64, f64)>,
    pub join: Join,
}

impl Series {
    fn path(&self) -> Vec<(f64, f64)> {
        let mut path: Vec<(f64, f64)> = Vec::new();
        for &(x, y) in &self.points {
            match (self.join, path.last().copied()) {
                (Join::HoldUntil(_), Some((_, held))) => path.push((x, held)),
                (Join::HoldBack, Some((before, _))) => path.push((before, y)),
                _ => {}
            }
            path.push((x, y));
        }
        if let (Join::HoldUntil(end), Some(&(_, y))) = (self.join, path.last()) {
            path.push((end, y));
        }
        path
    }

    fn colour(&self) -> RGBColor {
        self.style.map_or(GREY, colour_of)
    }

    fn stroke(&self, area: &super::Area, pixels: Vec<(i32, i32)>) -> super::Drawn {
        let pen = self.colour().stroke_width(2);
        match DASHES[self.style.map_or(0, |style| style % DASHES.len())] {
            (0, _) => area.draw(&PathElement::new(pixels, pen))?,
            (dash, gap) => area.draw(&DashedPathElement::new(pixels, dash, gap, pen))?,
        }
        Ok(())
    }

    fn dot(&self, area: &super::Area, pixel: (i32, i32)) -> super::Drawn {
        let is_ring = self.style.is_some_and(|style| style % 2 == 1);
        let (radius, pen) = if is_ring { (4, self.colour().stroke_width(1)) } else { (3, self.colour().filled()) };
        Ok(area.draw(&Circle::new(pixel, radius, pen))?)
    }
}

/// Each axis has a name and a scale. None if there is no point.
pub fn chart(series: &[Series], x: (&str, Scale), y: (&str, Scale)) -> Option<String> {
    chart_over(series, x, y, &[])
}

/// The axes also reach the points of `window`.
pub fn chart_over(series: &[Series], x: (&str, Scale), y: (&str, Scale), window: &[(f64, f64)]) -> Option<String> {
    let paths: Vec<Vec<(f64, f64)>> = series.iter().map(Series::path).collect();
    paths.iter().flatten().next()?;
    let points = paths.iter().flatten().chain(window);
    let (x, y) = (Axis::new(x, points.clone().map(|point| point.0))?, Axis::new(y, points.map(|point| point.1))?);
    let legend = legend_places(series);
    let top = legend.last()?.1 + LEGEND_LINE;
    canvas(HEIGHT + top - 2 * LEGEND_LINE, |area| {
        for (series, &(left, level)) in series.iter().zip(&legend) {
            series.stroke(area, vec![(left, level), (left + 24, level)])?;
            write(area, &clipped(&series.name, LEGEND_LETTERS), (left + 29, level), HPos::Left, BLACK)?;
        }
        framed(area, &x, &y, top, |frame| {
            let pixel = |point: &(f64, f64)| frame.backend_coord(&(x.place(point.0), y.place(point.1)));
            for (series, path) in series.iter().zip(&paths) {
                let mut pixels: Vec<(i32, i32)> = path.iter().map(pixel).collect();
                pixels.dedup();
                series.stroke(area, pixels)?;
                if series.points.len() <= MOST_DOTS && !matches!(series.join, Join::Curve) {
                    series.points.iter().try_for_each(|point| series.dot(area, pixel(point)))?;
                }
            }
            Ok(())
        })
    })
}

/// Above the chart, where it hides nothing.
fn legend_places(series: &[Series]) -> Vec<(i32, i32)> {
    const LEFT: i32 = 12;
    let (mut left, mut level) = (LEFT, 12);
    let place = |series: &Series| {
        let width = 43 + width_of(&clipped(&series.name, LEGEND_LETTERS));
        if left > LEFT && left + width > WIDTH {
            (left, level) = (LEFT, level + LEGEND_LINE);
        }
        left += width;
        (left - width, level)
    };
    series.iter().map(place).collect()
}
