//! One key of a config, with the line that its errors name.

use serde_json::{Map, Value};
use toml::de::DeValue;

use super::searches::study_keys;
use super::settings::{self, Group, Settings};
use super::sweep::{Axes, TOGETHER, number, sweep};
use crate::error::{Error, Result, refuse, suggestion};
use crate::formats::line_at;

/// Keys whose values are fixed words, in any letter case.
const WORD_KEYS: [&str; 12] = [
    "algorithm",
    "disjoint",
    "problem",
    "method",
    "transitions",
    "moves",
    "decimal_mark",
    "node_key",
    "crs",
    "kind",
    "scale",
    TOGETHER,
];

/// The key is in lower case.
#[derive(Clone)]
pub struct Entry<'a> {
    pub key: String,
    pub line: usize,
    pub value: &'a DeValue<'a>,
    pub text: &'a str,
}

impl<'a> Entry<'a> {
    pub fn place(&self, error: Error) -> Error {
        error.at(format_args!("line {}: {}", self.line, self.key))
    }

    pub fn children(&self, known: &[impl AsRef<str>]) -> Result<Vec<Entry<'a>>> {
        let Some(table) = self.value.as_table() else {
            return Err(self.place(Error::Input("expected a table of keys".to_owned())));
        };
        let mut children: Vec<Entry> = Vec::new();
        for (key, value) in table {
            let (name, line) = (key.get_ref().to_lowercase(), line_at(self.text, key.span().start));
            if !known.iter().any(|known| known.as_ref() == name) {
                let within = if self.key.is_empty() { String::new() } else { format!(" in [{}]", self.key) };
                refuse!("line {line}: unknown key `{}`{within}; {}", key.get_ref(), advice(&name, known));
            }
            if children.iter().any(|child| child.key == name) {
                refuse!("line {line}: `{name}` is given twice");
            }
            children.push(Entry { key: name, line, value: value.get_ref(), text: self.text });
        }
        Ok(children)
    }

    /// `None` unless it is a list. `key` is what errors call each of them.
    pub fn tables(&self, key: &str) -> Option<Vec<Entry<'a>>> {
        let table = |item: &'a toml::Spanned<DeValue<'a>>| Entry {
            key: key.to_owned(),
            line: line_at(self.text, item.span().start),
            value: item.get_ref(),
            text: self.text,
        };
        Some(self.value.as_array()?.iter().map(table).collect())
    }

    pub fn read<T>(&self, convert: impl FnOnce(Value) -> Result<T>) -> Result<T> {
        to_json(self.value, &self.key).and_then(convert).map_err(|error| self.place(error))
    }

    pub fn axes(&self, groups: &[Group]) -> Result<Axes> {
        let names: Vec<&str> =
            groups.iter().flat_map(|group| &group.names).map(String::as_str).chain([TOGETHER]).collect();
        let axis = |child: Entry| {
            let check = groups.iter().find(|group| group.names.contains(&child.key)).map(|group| group.check);
            let values = child.read(|value| {
                let values = sweep(&child.key, value)?;
                values.iter().try_for_each(|value| {
                    check.map_or(Ok(()), |check| check(&Settings::from([(child.key.clone(), value.clone())])))
                })?;
                Ok(values)
            })?;
            Ok((child.key, values))
        };
        self.children(&names)?.into_iter().map(axis).collect()
    }
}

/// A key may be right, but stand in the wrong section.
fn advice(key: &str, known: &[impl AsRef<str>]) -> String {
    let [search, effort] = settings::search_keys();
    let homes = [
        ("problem", settings::problem_keys()),
        ("search", search),
        ("search", effort),
        ("search", study_keys()),
        ("reliability", settings::reliability_keys()),
        ("[instances]", settings::input_keys()),
    ];
    match homes.iter().find(|(_, group)| key != "name" && group.names.iter().any(|name| name == key)) {
        Some((section, _)) => format!("it belongs under [{section}]"),
        None => suggestion(key, known.iter().map(AsRef::as_ref)),
    }
}

pub fn to_json(value: &DeValue, key: &str) -> Result<Value> {
    Ok(match value {
        DeValue::String(text) if WORD_KEYS.contains(&key) => text.trim().to_lowercase().into(),
        DeValue::String(text) => text.as_ref().into(),
        DeValue::Boolean(flag) => (*flag).into(),
        DeValue::Integer(whole) => {
            match i128::from_str_radix(whole.as_str(), whole.radix()).ok().and_then(serde_json::Number::from_i128) {
                Some(whole) => whole.into(),
                None => refuse!("{} is out of range", whole.as_str()),
            }
        }
        DeValue::Float(float) => match float.as_str().parse::<f64>() {
            Ok(float) if float.is_finite() => number(float),
            _ => refuse!("{} is not a finite number", float.as_str()),
        },
        DeValue::Datetime(date) => date.to_string().into(),
        DeValue::Array(items) => items.iter().map(|item| to_json(item.get_ref(), key)).collect::<Result<_>>()?,
        DeValue::Table(table) => {
            let fields = table.iter().map(|(key, value)| (key.get_ref().to_lowercase(), value.get_ref()));
            fields
                .map(|(key, value)| Ok((key.clone(), to_json(value, &key)?)))
                .collect::<Result<Map<String, Value>>>()?
                .into()
        }
    })
}
