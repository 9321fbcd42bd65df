//! From file names to a problem.

use std::path::Path;

use super::assemble::{assemble, offer_all_pairs};
use super::detect::Format;
use super::source::{Content, Source};
use super::table::Choices;
use super::table::roles::{LINKS, REQUIREMENTS, SITES};
use super::{InputOptions, add_risks, read_text, stp, tsplib};
use crate::error::{Result, refuse};
use crate::model::{Instance, Problem, ProblemOptions};
use crate::{limits, verify};

pub fn read_instance(path: &Path, input: &InputOptions) -> Result<Instance> {
    let choices = Choices::new(input)?;
    Ok(parse_instance(Source::open(path, input)?, &choices, input)?.0)
}

/// The instance, and whether its file gives the nodes names beside their ids.
pub(super) fn parse_instance(source: Source, choices: &Choices, input: &InputOptions) -> Result<(Instance, bool)> {
    let file = source.file.clone();
    let (mut instance, has_names) = match &source.content {
        Content::Text(format @ (Format::Tsplib | Format::Stp), text) => {
            let mut instance = read_benchmark(*format, text, input).map_err(|error| error.at(&file))?;
            instance.notes = instance.notes.iter().map(|note| format!("{file}: {note}")).chain(source.notes).collect();
            (instance, false)
        }
        _ => read_tables(source, choices, input)?,
    };
    if input.augment {
        let listed = instance.network.listed_mut().iter_mut().chain(&mut instance.parallel);
        listed.for_each(|link| *link = link.into_existing());
        if instance.network.metric.is_none() {
            offer_all_pairs(&mut instance.network).map_err(|error| error.at(&file))?;
        }
    }
    Ok((instance, has_names))
}

fn read_benchmark(format: Format, text: &str, input: &InputOptions) -> Result<Instance> {
    let given = [
        ("links", input.links.is_some()),
        ("requirements", input.requirements.is_some()),
        ("column", !input.column.is_empty()),
        ("crs", input.crs.is_some()),
    ];
    if let Some((key, _)) = given.into_iter().find(|key| key.1) {
        refuse!("`{key}` does not go with a TSPLIB or STP file, whose format says what it holds");
    }
    if format == Format::Stp { stp::read(text, input.undirected) } else { tsplib::read(text) }
}

fn read_tables(source: Source, choices: &Choices, input: &InputOptions) -> Result<(Instance, bool)> {
    let file = source.file.clone();
    let mut tables = source.tables(input.links.is_some().then_some(SITES), choices)?;
    if let Some(path) = &input.links {
        let mut other = Source::open(path, input)?.tables(Some(LINKS), choices)?;
        let Some(links) = other.links else { refuse!("{}: the file lists no links", path.display()) };
        let replaced =
            tables.links.replace(links).filter(|own| own.has_columns() && path.display().to_string() != file);
        tables
            .notes
            .extend(replaced.map(|own| own.note(format_args!("its links give way to those of {}", path.display()))));
        tables.notes.append(&mut other.notes);
    }
    if let Some(path) = &input.requirements {
        let (requirements, mut notes) = Source::open(path, input)?.table(REQUIREMENTS, choices)?;
        let replaced = tables
            .requirements
            .replace(requirements)
            .filter(|own| own.has_columns() && path.display().to_string() != file);
        notes.extend(
            replaced.map(|own| own.note(format_args!("its requirements give way to those of {}", path.display()))),
        );
        tables.notes.append(&mut notes);
        tables.lists_every_pair = false;
    }
    assemble(&file, &tables, choices, input)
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
            .flat_map(|cell| {
                if names.find(cell).is_some() || names.is_shared(cell) {
                    vec![cell]
                } else {
                    cell.split_whitespace().collect()
                }
            })
            .collect();
        let is_heading = ids.is_empty()
            && matches!(words[..], [word] if ["id", "terminal", "terminals", "name", "node"].contains(&word.to_lowercase().as_str()));
        match words.iter().find(|word| names.find(word).is_none()) {
            None => ids.extend(words.into_iter().map(str::to_owned)),
            Some(_) if is_heading => {}
            Some(word) => {
                let place = format!("{}: line {}", path.display(), index + 1);
                names.require(word, "terminal").map_err(|error| error.at(place))?;
            }
        }
    }
    Ok(ProblemOptions { terminals: Some(ids), terminals_file: None, ..options.clone() })
}

/// The problem, and warnings about it. The files that the options name must have been read.
pub fn pose(instance: &Instance, options: &ProblemOptions) -> Result<(Problem, Vec<String>)> {
    let mut problem = instance.problem(options)?;
    let mut warnings = instance.cautions(&problem, options);
    if options.best_effort {
        warnings.extend(verify::lower_requirements(&mut problem)?);
    }
    Ok((problem, warnings))
}

/// The problem, and lines for the user: what was read, and then the notes and warnings.
pub fn load_problem(path: &Path, input: &InputOptions, options: &ProblemOptions) -> Result<(Problem, Vec<String>)> {
    options.validate()?;
    let mut instance = read_instance(path, input)?;
    options.risks.iter().try_for_each(|risks| add_risks(&mut instance, risks, input))?;
    let (problem, warnings) =
        pose(&instance, &read_terminals(options, &instance, input)?).map_err(|error| error.at(path.display()))?;
    let mut lines = vec![format!("read {}: {}", path.display(), instance.summary(&problem, options))];
    lines.extend(instance.notes.iter().map(|note| format!("note: {note}")));
    lines.extend(warnings.iter().map(|warning| format!("warning: {warning}")));
    Ok((problem, lines))
}
