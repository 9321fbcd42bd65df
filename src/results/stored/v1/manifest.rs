//! The JSON of journals and results files.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

#[derive(Debug, Deserialize)]
pub struct Manifest {
    pub name: String,
    pub config: String,
    pub program: String,
    pub scheme: u32,
    pub seeds: Seeds,
    pub reliability: BTreeMap<String, Value>,
    pub scenarios: Vec<Scenario>,
    pub shard: Shard,
    pub inputs: Vec<Input>,
    pub cases: Vec<Case>,
    pub node_tables: Vec<Vec<Node>>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Seeds {
    Master(u64),
    PerRank(Vec<u64>),
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Scenario {
    pub node: Option<f64>,
    pub link: Option<f64>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Input {
    pub file: String,
    pub hash: String,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Case {
    pub content: u64,
    pub id: u64,
    pub family: u64,
    pub instance: String,
    pub label: String,
    pub settings: BTreeMap<String, Value>,
    pub algorithm: String,
    pub iterations: usize,
    pub p_min: Option<f64>,
    pub base: Scenario,
    pub node_cost: Option<f64>,
    pub pairs_by_paths: Vec<usize>,
    pub whole_cost: f64,
    pub node_table: usize,
    pub geographic: bool,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Node {
    pub id: String,
    pub name: Option<String>,
    pub position: Option<[f64; 2]>,
    pub terminal: bool,
    pub cost: f64,
    pub reliability: f64,
}

/// One start of a run.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Start {
    pub started: String,
    pub seconds: f64,
    pub command: String,
    pub hosts: String,
    pub ranks: usize,
    pub threads: usize,
}
