//! Finds stored cases again in a plan that names them otherwise, so that their work is kept.

use rustc_hash::{FxHashMap, FxHashSet};

use super::identity::effective_search;
use super::settings::{Settings, search_setting_names};
use super::{CaseInfo, Manifest};

/// A stored case's seeds may derive from a key that its algorithm ignores, or in version 1 from the last bit of the
/// system's sine. The planned case that asks the same goes on with its id and its seeds.
pub fn adopt_stored_cases(plan: &mut Manifest, stored: &Manifest) {
    merge_as_stored(plan, stored);
    let ids = |manifest: &Manifest| manifest.cases.iter().map(|case| case.id).collect::<FxHashSet<u64>>();
    let (planned_ids, stored_ids) = (ids(plan), ids(stored));
    let lost: Vec<&CaseInfo> = stored.cases.iter().filter(|case| !planned_ids.contains(&case.id)).collect();
    if lost.is_empty() {
        return;
    }
    let mut unclaimed: FxHashSet<usize> = FxHashSet::default();
    let mut by_key: FxHashMap<Key, Vec<usize>> = FxHashMap::default();
    for (number, case) in plan.cases.iter().enumerate().rev().filter(|(_, case)| !stored_ids.contains(&case.id)) {
        unclaimed.insert(number);
        for key in case.identity.map(Key::Identity).into_iter().chain(origin(case, plan)) {
            by_key.entry(key).or_default().push(number);
        }
    }
    for case in lost {
        let candidates = case.identity.map(Key::Identity).or_else(|| origin(case, stored));
        let Some(candidates) = candidates.and_then(|key| by_key.get_mut(&key)) else { continue };
        let fits = |number: &usize| {
            unclaimed.contains(number)
                && (case.identity.is_some() || reads_alike(&plan.cases[*number], plan, case, stored))
        };
        if let Some(number) = candidates.iter().rposition(fits).map(|place| candidates.remove(place)) {
            unclaimed.remove(&number);
            (plan.cases[number].id, plan.cases[number].content) = (case.id, case.content);
        }
    }
}

/// Cases that were stored with their parallel links merged go on that way.
fn merge_as_stored(plan: &mut Manifest, stored: &Manifest) {
    if plan.cases.iter().all(|case| case.merged.is_none()) {
        return;
    }
    let key = |case: &CaseInfo| case.identity.map(Key::Identity).or_else(|| origin(case, stored));
    let known: FxHashSet<Key> = stored.cases.iter().filter_map(key).collect();
    let contents: FxHashSet<u64> = stored.cases.iter().map(|case| case.content).collect();
    for number in 0..plan.cases.len() {
        let case = &plan.cases[number];
        let Some(merged) = case.merged.filter(|_| !contents.contains(&case.content)) else { continue };
        let mut keys = origin(case, plan).into_iter().chain([Key::Identity(merged.keys.identity)]);
        if contents.contains(&merged.keys.content) || keys.any(|key| known.contains(&key)) {
            plan.cases[number].merge_parallel();
        }
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Identity(u64),
    /// For version 1, which stored no identity: the settings that matter, with each file's hash for its name.
    Origin(String),
}

fn origin(case: &CaseInfo, manifest: &Manifest) -> Option<Key> {
    let (mut settings, search): (Settings, _) = (case.settings.clone(), search_setting_names());
    settings.retain(|key, _| key != "name" && key != super::merged::KEY && !search.contains(key));
    for value in settings.values_mut() {
        if let Some(input) = manifest.inputs.iter().find(|input| value.as_str() == Some(&input.file)) {
            *value = input.hash.as_str().into();
        }
    }
    settings.extend(effective_search(&case.settings).ok()?);
    serde_json::to_string(&settings).ok().map(Key::Origin)
}

/// The same files may be read as another problem than they once were.
fn reads_alike(case: &CaseInfo, plan: &Manifest, old: &CaseInfo, stored: &Manifest) -> bool {
    let [nodes, old_nodes] = [(case, plan), (old, stored)].map(|(case, manifest)| {
        manifest.node_tables[case.node_table].iter().map(|node| (&node.id, node.terminal, node.cost, node.reliability))
    });
    !case.uses_later_fields
        && nodes.eq(old_nodes)
        && case.pairs_by_paths == old.pairs_by_paths
        && (case.whole_cost - old.whole_cost).abs() <= 1e-11 * old.whole_cost
}
