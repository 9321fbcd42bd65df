//! How each kind of thing is drawn. The legend is made of the marks that were used, by the same code.

use std::collections::BTreeSet;

use super::frame::WIDTH;
use super::labels::text_width;
use super::titled;
use crate::formats::Built;
use crate::model::{Link, Point};

const INK: &str = "#1b2733";
const NEW: &str = "#0a5cf5";
const RELIABLE: &str = "#00875a";
const EXISTING: &str = "#8793a0";

/// In the order of the legend. Of two links or two nodes, the earlier kind lies on top.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    New,
    NewReliable,
    Upgrade,
    Existing,
    ExistingReliable,
    Critical,
    Source,
    Weak,
    Site,
    Relay,
    Unused,
    Risk,
}

impl Mark {
    pub fn of_link(built: &Built, link: &Link) -> Self {
        match (link.existing, link.reliable) {
            (false, false) => Self::New,
            (false, true) => Self::NewReliable,
            (true, _) if built.is_upgraded(link) => Self::Upgrade,
            (true, false) => Self::Existing,
            (true, true) => Self::ExistingReliable,
        }
    }

    pub fn of_node(built: &Built, node: usize) -> Self {
        match built.nodes[node].terminal {
            _ if built.service.is_source(node) => Self::Source,
            true => Self::Site,
            false => Self::Relay,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::New => "new link",
            Self::NewReliable => "new link, protected",
            Self::Upgrade => "existing link to upgrade",
            Self::Existing => "existing link",
            Self::ExistingReliable => "existing link, protected",
            Self::Critical => "critical link: causes most downtime",
            Self::Source => "source",
            Self::Weak => "one of the weakest sites",
            Self::Site => "site",
            Self::Relay => "relay point",
            Self::Unused => "relay point, not used",
            Self::Risk => "area of a shared risk",
        }
    }
}

/// The points of a path, as text and without repeats.
pub fn stops(line: &[Point]) -> Vec<String> {
    let mut stops: Vec<String> = line.iter().map(|[x, y]| format!("{x:.1} {y:.1}")).collect();
    stops.dedup();
    stops
}

pub struct Marks {
    /// A site's radius. The other sizes follow it.
    size: f64,
    used: BTreeSet<Mark>,
}

impl Marks {
    pub fn new(node_count: usize) -> Self {
        Self { size: (40.0 / (node_count as f64).sqrt()).clamp(0.9, 4.5), used: BTreeSet::new() }
    }

    pub fn radius(&self, mark: Mark) -> f64 {
        match mark {
            Mark::Source => 6.5,
            Mark::Weak => 4.0,
            Mark::Unused => (0.45 * self.size).min(1.8),
            _ => self.size,
        }
    }

    pub fn node(&mut self, mark: Mark, [x, y]: Point, title: &str) -> String {
        self.used.insert(mark);
        let radius = self.radius(mark);
        let circle = format!("cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\"");
        let (element, attributes) = match mark {
            Mark::Source => {
                let (left, top, side) = (x - radius, y - radius, 2.0 * radius);
                let square = format!("x=\"{left:.1}\" y=\"{top:.1}\" width=\"{side}\" height=\"{side}\"");
                ("rect", format!("{square} fill=\"#ffd23f\" stroke=\"{INK}\" stroke-width=\"2\""))
            }
            Mark::Relay => {
                ("circle", format!("{circle} fill=\"white\" stroke=\"{INK}\" stroke-width=\"{:.1}\"", radius / 3.5))
            }
            Mark::Weak => ("circle", format!("{circle} fill=\"#c81e1e\" stroke=\"white\"")),
            Mark::Unused => ("circle", format!("{circle} fill=\"#b9c1ca\"")),
            _ => ("circle", format!("{circle} fill=\"{INK}\"")),
        };
        titled(element, &attributes, title)
    }

    /// Width and dashes tell the kinds apart in black and white too.
    pub fn path(&mut self, mark: Mark, course: &str, title: &str) -> String {
        self.used.insert(mark);
        let bold = (0.8 * self.size).max(1.3);
        let (colour, width, more) = match mark {
            Mark::Risk => ("#d0587e", 0.7, "fill=\"#d0587e\" fill-opacity=\"0.08\" stroke-opacity=\"0.6\""),
            Mark::Critical => ("#ffe2b0", bold + 6.0, "fill=\"none\" stroke-linecap=\"round\""),
            Mark::NewReliable => (RELIABLE, 1.4 * bold, "fill=\"none\""),
            Mark::Upgrade => (RELIABLE, bold, "fill=\"none\" stroke-dasharray=\"7 3\""),
            Mark::Existing => (EXISTING, 0.45 * bold, "fill=\"none\""),
            Mark::ExistingReliable => (RELIABLE, 0.45 * bold, "fill=\"none\" stroke-dasharray=\"3 2\""),
            _ => (NEW, bold, "fill=\"none\""),
        };
        titled("path", &format!("d=\"{course}\" stroke=\"{colour}\" stroke-width=\"{width:.1}\" {more}"), title)
    }

    /// Also gives the height of the whole picture.
    pub fn legend(mut self, mut y: f64) -> (String, f64) {
        let (mut svg, mut x) = (String::new(), 20.0);
        for mark in self.used.clone() {
            let symbol = match mark {
                Mark::Source | Mark::Weak | Mark::Site | Mark::Relay | Mark::Unused => {
                    self.node(mark, [17.0, -4.0], "")
                }
                Mark::Risk => self.path(mark, "M8 -4a8 8 0 1 0 16 0a8 8 0 1 0 -16 0", ""),
                _ => self.path(mark, "M2 -4h21", ""),
            };
            let width = 31.0 + text_width(mark.name());
            if x + width > WIDTH - 20.0 {
                (x, y) = (20.0, y + 22.0);
            }
            let (symbol, name) = (symbol.trim_end(), mark.name());
            svg += &format!("<g transform=\"translate({x:.0} {y:.0})\">{symbol}<text x=\"31\">{name}</text></g>\n");
            x += width + 12.0;
        }
        (svg, y + 16.0)
    }
}
