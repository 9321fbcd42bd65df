//! Whether a map's coordinates give distances, and the bar that shows them.

use super::frame::{Frame, KM_PER_DEGREE};
use crate::formats::Built;
use crate::model::{Link, route_length};

const LONGEST_BAR: f64 = 160.0;

impl Built<'_> {
    /// Along its route or else straight, by the coordinates alone.
    pub fn drawn_length(&self, link: &Link) -> Option<f64> {
        self.line(link).map(|line| route_length(&line, self.geographic))
    }

    /// What distances on the map are in. `None` if the coordinates may be only those of a drawing.
    pub fn map_unit(&self) -> Option<&'static str> {
        if self.geographic {
            return Some("km");
        }
        let beside_drawn = |value: &dyn Fn(&Link) -> Option<f64>| -> (Vec<f64>, Vec<f64>) {
            self.links.iter().filter_map(|link| value(link).zip(self.drawn_length(link))).unzip()
        };
        let ratio = |(own, drawn): &(Vec<f64>, Vec<f64>)| own.iter().sum::<f64>() / drawn.iter().sum::<f64>();
        let given = beside_drawn(&|link| self.given_length(link));
        if !given.0.is_empty() {
            // A cable is longer than the line on the map, but seldom twice as long.
            return (0.95..2.0).contains(&ratio(&given)).then_some("km");
        }
        let costs = beside_drawn(&|link| Some(link.upgrade_base()).filter(|_| !self.is_upgraded(link)));
        let price = ratio(&costs);
        let misfit: f64 = costs.0.iter().zip(&costs.1).map(|(cost, drawn)| (cost - price * drawn).abs()).sum();
        let is_measured = |link: &Link| self.details.of(link).is_some_and(|detail| detail.length.is_some());
        let counts_km =
            self.links.iter().any(|link| link.km > 0.0) || self.service.risks.iter().any(|risk| !risk.discs.is_empty());
        (misfit < 0.05 * costs.0.iter().sum::<f64>() || self.links.iter().any(is_measured)).then_some(if counts_km {
            "km"
        } else {
            "coordinate units"
        })
    }
}

/// A bar, or else why there is none.
pub fn draw(built: &Built, frame: &Frame, y: f64) -> String {
    let text = |x: f64, words: &str| format!("<text x=\"{x:.0}\" y=\"{y:.0}\" fill=\"#52606d\">{words}</text>\n");
    if frame.is_schematic {
        return text(20.0, "A diagram, not to scale: the sites have no coordinates.");
    }
    let Some(unit) = built.map_unit().filter(|_| frame.has_extent()) else {
        return text(20.0, "No scale: the lengths and costs of the links do not follow the coordinates.");
    };
    let pixels = frame.zoom / if built.geographic { KM_PER_DEGREE } else { 1.0 };
    let exponent = libm::log10(LONGEST_BAR / pixels).floor();
    let lengths = [5.0, 2.0, 1.0].map(|digit| digit * libm::pow(10.0, exponent));
    let length = lengths.into_iter().find(|length| length * pixels <= LONGEST_BAR).unwrap_or(lengths[2]);
    let mut words = format!("{length:.*} {unit}", (-exponent).max(0.0) as usize);
    if built.geographic {
        let latitude = libm::acos(frame.projection.narrowing()).to_degrees();
        words += &format!(" at latitude {latitude:.0}°");
    }
    let unplaced = built.used_nodes().iter().zip(built.nodes).filter(|own| *own.0 && own.1.position.is_none()).count();
    if unplaced > 0 {
        words += &format!(". Places without coordinates ({unplaced}) are drawn near their neighbours.");
    }
    let width = length * pixels;
    format!(
        "<path d=\"M22 {:.0}v6h{width:.1}v-6\" fill=\"none\" stroke=\"#52606d\"/>{}",
        y - 7.0,
        text(30.0 + width, &words)
    )
}
