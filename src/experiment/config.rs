//! The sections of a config.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use toml::de::{DeTable, DeValue};

use super::entry::Entry;
use super::overrides::{Override, edited};
use super::searches::read_searches;
use super::settings::{self, Group, Settings, from_value};
use super::sweep::{Axes, TOGETHER, combinations, number, sweep};
use super::{Seeds, scenario_grid, with_rates};
use crate::error::{Error, Result, refuse};
use crate::formats::{line_at, read_text};
use crate::generate::Recipe;
use crate::limits;
use crate::model::{check_amount, check_probability};
use crate::reliability::{ReliabilityOptions, Scenario};

pub const SENSITIVITY_KEYS: [&str; 4] = ["node_reliability", "link_reliability", RATES[0], RATES[1]];
const SECTIONS: [&str; 9] =
    ["name", "output", "data_dir", "seeds", "instances", "problem", "search", "reliability", "sensitivity"];

const RATES: [&str; 2] = ["failures_per_1000km", "repair_hours"];

#[derive(Debug)]
pub struct Config {
    pub text: String,
    pub name: String,
    pub output: Option<PathBuf>,
    /// From the config's folder.
    pub data_dir: Option<PathBuf>,
    pub seeds: Seeds,
    pub blocks: Vec<Block>,
    /// The keys of `[problem]` that an instance overrides.
    pub overridden: Vec<String>,
    pub reliability: ReliabilityOptions,
    pub scenarios: Vec<Scenario>,
}

/// One of the instances with one of the searches.
#[derive(Debug)]
pub struct Block {
    /// The instance's place among them, and its line.
    pub instance: usize,
    pub line: usize,
    /// With those of `problem`.
    pub axes: Axes,
}

fn parse_toml(text: &str) -> Result<DeValue<'_>> {
    let invalid = |cause: toml::de::Error| {
        let line = line_at(text, cause.span().unwrap_or_default().start);
        Error::Input(format!("line {line}: not valid TOML: {}", cause.message()))
    };
    Ok(DeValue::Table(DeTable::parse(text).map_err(invalid)?.into_inner()))
}

impl Config {
    pub fn read(path: &Path, overrides: &[Override]) -> Result<Self> {
        let text = read_text(path, limits::CONFIG_BYTES, None)?.content;
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let config = if overrides.is_empty() { Self::parse(&text, &name) } else { Self::edit(&text, &name, overrides) };
        config.map_err(|error| error.at(path.display()))
    }

    /// Errors name the lines of the file as it is, or else the edit that is at fault.
    fn edit(text: &str, default_name: &str, overrides: &[Override]) -> Result<Self> {
        let (root, unedited) = (parse_toml(text)?, Self::parse(text, default_name));
        let parse = |count: usize| edited(&root, &overrides[..count]).map(|text| Self::parse(&text, default_name));
        let mut config = match (parse(overrides.len())?, &unedited) {
            (Ok(config), _) => config,
            (Err(_), Err(error)) => return Err(error.clone()),
            (Err(error), Ok(_)) => {
                let last_sound = (1..overrides.len()).rfind(|&count| matches!(parse(count), Ok(Ok(_)))).unwrap_or(0);
                let message = error.to_string();
                let cause =
                    message.split_once(": ").filter(|_| message.starts_with("line ")).map_or(&*message, |own| own.1);
                refuse!("{}: {cause}", overrides[last_sound]);
            }
        };
        let blocks = unedited.map(|own| own.blocks).unwrap_or_default();
        for block in &mut config.blocks {
            let place = blocks.partition_point(|own| own.instance < block.instance);
            block.line = blocks.get(place).map_or(block.line, |own| own.line);
        }
        Ok(config)
    }

    fn parse(text: &str, default_name: &str) -> Result<Self> {
        let root = parse_toml(text)?;
        let mut config = Self {
            text: text.to_owned(),
            name: default_name.to_owned(),
            output: None,
            data_dir: None,
            seeds: Seeds::Master(0),
            blocks: Vec::new(),
            overridden: Vec::new(),
            reliability: ReliabilityOptions::default(),
            scenarios: scenario_grid(&[], &[])?,
        };
        let (mut instances, mut problem, mut searches) = (Vec::new(), Axes::new(), vec![Axes::new()]);
        // The axes vary in the order of their sections.
        let mut search_is_first = false;
        for section in (Entry { key: String::new(), line: 1, value: &root, text }).children(&SECTIONS)? {
            match section.key.as_str() {
                "name" => config.name = section.read(from_value)?,
                "output" => config.output = Some(section.read(from_value)?),
                "data_dir" => config.data_dir = Some(section.read(from_value)?),
                "seeds" => config.seeds = read_seeds(&section)?,
                "instances" => instances = read_instances(&section)?,
                "problem" => (problem, search_is_first) = (section.axes(&[settings::problem_keys()])?, true),
                "search" => (searches, search_is_first) = (read_searches(&section)?, false),
                "reliability" => config.reliability = read_reliability(&section)?,
                _ => config.scenarios = read_sensitivity(&section)?,
            }
        }
        if instances.is_empty() {
            refuse!("there is no instance; add [[instances]] with a `file`");
        }
        limits::at_most(instances.len().saturating_mul(searches.len()), limits::CASES, "cases")?;
        let is_overridden = |key: &&String| instances.iter().flat_map(|own| &own.1).any(|own| overrides(&own.0, key));
        config.overridden = problem.iter().map(|axis| &axis.0).filter(is_overridden).cloned().collect();
        for (instance, (line, own)) in instances.into_iter().enumerate() {
            for search in &searches {
                let inherited = problem.iter().filter(|(key, _)| !own.iter().any(|(own, _)| overrides(own, key)));
                let mut axes: Axes = match search_is_first {
                    true => own.iter().chain(search).chain(inherited).cloned().collect(),
                    false => own.iter().chain(inherited).chain(search).cloned().collect(),
                };
                // A case that sets no rate of its own takes the sweep's first.
                let first = config.scenarios[0];
                for (key, value) in RATES.into_iter().zip([first.failures_per_1000km, first.repair_hours]) {
                    let value = value.filter(|_| axes.iter().all(|axis| axis.0 != key));
                    axes.extend(value.map(|value| (key.to_owned(), vec![number(value)])));
                }
                config.blocks.push(Block { instance, line, axes });
            }
        }
        Ok(config)
    }
}

/// An instance's way to choose terminals or requirements replaces any other way in `problem`.
fn overrides(own: &str, shared: &str) -> bool {
    own == shared && own != TOGETHER
        || ["terminal", "requirement"].iter().any(|family| {
            [own, shared]
                .iter()
                .all(|key| key.starts_with(family) && !["requirements", "terminal_reliability"].contains(key))
        })
}

fn read_seeds(section: &Entry) -> Result<Seeds> {
    let [only] = &section.children(&["master", "per_rank"])?[..] else {
        refuse!("line {}: [seeds] needs either `master` or `per_rank`", section.line)
    };
    only.read(|value| {
        let is_master = only.key == "master";
        let seeds: Vec<u64> = from_value(if is_master { sweep(&only.key, value)?.into() } else { value })?;
        let is_repeated = seeds.iter().collect::<FxHashSet<_>>().len() < seeds.len();
        Ok(match (&seeds[..], is_master) {
            ([], _) => refuse!("the list is empty"),
            (_, true) if is_repeated => refuse!("a seed is repeated, so two repeats of the study would be the same"),
            (_, false) if is_repeated => refuse!("a seed is repeated, so two ranks would do the same iterations"),
            (&[seed], true) => Seeds::Master(seed),
            (_, true) => Seeds::Masters(seeds),
            (_, false) => Seeds::PerRank(seeds),
        })
    })
}

fn read_instances(section: &Entry) -> Result<Vec<(usize, Axes)>> {
    let Some(entries) = section.tables("[instances]") else {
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
    let instance = |entry: &Entry| {
        let (line, axes) = (entry.line, entry.axes(&groups)?);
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
    let names = SENSITIVITY_KEYS;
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
