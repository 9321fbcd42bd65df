//! TSPLIB (Reinelt, 1991): every symmetric weight type and matrix layout.

use rustc_hash::{FxHashMap, FxHashSet};

use super::number::Notation::Plain;
use crate::console::excerpt;
use crate::error::{Result, refuse, suggestion};
use crate::limits;
use crate::model::{Distance, Instance, Metric, Network, Node, Origins, check_cost};

const KEYS: [&str; 10] = [
    "NAME",
    "TYPE",
    "COMMENT",
    "DIMENSION",
    "CAPACITY",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "EDGE_DATA_FORMAT",
    "NODE_COORD_TYPE",
    "DISPLAY_DATA_TYPE",
];
const COORDINATES: &str = "NODE_COORD_SECTION";
const DISPLAY: &str = "DISPLAY_DATA_SECTION";
const WEIGHTS: &str = "EDGE_WEIGHT_SECTION";

/// Each weight type with its distance and its number of coordinates.
const DISTANCES: [(&str, Distance, usize); 11] = [
    ("EUC_2D", Distance::Rounded, 2),
    ("EUC_3D", Distance::Rounded, 3),
    ("MAX_2D", Distance::Maximum, 2),
    ("MAX_3D", Distance::Maximum, 3),
    ("MAN_2D", Distance::Manhattan, 2),
    ("MAN_3D", Distance::Manhattan, 3),
    ("CEIL_2D", Distance::Ceiling, 2),
    ("GEO", Distance::Geographical, 2),
    ("ATT", Distance::PseudoEuclidean, 2),
    ("XRAY1", Distance::Xray1, 3),
    ("XRAY2", Distance::Xray2, 3),
];

#[derive(Debug)]
struct Point {
    id: usize,
    values: Vec<f64>,
    line: usize,
}

#[derive(Debug, Default)]
struct Parts {
    header: FxHashMap<&'static str, String>,
    section: Option<&'static str>,
    coordinates: Vec<Point>,
    display: Vec<Point>,
    weights: Vec<f64>,
}

pub fn read(text: &str) -> Result<Instance> {
    let mut parts = Parts::default();
    for (index, line) in text.lines().map(str::trim).enumerate().filter(|(_, line)| !line.is_empty()) {
        if line.eq_ignore_ascii_case("EOF") {
            break;
        }
        parts.line(line, index + 1).map_err(|error| error.at(format_args!("line {}", index + 1)))?;
    }
    let count = Plain.count(parts.value("DIMENSION")?, "DIMENSION")?;
    let kind = parts.value("EDGE_WEIGHT_TYPE")?;
    let (metric, points) = match DISTANCES.iter().find(|(name, ..)| *name == kind) {
        Some(&(_, distance, axes)) => (Metric::Points(distance, parts.points(count, axes)?), &parts.coordinates),
        None if kind == "EXPLICIT" => (
            Metric::Matrix(parts.matrix(count)?),
            if parts.coordinates.is_empty() { &parts.display } else { &parts.coordinates },
        ),
        None => refuse!(
            "EDGE_WEIGHT_TYPE {} is not supported; {}",
            excerpt(kind),
            suggestion(kind, DISTANCES.map(|known| known.0).into_iter().chain(["EXPLICIT"]))
        ),
    };
    let geographic = kind == "GEO";
    let position = |point: &Point| {
        if geographic {
            [point.values[1], point.values[0]].map(Distance::tsplib_degrees)
        } else {
            [point.values[0], point.values[1]]
        }
    };
    let mut nodes: Vec<Node> = (1..=count).map(Node::new).collect();
    for (place, point) in points.iter().enumerate() {
        // A matrix numbers its nodes itself, so there the points only place them.
        if kind != "EXPLICIT" {
            nodes[place] = Node { position: Some(position(point)), ..Node::new(point.id) };
        } else if let Some(node) = nodes.get_mut(point.id.wrapping_sub(1)) {
            node.position = Some(position(point));
        }
    }
    let mut network = Network::new(nodes, Vec::new(), Some(metric));
    network.geographic = geographic;
    Ok(Instance { origins: Origins::of_costs(&format!("TSPLIB's {kind} weights")), ..Instance::new(network) })
}

impl Parts {
    fn value(&self, key: &str) -> Result<&str> {
        match self.header.get(key) {
            Some(value) => Ok(value),
            None => refuse!("{key} is missing"),
        }
    }

    fn line(&mut self, line: &str, number: usize) -> Result<()> {
        let is_data = line.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c));
        match self.section.filter(|_| is_data) {
            Some(WEIGHTS) => {
                for word in line.split_whitespace() {
                    self.weights.push(Plain.number(word, "the weight")?);
                }
                limits::at_most(self.weights.len() / 2, limits::LINKS + limits::NODES, "links")
            }
            Some(section) => {
                let mut words = line.split_whitespace();
                let id = Plain.count(words.next().unwrap_or_default(), "the node number")?;
                let values: Vec<f64> = words.map(|word| Plain.number(word, "the coordinate")).collect::<Result<_>>()?;
                if !(2..=3).contains(&values.len()) || values.iter().any(|value| value.abs() > 1e12) {
                    refuse!(
                        "expected a node number and its coordinates, each within 10^12, but found `{}`",
                        excerpt(line)
                    );
                }
                let points = if section == COORDINATES { &mut self.coordinates } else { &mut self.display };
                points.push(Point { id, values, line: number });
                limits::at_most(points.len(), limits::NODES, "nodes")
            }
            None => self.keyword(line),
        }
    }

    fn keyword(&mut self, line: &str) -> Result<()> {
        let (key, value) = line.split_once(|c: char| c == ':' || c.is_whitespace()).unwrap_or((line, ""));
        let key = key.to_uppercase();
        let value = value
            .split(|c: char| c == ':' || c.is_whitespace())
            .find(|word| !word.is_empty())
            .unwrap_or_default()
            .to_uppercase();
        if let Some(section) = [COORDINATES, DISPLAY, WEIGHTS].into_iter().find(|section| *section == key) {
            self.section = Some(section);
            if let Some(count) = self.header.get("DIMENSION").filter(|_| section == WEIGHTS) {
                let count = Plain.count(count, "DIMENSION")?;
                limits::at_most(count * count.saturating_sub(1) / 2, limits::LINKS, "links")?;
            }
        } else if let Some(known) = KEYS.into_iter().find(|known| *known == key) {
            match known {
                "TYPE" if value != "TSP" => {
                    refuse!("TYPE {} is not supported, only symmetric TSP instances are", excerpt(&value))
                }
                "DIMENSION" => limits::at_most(Plain.count(&value, "DIMENSION")?, limits::NODES, "nodes")?,
                _ => {}
            }
            self.header.insert(known, value);
        } else if key == "FIXED_EDGES_SECTION" {
            refuse!("fixed edges are not supported; remove FIXED_EDGES_SECTION to use the points alone");
        } else if key.ends_with("_SECTION") {
            refuse!("{} is not supported", excerpt(&key));
        } else if !self.header.is_empty() && !line.starts_with('#') {
            // Only a title above the header is passed over.
            refuse!(
                "cannot read `{}`; {}",
                excerpt(line),
                suggestion(&key, KEYS.into_iter().chain([COORDINATES, DISPLAY, WEIGHTS]))
            );
        }
        Ok(())
    }

    fn points(&self, count: usize, axes: usize) -> Result<Vec<[f64; 3]>> {
        if self.coordinates.len() != count {
            refuse!("DIMENSION is {count}, but {COORDINATES} lists {} nodes", self.coordinates.len());
        }
        let mut seen = FxHashSet::default();
        let checked = |point: &Point| {
            if point.values.len() != axes {
                refuse!("line {}: expected {axes} coordinates, but found {}", point.line, point.values.len());
            }
            if !seen.insert(point.id) {
                refuse!("line {}: node {} is listed twice", point.line, point.id);
            }
            Ok(std::array::from_fn(|axis| point.values.get(axis).copied().unwrap_or(0.0)))
        };
        self.coordinates.iter().map(checked).collect()
    }

    fn matrix(&self, count: usize) -> Result<Vec<f64>> {
        let layout = self.value("EDGE_WEIGHT_FORMAT")?;
        // The matrix is symmetric, so one triangle by columns is the other by rows.
        let (below, diagonal, above) = match layout {
            "FULL_MATRIX" => (true, true, true),
            "UPPER_ROW" | "LOWER_COL" => (false, false, true),
            "LOWER_ROW" | "UPPER_COL" => (true, false, false),
            "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => (false, true, true),
            "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => (true, true, false),
            _ => refuse!("EDGE_WEIGHT_FORMAT {} is not a matrix layout", excerpt(layout)),
        };
        let triangle = count * count.saturating_sub(1) / 2;
        let expected = triangle * (usize::from(below) + usize::from(above)) + count * usize::from(diagonal);
        if self.weights.len() != expected {
            refuse!("a {layout} of {count} nodes has {expected} weights, but {WEIGHTS} has {}", self.weights.len());
        }
        let columns = |row: usize| if below { 0 } else { row + usize::from(!diagonal) }..if above { count } else { row + usize::from(diagonal) };
        let cells = (0..count).flat_map(|row| columns(row).map(move |column| (row, column)));
        let mut costs = vec![f64::NAN; triangle];
        for ((row, column), &weight) in cells.zip(&self.weights).filter(|((row, column), _)| row != column) {
            let high = row.max(column);
            let cost = &mut costs[high * (high - 1) / 2 + row.min(column)];
            if !cost.is_nan() && *cost != weight {
                refuse!("the matrix is not symmetric between nodes {} and {}", column + 1, row + 1);
            }
            *cost = check_cost(weight, "a weight")
                .map_err(|error| error.at(format_args!("nodes {} and {}", row + 1, column + 1)))?;
        }
        Ok(costs)
    }
}

/// The nodes' positions as an `EUC_2D` instance.
pub fn write_points(name: &str, network: &Network) -> String {
    let line = |node: &Node| node.position.map(|[x, y]| format!("{} {x} {y}\n", node.id));
    let points: String = network.nodes.iter().filter_map(line).collect();
    format!(
        "NAME: {name}\nTYPE: TSP\nDIMENSION: {}\nEDGE_WEIGHT_TYPE: EUC_2D\n{COORDINATES}\n{points}EOF\n",
        network.nodes.len()
    )
}
