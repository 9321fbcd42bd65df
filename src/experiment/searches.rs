//! The `[search]` table, or several `[[search]]` tables.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::entry::Entry;
use super::settings::{self, Group, Settings};
use super::sweep::Axes;
use crate::error::{Result, refuse};

/// Among a case's settings, where `name` is the instance's.
pub const NAME: &str = "search";
pub const BUDGET: &str = "time_budget";
pub const SKIP: &str = "skip_unsupported";

/// The keys of a search that `survnet solve` has no flag for.
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct StudyKeys {
    /// What labels, reports and comparisons call this search
    name: Option<String>,
    /// Seconds of one thread for each case, in place of `iterations`
    time_budget: Option<f64>,
    /// Leave out, with a note, the problems that the algorithm does not take
    skip_unsupported: bool,
}

pub fn study_keys() -> Group {
    settings::group::<StudyKeys>(|settings| {
        let StudyKeys { name, time_budget, .. } = settings::read(settings)?;
        if name.is_some_and(|name| name.trim().is_empty()) {
            refuse!("the name is empty");
        }
        match time_budget.filter(|seconds| !(1e-3..=1e9).contains(seconds)) {
            Some(seconds) => refuse!("time_budget is {seconds}, but must be a number of seconds from 0.001 to 1e9"),
            None => Ok(()),
        }
    })
}

pub fn time_budget(settings: &Settings) -> Option<f64> {
    settings.get(BUDGET)?.as_f64()
}

pub fn read_searches(section: &Entry) -> Result<Vec<Axes>> {
    let [search, effort] = settings::search_keys();
    let (groups, mut searches) = ([search, effort, study_keys()], Vec::<Axes>::new());
    for table in section.tables("search").unwrap_or_else(|| vec![section.clone()]) {
        let (line, mut axes) = (table.line, table.axes(&groups)?);
        if [BUDGET, "iterations"].iter().all(|key| axes.iter().any(|axis| axis.0 == *key)) {
            refuse!("line {line}: a search has either `iterations` or `time_budget`, not both");
        }
        if let Some(axis) = axes.iter().find(|axis| ["name", SKIP].contains(&axis.0.as_str()) && axis.1.len() > 1) {
            refuse!("line {line}: a search's `{}` cannot be swept", axis.0);
        }
        if let Some(place) = axes.iter().position(|axis| axis.0 == "name") {
            let name = (NAME.to_owned(), axes.remove(place).1);
            if searches.iter().any(|earlier| earlier.contains(&name)) {
                refuse!("line {line}: two searches are named {}", name.1[0]);
            }
            axes.insert(0, name);
        }
        searches.push(axes);
    }
    if searches.is_empty() {
        refuse!("line {}: the list of searches is empty", section.line);
    }
    Ok(searches)
}
