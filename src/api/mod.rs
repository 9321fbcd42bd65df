//! The library's public functions. Nodes are named by their ids.

#[doc(hidden)]
pub mod binding;
mod design;
mod solve;
mod tables;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

pub use design::Design;
pub use solve::{Solution, SolveOptions};
pub use tables::Tables;

use crate::control::{Control, Watch};
use crate::error::{Result, refuse};
use crate::formats::{InputOptions, Sheet, load_problem, read_design};
use crate::model::{self, ProblemOptions};

/// A network of candidate links, with its terminals and all that a design must meet.
#[derive(Debug, Clone)]
pub struct Problem {
    model: Arc<model::Problem>,
    notes: Arc<[String]>,
    watch: Option<Watch>,
}

impl Problem {
    /// Reads an instance in any supported format.
    pub fn load(path: impl AsRef<Path>, input: &InputOptions, options: &ProblemOptions) -> Result<Self> {
        let (model, lines) = load_problem(path.as_ref(), input, options)?;
        let notes = lines.iter().filter_map(|line| line.strip_prefix("note: ").or(line.strip_prefix("warning: ")));
        Ok(Self { model: Arc::new(model), notes: notes.map(str::to_owned).collect(), watch: None })
    }

    /// Reads an instance from memory. The options may name files for the tables that have no rows.
    pub fn from_tables(tables: &Tables, input: &InputOptions, options: &ProblemOptions) -> Result<Self> {
        Self::from_both(None, tables, input, options)
    }

    /// With a file, the tables take the place of those that the options could name beside it.
    fn from_both(file: Option<&Path>, tables: &Tables, input: &InputOptions, options: &ProblemOptions) -> Result<Self> {
        let (memory, mut options) = (&tables.0, options.clone());
        let mut input = memory.within(input);
        for (key, sheet, path) in [
            ("links", Sheet::Links, &mut input.links),
            ("requirements", Sheet::Requirements, &mut input.requirements),
            ("risks", Sheet::Risks, &mut options.risks),
        ] {
            if memory.has(sheet) && path.is_some() {
                refuse!("the {key} are given both in memory and as a file");
            }
            if memory.has(sheet) && (file.is_some() || sheet != Sheet::Links) {
                *path = Some(memory.path().to_owned());
            }
        }
        Self::load(file.unwrap_or(memory.path()), &input, &options)
    }

    /// What the user should know of the input: whatever was unused, filled in, merged or in doubt.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Reads a design for this problem.
    pub fn load_design(&self, path: impl AsRef<Path>) -> Result<Design> {
        Ok(self.named(&read_design(path.as_ref(), &self.model.network, &InputOptions::default())?))
    }

    /// The same problem, whose searches a watch follows. Cancelling it stops them, and any sampling of a reliability.
    ///
    /// An exact reliability that is under way runs to its end, which the memory budget keeps near.
    pub fn watched_by(&self, watch: &Watch) -> Self {
        Self { watch: Some(watch.clone()), ..self.clone() }
    }

    fn unless_cancelled<T>(&self, work: impl FnOnce(&Control) -> Result<T>) -> Result<T> {
        let watch = self.watch.clone().unwrap_or_default();
        watch.unless_cancelled(|| work(&watch.control()))
    }
}
