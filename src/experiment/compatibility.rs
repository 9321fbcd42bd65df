//! Whether stored results belong to a plan.

use rustc_hash::FxHashMap;

use super::settings::show;
use super::{CaseInfo, Manifest};

/// Fails, saying what changed, unless `new` is `old` with at most more iterations and more cases.
pub fn ensure_extends(new: &Manifest, old: &Manifest) -> Result<(), String> {
    if new.scheme != old.scheme {
        return Err(format!(
            "survnet {} computed them under seed scheme {}, and this version uses scheme {}",
            old.program, old.scheme, new.scheme
        ));
    }
    if new.seeds != old.seeds {
        return Err(format!("the seeds changed from {} to {}", old.seeds.describe(), new.seeds.describe()));
    }
    if new.shard != old.shard {
        return Err(format!("the shard changed from {} to {}", old.shard, new.shard));
    }
    if new.reliability != old.reliability {
        let [old, new] = [old, new].map(|manifest| super::settings::of(&manifest.reliability));
        return Err(format!("under [reliability], {}", differences(&old, &new).join(", and ")));
    }
    if new.scenarios != old.scenarios {
        return Err("[sensitivity] changed (`survnet evaluate` judges stored designs under new scenarios)".to_owned());
    }
    let by_id: FxHashMap<u64, &CaseInfo> = new.cases.iter().map(|case| (case.id, case)).collect();
    for case in &old.cases {
        match by_id.get(&case.id) {
            Some(now) if now.iterations < case.iterations => {
                return Err(format!(
                    "iterations of {} fell from {} to {}",
                    case.label, case.iterations, now.iterations
                ));
            }
            Some(_) => {}
            None => return Err(what_became_of(case, new, old)),
        }
    }
    Ok(())
}

fn what_became_of(case: &CaseInfo, new: &Manifest, old: &Manifest) -> String {
    let is_own = |file: &str| case.settings.values().any(|value| value.as_str() == Some(file));
    let edited = old.inputs.iter().find(|input| {
        is_own(&input.file) && new.inputs.iter().any(|now| now.file == input.file && now.hash != input.hash)
    });
    if let Some(input) = edited {
        return format!("the input file {} changed", input.file);
    }
    let successors = new.cases.iter().filter(|now| old.cases.iter().all(|earlier| earlier.id != now.id)).take(1000);
    match successors.map(|now| differences(&case.settings, &now.settings)).min_by_key(Vec::len) {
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
