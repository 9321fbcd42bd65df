//! Costs or reliabilities over a grid of scenarios.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::reliability_tick;
use super::{Area, Drawn, FONT, HEIGHT, WIDTH, canvas, width_of, write};
use crate::report::sample::{spread, thinned};
use crate::report::text::{reliability, short};

const MOST_CELLS: usize = 24;
const BLANK: RGBColor = RGBColor(222, 225, 229);
/// From dark to light.
const BLUES: [[f64; 3]; 5] =
    [[12.0, 28.0, 92.0], [34.0, 94.0, 168.0], [62.0, 180.0, 196.0], [170.0, 222.0, 180.0], [255.0, 255.0, 204.0]];
const REDS: [[f64; 3]; 5] =
    [[102.0, 20.0, 24.0], [190.0, 60.0, 14.0], [245.0, 140.0, 40.0], [254.0, 210.0, 120.0], [255.0, 247.0, 205.0]];
const TOP: i32 = 12;
const BOTTOM: i32 = HEIGHT - 52;

/// What the values are, with the ends of their scale.
#[derive(Debug, Clone, Copy)]
pub enum Shading {
    Cost([f64; 2]),
    /// The values are unreliabilities, and the ends are numbers of nines.
    Nines([f64; 2]),
}

impl Shading {
    /// The whole numbers of nines that enclose all the values.
    pub fn for_unreliabilities(values: impl Iterator<Item = f64> + Clone) -> Self {
        let nines = values.filter(|&value| value > 0.0).map(|value| -value.log10());
        let low = nines.clone().reduce(f64::min).unwrap_or(0.0).floor();
        Self::Nines([low, nines.fold(low + 1.0, f64::max).ceil()])
    }

    /// From 0 for the worst to 1 for the best.
    fn merit(self, value: f64) -> f64 {
        match self {
            Self::Cost([low, high]) if high > low => (high - value) / (high - low),
            Self::Cost(_) => 1.0,
            Self::Nines([low, high]) => (-value.log10() - low) / (high - low),
        }
        .clamp(0.0, 1.0)
    }

    fn shade(self, merit: f64) -> RGBColor {
        let shades = if matches!(self, Self::Cost(_)) { REDS } else { BLUES };
        let place = merit.min(0.9999) * (shades.len() - 1) as f64;
        let [from, to] = [shades[place as usize], shades[place as usize + 1]];
        let [r, g, b] = [0, 1, 2].map(|channel| (from[channel] + (to[channel] - from[channel]) * place.fract()) as u8);
        RGBColor(r, g, b)
    }

    fn text(self, value: f64) -> String {
        match self {
            _ if !value.is_finite() => "none".to_owned(),
            Self::Cost(_) => short(value, 4),
            Self::Nines(_) if value > 0.0 && value < 1e-5 => format!("1 - {value:.0e}"),
            Self::Nines(_) if value > 0.0 && value < 1e-4 => format!("{:.5}", 1.0 - value),
            Self::Nines(_) => reliability(1.0 - value),
        }
    }

    /// Merits with their labels.
    fn ticks(self) -> Vec<(f64, String)> {
        let values: Vec<f64> = match self {
            Self::Cost([low, high]) => vec![low, (low + high) / 2.0, high],
            Self::Nines([low, high]) => (low as i32..=high as i32).map(|nines| 10f64.powi(-nines)).collect(),
        };
        let label = |value: f64| if let Self::Cost(_) = self { self.text(value) } else { reliability_tick(value) };
        let mut ticks: Vec<_> =
            thinned(&values, 9).into_iter().map(|value| (self.merit(value), label(value))).collect();
        ticks.dedup();
        ticks
    }

    /// Higher values are higher up.
    fn draw_key(self, area: &Area, left: i32) -> Drawn {
        const STEPS: i32 = 19;
        let upwards = |merit: f64| if let Self::Cost(_) = self { 1.0 - merit } else { merit };
        let level = |share: f64| BOTTOM - (f64::from(BOTTOM - TOP) * share) as i32;
        for step in 0..STEPS {
            let [low, high] = [step, step + 1].map(|step| f64::from(step) / f64::from(STEPS));
            let is_flat = matches!(self, Self::Cost([least, most]) if least == most);
            let shade = self.shade(if is_flat { 1.0 } else { upwards((low + high) / 2.0) });
            area.draw(&Rectangle::new([(left, level(high)), (left + 12, level(low))], shade.filled()))?;
        }
        let label =
            |(merit, words): &(f64, String)| write(area, words, (left + 16, level(upwards(*merit))), HPos::Left, BLACK);
        self.ticks().iter().try_for_each(label)
    }
}

/// The axes rise. `value` takes a node and a link reliability, and a cell whose value is not finite is grey.
pub fn heat_map(nodes: &[f64], links: &[f64], shading: Shading, value: impl Fn(f64, f64) -> f64) -> Option<String> {
    let (rows, columns) = (thinned(nodes, MOST_CELLS), thinned(links, MOST_CELLS));
    let tick = |works: f64| reliability_tick(1.0 - works);
    let widest = |axis: &[f64]| axis.iter().map(|&works| width_of(&tick(works))).max().unwrap_or(0);
    let key_width = shading.ticks().iter().map(|tick| width_of(&tick.1)).max().unwrap_or(0);
    let (left, right) = (36 + widest(&rows), WIDTH - 36 - key_width);
    let x = |column: usize| left + (right - left) * column as i32 / columns.len() as i32;
    let y = |row: usize| BOTTOM - (BOTTOM - TOP) * row as i32 / rows.len() as i32;
    let middle = |row: usize, column: usize| ((x(column) + x(column + 1)) / 2, (y(row) + y(row + 1)) / 2);
    let places = (0..rows.len()).flat_map(|row| (0..columns.len()).map(move |column| (row, column)));
    let cells: Vec<_> = places.map(|(row, column)| (row, column, value(rows[row], columns[column]))).collect();
    let has_room = rows.len() <= 12 && cells.iter().all(|cell| width_of(&shading.text(cell.2)) + 2 < x(1) - x(0));
    canvas(HEIGHT - 5, |area| {
        for &(row, column, value) in &cells {
            let merit = value.is_finite().then(|| shading.merit(value));
            let shade = merit.map_or(BLANK, |merit| shading.shade(merit));
            area.draw(&Rectangle::new([(x(column), y(row + 1)), (x(column + 1), y(row))], shade.filled()))?;
            if has_room {
                let ink = if merit.is_some_and(|merit| merit < 0.4) { WHITE } else { BLACK };
                write(area, &shading.text(value), middle(row, column), HPos::Center, ink)?;
            }
        }
        // A fixed stride keeps the labels apart, which an even spread with both ends does not.
        let stride = ((widest(&columns) + 10) as usize).div_ceil((x(1) - x(0)).max(1) as usize);
        for column in (0..columns.len()).rev().step_by(stride) {
            write(area, &tick(columns[column]), (middle(0, column).0, BOTTOM + 13), HPos::Center, BLACK)?;
        }
        for row in spread(rows.len(), 7) {
            write(area, &tick(rows[row]), (left - 6, middle(row, 0).1), HPos::Right, BLACK)?;
        }
        write(area, "Link reliability", ((left + right) / 2, BOTTOM + 35), HPos::Center, BLACK)?;
        let upright = FONT.into_font().transform(FontTransform::Rotate270).color(&BLACK);
        area.draw(&Text::new(
            "Node reliability",
            (12, (TOP + BOTTOM) / 2),
            upright.pos(Pos::new(HPos::Center, VPos::Center)),
        ))?;
        shading.draw_key(area, right + 12)
    })
}
