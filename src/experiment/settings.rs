//! The keys of a config. They are the fields of the structs that the flags fill, so the two cannot drift apart.

use std::collections::BTreeMap;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::searches::{BUDGET, NAME};
use crate::error::{Error, Result};
use crate::formats::InputOptions;
use crate::model::ProblemOptions;
use crate::reliability::ReliabilityOptions;
use crate::search::SearchSettings;
use crate::solve::SearchLimits;

pub type Settings = BTreeMap<String, Value>;

/// The keys of one struct, and a check of one of their values.
pub struct Group {
    pub names: Vec<String>,
    pub check: fn(&Settings) -> Result<()>,
}

pub fn group<T: Default + Serialize>(check: fn(&Settings) -> Result<()>) -> Group {
    let fields = serde_json::to_value(T::default()).unwrap_or_default();
    Group { names: fields.as_object().into_iter().flat_map(|fields| fields.keys().cloned()).collect(), check }
}

/// The fields of a struct that are set.
pub fn of(options: &impl Serialize) -> Settings {
    let Ok(Value::Object(fields)) = serde_json::to_value(options) else { return Settings::new() };
    fields.into_iter().filter(|(_, value)| !value.is_null()).collect()
}

pub fn input_keys() -> Group {
    group::<InputOptions>(|settings| read::<InputOptions>(settings).map(drop))
}

pub fn problem_keys() -> Group {
    group::<ProblemOptions>(|settings| read::<ProblemOptions>(settings)?.validate_values())
}

pub fn search_keys() -> [Group; 2] {
    [
        group::<SearchSettings>(|settings| read::<SearchSettings>(settings)?.validate_values()),
        group::<SearchLimits>(|settings| read::<SearchLimits>(settings)?.validate()),
    ]
}

pub fn reliability_keys() -> Group {
    group::<ReliabilityOptions>(|settings| read::<ReliabilityOptions>(settings)?.validate())
}

/// Every key that can differ from case to case.
pub fn setting_names() -> Vec<String> {
    [input_keys(), problem_keys()].into_iter().flat_map(|group| group.names).chain(search_setting_names()).collect()
}

pub fn search_setting_names() -> Vec<String> {
    search_keys().into_iter().flat_map(|group| group.names).chain([NAME, BUDGET].map(str::to_owned)).collect()
}

/// Fills a struct from the keys that it knows.
pub fn read<T: DeserializeOwned>(settings: &Settings) -> Result<T> {
    from_value(Value::Object(settings.clone().into_iter().collect()))
}

pub fn from_value<T: DeserializeOwned>(value: Value) -> Result<T> {
    serde_json::from_value(value).map_err(|cause| {
        let plain = [
            ("f64", "a number"),
            ("usize", "a whole number"),
            ("u64", "a whole number"),
            ("u32", "a whole number"),
            ("variant", "value"),
            ("field", "key"),
        ];
        Error::Input(plain.into_iter().fold(cause.to_string(), |message, (term, word)| message.replace(term, word)))
    })
}

/// A value as a label or a message shows it.
pub fn show(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(show).collect::<Vec<_>>().join(","),
        other => other.to_string(),
    }
}
