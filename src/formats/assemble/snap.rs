//! Joins the ends of lines to the sites that they touch, and the parts of a line to each other.

use rustc_hash::FxHashMap;

use super::sites::Sites;
use crate::console::{counted, excerpt};
use crate::error::Result;
use crate::formats::text::quoted_list;
use crate::model::{MEAN_EARTH_RADIUS_KM, Node, Point, distance_between, on_unit_sphere};

/// Ordering the parts of a line takes time quadratic in their number.
const ORDERED_PARTS: usize = 2000;

/// The nodes in a grid whose cells are twice as wide as the tolerance. Degrees become points in space, which have no
/// seam at the antimeridian or the poles.
#[derive(Debug)]
pub struct Snapper {
    is_geographic: bool,
    tolerance: f64,
    cells: FxHashMap<[i64; 3], Vec<(usize, Point)>>,
    site_count: usize,
    ends: usize,
    farthest: f64,
    /// Sites that a line passes without ending there.
    passed: Vec<usize>,
}

impl Snapper {
    pub fn new(sites: &Sites) -> Self {
        let (cells, passed) = Default::default();
        let (is_geographic, tolerance, site_count) = (sites.frame.is_geographic, sites.frame.snap, sites.nodes.len());
        let mut snapper = Self { is_geographic, tolerance, cells, site_count, ends: 0, farthest: 0.0, passed };
        let placed = sites.nodes.iter().enumerate().filter_map(|(number, node)| Some((number, node.position?)));
        placed.for_each(|(number, point)| snapper.insert(number, point));
        snapper
    }

    fn in_cells(&self, [x, y]: Point) -> [f64; 3] {
        let on_earth = on_unit_sphere([x, y]).map(|part| part * MEAN_EARTH_RADIUS_KM);
        if self.is_geographic { on_earth } else { [x, y, 0.0] }.map(|part| part / (2.001 * self.tolerance).max(1e-9))
    }

    fn insert(&mut self, number: usize, point: Point) {
        self.cells.entry(self.in_cells(point).map(|part| part.floor() as i64)).or_default().push((number, point));
    }

    /// The nearest node within the tolerance, and how far it is.
    fn nearest(&self, point: Point) -> Option<(f64, usize)> {
        let first = self.in_cells(point).map(|part| (part - 0.5).floor() as i64);
        let cell = |corner: i64| std::array::from_fn(|axis| first[axis].saturating_add(corner >> axis & 1));
        let near = (0..8).filter_map(|corner| self.cells.get::<[i64; 3]>(&cell(corner))).flatten();
        near.map(|&(number, own)| (distance_between(point, own, self.is_geographic), number))
            .filter(|found| found.0 <= self.tolerance + 1e-9)
            .min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)))
    }

    /// The node at a line's end. Where there is none, a junction is made.
    pub fn node_at(&mut self, end: Point, sites: &mut Sites) -> Result<usize> {
        self.ends += 1;
        if let Some((distance, number)) = self.nearest(end) {
            self.farthest = self.farthest.max(distance);
            return Ok(number);
        }
        if self.site_count > 0 && !sites.marks_terminals {
            sites.nodes.iter_mut().for_each(|node| node.terminal = true);
            sites.marks_terminals = true;
        }
        let id = sites.spare_id(if self.site_count > 0 { "junction" } else { "" });
        let number = sites.insert(Node { position: Some(end), ..Node::new(id) })?;
        self.insert(number, end);
        Ok(number)
    }

    pub fn watch(&mut self, line: &[Point], ends: [usize; 2]) {
        let near: Vec<usize> = line.iter().filter_map(|&point| self.nearest(point)).map(|found| found.1).collect();
        self.passed.extend(near.into_iter().filter(|site| *site < self.site_count && !ends.contains(site)));
    }

    fn show(&self, distance: f64) -> String {
        let rounded = |value: f64| format!("{value:.2e}").parse::<f64>().unwrap_or(value);
        match self.is_geographic {
            true if distance < 1.0 => format!("{} m", rounded(1000.0 * distance)),
            true => format!("{} km", rounded(distance)),
            false => rounded(distance).to_string(),
        }
    }

    pub fn notes(&mut self, nodes: &[Node]) -> Vec<String> {
        let (mut notes, within) = (Vec::new(), self.show(self.tolerance));
        let (sites, junctions) = nodes.split_at(self.site_count);
        if self.farthest > 0.0 || (sites.is_empty() && self.ends > 0) {
            let (what, farthest) = (if sites.is_empty() { "each other" } else { "sites" }, self.show(self.farthest));
            notes.push(format!("ends of lines join {what} within {within} (--snap); the widest gap is {farthest}"));
        }
        let gap = |a: &Node, b: &Node| Some(distance_between(a.position?, b.position?, self.is_geographic));
        let gaps = junctions.iter().take(100).flat_map(|end| sites.iter().map(move |site| (end, site)));
        let gaps = gaps.filter_map(|(end, site)| Some((gap(end, site)?, end, site)));
        if let Some((gap, end, site)) = gaps.min_by(|a, b| a.0.total_cmp(&b.0)) {
            notes.push(format!(
                "lines end with no site within {within} (--snap) at {}, added as Steiner nodes; `{}` is {} from `{}`",
                counted(junctions.len(), "place"),
                end.id,
                self.show(gap),
                excerpt(site.label())
            ));
        }
        self.passed.sort_unstable();
        self.passed.dedup();
        if !self.passed.is_empty() {
            let labels: Vec<&str> = self.passed.iter().map(|&site| nodes[site].label()).collect();
            notes.push(format!("lines pass {} without joining; split a line where it should", quoted_list(&labels)));
        }
        notes
    }
}

/// The parts as one line, each joined to the nearest free end, and the widest gap that this bridges.
pub fn chain(mut parts: Vec<Vec<Point>>, is_geographic: bool) -> (Vec<Point>, f64) {
    let keeps_order = parts.len() > ORDERED_PARTS;
    parts.reverse();
    let (mut line, mut widest, mut is_turned) = (parts.pop().unwrap_or_default(), 0.0, false);
    let end = |part: &[Point], last: bool| part[if last { part.len() - 1 } else { 0 }];
    while !parts.is_empty() {
        let ways = [(true, false), (true, true), (false, false), (false, true)];
        let choices = (0..parts.len()).rev().flat_map(|part| ways.map(|way| (part, way)));
        let gaps = choices.take(if keeps_order { 2 } else { usize::MAX }).map(|(part, (at_end, backwards))| {
            let gap = distance_between(end(&line, at_end), end(&parts[part], backwards), is_geographic);
            (gap, part, at_end, backwards)
        });
        let Some((gap, part, at_end, backwards)) = gaps.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
        let mut part = parts.remove(part);
        if !at_end {
            line.reverse();
            is_turned = !is_turned;
        }
        if backwards {
            part.reverse();
        }
        line.extend(&part[usize::from(gap == 0.0)..]);
        widest = gap.max(widest);
    }
    if is_turned {
        line.reverse();
    }
    (line, widest)
}
