//! `--set KEY=VALUE`: the config as it would be after that edit.

use std::fmt;
use std::str::FromStr;

use serde_json::{Value, json};
use toml::de::DeValue;

use super::entry::to_json;
use crate::error::{Result, refuse};

/// Keys of which a table has only one, so that setting one removes the others.
const ALTERNATIVES: [&[&str]; 5] = [
    &["master", "per_rank"],
    &["iterations", "time_budget"],
    &["file", "generate"],
    &["terminals", "terminals_file", "terminal_percent"],
    &["step", "steps"],
];

#[derive(Debug, Clone)]
pub struct Override {
    key: String,
    value: String,
}

impl FromStr for Override {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        match text.split_once('=') {
            Some((key, value)) if key.split('.').all(|part| !part.trim().is_empty()) => {
                Ok(Self { key: key.trim().to_owned(), value: value.trim().to_owned() })
            }
            _ => Err("expected KEY=VALUE, such as problem.p_min=0.9".to_owned()),
        }
    }
}

impl fmt::Display for Override {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "--set {}={}", self.key, self.value.replace(char::is_control, " "))
    }
}

impl Override {
    /// As TOML reads it. Text needs no quotes, and a list no brackets. An empty value removes the key.
    fn value(&self, key: &str) -> Result<Option<Value>> {
        let read = |text: &str| match DeValue::parse(text) {
            Ok(value) => Some(to_json(value.get_ref(), key)),
            Err(_) => None,
        };
        let word = |text: &str| read(text.trim()).unwrap_or_else(|| Ok(text.trim().into()));
        match read(&self.value) {
            Some(value) => value.map(Some),
            None if self.value.is_empty() => Ok(None),
            None if self.value.starts_with('{') || self.value.starts_with("[[") => {
                refuse!("the value is not valid TOML")
            }
            None => match self.value.strip_prefix('[').and_then(|list| list.strip_suffix(']')) {
                None if !self.value.contains(',') => word(&self.value).map(Some),
                list => list.unwrap_or(&self.value).split(',').map(word).collect::<Result<Value>>().map(Some),
            },
        }
    }

    /// The key that it sets under `[problem]`, if it does.
    pub(super) fn problem_key(&self) -> Option<String> {
        key_of(&self.key).strip_prefix("problem.")?.split('.').next().map(str::to_owned)
    }

    fn apply(&self, root: &mut Value) -> Result<()> {
        let path: Vec<&str> = self.key.split('.').collect();
        set(root, &path, &self.value(&key_of(path[path.len() - 1]))?)
    }
}

fn key_of(part: &str) -> String {
    part.to_lowercase().replace('-', "_")
}

/// In a list of tables a path goes on in all of them, unless it names one, or gives its place from 0.
fn set(within: &mut Value, path: &[&str], value: &Option<Value>) -> Result<()> {
    let is_named = |table: &Value| path.len() > 1 && table.get("name").is_some_and(|name| name == path[0]);
    match within {
        _ if is_named(within) && within.get(key_of(path[0])).is_none() => set(within, &path[1..], value),
        Value::Array(tables) if tables.iter().all(Value::is_object) => {
            let count = tables.len();
            match tables.iter().position(is_named).or_else(|| path[0].parse().ok().filter(|_| path.len() > 1)) {
                Some(place) if place < count => set(&mut tables[place], &path[1..], value),
                Some(place) => refuse!("there is no table {place}; the {count} tables count from 0"),
                None => tables.iter_mut().try_for_each(|table| set(table, path, value)),
            }
        }
        Value::Object(table) => {
            let key = key_of(path[0]);
            match (&path[1..], value) {
                ([], None) => drop(table.shift_remove(&key)),
                ([], Some(value)) => {
                    let rivals = ALTERNATIVES.into_iter().find(|keys| keys.contains(&key.as_str())).unwrap_or(&[]);
                    table.retain(|own, _| *own == key || !rivals.contains(&own.as_str()));
                    table.insert(key, value.clone());
                }
                (rest, _) => {
                    let empty = if key == "instances" { json!([{}]) } else { json!({}) };
                    set(table.entry(key).or_insert(empty), rest, value)?
                }
            }
            Ok(())
        }
        _ => refuse!("what comes before `{}` is a value, and has no keys", path[0]),
    }
}

/// The text of the edited config. Editing that again gives the same text.
pub fn edited(root: &DeValue, overrides: &[Override]) -> Result<String> {
    let mut root = to_json(root, "")?;
    overrides.iter().try_for_each(|own| own.apply(&mut root).map_err(|error| error.at(own)))?;
    let (mut text, mut sections) =
        (overrides.iter().map(|own| format!("# {own}\n")).collect::<String>(), String::new());
    let lines = |table: &Value| pairs(table).map(|pair| pair + "\n").collect::<String>();
    for (key, value) in root.as_object().into_iter().flatten() {
        match value {
            Value::Object(_) => sections += &format!("\n[{}]\n{}", quoted(key), lines(value)),
            Value::Array(tables) if !tables.is_empty() && tables.iter().all(Value::is_object) => {
                sections.extend(tables.iter().map(|table| format!("\n[[{}]]\n{}", quoted(key), lines(table))));
            }
            _ => text += &format!("{} = {}\n", quoted(key), inline(value)),
        }
    }
    Ok(text + &sections)
}

fn quoted(key: &str) -> String {
    let is_bare = !key.is_empty() && key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_bare { key.to_owned() } else { Value::from(key).to_string() }
}

fn pairs(table: &Value) -> impl Iterator<Item = String> {
    table.as_object().into_iter().flatten().map(|(key, value)| format!("{} = {}", quoted(key), inline(value)))
}

/// The `toml` crate would move a range behind the other keys of its table, and so reorder the cases.
fn inline(value: &Value) -> String {
    match value {
        Value::Object(_) => format!("{{ {} }}", pairs(value).collect::<Vec<_>>().join(", ")),
        Value::Array(items) => format!("[{}]", items.iter().map(inline).collect::<Vec<_>>().join(", ")),
        _ => value.to_string(),
    }
}
