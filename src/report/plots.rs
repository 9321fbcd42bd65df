//! Line charts and heat maps as SVG.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::digest::spread;
use super::number;
use super::tables::reliability;

const SIZE: (u32, u32) = (520, 340);
const FONT: &str = "sans-serif";
/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const PALETTE: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];
const SHADES: [[f64; 3]; 4] = [[37.0, 52.0, 148.0], [44.0, 127.0, 184.0], [127.0, 205.0, 187.0], [255.0, 255.0, 204.0]];
const LEGEND_LINE: i32 = 16;
const MOST_CELLS: usize = 24;

type Drawn = Result<(), Box<dyn std::error::Error>>;

pub struct Series {
    pub name: String,
    /// By rising x. Each value holds until the next.
    pub points: Vec<(f64, f64)>,
    /// The line runs on to here.
    pub end: f64,
}

pub struct Axis<'a> {
    pub name: &'a str,
    pub label: &'a dyn Fn(&f64) -> String,
}

/// A figure that cannot be drawn is left empty, so that the rest of the report still is.
fn canvas(draw: impl FnOnce(&DrawingArea<SVGBackend, Shift>) -> Drawn) -> String {
    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
    let is_drawn = area.fill(&WHITE).is_ok() && draw(&area).is_ok() && area.present().is_ok();
    drop(area);
    if is_drawn { svg } else { String::new() }
}

fn padded(values: impl Iterator<Item = f64> + Clone) -> std::ops::Range<f64> {
    let (low, high) = (values.clone().fold(f64::INFINITY, f64::min), values.fold(f64::NEG_INFINITY, f64::max));
    let margin = if high - low > 1e-9 * high.abs() { 0.05 * (high - low) } else { (0.01 * high.abs()).max(1e-3) };
    low - margin..high + margin
}

/// A series keeps its colour even if one before it is empty. At least one must have a point, and all numbers must be finite.
pub fn step_chart(series: &[Series], x: Axis, y: Axis) -> String {
    canvas(|area| {
        let legend_rows = draw_legend(area, series)?;
        let points = || series.iter().flat_map(|series| &series.points);
        let (across, up) = (
            padded(points().map(|point| point.0).chain(series.iter().map(|series| series.end))),
            padded(points().map(|point| point.1)),
        );
        let mut chart = ChartBuilder::on(area)
            .margin(12)
            .margin_right(24)
            .margin_top(14 + LEGEND_LINE * legend_rows)
            .x_label_area_size(42)
            .y_label_area_size(76)
            .build_cartesian_2d(across, up)?;
        let mut mesh = chart.configure_mesh();
        mesh.x_labels(6)
            .y_labels(6)
            .max_light_lines(0)
            .bold_line_style(RGBColor(228, 231, 235))
            .label_style((FONT, 15))
            .axis_desc_style((FONT, 16));
        mesh.x_desc(x.name).y_desc(y.name).x_label_formatter(x.label).y_label_formatter(y.label).draw()?;
        for (series, colour) in series.iter().zip(PALETTE) {
            let next_x = series.points.iter().skip(1).map(|point| point.0).chain([series.end]);
            let steps = series.points.iter().zip(next_x).flat_map(|(&(x, y), next)| [(x, y), (next, y)]);
            chart.draw_series(LineSeries::new(steps, colour.stroke_width(2)))?;
            chart.draw_series(series.points.iter().map(|&point| Circle::new(point, 3, colour.filled())))?;
        }
        Ok(())
    })
}

/// Above the chart, where it hides nothing. Returns how many rows it takes.
fn draw_legend(area: &DrawingArea<SVGBackend, Shift>, series: &[Series]) -> Result<i32, Box<dyn std::error::Error>> {
    const LEFT: i32 = 88;
    let (mut x, mut row) = (LEFT, 0);
    for (series, colour) in series.iter().zip(PALETTE).filter(|(series, _)| !series.points.is_empty()) {
        let width = 40 + 7 * series.name.chars().count().min(200) as i32;
        if x > LEFT && x + width > SIZE.0 as i32 {
            (x, row) = (LEFT, row + 1);
        }
        let y = 14 + LEGEND_LINE * row;
        area.draw(&PathElement::new([(x, y), (x + 18, y)], colour.stroke_width(3)))?;
        let style = (FONT, 15).into_font().color(&BLACK).pos(Pos::new(HPos::Left, VPos::Center));
        area.draw(&Text::new(series.name.replace(char::is_control, " "), (x + 24, y), style))?;
        x += width;
    }
    Ok(row + 1)
}

fn shade(share: f64) -> RGBColor {
    let place = share.clamp(0.0, 0.9999) * (SHADES.len() - 1) as f64;
    let [r, g, b] = [0, 1, 2].map(|channel| {
        (SHADES[place as usize][channel] * (1.0 - place.fract()) + SHADES[place as usize + 1][channel] * place.fract())
            as u8
    });
    RGBColor(r, g, b)
}

/// The places of an axis that are drawn, by rising value.
fn drawn_places(axis: &[Option<f64>]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..axis.len()).collect();
    order.sort_by_key(|&place| axis[place].map(f64::to_bits));
    spread(axis.len(), MOST_CELLS).into_iter().map(|place| order[place]).collect()
}

/// `unreliability` holds a row for each node reliability.
pub fn heat_map(nodes: &[Option<f64>], links: &[Option<f64>], unreliability: &[f64]) -> String {
    canvas(|area| {
        let (rows, columns) = (drawn_places(nodes), drawn_places(links));
        let (least, most) =
            (unreliability.iter().copied().fold(1.0, f64::min), unreliability.iter().copied().fold(0.0, f64::max));
        let share = |value: f64| if most > least { (most - value) / (most - least) } else { 1.0 };
        let (left, right, top, bottom) = (78, 430, 14, 286);
        let x = |column: usize| left + (right - left) * column as i32 / columns.len() as i32;
        let y = |row: usize| bottom - (bottom - top) * row as i32 / rows.len() as i32;
        let text = |words: String, at: (i32, i32), side: HPos, colour: RGBColor| {
            area.draw(&Text::new(words, at, (FONT, 15).into_font().color(&colour).pos(Pos::new(side, VPos::Center))))
        };
        for (row, column) in (0..rows.len()).flat_map(|row| (0..columns.len()).map(move |column| (row, column))) {
            let value = unreliability[rows[row] * links.len() + columns[column]];
            area.draw(&Rectangle::new(
                [(x(column), y(row + 1)), (x(column + 1), y(row))],
                shade(share(value)).filled(),
            ))?;
            if columns.len() <= 6 && rows.len() <= 12 {
                let words =
                    if value < 1e-4 && value > 0.0 { format!("1 - {value:.0e}") } else { reliability(1.0 - value) };
                text(
                    words,
                    ((x(column) + x(column + 1)) / 2, (y(row) + y(row + 1)) / 2),
                    HPos::Center,
                    if share(value) < 0.45 { WHITE } else { BLACK },
                )?;
            }
        }
        let tick = |value: Option<f64>| {
            value.map_or_else(
                || "own".to_owned(),
                |value| number(value).trim_end_matches('0').chars().take(if value > 0.999 { 8 } else { 5 }).collect(),
            )
        };
        spread(columns.len(), 6).into_iter().try_for_each(|column| {
            text(tick(links[columns[column]]), ((x(column) + x(column + 1)) / 2, bottom + 14), HPos::Center, BLACK)
        })?;
        spread(rows.len(), 6).into_iter().try_for_each(|row| {
            text(tick(nodes[rows[row]]), (left - 6, (y(row) + y(row + 1)) / 2), HPos::Right, BLACK)
        })?;
        text("Link reliability".to_owned(), ((left + right) / 2, bottom + 38), HPos::Center, BLACK)?;
        area.draw(&Text::new(
            "Node reliability",
            (14, (top + bottom) / 2),
            (FONT, 15)
                .into_font()
                .transform(FontTransform::Rotate270)
                .color(&BLACK)
                .pos(Pos::new(HPos::Center, VPos::Center)),
        ))?;
        const STEPS: i32 = 17;
        for step in 0..STEPS {
            let level = |step: i32| bottom - (bottom - top) * step / STEPS;
            area.draw(&Rectangle::new(
                [(right + 12, level(step + 1)), (right + 24, level(step))],
                shade(f64::from(step) / f64::from(STEPS - 1)).filled(),
            ))?;
        }
        for (value, level) in [(least, top + 6), ((least + most) / 2.0, (top + bottom) / 2), (most, bottom - 6)] {
            text(reliability(1.0 - value).chars().take(8).collect(), (right + 28, level), HPos::Left, BLACK)?;
        }
        Ok(())
    })
}
