//! The sections of a config.

use std::path::{Path, PathBuf};

use toml::de::{DeTable, DeValue};

use super::entry::Entry;
use super::settings::{self, Group, Settings, from_value};
use super::sweep::{Axes, combinations, number, sweep};
use super::{Seeds, scenario_grid, with_rates};
use crate::error::{Error, Result, refuse};
use crate::formats::{line_at, read_text};
use crate::generate::Recipe;
use crate::limits;
use crate::model::{check_amount, check_probability};
use crate::reliability::{ReliabilityOptions, Scenario};

const SECTIONS: [&str; 8] = ["name", "output", "seeds", "instances", "problem", "search", "reliability", "sensitivity"];

const RATES: [&str; 2] = ["failures_per_1000km", "repair_hours"];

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
            // A case that sets no rate of its own takes the sweep's first.
            let first = config.scenarios[0];
            for (key, value) in RATES.into_iter().zip([first.failures_per_1000km, first.repair_hours]) {
                let value = value.filter(|_| own.iter().all(|axis| axis.0 != key));
                own.extend(value.map(|value| (key.to_owned(), vec![number(value)])));
            }
        }
        Ok(config)
    }
}

/// An instance's way to choose terminals or requirements replaces any other way in `problem`.
fn overrides(own: &str, shared: &str) -> bool {
    own == shared
        || ["terminal", "requirement"].iter().any(|family| {
            [own, shared]
                .iter()
                .all(|key| key.starts_with(family) && !["requirements", "terminal_reliability"].contains(key))
        })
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
    let names = ["node_reliability", "link_reliability", RATES[0], RATES[1]];
    let mut axes: [Vec<f64>; 4] = Default::default();
    for child in section.children(&names)? {
        let place = names.iter().position(|name| *name == child.key).unwrap_or(0);
        let check = if place < 2 { check_probability } else { check_amount };
        let values =
            |value| sweep(&child.key, value)?.into_iter().map(|own| check(from_value(own)?, "a value")).collect();
        axes[place] = child.read(values)?;
    }
    let grid = scenario_grid(&axes[0], &axes[1]).and_then(|grid| with_rates(&grid, &axes[2], &axes[3]));
    grid.map_err(|error| section.place(error))
}
