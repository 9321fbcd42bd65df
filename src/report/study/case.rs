//! What a stored case is, for the purpose of comparing it: its search, instance, problem and seed.
//!
//! Cases of different files must be recognised as the same, so inputs are known by their content and not their names.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use serde_json::Value;

use crate::experiment::{CaseInfo, Manifest, search_setting_names, show_setting};
use crate::generate::Recipe;

/// The keys that name the network.
const NETWORK_KEYS: [&str; 4] = ["file", "generate", "links", "name"];
/// The keys whose whole effect shows in the terminals, or in how many pairs need how many paths.
const RESOLVED_KEYS: [&str; 4] = ["terminals", "terminals_file", "terminal_percent", "requirement"];
const DEFAULTS: [(&str, &str); 3] = [("disjoint", "node"), ("problem", "survivable"), ("instance_seed", "0")];

pub type Terms = BTreeMap<String, String>;

/// The cases of one file.
pub struct Cases {
    search_keys: Vec<String>,
    input_hashes: FxHashMap<String, String>,
    /// A hash of each node table's terminals.
    terminal_hashes: Vec<blake3::Hash>,
}

/// One case of one file.
#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub manifest: &'a Manifest,
    pub info: &'a CaseInfo,
    cases: &'a Cases,
}

impl Cases {
    pub fn of(manifest: &Manifest) -> Self {
        let terminal_hashes = manifest
            .node_tables
            .iter()
            .map(|nodes| blake3::hash(&nodes.iter().map(|node| u8::from(node.terminal)).collect::<Vec<_>>()));
        Self {
            search_keys: search_setting_names(),
            input_hashes: manifest.inputs.iter().map(|input| (input.file.clone(), input.hash.clone())).collect(),
            terminal_hashes: terminal_hashes.collect(),
        }
    }

    pub fn get<'a>(&'a self, manifest: &'a Manifest, case: usize) -> Case<'a> {
        Case { manifest, info: &manifest.cases[case], cases: self }
    }
}

/// So that 20 and 20.0 are one setting.
pub fn shown(value: &Value) -> String {
    value.as_f64().filter(|_| value.is_f64()).map_or_else(|| show_setting(value), |number| number.to_string())
}

impl Case<'_> {
    /// What a search's name starts with. The settings that vary among the searches of this name follow it.
    pub fn search_name(&self) -> String {
        self.info.search_name().map_or_else(|| self.info.algorithm.name(), str::to_owned)
    }

    pub fn search_terms(&self) -> Terms {
        let own = self.info.settings.iter().filter(|(key, _)| self.cases.search_keys.contains(key));
        let mut terms: Terms = own.map(|(key, value)| (key.clone(), shown(value))).collect();
        terms.insert("algorithm".to_owned(), self.info.algorithm.name());
        terms
            .extend((!self.is_decided_by_clock()).then(|| ("iterations".to_owned(), self.info.iterations.to_string())));
        terms
    }

    pub fn master_seed(&self) -> String {
        let of_ranks = || self.manifest.seeds.values().iter().map(u64::to_string).collect::<Vec<_>>().join("+");
        self.info.master_seed.map_or_else(of_ranks, |seed| seed.to_string())
    }

    /// Whether the clock decided how many iterations it has. A single iteration that was cut short says so itself.
    pub fn is_decided_by_clock(&self) -> bool {
        self.info.time_budget.is_some()
    }

    pub fn network_key(&self) -> String {
        let recipe = self.info.settings.get("generate").and_then(|value| serde_json::from_value(value.clone()).ok());
        let [file, links] = ["file", "links"].map(|key| self.info.settings.get(key).map(|name| self.content(name)));
        format!("{:?} {file:?} {links:?}", recipe.as_ref().map(Recipe::name))
    }

    /// Equal for cases with the same network and the same terminals. These are the independent units of a test.
    pub fn instance_key(&self) -> String {
        format!("{} {}", self.network_key(), self.cases.terminal_hashes[self.info.node_table])
    }

    /// Equal for cases of one instance that pose the same problem, apart from the keys in `ignored`.
    pub fn problem_key(&self, ignored: &[&str]) -> String {
        let draws_pairs = self.info.settings.contains_key("requirement_mix");
        let matters = |key: &str| {
            !ignored.contains(&key) && !RESOLVED_KEYS.contains(&key) && (key != "instance_seed" || draws_pairs)
        };
        let terms = self.problem_settings().filter(|(key, _)| matters(key));
        let terms = terms.map(|(key, value)| (key, self.content(value)));
        let terms: Vec<_> = terms.filter(|(key, value)| !DEFAULTS.contains(&(key, value))).collect();
        format!("{:?} {terms:?}", self.info.pairs_by_paths)
    }

    /// The problem's settings as a label shows them.
    pub fn problem_terms(&self) -> Terms {
        self.problem_settings().map(|(key, value)| (key.clone(), shown(value))).collect()
    }

    /// Those of the problem's keys that choose the terminals.
    pub fn is_instance_key(key: &str) -> bool {
        key.starts_with("terminals") || ["terminal_percent", "instance_seed"].contains(&key)
    }

    fn problem_settings(&self) -> impl Iterator<Item = (&String, &Value)> {
        let settings = self.info.settings.iter();
        settings.filter(|(key, _)| !self.cases.search_keys.contains(key) && !NETWORK_KEYS.contains(&key.as_str()))
    }

    fn content(&self, value: &Value) -> String {
        let text = shown(value);
        self.cases.input_hashes.get(&text).cloned().unwrap_or(text)
    }
}

/// The keys that are not the same in all.
pub fn varying_keys(all: impl Iterator<Item = Terms>) -> BTreeSet<String> {
    let (mut first, mut keys) = (None, BTreeSet::new());
    for terms in all {
        let first = first.get_or_insert_with(|| terms.clone());
        keys.extend(first.keys().chain(terms.keys()).filter(|&key| first.get(key) != terms.get(key)).cloned());
    }
    keys
}

/// A name, and those of the terms whose keys are shown.
pub fn labelled(name: &str, terms: &Terms, is_shown: impl Fn(&str) -> bool) -> String {
    let mut shown: Vec<_> = terms.iter().filter(|(key, _)| is_shown(key)).collect();
    shown.sort_by_key(|(key, _)| !Case::is_instance_key(key));
    shown.into_iter().fold(name.to_owned(), |label, (key, value)| format!("{label} {key}={value}"))
}
