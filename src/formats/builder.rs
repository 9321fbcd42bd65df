//! Turns records into an instance, with the checks that every format needs.

use rustc_hash::{FxHashMap, FxHashSet};

use super::number::Notation;
use super::record::*;
use super::text::excerpt;
use crate::error::{Result, refuse};
use crate::limits;
use crate::model::{Demand, Distance, Instance, Link, Metric, Names, Network, Node, Pair, Requirements, pair};

/// What a second link between the same nodes means.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Repeats {
    /// A parallel link.
    Parallel,
    /// The same link again, as when a table lists both directions.
    Same,
}

#[derive(Debug, Default)]
pub struct Builder {
    nodes: Vec<Node>,
    names: Names,
    disabled: FxHashSet<usize>,
    levels: Vec<Option<usize>>,
    marks_terminals: bool,
    geographic: Option<bool>,
    links: Vec<Link>,
    /// For each pair: its first link, and that link's line.
    first_link: FxHashMap<Pair, (usize, usize)>,
    upgraded: Vec<Pair>,
    demands: FxHashMap<Pair, usize>,
    self_loops: usize,
    parallel: usize,
}

fn on_line<T>(record: &Record, step: impl FnOnce() -> Result<T>) -> Result<T> {
    step().map_err(|error| error.at(format_args!("line {}", record.line)))
}

impl Builder {
    pub fn add_node(&mut self, record: &Record) -> Result<()> {
        on_line(record, || {
            let Some(id) = record.text(ID).or(record.text(NAME)) else {
                refuse!("the node has neither an `id` nor a `name`")
            };
            if record.notation != Notation::Plain
                && ["total", "totals", "grand total", "sum"].contains(&id.to_lowercase().as_str())
            {
                refuse!("`{id}` looks like a row of totals; remove it, or give the site another id");
            }
            let name = record.text(NAME).filter(|&name| name != id).map(str::to_owned);
            let level = record.count(LEVEL)?;
            limits::at_most(level.unwrap_or(0), limits::PATHS_PER_PAIR, "paths")?;
            let terminal = record.flag(TERMINAL)?.unwrap_or(level > Some(0));
            if level.is_some_and(|level| terminal != (level > 0)) {
                refuse!("`terminal` and `level` contradict each other: terminals, and only they, have a level above 0");
            }
            let (cost, reliability) = (record.cost(NODE_COST)?.unwrap_or(0.0), record.reliability()?);
            let position = self.position(record)?;
            let number = self.insert(Node { id: id.to_owned(), name, position, terminal, cost, reliability })?;
            self.levels[number] = level;
            self.marks_terminals |= record.has(TERMINAL) || record.has(LEVEL);
            if record.flag(ENABLED)? == Some(false) {
                self.disabled.insert(number);
            }
            Ok(())
        })
    }

    fn position(&mut self, record: &Record) -> Result<Option<[f64; 2]>> {
        let on_earth = record.point(LONGITUDE, LATITUDE)?;
        if let Some([longitude, latitude]) =
            on_earth.filter(|[longitude, latitude]| longitude.abs() > 360.0 || latitude.abs() > 90.0)
        {
            refuse!("latitude {latitude}, longitude {longitude} is not on Earth");
        }
        let position = if on_earth.is_some() { on_earth } else { record.point(X, Y)? };
        if position.is_some() && *self.geographic.get_or_insert(on_earth.is_some()) != on_earth.is_some() {
            refuse!("some nodes have x and y, and others latitude and longitude");
        }
        Ok(position)
    }

    fn insert(&mut self, node: Node) -> Result<usize> {
        let number = self.nodes.len();
        limits::at_most(number + 1, limits::NODES, "nodes")?;
        if self.names.has_id(&node.id) {
            refuse!("node `{}` is listed twice", excerpt(&node.id));
        }
        self.names.insert(&node, number);
        self.nodes.push(node);
        self.levels.push(None);
        Ok(number)
    }

    /// For a table of links that comes without one of sites.
    pub fn add_ends(&mut self, record: &Record) -> Result<()> {
        on_line(record, || {
            for id in [record.required(FROM)?, record.required(TO)?] {
                if !self.names.has_id(id) {
                    self.insert(Node::new(id))?;
                }
            }
            Ok(())
        })
    }

    fn ends(&self, record: &Record) -> Result<Pair> {
        let find = |field| {
            let id = record.required(field)?;
            match self.names.find(id) {
                Some(number) => Ok(number),
                None => refuse!("there is no node `{}`", excerpt(id)),
            }
        };
        Ok(pair(find(FROM)?, find(TO)?))
    }

    pub fn add_link(&mut self, record: &Record, repeats: Repeats) -> Result<()> {
        on_line(record, || {
            let (u, v) = self.ends(record)?;
            self.self_loops += usize::from(u == v);
            if u == v
                || record.flag(ENABLED)? == Some(false)
                || self.disabled.contains(&u)
                || self.disabled.contains(&v)
            {
                return Ok(());
            }
            let link = self.link(record, u, v)?;
            if record.flag(UPGRADED)? == Some(true) {
                self.upgraded.push((u, v));
            }
            let (first, line) = *self.first_link.entry((u, v)).or_insert((self.links.len(), record.line));
            if let Some(earlier) = self.links.get(first) {
                if repeats == Repeats::Same {
                    let values = |link: &Link| (link.cost.to_bits(), link.failure(), link.existing);
                    if values(earlier) != values(&link) {
                        refuse!(
                            "this link is also on line {line}, with other values; for parallel links, give one row its `strands`"
                        );
                    }
                    return Ok(());
                }
                self.parallel += 1;
            }
            self.links.push(link);
            limits::at_most(self.links.len(), limits::LINKS, "links")
        })
    }

    fn link(&self, record: &Record, u: usize, v: usize) -> Result<Link> {
        let strands = record.count(STRANDS)?.unwrap_or(1);
        if !(1..=10_000).contains(&strands) {
            refuse!("strands is {strands}, but must be from 1 to 10000");
        }
        let existing = record.flag(EXISTING)?.unwrap_or(false);
        let distance = distance(self.geographic == Some(true));
        let length = self.nodes[u]
            .position
            .zip(self.nodes[v].position)
            .map(|(a, b)| distance.between(in_space(a), in_space(b)) * strands as f64);
        let cost = record.cost(LINK_COST)?.or(length).unwrap_or(f64::NAN);
        let reliable = record.flag(RELIABLE)?.unwrap_or(false);
        let link =
            Link { reliability: record.reliability()?, strands: strands as u32, reliable, ..Link::new(u, v, cost) };
        Ok(if existing { link.into_existing() } else { link })
    }

    pub fn add_demand(&mut self, record: &Record) -> Result<()> {
        on_line(record, || {
            let (u, v) = self.ends(record)?;
            let paths = record.notation.count(record.required(PATHS)?, "the requirement")?;
            limits::at_most(paths, limits::PATHS_PER_PAIR, "paths")?;
            if paths > 0 && u == v {
                refuse!("node `{}` needs paths to itself", self.nodes[u].id);
            }
            if let Some(&end) =
                [u, v].iter().find(|&&end| paths > 0 && self.marks_terminals && !self.nodes[end].terminal)
            {
                refuse!("node `{}` has a requirement, but is not a terminal", self.nodes[end].id);
            }
            if self.demands.insert((u, v), paths).is_some_and(|earlier| earlier != paths) {
                refuse!("this pair is listed before, with another requirement");
            }
            limits::at_most(self.demands.len(), limits::PAIRS, "pairs with a requirement of their own")
        })
    }

    /// With `fill_pairs`, marked terminals keep their level or the default for the pairs not listed.
    pub fn finish(mut self, fill_pairs: bool) -> Result<Instance> {
        if self.nodes.is_empty() {
            refuse!("the file has no nodes");
        }
        let level = |(node, level): (&Node, &Option<usize>)| level.unwrap_or(if node.terminal { 2 } else { 0 });
        let levels = Requirements::Levels(self.nodes.iter().zip(&self.levels).map(level).collect());
        let mut requirements = self.levels.iter().any(Option::is_some).then(|| levels.clone());
        if !self.demands.is_empty() {
            let mut demands: Vec<Demand> =
                self.demands.iter().map(|(&(u, v), &paths)| Demand::new(u, v, paths)).collect();
            demands
                .iter()
                .filter(|demand| demand.paths > 0)
                .for_each(|demand| (self.nodes[demand.u].terminal, self.nodes[demand.v].terminal) = (true, true));
            if fill_pairs {
                limits::at_most(levels.demand_count(), limits::PAIRS, "pairs with a requirement of their own")?;
                demands
                    .extend(levels.demands().into_iter().filter(|demand| !self.demands.contains_key(&demand.ends())));
            }
            requirements = Some(Requirements::from_pairs(demands, self.nodes.len()));
        }
        let mut network = Network::new(self.nodes, self.links, None);
        network.geographic = self.geographic == Some(true);
        let mut instance = Instance { requirements, upgraded: self.upgraded, ..Instance::new(network) };
        instance.marks_terminals |= self.marks_terminals;
        if self.parallel > 0 {
            instance.notes.push(format!(
                "{} parallel links add to the reliability of their pairs, but count as no further path",
                self.parallel
            ));
        }
        if self.self_loops > 0 {
            instance.notes.push(format!("{} links from a node to itself are left out", self.self_loops));
        }
        Ok(instance)
    }
}

fn distance(geographic: bool) -> Distance {
    if geographic { Distance::GreatCircle } else { Distance::Euclidean }
}

fn in_space([x, y]: [f64; 2]) -> [f64; 3] {
    [x, y, 0.0]
}

/// Makes every pair that is not listed a candidate link, at its distance.
pub fn offer_all_pairs(network: &mut Network) -> Result<()> {
    let point = |node: &Node| match node.position {
        Some(position) => Ok(in_space(position)),
        None => refuse!(
            "site `{}` has no coordinates, so the links to it have no cost; give x and y, or latitude and longitude",
            node.label()
        ),
    };
    network.metric =
        Some(Metric::Points(distance(network.geographic), network.nodes.iter().map(point).collect::<Result<_>>()?));
    Ok(())
}
