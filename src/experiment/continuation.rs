//! A changed config goes on from stored work, and keeps what it no longer asks for.

use rustc_hash::{FxHashMap, FxHashSet};

use super::adoption::adopt_stored_cases;
use super::compatibility::{ensure_related, ensure_same_plan};
use super::labels::distinguish;
use super::{CaseInfo, Manifest};
use crate::limits;
use crate::reliability::Scenario;

/// What becomes of stored work that a config no longer asks for.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Surplus {
    #[default]
    Keep,
    Prune,
}

/// The plan, with the ids under which `stored` has filed its cases. Fails, saying why, if it is another experiment.
pub fn continue_from(plan: &Manifest, stored: &Manifest, surplus: Surplus) -> Result<Manifest, String> {
    let mut manifest = plan.clone();
    adopt_stored_cases(&mut manifest, stored);
    ensure_related(&manifest, stored, surplus)?;
    let reached: FxHashMap<u64, usize> = stored.cases.iter().map(|case| (case.id, case.iterations)).collect();
    for case in manifest.cases.iter_mut().filter(|case| case.time_budget.is_some()) {
        case.iterations = reached.get(&case.id).map_or(0, |&count| count).max(case.iterations);
    }
    if surplus == Surplus::Keep {
        keep_cases(&mut manifest, stored);
        keep_scenarios(&mut manifest, stored);
        let designs = manifest.cases.iter().map(CaseInfo::span).sum();
        (limits::at_most(designs, limits::DESIGNS, "iterations in all"))
            .and_then(|()| limits::at_most(manifest.scenarios.len(), limits::SCENARIOS, "scenarios"))
            .and_then(|()| manifest.check_scenarios())
            .map_err(|error| {
                format!("with what is stored, {error} (--prune drops what the config does not ask for)")
            })?;
    }
    Ok(manifest)
}

/// Adds to `whole` what only this shard has kept. Fails unless the two have one plan.
pub fn join_shard(whole: &mut Manifest, shard: &Manifest) -> Result<(), String> {
    ensure_same_plan(shard, whole)?;
    keep_cases(whole, shard);
    Ok(())
}

fn keep_cases(manifest: &mut Manifest, stored: &Manifest) {
    let numbers: FxHashMap<u64, usize> =
        manifest.cases.iter().zip(0..).map(|(case, number)| (case.id, number)).collect();
    let (mut node_tables, mut link_tables) = (FxHashMap::default(), FxHashMap::default());
    let mut files = FxHashSet::default();
    for old in &stored.cases {
        if let Some(&number) = numbers.get(&old.id) {
            let case = &mut manifest.cases[number];
            if old.span() > case.span() {
                case.kept_iterations = old.span();
            }
            continue;
        }
        let node_table = *node_tables.entry(old.node_table).or_insert_with(|| {
            manifest.node_tables.push(stored.node_tables[old.node_table].clone());
            manifest.node_tables.len() - 1
        });
        let link_table = old.link_table.and_then(|key| stored.link_tables.get_key_value(&key)).map(|(key, table)| {
            *link_tables.entry(key).or_insert_with(|| {
                let free = manifest.link_tables.keys().next_back().map_or(0, |last| last + 1);
                manifest.link_tables.insert(free, table.clone());
                free
            })
        });
        files.extend(old.settings.values().filter_map(|value| value.as_str()));
        manifest.cases.push(CaseInfo {
            iterations: 0,
            kept_iterations: old.span(),
            node_table,
            link_table,
            ..old.clone()
        });
    }
    manifest.inputs.iter().for_each(|input| _ = files.remove(input.file.as_str()));
    manifest.inputs.extend(stored.inputs.iter().filter(|input| files.contains(input.file.as_str())).cloned());
    if manifest.cases.len() > numbers.len() {
        distinguish(&mut manifest.cases);
    }
}

fn keep_scenarios(manifest: &mut Manifest, stored: &Manifest) {
    let kept = scenarios_beyond(stored, manifest);
    manifest.kept_scenarios = kept.len();
    manifest.scenarios.extend(kept);
}

/// Those that `other` lacks. The scenario that changes nothing is in every design's own estimate.
pub fn scenarios_beyond(manifest: &Manifest, other: &Manifest) -> Vec<Scenario> {
    let key = |scenario: &Scenario| format!("{scenario:?}");
    let known: FxHashSet<String> = other.scenarios.iter().chain([&Scenario::default()]).map(key).collect();
    manifest.scenarios.iter().filter(|scenario| !known.contains(&key(scenario))).copied().collect()
}
