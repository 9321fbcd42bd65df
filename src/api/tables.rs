//! A network in memory.

use std::fmt::Display;
use std::sync::Arc;

use crate::error::Result;
use crate::formats::{Memory, Sheet};

/// The rows of an instance, for [`crate::Problem::from_tables`].
///
/// A row is its named values. They have the names and the meanings of a file's columns, which `docs/input.md` lists,
/// and the same rules read them. A value that is empty or NaN is left out. Adding a row fails only past a size limit.
///
/// ```
/// # use survnet::{InputOptions, Problem, ProblemOptions, SolveOptions, Tables};
/// let mut tables = Tables::default();
/// for (id, x, y) in [(1, 0, 0), (2, 3, 0), (3, 3, 4)] {
///     tables.add_site([("id", id), ("x", x), ("y", y)])?;
/// }
/// let problem = Problem::from_tables(&tables, &InputOptions::default(), &ProblemOptions::default())?;
/// assert_eq!(problem.solve(&SolveOptions::default())?.cost, 12.0);
/// # Ok::<(), survnet::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Tables(pub(super) Arc<Memory>);

impl Tables {
    /// Tables that are read as a graph file is: only the listed links are on offer, and one that repeats another is
    /// parallel to it. Of the graph's own attributes, `directed`, `crs` and `created_with` count.
    pub fn graph(attributes: impl IntoIterator<Item = (impl AsRef<str>, impl Display)>) -> Self {
        Self(Arc::new(Memory::graph(attributes)))
    }

    /// A node, with values such as `id`, `x`, `y` and `terminal`.
    pub fn add_site(&mut self, row: impl IntoIterator<Item = (impl AsRef<str>, impl Display)>) -> Result<()> {
        Arc::make_mut(&mut self.0).add(Sheet::Sites, row)
    }

    /// A link, with values such as `from`, `to`, `cost` and `reliability`.
    pub fn add_link(&mut self, row: impl IntoIterator<Item = (impl AsRef<str>, impl Display)>) -> Result<()> {
        Arc::make_mut(&mut self.0).add(Sheet::Links, row)
    }

    /// The `paths` that a pair needs, with its `from` and `to`.
    pub fn add_requirement(&mut self, row: impl IntoIterator<Item = (impl AsRef<str>, impl Display)>) -> Result<()> {
        Arc::make_mut(&mut self.0).add(Sheet::Requirements, row)
    }

    /// One member of a shared risk, with values such as `risk`, `unavailability`, `from` and `to`.
    pub fn add_risk(&mut self, row: impl IntoIterator<Item = (impl AsRef<str>, impl Display)>) -> Result<()> {
        Arc::make_mut(&mut self.0).add(Sheet::Risks, row)
    }
}
