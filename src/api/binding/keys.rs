//! Keyword arguments, which are the keys of a config.

use serde::Serialize;
use serde_json::{Map, Value};

use crate::api::SolveOptions;
use crate::error::{Error, suggestion};
use crate::experiment::from_setting;
use crate::formats::InputOptions;
use crate::model::ProblemOptions;
use crate::reliability::ReliabilityOptions;

#[derive(Debug, Clone)]
pub struct Keys {
    pub input: InputOptions,
    pub problem: ProblemOptions,
    /// Without a search, only the seed and the reliability's options are set.
    pub solve: SolveOptions,
}

#[derive(Debug)]
pub enum KeyFault {
    /// An unknown key, or a value of another type.
    Type(String),
    Value(Error),
}

fn names_of<T: Default + Serialize>() -> Vec<String> {
    let fields = serde_json::to_value(T::default()).unwrap_or_default();
    fields.as_object().into_iter().flat_map(Map::keys).cloned().collect()
}

impl Keys {
    pub fn names(searches: bool) -> Vec<String> {
        let judging = || [names_of::<ReliabilityOptions>(), vec!["seed".to_owned()]].concat();
        let work = if searches { names_of::<SolveOptions>() } else { judging() };
        [names_of::<InputOptions>(), names_of::<ProblemOptions>(), work].concat()
    }

    pub fn read(given: Map<String, Value>, searches: bool) -> Result<Self, KeyFault> {
        let names = Self::names(searches);
        for (key, value) in &given {
            if !names.contains(key) {
                let advice = match Self::names(true).contains(key) {
                    true => "only `solve` takes it".to_owned(),
                    false => suggestion(key, names.iter().map(String::as_str).chain(["threads"])),
                };
                return Err(KeyFault::Type(format!("unknown keyword `{key}`; {advice}")));
            }
            // One at a time, since serde does not name the key at fault.
            Self::of(Map::from_iter([(key.clone(), value.clone())])).map_err(|error| match error.to_string() {
                message if message.starts_with("invalid type") => KeyFault::Type(format!("{key}: {message}")),
                _ => KeyFault::Value(error.at(key)),
            })?;
        }
        Self::of(given).map_err(KeyFault::Value)
    }

    fn of(mut given: Map<String, Value>) -> Result<Self, Error> {
        given.retain(|_, value| !value.is_null());
        let all = || Value::Object(given.clone());
        Ok(Self { input: from_setting(all())?, problem: from_setting(all())?, solve: from_setting(all())? })
    }
}
