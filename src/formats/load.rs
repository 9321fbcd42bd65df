//! From file names to a problem.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::builder::offer_all_pairs;
use super::csv_network::{self, Sheet};
use super::number::DecimalMark;
use super::{extension_of, gml, graphml, network_design, read_text, stp, tsplib};
use crate::error::{Result, refuse};
use crate::limits;
use crate::model::{Instance, Problem, ProblemOptions};

/// Further files of an instance, and how to read them.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default)]
#[command(next_help_heading = "Input")]
#[non_exhaustive]
pub struct InputOptions {
    /// A CSV table of candidate and existing links, for a CSV table of sites
    #[arg(long, value_name = "FILE")]
    pub links: Option<PathBuf>,
    /// A CSV table of pair requirements, for a CSV instance
    #[arg(long, value_name = "FILE")]
    pub requirements: Option<PathBuf>,
    /// Take the listed links as built, and offer every other pair at its distance
    #[arg(long)]
    pub augment: bool,
    /// The encoding of files that do not mark theirs, such as windows-1250
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    /// The decimal mark of CSV tables whose numbers do not show it
    #[arg(long, value_name = "MARK")]
    pub(crate) decimal_mark: Option<DecimalMark>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Format {
    NetworkDesign,
    GraphMl,
    Gml,
    Tsplib,
    Stp,
    Csv,
}

/// By content where that is unmistakable, else by name.
fn detect(path: &Path, text: &str) -> Result<Format> {
    let start = text[..text.floor_char_boundary(1 << 16)].to_lowercase();
    let has_line = |prefix: &str| start.lines().any(|line| line.trim_start().starts_with(prefix));
    Ok(match extension_of(path).as_str() {
        "csv" | "tsv" if !start.starts_with("<?xml") => Format::Csv,
        _ if has_line("<") && (start.contains("<graphml") || start.contains(":graphml")) => Format::GraphMl,
        _ if has_line("<?xml") || has_line("<graph") => Format::NetworkDesign,
        _ if has_line("section graph") || has_line("33d32945") => Format::Stp,
        _ if has_line("dimension") && start.contains("_section") => Format::Tsplib,
        _ if gml::start(text).is_some() => Format::Gml,
        "xml" => Format::NetworkDesign,
        "graphml" => Format::GraphMl,
        "gml" => Format::Gml,
        "tsp" => Format::Tsplib,
        "stp" | "gr" => Format::Stp,
        _ if start.lines().take(50).any(|line| line.contains([',', ';', '\t'])) && !start.starts_with('{') => {
            Format::Csv
        }
        _ => refuse!("{}: this is none of NetworkDesign XML, TSPLIB, STP, GML, GraphML and CSV", path.display()),
    })
}

pub fn read_instance(path: &Path, input: &InputOptions) -> Result<Instance> {
    let text = read_text(path, limits::FILE_BYTES, input.encoding.as_deref())?;
    let mut instance = parse_instance(path, &text.content, input)?;
    instance.notes.extend(text.note);
    Ok(instance)
}

pub(super) fn parse_instance(path: &Path, text: &str, input: &InputOptions) -> Result<Instance> {
    let reader = match detect(path, text)? {
        Format::Csv => None,
        _ if input.links.is_some() || input.requirements.is_some() => {
            refuse!("{}: tables of links and requirements go with a CSV table of sites", path.display())
        }
        Format::NetworkDesign => Some(network_design::read as fn(&str) -> Result<Instance>),
        Format::GraphMl => Some(graphml::read as _),
        Format::Gml => Some(gml::read as _),
        Format::Tsplib => Some(tsplib::read as _),
        Format::Stp => Some(stp::read as _),
    };
    let mut instance = match reader {
        Some(read) => {
            let instance = read(text).map_err(|error| error.at(path.display()))?;
            Instance {
                notes: instance.notes.iter().map(|note| format!("{}: {note}", path.display())).collect(),
                ..instance
            }
        }
        None => read_tables(Sheet { path, text }, input)?,
    };
    if input.augment {
        instance.network.listed_mut().iter_mut().for_each(|link| *link = link.into_existing());
        if instance.network.metric.is_none() {
            offer_all_pairs(&mut instance.network).map_err(|error| error.at(path.display()))?;
        }
    }
    Ok(instance)
}

fn read_tables(sites: Sheet, input: &InputOptions) -> Result<Instance> {
    let read = |path: &Option<PathBuf>| {
        path.as_ref().map(|path| read_text(path, limits::FILE_BYTES, input.encoding.as_deref())).transpose()
    };
    let texts = [read(&input.links)?, read(&input.requirements)?];
    let [links, requirements] = [(&input.links, &texts[0]), (&input.requirements, &texts[1])]
        .map(|(path, text)| Some(Sheet { path: path.as_ref()?, text: &text.as_ref()?.content }));
    let mut instance = csv_network::read(sites, links, requirements, input.decimal_mark)?;
    instance.notes.extend(texts.into_iter().flatten().filter_map(|text| text.note));
    Ok(instance)
}

/// The options with their terminals file read into a list.
pub fn read_terminals(options: &ProblemOptions, instance: &Instance, input: &InputOptions) -> Result<ProblemOptions> {
    options.validate()?;
    let Some(path) = &options.terminals_file else { return Ok(options.clone()) };
    let text = read_text(path, limits::FILE_BYTES, input.encoding.as_deref())?.content;
    let names = instance.network.names();
    let mut ids = Vec::new();
    for (index, line) in text.lines().enumerate() {
        let cells = line
            .split('#')
            .take(1)
            .flat_map(|line| line.split([',', ';', '\t']))
            .map(|cell| cell.trim().trim_matches('"'));
        // A name may hold spaces.
        let words: Vec<&str> = cells
            .flat_map(|cell| if names.find(cell).is_some() { vec![cell] } else { cell.split_whitespace().collect() })
            .collect();
        let is_heading = ids.is_empty()
            && matches!(words[..], [word] if ["id", "terminal", "terminals", "name", "node"].contains(&word.to_lowercase().as_str()));
        match words.iter().find(|word| names.find(word).is_none()) {
            None => ids.extend(words.into_iter().map(str::to_owned)),
            Some(_) if is_heading => {}
            Some(word) => refuse!(
                "{}: line {}: terminal `{}` is not a node of the network",
                path.display(),
                index + 1,
                super::text::excerpt(word)
            ),
        }
    }
    Ok(ProblemOptions { terminals: Some(ids), terminals_file: None, ..options.clone() })
}

/// The problem, and what the user should know about how its files were read.
pub fn load_problem(path: &Path, input: &InputOptions, options: &ProblemOptions) -> Result<(Problem, Vec<String>)> {
    options.validate()?;
    let instance = read_instance(path, input)?;
    let problem =
        instance.problem(&read_terminals(options, &instance, input)?).map_err(|error| error.at(path.display()))?;
    Ok((problem, instance.notes))
}
