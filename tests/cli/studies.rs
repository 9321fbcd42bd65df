//! Planning a study: globs, seeds, named searches, equal time, and changing a config.

mod budgets;
mod changes;
mod plans;
mod schema;

use std::collections::BTreeMap;

use crate::support::*;

/// Two cases, in no time.
const TWO: &str = "name = 's'
[seeds]
master = 1
[[instances]]
generate = { nodes = [9, 12], seed = 1 }
[problem]
link_reliability = 0.95
[search]
algorithm = 'grasp-vnd'
iterations = 6
[sensitivity]
link_reliability = [0.9, 0.99]
";

fn rows(folder: &Folder, file: &str, name: &str) -> Vec<BTreeMap<String, String>> {
    folder.run(&format!("export {file} --table {name} --output tables --force")).ok();
    table(&folder.path(&format!("tables/{name}.csv")))
}

fn column(folder: &Folder, file: &str, table: &str, name: &str) -> Vec<String> {
    rows(folder, file, table).into_iter().map(|mut row| row.remove(name).unwrap()).collect()
}

/// The labels that a dry run shows.
fn planned(folder: &Folder, arguments: &str) -> Vec<String> {
    let shown = folder.run(&format!("run {arguments} --dry-run")).ok().stdout;
    let lines = shown.lines().take_while(|line| !line.is_empty()).skip(1).filter(|line| !line.starts_with('-'));
    lines.map(|line| line.split("  ").next().unwrap().to_owned()).collect()
}
