//! Whether stored results belong to a plan.

use rustc_hash::{FxHashMap, FxHashSet};

use super::continuation::{Surplus, scenarios_beyond};
use super::settings::show;
use super::{CaseInfo, Manifest, Seeds};

/// Fails, saying what changed, unless `new` has room for all that `old` may hold.
pub fn ensure_extends(new: &Manifest, old: &Manifest) -> Result<(), String> {
    ensure_same_terms(new, old)?;
    if !scenarios_beyond(old, new).is_empty() {
        return Err(SCENARIOS_CHANGED.to_owned());
    }
    ensure_has_cases(new, old, CaseInfo::span)
}

/// Fails, saying what differs, unless the two configs ask for the same.
pub fn ensure_same_plan(new: &Manifest, old: &Manifest) -> Result<(), String> {
    ensure_same_terms(new, old)?;
    if new.seeds != old.seeds {
        return Err(seeds_changed(new, old));
    }
    if new.scenarios != old.scenarios {
        return Err(SCENARIOS_CHANGED.to_owned());
    }
    let asked = |case: &CaseInfo| if case.time_budget.is_some() { case.iterations.min(1) } else { case.iterations };
    ensure_has_cases(new, old, asked)?;
    ensure_has_cases(old, new, asked).map_err(|_| "it has more cases or iterations".to_owned())
}

/// Fails, saying what changed, unless `new` is a revision of the study in `old`: the two share a case, and no case
/// was lost to an edited input, which would leave two instances under one name.
pub fn ensure_related(new: &Manifest, old: &Manifest, surplus: Surplus) -> Result<(), String> {
    ensure_same_terms(new, old)?;
    let ids: FxHashSet<u64> = new.cases.iter().map(|case| case.id).collect();
    let lost: Vec<&CaseInfo> = old.cases.iter().filter(|case| !ids.contains(&case.id)).collect();
    if let Some(first) = lost.first().filter(|_| lost.len() == old.cases.len()) {
        return Err(what_became_of(first, new, old));
    }
    let edited = edited_inputs(new, old);
    match lost.iter().filter(|case| !case.is_retired()).find_map(|case| edited_input_of(case, &edited)) {
        Some(change) if surplus == Surplus::Keep => {
            Err(format!("{change} (--prune drops its cases, and keeps the others)"))
        }
        _ => Ok(()),
    }
}

const SCENARIOS_CHANGED: &str = "[sensitivity] changed";

fn seeds_changed(new: &Manifest, old: &Manifest) -> String {
    format!("the seeds changed from {} to {}", old.seeds.describe(), new.seeds.describe())
}

/// What all cases of a file share.
fn ensure_same_terms(new: &Manifest, old: &Manifest) -> Result<(), String> {
    if new.scheme != old.scheme {
        return Err(format!(
            "survnet {} computed them under seed scheme {}, and this version uses scheme {}",
            old.program, old.scheme, new.scheme
        ));
    }
    if new.seeds != old.seeds && [new, old].iter().any(|own| matches!(own.seeds, Seeds::PerRank(_))) {
        return Err(seeds_changed(new, old));
    }
    if new.shard != old.shard {
        return Err(format!("the shard changed from {} to {}", old.shard, new.shard));
    }
    if new.reliability != old.reliability {
        let [old, new] = [old, new].map(|manifest| super::settings::of(&manifest.reliability));
        return Err(format!("under [reliability], {}", differences(&old, &new).join(", and ")));
    }
    Ok(())
}

fn ensure_has_cases(new: &Manifest, old: &Manifest, size: fn(&CaseInfo) -> usize) -> Result<(), String> {
    let sizes: FxHashMap<_, usize> = new.cases.iter().map(|case| ((case.id, case.master_seed), size(case))).collect();
    for case in old.cases.iter().filter(|case| size(case) > 0) {
        match sizes.get(&(case.id, case.master_seed)) {
            Some(&now) if now >= size(case) => {}
            Some(now @ 1..) => return Err(format!("iterations of {} fell from {} to {now}", case.label, size(case))),
            _ => return Err(what_became_of(case, new, old)),
        }
    }
    Ok(())
}

fn edited_inputs<'a>(new: &Manifest, old: &'a Manifest) -> FxHashSet<&'a str> {
    let hashes: FxHashMap<&String, &String> = new.inputs.iter().map(|input| (&input.file, &input.hash)).collect();
    let edited = old.inputs.iter().filter(|input| hashes.get(&input.file).is_some_and(|&hash| *hash != input.hash));
    edited.map(|input| input.file.as_str()).collect()
}

fn edited_input_of(case: &CaseInfo, edited: &FxHashSet<&str>) -> Option<String> {
    let file = case.settings.values().find_map(|value| edited.get(value.as_str()?))?;
    Some(format!("the input file {file} changed"))
}

fn what_became_of(case: &CaseInfo, new: &Manifest, old: &Manifest) -> String {
    if !new.seeds.repeats().contains(&case.master_seed) && new.seeds != old.seeds {
        return seeds_changed(new, old);
    }
    if let Some(change) = edited_input_of(case, &edited_inputs(new, old)) {
        return change;
    }
    let old_ids: FxHashSet<u64> = old.cases.iter().map(|earlier| earlier.id).collect();
    let successors = new.cases.iter().filter(|now| !old_ids.contains(&now.id)).take(1000);
    let settings = case.settings.to_map();
    match successors.map(|now| differences(&settings, &now.settings.to_map())).min_by_key(Vec::len) {
        Some(changes) if !changes.is_empty() => format!("in case {}, {}", case.label, changes.join(", and ")),
        Some(_) => format!(
            "case {} is the same in the config, but two versions of survnet made different problems of it",
            case.label
        ),
        None => format!("case {} is no longer in the config", case.label),
    }
}

fn differences(old: &super::settings::Settings, new: &super::settings::Settings) -> Vec<String> {
    let shown = |value: Option<&serde_json::Value>| {
        value.filter(|value| !value.is_null()).map_or_else(|| "unset".to_owned(), show)
    };
    let keys = old
        .keys()
        .chain(new.keys().filter(|key| !old.contains_key(*key)))
        .filter(|key| *key != "iterations" && old.get(*key) != new.get(*key));
    keys.map(|key| format!("{key} changed from {} to {}", shown(old.get(key)), shown(new.get(key)))).collect()
}
