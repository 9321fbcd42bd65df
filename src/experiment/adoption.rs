//! Finds stored cases again in a plan that names them otherwise, so that their work is kept.

use rustc_hash::{FxHashMap, FxHashSet};

use super::identity::effective_search;
use super::settings::search_setting_names;
use super::{CaseInfo, Manifest};

/// A stored case's seeds may derive from a key that its algorithm ignores, or in version 1 from the last bit of the
/// system's sine. The planned case that asks the same goes on with its id and its seeds.
pub fn adopt_stored_cases(plan: &mut Manifest, stored: &Manifest) {
    merge_as_stored(plan, stored);
    let (mut lost, mut is_claimed): (Vec<&CaseInfo>, _) =
        (stored.cases.iter().collect(), vec![false; plan.cases.len()]);
    for likeness in [Likeness::Names, Likeness::Id, Likeness::Identity, Likeness::Content, Likeness::Origin] {
        if lost.iter().all(|case| !likeness.applies_to(case)) {
            continue;
        }
        let mut by_key: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for (number, case) in plan.cases.iter().enumerate().rev().filter(|(number, _)| !is_claimed[*number]) {
            by_key.entry((case.master_seed, likeness.key(case, plan))).or_default().push(number);
        }
        lost.retain(|case| {
            let key = likeness.key(case, stored).filter(|_| likeness.applies_to(case));
            let Some(candidates) = key.and_then(|key| by_key.get_mut(&(case.master_seed, Some(key)))) else {
                return true;
            };
            let fits =
                |&number: &usize| likeness != Likeness::Origin || reads_alike(&plan.cases[number], plan, case, stored);
            let Some(number) = candidates.iter().rposition(fits).map(|place| candidates.remove(place)) else {
                return true;
            };
            (plan.cases[number].id, plan.cases[number].content, is_claimed[number]) = (case.id, case.content, true);
            false
        });
    }
    let mut taken: FxHashSet<u64> = stored.cases.iter().map(|case| case.id).collect();
    for (case, _) in plan.cases.iter_mut().zip(is_claimed).filter(|(_, is_claimed)| !is_claimed) {
        while !taken.insert(case.id) {
            case.id = case.id.wrapping_add(1);
        }
    }
}

/// How a stored case is known again, from the surest way on. A config may have several cases of one identity.
#[derive(Clone, Copy, PartialEq)]
enum Likeness {
    Names,
    Id,
    Identity,
    Content,
    Origin,
}

impl Likeness {
    fn applies_to(self, stored: &CaseInfo) -> bool {
        match self {
            Self::Id => true,
            Self::Names | Self::Identity => stored.identity.is_some(),
            Self::Content | Self::Origin => stored.identity.is_none(),
        }
    }

    fn key(self, case: &CaseInfo, manifest: &Manifest) -> Option<Key> {
        let names = || format!("{:?}", (&case.instance, case.search_name(), case.settings.get("iterations")));
        match self {
            Self::Names => Some(Key::Named(case.identity?, names())),
            Self::Id => Some(Key::Hashes(case.id, case.content)),
            Self::Identity => case.identity.map(Key::Identity),
            Self::Content => Some(Key::Hashes(0, case.content)),
            Self::Origin => origin(case, manifest),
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
    Named(u64, String),
    Hashes(u64, u64),
    /// For version 1, which stored no identity: the settings that matter, with each file's hash for its name.
    Origin(String),
}

fn origin(case: &CaseInfo, manifest: &Manifest) -> Option<Key> {
    let (mut settings, search) = (case.settings.to_map(), search_setting_names());
    let effective = effective_search(&settings).ok()?;
    settings.retain(|key, _| key != "name" && key != super::merged::KEY && !search.contains(key));
    for value in settings.values_mut() {
        if let Some(input) = manifest.inputs.iter().find(|input| value.as_str() == Some(&input.file)) {
            *value = input.hash.as_str().into();
        }
    }
    settings.extend(effective);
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
