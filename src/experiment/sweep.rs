//! From the values of a config's keys to its cases.

use serde_json::{Map, Value};

use super::axis::Range;
use super::settings::{self, Settings, from_value};
use crate::error::{Result, refuse};
use crate::limits;

/// Keys whose single value is a list, so that only a list of lists sweeps them.
const LIST_KEYS: [&str; 4] = ["terminals", "sources", "moves", "column"];

/// Keys with the values that each is swept over, in the config's order.
pub type Axes = Vec<(String, Vec<Value>)>;

/// Whole floats become integers, so that `1e4` can count replications and `20.0` is the same setting as `20`.
pub fn number(value: f64) -> Value {
    if value.fract() == 0.0 && value.abs() < 9e15 { Value::from(value as i64) } else { Value::from(value) }
}

/// The values that a key takes: one, those of a list, or those of a range.
pub fn sweep(key: &str, value: Value) -> Result<Vec<Value>> {
    let is_list_key = LIST_KEYS.contains(&key);
    let mut values = Vec::new();
    let items = match value {
        Value::Array(items) if items.is_empty() => refuse!("the list is empty"),
        Value::Array(items) if !is_list_key || items.iter().any(Value::is_array) => items,
        single => vec![single],
    };
    for item in items {
        match item {
            Value::Object(fields) if key == "generate" => values.extend(
                combinations(&sweeps_of(fields)?)?
                    .into_iter()
                    .map(|recipe| Value::Object(recipe.into_iter().collect())),
            ),
            Value::Object(_) => values.extend(from_value::<Range>(item)?.values()?.into_iter().map(number)),
            Value::String(text) if is_list_key => values.push(text.split(',').map(str::trim).collect()),
            Value::Array(ids) if is_list_key => values.push(ids.iter().map(settings::show).collect()),
            _ => values.push(item),
        }
        limits::at_most(values.len(), limits::CASES, "values")?;
    }
    Ok(values)
}

fn sweeps_of(fields: Map<String, Value>) -> Result<Axes> {
    fields.into_iter().map(|(key, value)| Ok((key.clone(), sweep(&key, value)?))).collect()
}

/// Every combination, with the last axis changing fastest.
pub fn combinations(axes: &Axes) -> Result<Vec<Settings>> {
    limits::at_most(
        axes.iter().fold(1, |count: usize, (_, values)| count.saturating_mul(values.len())),
        limits::CASES,
        "cases",
    )?;
    Ok(axes.iter().fold(vec![Settings::new()], |partial, (key, values)| {
        let extended = |settings: &Settings, value: &Value| {
            settings.clone().into_iter().chain([(key.clone(), value.clone())]).collect()
        };
        partial.iter().flat_map(|settings| values.iter().map(|value| extended(settings, value))).collect()
    }))
}
