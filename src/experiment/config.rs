//! Reading a config. Each error names its line and key.

use std::path::{Path, PathBuf};

use serde_json::{Map, Value};
use toml::de::{DeTable, DeValue};

use super::axis::Range;
use super::settings::{self, Group, Settings, from_value};
use super::{Seeds, scenario_grid};
use crate::error::{Error, Result, refuse, suggestion};
use crate::formats::{line_at, read_text};
use crate::generate::Recipe;
use crate::limits;
use crate::model::check_probability;
use crate::reliability::{ReliabilityOptions, Scenario};

const SECTIONS: [&str; 8] = ["name", "output", "seeds", "instances", "problem", "search", "reliability", "sensitivity"];
/// Keys whose single value is a list, so that only a list of lists sweeps them.
const LIST_KEYS: [&str; 2] = ["terminals", "moves"];
/// Keys whose values are fixed words, in any letter case.
const WORD_KEYS: [&str; 8] =
    ["algorithm", "disjoint", "problem", "method", "transitions", "moves", "decimal_mark", "kind"];

/// Keys with the values that each is swept over, in the config's order.
pub type Axes = Vec<(String, Vec<Value>)>;

#[derive(Debug)]
pub struct Config {
    pub text: String,
    pub name: String,
    pub output: Option<PathBuf>,
    pub seeds: Seeds,
    /// Each entry's line, and its axes with those of `problem` and `search`.
    pub instances: Vec<(usize, Axes)>,
    pub reliability: ReliabilityOptions,
    pub scenarios: Vec<Scenario>,
}

/// A key of the config, in lower case.
struct Entry<'a> {
    key: String,
    line: usize,
    value: &'a DeValue<'a>,
    text: &'a str,
}

impl Config {
    pub fn read(path: &Path) -> Result<Self> {
        let text = read_text(path, limits::CONFIG_BYTES, None)?.content;
        Self::parse(&text, &path.file_stem().unwrap_or_default().to_string_lossy())
            .map_err(|error| error.at(path.display()))
    }

    pub(super) fn parse(text: &str, default_name: &str) -> Result<Self> {
        let root = DeTable::parse(text).map_err(|cause| {
            Error::Input(format!(
                "line {}: not valid TOML: {}",
                line_at(text, cause.span().unwrap_or_default().start),
                cause.message()
            ))
        })?;
        let root = DeValue::Table(root.into_inner());
        let mut config = Self {
            text: text.to_owned(),
            name: default_name.to_owned(),
            output: None,
            seeds: Seeds::Master(0),
            instances: Vec::new(),
            reliability: ReliabilityOptions::default(),
            scenarios: scenario_grid(&[], &[])?,
        };
        let mut shared = Axes::new();
        for section in (Entry { key: String::new(), line: 1, value: &root, text }).children(&SECTIONS)? {
            match section.key.as_str() {
                "name" => config.name = section.read(from_value)?,
                "output" => config.output = Some(section.read(from_value)?),
                "seeds" => config.seeds = read_seeds(&section)?,
                "instances" => config.instances = read_instances(&section)?,
                "problem" => shared.extend(section.axes(&[settings::problem_keys()])?),
                "search" => shared.extend(section.axes(&settings::search_keys())?),
                "reliability" => config.reliability = read_reliability(&section)?,
                _ => config.scenarios = read_sensitivity(&section)?,
            }
        }
        if config.instances.is_empty() {
            refuse!("there is no instance; add [[instances]] with a `file`");
        }
        for (_, own) in &mut config.instances {
            let inherited: Axes =
                shared.iter().filter(|(key, _)| !own.iter().any(|(own, _)| overrides(own, key))).cloned().collect();
            own.extend(inherited);
        }
        Ok(config)
    }
}

/// An instance's way to choose terminals or requirements replaces any other way in `problem`.
fn overrides(own: &str, shared: &str) -> bool {
    own == shared
        || ["terminal", "requirement"]
            .iter()
            .any(|family| [own, shared].iter().all(|key| key.starts_with(family) && *key != "requirements"))
}

impl<'a> Entry<'a> {
    fn place(&self, error: Error) -> Error {
        error.at(format_args!("line {}: {}", self.line, self.key))
    }

    fn children(&self, known: &[impl AsRef<str>]) -> Result<Vec<Entry<'a>>> {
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

    fn read<T>(&self, convert: impl FnOnce(Value) -> Result<T>) -> Result<T> {
        to_json(self.value, &self.key).and_then(convert).map_err(|error| self.place(error))
    }

    fn axes(&self, groups: &[Group]) -> Result<Axes> {
        let names: Vec<&String> = groups.iter().flat_map(|group| &group.names).collect();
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
        ("reliability", settings::reliability_keys()),
        ("[instances]", settings::input_keys()),
    ];
    match homes.iter().find(|(_, group)| group.names.iter().any(|name| name == key)) {
        Some((section, _)) => format!("it belongs under [{section}]"),
        None => suggestion(key, known.iter().map(AsRef::as_ref)),
    }
}

/// Whole floats become integers, so that `1e4` can count replications and `20.0` is the same setting as `20`.
fn number(value: f64) -> Value {
    if value.fract() == 0.0 && value.abs() < 9e15 { Value::from(value as i64) } else { Value::from(value) }
}

fn to_json(value: &DeValue, key: &str) -> Result<Value> {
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

/// The values that a key takes: one, those of a list, or those of a range.
fn sweep(key: &str, value: Value) -> Result<Vec<Value>> {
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

fn read_seeds(section: &Entry) -> Result<Seeds> {
    match &section.children(&["master", "per_rank"])?[..] {
        [only] if only.key == "master" => only.read(from_value).map(Seeds::Master),
        [only] => only.read(|value| match from_value::<Vec<u64>>(value)? {
            seeds if seeds.is_empty() => refuse!("the list is empty"),
            seeds if (1..seeds.len()).any(|place| seeds[..place].contains(&seeds[place])) => {
                refuse!("a seed is repeated, so two ranks would do the same iterations")
            }
            seeds => Ok(Seeds::PerRank(seeds)),
        }),
        _ => refuse!("line {}: [seeds] needs either `master` or `per_rank`", section.line),
    }
}

fn read_instances(section: &Entry) -> Result<Vec<(usize, Axes)>> {
    let Some(entries) = section.value.as_array() else {
        refuse!("line {}: write each instance as [[instances]], with double brackets", section.line)
    };
    let check_source = |settings: &Settings| {
        settings.iter().try_for_each(|(key, value)| {
            if key == "generate" {
                from_value::<Recipe>(value.clone()).map(drop)
            } else {
                from_value::<String>(value.clone()).map(drop)
            }
        })
    };
    let groups = [
        Group { names: ["file", "generate", "name"].map(str::to_owned).to_vec(), check: check_source },
        settings::input_keys(),
        settings::problem_keys(),
    ];
    let instance = |entry: &toml::Spanned<DeValue>| {
        let line = line_at(section.text, entry.span().start);
        let axes =
            Entry { key: "[instances]".to_owned(), line, value: entry.get_ref(), text: section.text }.axes(&groups)?;
        if axes.iter().filter(|(key, _)| key == "file" || key == "generate").count() != 1 {
            refuse!("line {line}: an instance needs either `file` or `generate`");
        }
        Ok((line, axes))
    };
    entries.iter().map(instance).collect()
}

fn read_reliability(section: &Entry) -> Result<ReliabilityOptions> {
    match &combinations(&section.axes(&[settings::reliability_keys()])?)?[..] {
        [only] => settings::read(only),
        _ => refuse!("line {}: [reliability] takes single values, and cannot be swept", section.line),
    }
}

fn read_sensitivity(section: &Entry) -> Result<Vec<Scenario>> {
    let names = ["node_reliability", "link_reliability"];
    let mut axes = [Vec::new(), Vec::new()];
    for child in section.children(&names)? {
        let probabilities = |value| {
            sweep(&child.key, value)?
                .into_iter()
                .map(|value| check_probability(from_value(value)?, "a value"))
                .collect()
        };
        axes[usize::from(child.key == names[1])] = child.read(probabilities)?;
    }
    scenario_grid(&axes[0], &axes[1]).map_err(|error| section.place(error))
}
