//! What a run is about. Journals and results files carry it, so that each stands alone.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::budget::MOST_STINTS;
use super::merged::Merged;
use super::{Shard, SharedSettings, searches};
use crate::error::{Result, refuse};
use crate::formats::Built;
use crate::limits;
use crate::model::{Link, LinkDetails, Node, Pair, Service, Target};
use crate::reliability::{ReliabilityOptions, Scenario, System};
use crate::search::Algorithm;
use crate::seed::Seed;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Seeds {
    Master(u64),
    /// The study is repeated with each.
    Masters(Vec<u64>),
    /// Iteration i belongs to logical rank i mod n, however many processes really run.
    PerRank(Vec<u64>),
}

impl Seeds {
    /// The seed of one iteration, from which those of its search and its replications derive.
    pub fn of(&self, master_seed: Option<u64>, case_content: u64, iteration: usize) -> Seed {
        let (seed, own_iteration) = match self {
            Self::Master(_) | Self::Masters(_) => (master_seed.unwrap_or_default(), iteration),
            Self::PerRank(seeds) => {
                (seeds.get(iteration % seeds.len().max(1)).copied().unwrap_or(0), iteration / seeds.len().max(1))
            }
        };
        Seed::new(seed).derive("case", case_content).derive("iteration", own_iteration as u64)
    }

    pub fn values(&self) -> &[u64] {
        match self {
            Self::Master(seed) => std::slice::from_ref(seed),
            Self::Masters(seeds) | Self::PerRank(seeds) => seeds,
        }
    }

    /// The master seed of each repeat of the study.
    pub fn repeats(&self) -> Vec<Option<u64>> {
        if matches!(self, Self::PerRank(_)) { vec![None] } else { self.values().iter().copied().map(Some).collect() }
    }

    pub fn describe(&self) -> String {
        match self {
            Self::Master(seed) => format!("master = {seed}"),
            Self::Masters(seeds) => format!("master = {seeds:?}"),
            Self::PerRank(seeds) => format!("per_rank = {seeds:?}"),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Input {
    /// As the config names it.
    pub file: String,
    /// BLAKE3 of its bytes.
    pub hash: String,
}

impl Input {
    pub fn hash_of(path: &std::path::Path) -> std::io::Result<String> {
        let file = std::io::Read::take(std::fs::File::open(path)?, limits::FILE_BYTES);
        Ok(blake3::Hasher::new().update_reader(file)?.finalize().to_hex().to_string())
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct CaseInfo {
    /// A hash of the named values that affect the result. Version 1 has none.
    pub identity: Option<u64>,
    /// Whether version 1 could not have stated this problem.
    pub uses_later_fields: bool,
    /// A hash of the problem and the search settings. Seeds derive from it.
    pub content: u64,
    /// Like `content`, but distinct even where a config repeats a case. Work is filed, and dealt to shards, under it.
    pub id: u64,
    /// Cases that differ only in `p_min` or `budget` share a family, and so a cost-reliability front.
    pub family: u64,
    pub instance: String,
    /// The instance and the swept settings.
    pub label: String,
    pub settings: SharedSettings,
    pub algorithm: Algorithm,
    /// `None` with `per_rank` seeds.
    pub master_seed: Option<u64>,
    /// 0 for a case that is only kept. Under a time budget: those that are done, and one more while time is left.
    pub iterations: usize,
    /// The iterations below this number may be stored though the config no longer asks for them.
    pub kept_iterations: usize,
    pub time_budget: Option<f64>,
    pub p_min: Option<f64>,
    /// The probabilities that the case sets.
    pub base: Scenario,
    pub node_cost: Option<f64>,
    /// How many pairs need 1, 2, 3... paths.
    pub pairs_by_paths: Vec<usize>,
    pub whole_cost: f64,
    pub node_table: usize,
    /// Its key in `link_tables`.
    pub link_table: Option<usize>,
    pub geographic: bool,
    /// Cases share it where they can.
    pub service: Arc<Service>,
    /// Known while planning, and not stored.
    pub merged: Option<Merged>,
}

impl CaseInfo {
    /// Whether it has left the config, and is here for its stored work alone.
    pub fn is_retired(&self) -> bool {
        self.iterations == 0
    }

    /// Whether the config no longer asks for this iteration.
    pub fn is_surplus(&self, iteration: usize) -> bool {
        iteration >= self.iterations && (self.time_budget.is_none() || self.is_retired())
    }

    /// Every iteration of the case is below this number.
    pub fn span(&self) -> usize {
        let may_grow = self.time_budget.is_some() && !self.is_retired();
        self.iterations.max(self.kept_iterations).max(if may_grow { MOST_STINTS } else { 0 })
    }

    pub fn search_name(&self) -> Option<&str> {
        self.settings.get(searches::NAME)?.as_str()
    }

    pub fn has_budget(&self) -> bool {
        self.settings.contains_key("budget")
    }

    /// Of two accepted designs, the lower is the better: by cost, or under a budget by reliability.
    pub fn rank(&self, cost: f64, unreliability: f64) -> (f64, f64) {
        (if self.has_budget() { unreliability } else { 0.0 }, cost)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Manifest {
    pub name: String,
    pub config: String,
    pub program: String,
    pub scheme: u32,
    pub seeds: Seeds,
    pub reliability: ReliabilityOptions,
    pub scenarios: Vec<Scenario>,
    /// So many of the last scenarios are no longer in the config.
    pub kept_scenarios: usize,
    pub shard: Shard,
    pub inputs: Vec<Input>,
    pub cases: Vec<CaseInfo>,
    /// The nodes as their files give them, with a case's terminals marked. Cases share them where they can.
    pub node_tables: Vec<Vec<Node>>,
    /// The ids, lengths and routes of the links, for the instances that have any.
    pub link_tables: BTreeMap<usize, LinkDetails>,
}

impl Manifest {
    pub fn iterations(&self, case: usize) -> impl ExactSizeIterator<Item = usize> + use<> {
        let CaseInfo { id, iterations, time_budget, .. } = self.cases[case];
        match time_budget {
            None => self.shard.iterations(id, iterations),
            // Each of its iterations depends on the time that the earlier ones took, so one shard has them all.
            Some(_) => Shard::WHOLE.iterations(id, iterations * self.shard.iterations(id, 1).len()),
        }
    }

    pub fn seed(&self, case: usize, iteration: usize) -> Seed {
        self.seeds.of(self.cases[case].master_seed, self.cases[case].content, iteration)
    }

    /// Those that the config gives.
    pub fn asked_scenarios(&self) -> &[Scenario] {
        &self.scenarios[..self.scenarios.len() - self.kept_scenarios]
    }

    pub fn design_count(&self) -> usize {
        (0..self.cases.len()).map(|case| self.iterations(case).len()).sum()
    }

    /// A case's nodes, with the probabilities and the cost that it sets.
    pub fn nodes(&self, case: usize) -> Vec<Node> {
        let case = &self.cases[case];
        let mut nodes = self.node_tables[case.node_table].clone();
        for node in nodes.iter_mut().filter(|node| !node.terminal) {
            (node.reliability, node.cost) =
                (case.base.node.unwrap_or(node.reliability), case.node_cost.unwrap_or(node.cost));
        }
        if let Some(reliability) = case.settings.get("terminal_reliability").and_then(|value| value.as_f64()) {
            nodes.iter_mut().filter(|node| node.terminal).for_each(|node| node.reliability = reliability);
        }
        nodes
    }

    /// A stored design, as its case judges it.
    pub fn system(&self, case: usize, links: &[Link]) -> System {
        System::serving(&self.nodes(case), links, &self.cases[case].service)
    }

    /// Rates in the scenarios must have something to act on in every case.
    pub fn check_scenarios(&self) -> Result<()> {
        let has_no_rate = |case: &&CaseInfo| {
            case.base.link.is_some() || case.base.failures_per_1000km.is_none() || case.base.repair_hours.is_none()
        };
        match self.cases.iter().find(has_no_rate).filter(|_| self.scenarios.iter().any(Scenario::sets_rates)) {
            Some(case) => refuse!(
                "{}: failure rates and repair times can be swept only where links fail by their length, so the case \
                 needs failures_per_1000km and repair_hours, and no link_reliability",
                case.label
            ),
            None => Ok(()),
        }
    }

    /// A stored design, ready to be written or drawn. `nodes` are its case's.
    pub fn built<'a>(&'a self, case: usize, nodes: &'a [Node], links: Vec<Link>, upgraded: Vec<Pair>) -> Built<'a> {
        let CaseInfo { geographic, link_table, ref service, .. } = self.cases[case];
        let details = link_table.and_then(|table| self.link_tables.get(&table)).cloned().unwrap_or_default();
        Built { nodes, geographic, links, upgraded, details, service, problem: None }
    }

    /// Whether results stored under `stored` would be described in the same way under this one.
    pub fn restates(&self, stored: &Self) -> bool {
        let same_case = |(case, old): (&CaseInfo, &CaseInfo)| {
            (case.id, case.iterations, case.span()) == (old.id, old.iterations, old.span())
        };
        (&self.name, &self.config, &self.inputs) == (&stored.name, &stored.config, &stored.inputs)
            && self.scenarios == stored.scenarios
            && self.cases.len() == stored.cases.len()
            && self.cases.iter().zip(&stored.cases).all(same_case)
    }

    /// Whether a manifest from a file can be used without indexing past an end or filling the memory.
    pub fn is_sound(&self) -> bool {
        let designs = self.cases.iter().fold(0, |count: usize, case| count.saturating_add(case.span()));
        self.shard.index < self.shard.count
            && designs <= limits::DESIGNS
            && self.kept_scenarios < self.scenarios.len()
            && self
                .cases
                .iter()
                .all(|case| self.node_tables.get(case.node_table).is_some_and(|nodes| fits(&case.service, nodes)))
    }
}

fn fits(service: &Service, nodes: &[Node]) -> bool {
    let is_terminal = |v: usize| nodes.get(v).is_some_and(|node| node.terminal);
    service.sources.iter().all(|&source| source < nodes.len())
        && match &service.target {
            Target::All => true,
            Target::EachSite => !service.sources.is_empty(),
            Target::EachPair(pairs) => pairs.iter().all(|&(u, v)| is_terminal(u) && is_terminal(v)),
        }
}

/// Every combination. An empty axis leaves that probability to each case.
pub fn scenario_grid(nodes: &[f64], links: &[f64]) -> Result<Vec<Scenario>> {
    let grid = across(&[Scenario::default()], nodes, |scenario| &mut scenario.node)?;
    across(&grid, links, |scenario| &mut scenario.link)
}

/// Each scenario with every combination of failure rate and repair time.
pub fn with_rates(grid: &[Scenario], rates: &[f64], hours: &[f64]) -> Result<Vec<Scenario>> {
    if grid.iter().any(|scenario| scenario.link.is_some()) && rates.len() + hours.len() > 0 {
        refuse!("link_reliability overrides failures_per_1000km and repair_hours, so they cannot be swept together");
    }
    let grid = across(grid, rates, |scenario| &mut scenario.failures_per_1000km)?;
    across(&grid, hours, |scenario| &mut scenario.repair_hours)
}

fn across(grid: &[Scenario], axis: &[f64], field: fn(&mut Scenario) -> &mut Option<f64>) -> Result<Vec<Scenario>> {
    limits::at_most(grid.len().saturating_mul(axis.len()), limits::SCENARIOS, "scenarios")?;
    let mut crossed: Vec<Scenario> = grid.iter().flat_map(|&own| std::iter::repeat_n(own, axis.len().max(1))).collect();
    crossed.iter_mut().zip(axis.iter().cycle()).for_each(|(scenario, &value)| *field(scenario) = Some(value));
    Ok(crossed)
}
