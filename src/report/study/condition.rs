//! `--where KEY=VALUE`: which cases count.

use std::collections::BTreeSet;
use std::fmt;
use std::path::Path;
use std::str::FromStr;

use super::case::{Case, shown};
use crate::error::{Result, refuse, suggestion};
use crate::experiment::setting_names;
use crate::report::text::enumeration;

/// The keys that are no setting of a config.
const OWN_KEYS: [&str; 5] = ["instance", "search", "seed", "label", "file"];

#[derive(Debug, Clone)]
pub struct Condition {
    key: String,
    value: String,
    is_negated: bool,
}

impl FromStr for Condition {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE, such as p_min=0.9")?;
        let (key, is_negated) = key.strip_suffix('!').map_or((key, false), |key| (key, true));
        let key = match key.trim() {
            "seeds.master" | "master" => "seed".to_owned(),
            "search.name" => "search".to_owned(),
            key => key.rsplit('.').next().unwrap_or(key).replace('-', "_"),
        };
        let known = setting_names();
        let known = || OWN_KEYS.into_iter().chain(known.iter().map(String::as_str));
        if !known().any(|name| name == key) {
            return Err(format!("there is no key `{key}`; {}", suggestion(&key, known())));
        }
        Ok(Self { key, value: value.trim().to_owned(), is_negated })
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}{}={}", self.key, if self.is_negated { "!" } else { "" }, self.value)
    }
}

/// What a case has for a key. It is empty if the key is not set.
pub fn value_of(case: Case, search: &str, key: &str) -> String {
    match key {
        "instance" => case.info.instance.clone(),
        "search" => search.to_owned(),
        "seed" => case.master_seed(),
        "label" => case.info.label.clone(),
        _ => case.info.settings.get(key).map(shown).or_else(|| case.search_terms().remove(key)).unwrap_or_default(),
    }
}

/// As text or as numbers, and a file also without its folder.
pub fn is_same_value(wanted: &str, value: &str) -> bool {
    // Two seeds above 2^53 may be one float.
    let are_whole = wanted.parse::<u64>().is_ok() && value.parse::<u64>().is_ok();
    let numbers = wanted.parse::<f64>().ok().zip(value.parse::<f64>().ok()).filter(|_| !are_whole);
    wanted == value
        || numbers.is_some_and(|(a, b)| (a - b).abs() <= 1e-14 * a.abs())
        || Path::new(value).file_name().is_some_and(|name| name == wanted)
}

impl Condition {
    fn is_about(&self, case: Case, search: &str) -> bool {
        let value = value_of(case, search, &self.key);
        let fits = |wanted: &str| {
            // A search's name stands for all its variants.
            self.key == "search" && wanted == case.search_name()
                || is_same_value(wanted, &value)
                || glob::Pattern::new(wanted).is_ok_and(|pattern| pattern.matches(&value))
        };
        fits(&self.value) || self.value.split(',').any(fits)
    }
}

/// Conditions on different keys must all hold. Values for the same key are alternatives.
pub fn admits(conditions: &[Condition], case: Case, search: &str) -> bool {
    conditions.iter().all(|condition| match condition.is_negated {
        true => !condition.is_about(case, search),
        false => conditions
            .iter()
            .any(|other| other.key == condition.key && !other.is_negated && other.is_about(case, search)),
    })
}

/// The error for conditions that leave nothing.
pub fn refuse_all<'a, T>(
    conditions: &[Condition],
    cases: impl Iterator<Item = (Case<'a>, &'a str)> + Clone,
) -> Result<T> {
    let values = |condition: &Condition| {
        let values: BTreeSet<String> =
            cases.clone().map(|(case, search)| value_of(case, search, &condition.key)).collect();
        let values = values.iter().map(|value| if value.is_empty() { "unset" } else { value });
        format!("; the files have {} {}", condition.key, enumeration(values))
    };
    match conditions {
        [] => refuse!("the files hold no case"),
        _ => refuse!("no case has {}{}", enumeration(conditions), conditions.iter().map(values).collect::<String>()),
    }
}
