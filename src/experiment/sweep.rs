//! From the values of a config's keys to its cases.

use serde_json::{Map, Value};

use super::axis::Range;
use super::settings::{self, Settings, from_value};
use crate::error::{Result, refuse};
use crate::limits;

/// Keys whose single value is a list, so that only a list of lists sweeps them.
pub const LIST_KEYS: [&str; 5] = ["terminals", "sources", "moves", "column", TOGETHER];
/// Keys that count something, so that a range on a log scale is rounded for them.
const COUNT_KEYS: [&str; 6] = ["iterations", "k", "nodes", "max_hops", "requirement", "paths"];
/// Each of its values lists keys that vary together.
pub const TOGETHER: &str = "together";

/// Keys with the values that each is swept over, in the config's order.
pub type Axes = Vec<Axis>;
type Axis = (String, Vec<Value>);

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
            Value::Object(_) => {
                let range = from_value::<Range>(item)?;
                let mut numbers = range.values()?;
                if !range.is_linear() && COUNT_KEYS.contains(&key) {
                    numbers.iter_mut().for_each(|value| *value = value.round());
                    numbers.dedup();
                }
                values.extend(numbers.into_iter().map(number));
            }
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

/// The axes in groups that vary together, in the order of each group's first.
fn dimensions(axes: &Axes) -> Result<Vec<Vec<&Axis>>> {
    let mut dimensions: Vec<Vec<&Axis>> =
        axes.iter().filter(|axis| axis.0 != TOGETHER).map(|axis| vec![axis]).collect();
    for keys in axes.iter().filter(|axis| axis.0 == TOGETHER).flat_map(|axis| &axis.1) {
        let keys: Vec<String> = keys.as_array().into_iter().flatten().map(settings::show).collect();
        if keys.len() < 2 {
            refuse!("`together` needs a list of two keys or more");
        }
        let mut places = Vec::new();
        for key in &keys {
            match dimensions.iter().position(|own| own.iter().any(|axis| axis.0 == *key)) {
                Some(place) => places.push(place),
                None => refuse!("`together` names `{key}`, which is not set"),
            }
        }
        places.sort_unstable();
        places.dedup();
        let later: Vec<_> = places[1..].iter().rev().flat_map(|&place| dimensions.remove(place)).collect();
        dimensions[places[0]].extend(later);
    }
    for dimension in &dimensions {
        let mut swept = dimension.iter().filter(|axis| axis.1.len() > 1);
        if let Some((first, other)) =
            swept.next().and_then(|first| Some((first, swept.find(|own| own.1.len() != first.1.len())?)))
        {
            let [first, other] = [first, other].map(|axis| format!("{} has {}", axis.0, axis.1.len()));
            refuse!("keys that vary together need as many values each, but {first} and {other}");
        }
    }
    Ok(dimensions)
}

fn length(dimension: &[&Axis]) -> usize {
    dimension.iter().map(|axis| axis.1.len()).max().unwrap_or(1)
}

pub fn combination_count(axes: &Axes) -> Result<usize> {
    Ok(dimensions(axes)?.iter().fold(1, |count: usize, dimension| count.saturating_mul(length(dimension))))
}

/// Every combination, with the last axis changing fastest. A single value goes together with every other.
pub fn combinations(axes: &Axes) -> Result<Vec<Settings>> {
    limits::at_most(combination_count(axes)?, limits::CASES, "cases")?;
    Ok(dimensions(axes)?.iter().fold(vec![Settings::new()], |partial, dimension| {
        let extended = |settings: &Settings, place: usize| {
            let own = dimension.iter().map(|(key, values)| (key.clone(), values[place.min(values.len() - 1)].clone()));
            settings.clone().into_iter().chain(own).collect()
        };
        partial.iter().flat_map(|settings| (0..length(dimension)).map(|place| extended(settings, place))).collect()
    }))
}
