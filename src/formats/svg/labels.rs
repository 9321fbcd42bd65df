//! Names beside their nodes, clear of each other and, where there is room, of the links.

use rustc_hash::FxHashSet;

use super::frame::{TOP, WIDTH};
use super::lines::dotted;
use crate::formats::xml::escape;
use crate::model::Point;

const LETTERS: usize = 24;
const HEIGHT: f64 = 13.0;
const CELL: f64 = 3.0;

/// Left, top, right and bottom.
type Area = [f64; 4];

pub struct Labels {
    taken: Vec<Area>,
    /// The cells of a grid through which a link runs.
    crossed: FxHashSet<[i32; 2]>,
    bottom: f64,
}

fn cell(point: Point) -> [i32; 2] {
    point.map(|value| (value / CELL) as i32)
}

/// A little more than common sans-serif fonts take at 12 pixels.
pub fn text_width(text: &str) -> f64 {
    let letter = |letter: char| match letter {
        'i' | 'j' | 'l' | 't' | 'f' | 'r' | 'I' | ' ' | '.' | ',' => 4.4,
        'm' | 'w' | 'M' | 'W' | '\u{2e80}'.. => 12.0,
        _ if letter.is_uppercase() => 8.8,
        _ => 7.6,
    };
    text.chars().map(letter).sum()
}

impl Labels {
    pub fn new(bottom: f64, lines: &[Vec<Point>]) -> Self {
        Self { taken: Vec::new(), crossed: lines.iter().flat_map(|line| dotted(line)).map(cell).collect(), bottom }
    }

    pub fn keep_clear(&mut self, [x, y]: Point, radius: f64) {
        self.taken.push([x - radius, y - radius, x + radius, y + radius]);
    }

    fn is_free(&self, a: &Area) -> bool {
        let is_inside = a[0] > 0.0 && a[2] < WIDTH && a[1] > TOP && a[3] < self.bottom;
        is_inside && self.taken.iter().all(|b| a[2] < b[0] || b[2] < a[0] || a[3] < b[1] || b[3] < a[1])
    }

    fn crossings(&self, area: &Area) -> usize {
        let (low, high) = (cell([area[0], area[1]]), cell([area[2], area[3]]));
        let cells = (low[0]..=high[0]).flat_map(|x| (low[1]..=high[1]).map(move |y| [x, y]));
        cells.filter(|own| self.crossed.contains(own)).count()
    }

    /// Takes the free side of the node that hides least. A label with no room is left to the tooltip.
    pub fn place(&mut self, label: &str, [x, y]: Point, radius: f64, is_bold: bool) -> String {
        let label: String = match label.chars().count() > LETTERS {
            true => label.chars().take(LETTERS - 1).chain(['…']).collect(),
            false => label.to_owned(),
        };
        let (width, gap) = (text_width(&label) * if is_bold { 1.15 } else { 1.0 }, radius + 2.5);
        let (right, left, middle) = (gap, -gap - width, -width / 2.0);
        let corners = [
            [right, -HEIGHT / 2.0],
            [left, -HEIGHT / 2.0],
            [middle, -gap - HEIGHT],
            [middle, gap],
            [right, -HEIGHT - 3.0],
            [right, 3.0],
            [left, -HEIGHT - 3.0],
            [left, 3.0],
        ];
        let areas = corners.map(|[dx, dy]| [x + dx, y + dy, x + dx + width, y + dy + HEIGHT]);
        let free = areas.into_iter().filter(|area| self.is_free(area));
        let Some(area) = free.min_by_key(|area| self.crossings(area)) else { return String::new() };
        self.taken.push(area);
        let (anchor, at) = match (area[0] > x, area[2] < x) {
            (true, _) => ("start", area[0]),
            (_, true) => ("end", area[2]),
            _ => ("middle", x),
        };
        format!(
            "<text x=\"{at:.1}\" y=\"{:.1}\" text-anchor=\"{anchor}\" stroke=\"white\" stroke-width=\"3\" paint-order=\"stroke\"{}>{}</text>\n",
            area[3] - 2.5,
            if is_bold { " font-weight=\"bold\"" } else { "" },
            escape(&label)
        )
    }
}
