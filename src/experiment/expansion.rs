//! From a config's instances and searches to the settings of each case, with no file read.

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use super::config::Block;
use super::identity::effective_search;
use super::searches::{self, NAME, SKIP};
use super::settings::{self, Settings, search_setting_names, show};
use super::sweep::{TOGETHER, combination_count, combinations};
use crate::error::Result;
use crate::limits;
use crate::search::SearchSettings;
use crate::solve::SearchLimits;

/// These name the instance, and so are in a label only where nothing else tells two cases apart.
const SOURCE_KEYS: [&str; 5] = ["file", "generate", "name", "links", "requirements"];

/// A case that is yet to be checked against its instance.
pub struct Draft {
    /// Of its instance.
    pub line: usize,
    pub settings: Settings,
    /// What its label has after the instance's name.
    pub terms: String,
    pub may_be_skipped: bool,
}

/// Settings that differ only in keys that the algorithm ignores give one case, which has the first of them.
pub fn expand(blocks: &[Block], repeats: usize) -> Result<Vec<Draft>> {
    let counts = blocks.iter().map(|block| combination_count(&block.axes)).collect::<Result<Vec<_>>>()?;
    limits::at_most(counts.into_iter().fold(0, usize::saturating_add).saturating_mul(repeats), limits::CASES, "cases")?;
    let (search_keys, mut drafts) = (search_setting_names(), Vec::new());
    for of_instance in blocks.chunk_by(|a, b| a.instance == b.instance) {
        let (mut problems, mut own) = (FxHashMap::default(), Vec::new());
        for block in of_instance {
            let (shown, mut seen) = (shown_keys(block, blocks, &search_keys), FxHashSet::default());
            let mut ignored: FxHashMap<String, Vec<&str>> = FxHashMap::default();
            for mut settings in combinations(&block.axes)? {
                let may_be_skipped = settings.remove(SKIP) == Some(true.into());
                let (search, problem): (Settings, Settings) =
                    settings.clone().into_iter().partition(|(key, _)| search_keys.contains(key));
                let (problem, next) = (format!("{problem:?}"), problems.len());
                let problem = *problems.entry(problem).or_insert(next);
                if !seen.insert((problem, effect(&search)?)) {
                    continue;
                }
                let ignored =
                    ignored.entry(format!("{search:?}")).or_insert_with(|| ignored_keys(block, &search, &search_keys));
                let term = |&key: &&str| match key {
                    NAME => format!(" {}", show(&settings[key])),
                    _ => format!(" {key}={}", show(&settings[key])),
                };
                let terms = shown.iter().filter(|key| !ignored.contains(key)).map(term).collect();
                own.push((problem, Draft { line: block.line, settings, terms, may_be_skipped }));
            }
        }
        // The searches of one problem stand side by side.
        if of_instance.len() > 1 {
            own.sort_by_key(|draft| draft.0);
        }
        drafts.extend(own.into_iter().map(|draft| draft.1));
    }
    Ok(drafts)
}

/// The most that a case with these settings can have.
pub fn most_iterations(settings: &Settings) -> Result<usize> {
    let (effort, algorithm) =
        (settings::read::<SearchLimits>(settings)?, settings::read::<SearchSettings>(settings)?.algorithm);
    let is_timed = searches::time_budget(settings).is_some() && !algorithm.is_exact();
    Ok(if is_timed { super::budget::MOST_STINTS } else { effort.iterations_for(algorithm) })
}

/// Equal for search settings that give the same designs.
fn effect(search: &Settings) -> Result<String> {
    // `essential` also drops moves that the algorithm refuses, and these must reach their refusal.
    let moves = search.get("moves");
    Ok(format!("{:?}", (effective_search(search)?, most_iterations(search)?, searches::time_budget(search), moves)))
}

/// The swept keys of which no value makes a difference to this search.
fn ignored_keys<'a>(block: &'a Block, search: &Settings, search_keys: &[String]) -> Vec<&'a str> {
    let effect_with = |key: &String, value: &Value| {
        effect(&search.clone().into_iter().chain([(key.clone(), value.clone())]).collect()).ok()
    };
    let own = effect(search).ok();
    let swept = block.axes.iter().filter(|(key, values)| values.len() > 1 && search_keys.contains(key));
    let ignored = swept.filter(|(key, values)| values.iter().all(|value| effect_with(key, value) == own));
    ignored.map(|axis| axis.0.as_str()).collect()
}

/// Those that are swept or differ between blocks. A search's name stands for the keys that it does not sweep.
fn shown_keys<'a>(block: &'a Block, blocks: &[Block], search_keys: &[String]) -> Vec<&'a str> {
    let is_named = block.axes.iter().any(|axis| axis.0 == NAME);
    let is_shown = |axis: &&(String, Vec<Value>)| {
        let (key, values) = (axis.0.as_str(), &axis.1);
        let goes_by_name = is_named && key != NAME && search_keys.contains(&axis.0);
        !SOURCE_KEYS.contains(&key)
            && ![TOGETHER, SKIP].contains(&key)
            && (values.len() > 1 || !goes_by_name && blocks.iter().any(|other| !other.axes.contains(axis)))
    };
    block.axes.iter().filter(is_shown).map(|axis| axis.0.as_str()).collect()
}
