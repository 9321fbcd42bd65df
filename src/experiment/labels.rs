//! Gives every case a label of its own.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::CaseInfo;
use super::settings::show;

/// Cases that share a label get the settings in which they differ, and failing that a number.
pub fn distinguish(cases: &mut [CaseInfo]) {
    let mut namesakes: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    cases.iter().enumerate().for_each(|(number, case)| namesakes.entry(case.label.clone()).or_default().push(number));
    for (label, group) in namesakes.into_iter().filter(|group| group.1.len() > 1) {
        let all: Vec<_> = group.iter().map(|&number| terms(&cases[number])).collect();
        let keys: BTreeSet<&String> = all.iter().flat_map(BTreeMap::keys).collect();
        let differs = |key: &&String| all.iter().any(|own| own.get(*key) != all[0].get(*key));
        let keys: Vec<&String> = keys.into_iter().filter(differs).collect();
        for (number, own) in group.into_iter().zip(&all) {
            let terms = keys.iter().filter_map(|&key| Some(format!(" {key}={}", own.get(key)?)));
            cases[number].label.extend(terms.filter(|term| !label.contains(term)));
        }
    }
    let mut taken = FxHashSet::default();
    for case in cases {
        let numbered = (2..).map(|number| format!("{} #{number}", case.label));
        let free = std::iter::once(case.label.clone()).chain(numbered).find(|label| taken.insert(label.clone()));
        case.label = free.unwrap_or_default();
    }
}

fn terms(case: &CaseInfo) -> BTreeMap<String, String> {
    let settings = case.settings.iter().map(|(key, value)| (key.clone(), show(value)));
    settings.chain(case.master_seed.map(|seed| ("seed".to_owned(), seed.to_string()))).collect()
}
