//! A picture of a design.

use super::Built;
use super::layout::{Projection, extent, positions};
use super::xml::escape;
use crate::model::{Link, Point};

const SIZE: [f64; 2] = [620.0, 560.0];
const MARGIN: f64 = 40.0;
const LABELLED_NODES: usize = 60;
const UNUSED_NODES_SHOWN: usize = 1500;
const INK: &str = "#1f3b57";
const CRITICAL: &str = "#d55e00";
const EXISTING: &str = "#9aa5b1";
const RELIABLE: &str = "#009e73";

/// `importance` is dR/dp for each link.
pub fn draw(built: &Built, importance: &[f64]) -> String {
    let projection = Projection::of(built);
    let (used, places) = (built.used_nodes(), positions(built, &projection));
    let route = |link: &Link| built.route(link).iter().map(|&point| projection.apply(point)).collect();
    let routes: Vec<Vec<Point>> = built.links.iter().map(route).collect();
    let (low, span) = extent(places.iter().flatten().chain(routes.iter().flatten()).copied());
    let scale = (SIZE[0] / span[0].max(1e-12)).min(SIZE[1] / span[1].max(1e-12));
    let (width, height) = (SIZE[0] + 2.0 * MARGIN, span[1] * scale + 2.0 * MARGIN + 20.0);
    let on_page = |[x, y]: Point| {
        [(width - span[0] * scale) / 2.0 + (x - low[0]) * scale, MARGIN + (span[1] - (y - low[1])) * scale]
    };
    let at = |v: usize| places[v].map(on_page);
    let used_count = used.iter().filter(|&&used| used).count();
    let radius = (36.0 / (used_count as f64).sqrt()).clamp(1.5, 5.0);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width:.0} {height:.0}\" width=\"{width:.0}\" height=\"{height:.0}\" font-family=\"sans-serif\" font-size=\"12\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n"
    );
    let unused = (0..used.len()).filter(|&v| !used[v] && used.len() <= UNUSED_NODES_SHOWN).filter_map(at);
    svg.extend(unused.map(|[x, y]| format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"1.6\" fill=\"#c8ced6\"/>")));

    let critical = critical_links(built, importance);
    let mut colours = Vec::new();
    for (index, link) in built.links.iter().enumerate() {
        let Some((first, last)) = places[link.u].zip(places[link.v]) else { continue };
        let line = std::iter::once(first).chain(routes[index].iter().copied()).chain([last]).map(on_page);
        let mut stops: Vec<String> = line.map(|[x, y]| format!("{x:.1} {y:.1}")).collect();
        stops.dedup();
        let kinds = [(critical.contains(&index), CRITICAL), (link.reliable, RELIABLE), (link.existing, EXISTING)];
        let colour = kinds.into_iter().find(|kind| kind.0).map_or(INK, |kind| kind.1);
        colours.push(colour);
        let [from, to] = [link.u, link.v].map(|end| escape(built.nodes[end].label()));
        svg += &format!(
            "<path d=\"M{}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{:.1}\"{}><title>{from} – {to}: cost {:.2}, dR/dp {:.2e}</title></path>\n",
            stops.join("L"),
            radius * if colour == CRITICAL { 0.75 } else { 0.35 },
            if link.existing { " stroke-dasharray=\"6 3\"" } else { "" },
            link.cost,
            importance[index]
        );
    }
    let mut labels = Labels {
        taken: (0..used.len())
            .filter(|&v| used[v])
            .filter_map(at)
            .map(|[x, y]| [x - radius, y - radius, x + radius, y + radius])
            .collect(),
        width,
    };
    for (v, node) in built.nodes.iter().enumerate().filter(|&(v, _)| used[v]) {
        let Some([x, y]) = at(v) else { continue };
        let fill = if node.terminal { INK } else { "white" };
        svg += &format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\" fill=\"{fill}\" stroke=\"{INK}\"><title>{}</title></circle>\n",
            escape(node.label())
        );
        if used_count <= LABELLED_NODES {
            svg += &labels.place(node.label(), [x, y]);
        }
    }
    svg + &legend(&colours, height - 14.0) + "</svg>\n"
}

/// The few links whose repair would gain the most. None if all gain about the same.
fn critical_links(built: &Built, importance: &[f64]) -> Vec<usize> {
    let gain = |index: usize| importance[index] * built.links[index].failure();
    let mut ranked: Vec<usize> = (0..importance.len()).collect();
    ranked.sort_by(|&a, &b| gain(b).total_cmp(&gain(a)));
    let floor = ranked.get((ranked.len() / 8).clamp(3, 15)).map_or(0.0, |&next| gain(next));
    let least = ranked.last().map_or(0.0, |&last| gain(last));
    let above: Vec<usize> = ranked.iter().copied().filter(|&index| gain(index) > floor * 1.0001).collect();
    // Links in series tie, and are marked together.
    if above.is_empty() {
        ranked.into_iter().filter(|&index| gain(index) > floor * 0.9999 && gain(index) > least * 1.0001).collect()
    } else {
        above
    }
}

struct Labels {
    /// Boxes as left, top, right, bottom.
    taken: Vec<[f64; 4]>,
    width: f64,
}

impl Labels {
    /// Takes the first free side of the node. A label with no room is left to the tooltip.
    fn place(&mut self, label: &str, [x, y]: [f64; 2]) -> String {
        let label: String = label.chars().take(24).collect();
        let length = 6.9 * label.chars().count() as f64;
        let corners = [
            [7.0, -14.0],
            [7.0, 2.0],
            [-7.0 - length, -14.0],
            [-7.0 - length, 2.0],
            [-length / 2.0, -20.0],
            [-length / 2.0, 8.0],
        ];
        let boxes = corners.map(|[dx, dy]| [x + dx, y + dy, x + dx + length, y + dy + 12.0]);
        let is_free = |a: &[f64; 4]| {
            a[0] > 0.0
                && a[2] < self.width
                && self.taken.iter().all(|b| a[2] < b[0] || b[2] < a[0] || a[3] < b[1] || b[3] < a[1])
        };
        let Some(chosen) = boxes.into_iter().find(is_free) else { return String::new() };
        self.taken.push(chosen);
        format!(
            "<text x=\"{:.1}\" y=\"{:.1}\" text-anchor=\"middle\" stroke=\"white\" stroke-width=\"3\" paint-order=\"stroke\">{}</text>\n",
            chosen[0] + length / 2.0,
            chosen[3] - 2.0,
            escape(&label)
        )
    }
}

fn legend(colours: &[&str], y: f64) -> String {
    let nodes = [(INK, "terminal"), ("white", "Steiner node")]
        .map(|(fill, name)| (format!("<circle cx=\"12\" cy=\"-4\" r=\"4\" fill=\"{fill}\" stroke=\"{INK}\"/>"), name));
    let links = [(INK, "link"), (CRITICAL, "critical link"), (RELIABLE, "reliable link"), (EXISTING, "existing link")];
    let links = links
        .into_iter()
        .filter(|(colour, _)| colours.contains(colour))
        .map(|(colour, name)| (format!("<path d=\"M0 -4h17\" stroke=\"{colour}\" stroke-width=\"2.5\"/>"), name));
    let entry = |(place, (symbol, name))| {
        format!("<g transform=\"translate({} {y:.0})\">{symbol}<text x=\"22\">{name}</text></g>\n", 20 + 110 * place)
    };
    nodes.into_iter().chain(links).enumerate().map(entry).collect()
}
