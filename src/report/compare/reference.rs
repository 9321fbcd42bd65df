//! A CSV table of best known costs.

use std::path::Path;

use rustc_hash::FxHashMap;

use crate::console::counted;
use crate::error::{Error, Result, refuse};
use crate::experiment::{search_setting_names, setting_names};
use crate::formats::read_text;
use crate::limits;
use crate::model::check_cost;
use crate::report::Study;
use crate::report::study::{is_same_value, value_of};
use crate::report::text::enumeration;

/// The names that a column may have, the preferred first.
const NAME_COLUMNS: [&str; 6] = ["instance", "name", "file", "label", "case", "problem"];
const COST_COLUMNS: [&str; 9] =
    ["best_known_cost", "best_known", "optimum", "optimal", "reference", "reference_cost", "best_cost", "best", "cost"];

struct Row {
    /// The settings that a problem must have.
    terms: Vec<(String, String)>,
    cost: f64,
}

pub struct Reference {
    name: String,
    rows: FxHashMap<String, Vec<Row>>,
}

impl Reference {
    pub fn read(path: &Path) -> Result<Self> {
        let text = read_text(path, limits::FILE_BYTES, None)?.content;
        let rows = parse(&text).map_err(|error| error.at(path.display()))?;
        Ok(Self { name: path.display().to_string(), rows })
    }

    /// Each problem's cost, and notes on the rows that fit badly. Of the rows that fit, the most specific counts.
    pub fn costs(&self, study: &Study) -> Result<(Vec<Option<f64>>, Vec<String>)> {
        let (mut costs, mut missing, mut doubtful) = (Vec::new(), Vec::new(), Vec::new());
        let mut uses: FxHashMap<*const Row, usize> = FxHashMap::default();
        for problem in 0..study.problems.len() {
            let (case, label) = (study.posed(problem), study.problem_label(problem, &[]));
            let has = |(key, wanted): &(String, String)| {
                let keys = [key.as_str()].into_iter().chain((key == "terminals").then_some("terminals_file"));
                keys.into_iter().any(|key| is_same_value(wanted, &value_of(case, "", key)))
            };
            let file = value_of(case, "", "file");
            let labels = study.runs_of(problem).map(|run| &study.case(run).info.label);
            let own_names = [&label, &study.instances[study.problems[problem].instance]].into_iter().chain(labels);
            let names = own_names.chain([&case.info.instance, &file]).map(String::as_str);
            let fitting = names.chain(stem(&file)).find_map(|name| {
                let rows: Vec<&Row> = self.rows.get(name)?.iter().filter(|row| row.terms.iter().all(has)).collect();
                let most = rows.iter().map(|row| row.terms.len()).max()?;
                Some(rows.into_iter().filter(|row| row.terms.len() == most).collect::<Vec<_>>())
            });
            let fitting = fitting.unwrap_or_default();
            let least = fitting.iter().min_by(|a, b| a.cost.total_cmp(&b.cost));
            match least {
                None => missing.push(label),
                Some(&least) => {
                    *uses.entry(least).or_default() += 1;
                    doubtful.extend(fitting.iter().any(|row| row.cost != least.cost).then_some(label));
                }
            }
            costs.push(least.map(|row| row.cost));
        }
        if uses.is_empty() {
            refuse!("{}: no row is for any of the problems, which are {}", self.name, enumeration(missing));
        }
        let (name, shared) = (&self.name, uses.into_values().filter(|&count| count > 1).sum::<usize>());
        let notes = [
            (!missing.is_empty()).then(|| {
                format!(
                    "{name} has no cost for {}, so there the gap is to the best in the files.",
                    enumeration(&missing)
                )
            }),
            (!doubtful.is_empty())
                .then(|| format!("{name} has several costs for {}; the least counts.", enumeration(&doubtful))),
            (shared > 0).then(|| {
                let problems = counted(shared, "problem");
                format!("{problems} share a row of {name} with another. A column such as p_min would tell them apart.")
            }),
        ];
        Ok((costs, notes.into_iter().flatten().collect()))
    }
}

/// Only a name that looks like a file's has one, so that `p_min=0.95` keeps its end.
fn stem(name: &str) -> Option<&str> {
    let extension = Path::new(name).extension()?.to_str()?;
    extension.bytes().all(|byte| byte.is_ascii_alphabetic()).then(|| Path::new(name).file_stem()?.to_str())?
}

fn parse(text: &str) -> Result<FxHashMap<String, Vec<Row>>> {
    let first = text.lines().find(|line| !line.trim().is_empty() && !line.starts_with('#')).unwrap_or_default();
    let separator = [b'\t', b';', b',', b':'].into_iter().find(|byte| first.as_bytes().contains(byte)).unwrap_or(b',');
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).trim(csv::Trim::All).comment(Some(b'#')).delimiter(separator);
    let records: Vec<csv::StringRecord> = builder
        .from_reader(text.as_bytes())
        .into_records()
        .filter(|record| !record.as_ref().is_ok_and(|cells| cells.iter().all(str::is_empty)))
        .collect::<csv::Result<_>>()
        .map_err(|cause| Error::Input(cause.to_string()))?;
    // A spreadsheet that separates by semicolons writes decimal commas.
    let plain = |cell: &str| {
        let pointed = cell.replace(',', ".");
        if separator == b';' && pointed.parse::<f64>().is_ok() { pointed } else { cell.to_owned() }
    };
    let header: Vec<String> =
        records.first().into_iter().flatten().map(|name| plain(name).to_lowercase().replace([' ', '-'], "_")).collect();
    let find = |names: &[&str]| names.iter().find_map(|name| header.iter().position(|own| own == name));
    let (name_column, cost_column) = match (find(&NAME_COLUMNS), find(&COST_COLUMNS)) {
        (Some(name), Some(cost)) => (name, cost),
        _ if header.len() == 2 => (0, 1),
        _ => refuse!("a reference needs a column `instance`, and one of {}", COST_COLUMNS.join(", ")),
    };
    let (all_keys, search_keys) = (setting_names(), search_setting_names());
    let is_key = |&(column, name): &(usize, &String)| {
        column != name_column && all_keys.contains(name) && !search_keys.contains(name)
    };
    let has_header = header[cost_column].parse::<f64>().is_err();
    let mut rows: FxHashMap<String, Vec<Row>> = FxHashMap::default();
    for record in &records[usize::from(has_header)..] {
        let line = record.position().map_or(0, csv::Position::line);
        let cell = |column: usize| plain(record.get(column).unwrap_or_default());
        if record.iter().skip(header.len()).any(|extra| !extra.is_empty()) {
            refuse!("line {line}: there are more cells than columns; quote a cell that holds the separator");
        }
        let cost = match cell(cost_column).parse::<f64>() {
            Ok(cost) if cost.is_nan() => continue,
            Ok(cost) => check_cost(cost, "the cost").map_err(|error| error.at(format_args!("line {line}")))?,
            Err(_) if ["", "NA", "-"].contains(&cell(cost_column).as_str()) => continue,
            Err(_) => refuse!("line {line}: the cost `{}` is not a number", cell(cost_column)),
        };
        let terms = header.iter().enumerate().filter(is_key).map(|(column, key)| (key.clone(), cell(column)));
        let terms: Vec<_> = terms.filter(|(_, value)| !value.is_empty()).collect();
        let name = record.get(name_column).unwrap_or_default();
        for name in [name].into_iter().chain(stem(name)).filter(|name| !name.is_empty()) {
            rows.entry(name.to_owned()).or_default().push(Row { terms: terms.clone(), cost });
        }
    }
    Ok(rows)
}
