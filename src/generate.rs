//! Seeded instances of the kinds that the five papers use.

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use crate::error::{Result, refuse};
use crate::limits;
use crate::model::{Demand, Distance, Instance, Link, Metric, Network, Node, Pair, Requirements, pair};
use crate::seed::{Draw, Rng, Seed};

/// The kinds that list all their pairs.
const LISTED_NODES: usize = 2000;

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    /// Uniform points in a square, all pairs at rounded Euclidean cost (Laborde et al.)
    #[default]
    Points,
    /// A grid whose links cost 1, 2 or 4 by the terminals at their ends (Cancela et al.)
    Grid,
    /// Four links a node, and node levels from 0 to --paths (Balakrishnan et al.)
    Levels,
    /// All pairs, with demands from one root to the other terminals (Botton et al.)
    Hops,
    /// All pairs, with a blocking cost between terminals (Lee and Rhee)
    Ring,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
pub struct Recipe {
    /// The kind of instance
    #[arg(default_value = "points")]
    pub kind: Kind,
    /// How many nodes. A grid takes the largest square that fits
    #[arg(long, default_value_t = 400, value_name = "N")]
    pub nodes: usize,
    /// The percentage of nodes that are terminals (default: all for points, 70 for levels, else 50)
    #[arg(long, value_name = "P")]
    pub terminal_percent: Option<f64>,
    /// The paths that a pair needs, or the highest level
    #[arg(long, default_value_t = 2, value_name = "R")]
    pub paths: usize,
    /// The same seed gives the same instance
    #[arg(long, default_value_t = 0, value_name = "N")]
    pub seed: u64,
}

impl Default for Recipe {
    fn default() -> Self {
        Self { kind: Kind::Points, nodes: 400, terminal_percent: None, paths: 2, seed: 0 }
    }
}

impl Recipe {
    pub fn name(&self) -> String {
        let percent = self.terminal_percent.map_or_else(String::new, |percent| format!("-t{percent}"));
        let paths = if self.paths == 2 { String::new() } else { format!("-r{}", self.paths) };
        format!("{:?}{}{percent}{paths}-s{}", self.kind, self.nodes, self.seed).to_lowercase()
    }

    pub fn generate(&self) -> Result<Instance> {
        limits::at_most(
            self.nodes,
            if matches!(self.kind, Kind::Points | Kind::Grid) { limits::NODES } else { LISTED_NODES },
            "nodes",
        )?;
        let percent = self.terminal_percent.unwrap_or(match self.kind {
            Kind::Points => 100.0,
            Kind::Levels => 70.0,
            _ => 50.0,
        });
        if self.nodes < 4
            || !(1..self.nodes.min(limits::PATHS_PER_PAIR)).contains(&self.paths)
            || !(percent > 0.0 && percent <= 100.0)
        {
            refuse!(
                "an instance needs 4 nodes or more, from 1 path to fewer than its nodes, and a terminal_percent from above 0 to 100"
            );
        }
        let mut rng = Seed::new(self.seed).derive("generate", 0).rng();
        let mut nodes = self.place_nodes(&mut rng);
        let mut terminals: Vec<usize> = (0..nodes.len()).collect();
        rng.shuffle(&mut terminals);
        terminals.truncate(((nodes.len() as f64 * percent / 100.0).round() as usize).max(2));
        terminals.iter().for_each(|&v| nodes[v].terminal = true);

        let metric = Metric::Points(
            Distance::Rounded,
            nodes.iter().filter_map(|node| node.position).map(|[x, y]| [x, y, 0.0]).collect(),
        );
        let links = self.links(&nodes, &metric, &mut rng);
        let mut levels = vec![0; nodes.len()];
        for (place, &v) in terminals.iter().enumerate() {
            // Half of the terminals are regular. The critical ones spread over the higher levels.
            let is_regular = self.kind == Kind::Levels && (self.paths == 1 || place >= (terminals.len() / 2).max(2));
            levels[v] = if is_regular {
                1
            } else if self.kind == Kind::Levels {
                self.paths - place / 2 % (self.paths - 1)
            } else {
                self.paths
            };
        }
        let requirements = match self.kind {
            Kind::Hops => Requirements::from_pairs(
                terminals[1..].iter().map(|&v| Demand::new(terminals[0], v, self.paths)).collect(),
                nodes.len(),
            ),
            _ => Requirements::Levels(levels),
        };
        let network = Network::new(nodes, links, (self.kind == Kind::Points).then_some(metric));
        Ok(Instance { requirements: Some(requirements), default_paths: self.paths, ..Instance::new(network) })
    }

    fn place_nodes(&self, rng: &mut Rng) -> Vec<Node> {
        let side = self.nodes.isqrt();
        let (count, size) = match self.kind {
            Kind::Grid => (side * side, 0),
            Kind::Points => (self.nodes, 1000.max(50 * side)),
            Kind::Levels => (self.nodes, 1000),
            Kind::Hops => (self.nodes, 100),
            Kind::Ring => (self.nodes, 500),
        };
        let mut position =
            |v: usize| if self.kind == Kind::Grid { [v % side, v / side] } else { [rng.below(size), rng.below(size)] };
        (0..count).map(|v| Node { position: Some(position(v).map(|axis| axis as f64)), ..Node::new(v + 1) }).collect()
    }

    fn links(&self, nodes: &[Node], metric: &Metric, rng: &mut Rng) -> Vec<Link> {
        let count = nodes.len();
        let all_pairs = || (0..count).flat_map(|v| (0..v).map(move |u| (u, v)));
        let terminal_ends = |(u, v): Pair| usize::from(nodes[u].terminal) + usize::from(nodes[v].terminal);
        let at_distance = |(u, v): Pair| Link::new(u, v, metric.cost(u, v));
        match self.kind {
            Kind::Points => Vec::new(),
            Kind::Hops => all_pairs().map(at_distance).collect(),
            Kind::Ring => all_pairs()
                .map(|(u, v)| {
                    Link::new(
                        u,
                        v,
                        metric.cost(u, v) + if terminal_ends((u, v)) == 2 { rng.below(400) as f64 } else { 0.0 },
                    )
                })
                .collect(),
            Kind::Grid => {
                let side = count.isqrt();
                let across = (0..count).filter(|v| v % side + 1 < side).map(|v| (v, v + 1));
                across
                    .chain((side..count).map(|v| (v - side, v)))
                    .map(|(u, v)| Link::new(u, v, [1.0, 2.0, 4.0][terminal_ends((u, v))]))
                    .collect()
            }
            Kind::Levels => {
                // Joining each node to its next few around the centre makes every level possible (Harary).
                let angle = |v: usize| {
                    nodes[v].position.map_or(0.0, |[x, y]| {
                        (y - 499.5) / ((x - 499.5).abs() + (y - 499.5).abs()) * (x - 499.5).signum()
                            + if x < 499.5 { 2.0 } else { 0.0 }
                    })
                };
                let mut around: Vec<usize> = (0..count).collect();
                around.sort_by(|&a, &b| angle(a).total_cmp(&angle(b)));
                let steps = (0..count)
                    .flat_map(|place| (1..=self.paths.div_ceil(2)).map(move |step| (place, (place + step) % count)));
                let mut chosen: FxHashSet<Pair> = steps.map(|(a, b)| pair(around[a], around[b])).collect();
                let mut by_length: Vec<Pair> = all_pairs().filter(|ends| !chosen.contains(ends)).collect();
                by_length.sort_by(|a, b| metric.cost(a.0, a.1).total_cmp(&metric.cost(b.0, b.1)));
                by_length.truncate((4 * count).saturating_sub(chosen.len()));
                chosen.extend(by_length);
                chosen.into_iter().map(at_distance).collect()
            }
        }
    }
}
