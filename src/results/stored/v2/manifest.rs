//! The JSON of journals and results files. A new field goes beside `first`, with `#[serde(default)]`.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::de::{SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use super::link_detail::LinkDetail;
use super::service::{Rates, Scenario, Service};
use crate::experiment::{self, CaseInfo, Input, SettingPool, Shard, SharedSettings};
use crate::model;
use crate::results::RunInfo;
use crate::results::stored::v1;

#[derive(Debug, Serialize, Deserialize)]
pub struct Manifest {
    pub name: String,
    pub config: String,
    pub program: String,
    pub scheme: u32,
    pub seeds: Seeds,
    /// By the keys of a config.
    pub reliability: BTreeMap<String, Value>,
    pub scenarios: Vec<Scenario>,
    pub shard: v1::Shard,
    pub inputs: Vec<v1::Input>,
    #[serde(deserialize_with = "read_cases")]
    pub cases: Vec<Case>,
    pub node_tables: Vec<Vec<Node>>,
    #[serde(default)]
    pub link_tables: BTreeMap<usize, Vec<LinkDetail>>,
    #[serde(default)]
    pub services: Vec<Service>,
    #[serde(default)]
    pub kept_scenarios: usize,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Seeds {
    Master(u64),
    Masters(Vec<u64>),
    PerRank(Vec<u64>),
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Case {
    #[serde(flatten)]
    pub first: v1::Case,
    /// The settings of `first`, once `read_cases` has taken them out.
    #[serde(skip)]
    pub shared: Option<SharedSettings>,
    #[serde(default)]
    pub identity: Option<u64>,
    #[serde(default)]
    pub uses_later_fields: bool,
    #[serde(default)]
    pub link_table: Option<usize>,
    #[serde(default)]
    pub service: Option<usize>,
    #[serde(default)]
    pub rates: Rates,
    /// Where it is absent, the study's first.
    #[serde(default)]
    pub master_seed: Option<u64>,
    #[serde(default)]
    pub kept_iterations: usize,
    #[serde(default)]
    pub time_budget: Option<f64>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Node {
    #[serde(flatten)]
    pub first: v1::Node,
}

/// Shares each case's settings as soon as it is read. Apart, they would take most of a large study's memory.
fn read_cases<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Case>, D::Error> {
    struct Cases;

    impl<'de> Visitor<'de> for Cases {
        type Value = Vec<Case>;

        fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
            formatter.write_str("a list of cases")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Vec<Case>, A::Error> {
            let (mut cases, mut pool) = (Vec::new(), SettingPool::default());
            while let Some(mut case) = list.next_element::<Case>()? {
                case.shared = Some(pool.share(std::mem::take(&mut case.first.settings)));
                cases.push(case);
            }
            Ok(cases)
        }
    }
    deserializer.deserialize_seq(Cases)
}

impl Manifest {
    pub fn of(live: &experiment::Manifest) -> Self {
        let input = |input: &Input| v1::Input { file: input.file.clone(), hash: input.hash.clone() };
        let (mut services, mut numbers) = (Vec::new(), BTreeMap::new());
        let mut number_of = |service: &Arc<model::Service>| {
            let stored = || {
                services.push(Service::of(service));
                services.len() - 1
            };
            (**service != model::Service::default())
                .then(|| *numbers.entry(Arc::as_ptr(service)).or_insert_with(stored))
        };
        Self {
            name: live.name.clone(),
            config: live.config.clone(),
            program: live.program.clone(),
            scheme: live.scheme,
            seeds: match &live.seeds {
                experiment::Seeds::Master(seed) => Seeds::Master(*seed),
                experiment::Seeds::Masters(seeds) => Seeds::Masters(seeds.clone()),
                experiment::Seeds::PerRank(seeds) => Seeds::PerRank(seeds.clone()),
            },
            kept_scenarios: live.kept_scenarios,
            reliability: experiment::settings_of(&live.reliability),
            scenarios: live.scenarios.iter().map(Scenario::of).collect(),
            shard: v1::Shard { index: live.shard.index, count: live.shard.count },
            inputs: live.inputs.iter().map(input).collect(),
            cases: live.cases.iter().map(|case| Case::of(case, number_of(&case.service))).collect(),
            services,
            node_tables: live.node_tables.iter().map(|table| table.iter().map(Node::of).collect()).collect(),
            link_tables: live.link_tables.iter().map(|(&key, table)| (key, LinkDetail::all_of(table))).collect(),
        }
    }

    /// `None` if it names an algorithm or a method that this build lacks.
    pub fn into_live(self) -> Option<experiment::Manifest> {
        let nodes = |table: Vec<Node>| table.into_iter().map(Node::into_live).collect();
        let services: Vec<_> = self.services.into_iter().map(|service| Arc::new(service.into_live())).collect();
        let seeds = match self.seeds {
            Seeds::Master(seed) => experiment::Seeds::Master(seed),
            Seeds::Masters(seeds) => experiment::Seeds::Masters(seeds),
            Seeds::PerRank(seeds) => experiment::Seeds::PerRank(seeds),
        };
        let (first_seed, mut pool) = (*seeds.repeats().first()?, SettingPool::default());
        Some(experiment::Manifest {
            name: self.name,
            config: self.config,
            program: self.program,
            scheme: self.scheme,
            seeds,
            kept_scenarios: self.kept_scenarios,
            reliability: serde_json::from_value(self.reliability.into_iter().collect()).ok()?,
            scenarios: self.scenarios.into_iter().map(Scenario::into_live).collect(),
            shard: Shard { index: self.shard.index, count: self.shard.count },
            inputs: self.inputs.into_iter().map(|input| Input { file: input.file, hash: input.hash }).collect(),
            cases: self
                .cases
                .into_iter()
                .map(|case| case.into_live(&services, first_seed, &mut pool))
                .collect::<Option<_>>()?,
            node_tables: self.node_tables.into_iter().map(nodes).collect(),
            link_tables: self
                .link_tables
                .into_iter()
                .map(|(key, table)| (key, LinkDetail::all_into_live(table)))
                .collect(),
        })
    }
}

impl Case {
    fn of(live: &CaseInfo, service: Option<usize>) -> Self {
        let Scenario { first: base, rates } = Scenario::of(&live.base);
        let first = v1::Case {
            content: live.content,
            id: live.id,
            family: live.family,
            instance: live.instance.clone(),
            label: live.label.clone(),
            settings: live.settings.to_map(),
            algorithm: live.algorithm.name(),
            iterations: live.iterations,
            p_min: live.p_min,
            base,
            node_cost: live.node_cost,
            pairs_by_paths: live.pairs_by_paths.clone(),
            whole_cost: live.whole_cost,
            node_table: live.node_table,
            geographic: live.geographic,
        };
        Self {
            first,
            shared: None,
            identity: live.identity,
            uses_later_fields: live.uses_later_fields,
            link_table: live.link_table,
            service,
            rates,
            master_seed: live.master_seed,
            kept_iterations: live.kept_iterations,
            time_budget: live.time_budget,
        }
    }

    fn into_live(
        self,
        services: &[Arc<model::Service>],
        first_seed: Option<u64>,
        pool: &mut SettingPool,
    ) -> Option<CaseInfo> {
        let Self { first, shared, identity, uses_later_fields, link_table, service, rates, .. } = self;
        Some(CaseInfo {
            identity,
            uses_later_fields,
            link_table,
            content: first.content,
            id: first.id,
            family: first.family,
            instance: first.instance,
            label: first.label,
            settings: shared.unwrap_or_else(|| pool.share(first.settings)),
            algorithm: serde_json::from_value(first.algorithm.into()).ok()?,
            iterations: first.iterations,
            p_min: first.p_min,
            base: Scenario { first: first.base, rates }.into_live(),
            service: service.map_or(Some(Arc::default()), |number| services.get(number).cloned())?,
            merged: None,
            master_seed: self.master_seed.or(first_seed),
            kept_iterations: self.kept_iterations,
            time_budget: self.time_budget,
            node_cost: first.node_cost,
            pairs_by_paths: first.pairs_by_paths,
            whole_cost: first.whole_cost,
            node_table: first.node_table,
            geographic: first.geographic,
        })
    }
}

impl Node {
    fn of(live: &model::Node) -> Self {
        let &model::Node { position, terminal, cost, reliability, .. } = live;
        Self { first: v1::Node { id: live.id.clone(), name: live.name.clone(), position, terminal, cost, reliability } }
    }

    fn into_live(self) -> model::Node {
        let v1::Node { id, name, position, terminal, cost, reliability } = self.first;
        model::Node { name, position, terminal, cost, reliability, ..model::Node::new(id) }
    }
}

pub fn start_json(run: &RunInfo) -> Vec<u8> {
    let RunInfo { started, seconds, command, hosts, ranks, threads } = run.clone();
    serde_json::to_vec(&v1::Start { started, seconds, command, hosts, ranks, threads }).unwrap_or_default()
}

pub fn read_start(json: &[u8]) -> RunInfo {
    let v1::Start { started, seconds, command, hosts, ranks, threads } =
        serde_json::from_slice(json).unwrap_or_default();
    RunInfo { started, seconds, command, hosts, ranks, threads }
}
