//! Tables that a program fills. They are opened like a workbook, under a name that stands for a file's, so that the
//! same rules read both.

use std::fmt::{Display, Write};
use std::path::Path;
use std::sync::Arc;

use super::spreadsheet::holds_sites;
use super::table::roles::*;
use super::table::{Choices, Kind, Stored, Style, Table, Tables};
use super::{Crs, InputOptions};
use crate::error::Result;

/// One of an instance's tables.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names say it")]
pub enum Sheet {
    Sites,
    Links,
    Requirements,
    Risks,
}

impl Sheet {
    fn kind(self) -> &'static Kind {
        [SITES, LINKS, REQUIREMENTS, RISKS][self as usize]
    }
}

#[derive(Debug, Clone)]
pub struct Memory {
    /// Absent for plain tables.
    graph: Option<Style>,
    /// By `Sheet`.
    rows: [Stored; 4],
}

impl Default for Memory {
    fn default() -> Self {
        Self { graph: None, rows: [SITES, LINKS, REQUIREMENTS, RISKS].map(Stored::new) }
    }
}

/// The tables that `InputOptions` carries to the readers.
#[derive(Debug, Clone, Default)]
pub struct Held(Option<Arc<Memory>>);

impl PartialEq for Held {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }
}

impl Held {
    pub(super) fn at(&self, path: &Path) -> Option<Arc<Memory>> {
        self.0.clone().filter(|memory| memory.path() == path)
    }
}

impl Memory {
    /// Takes the graph's own attributes.
    pub fn graph(attributes: impl IntoIterator<Item = (impl AsRef<str>, impl Display)>) -> Self {
        let mut style = Style::default();
        for (name, value) in attributes {
            match name.as_ref() {
                "directed" => style.is_directed = super::number::flag(&value.to_string(), "") == Ok(true),
                "crs" => style.crs = Crs::named(&value.to_string()),
                "created_with" => style.length_unit = Style::length_unit_of(&value.to_string()),
                _ => {}
            }
        }
        Self { graph: Some(style), ..Self::default() }
    }

    pub fn add(&mut self, sheet: Sheet, row: impl IntoIterator<Item = (impl AsRef<str>, impl Display)>) -> Result<()> {
        let (rows, mut text) = (&mut self.rows[sheet as usize], String::new());
        for (name, value) in row {
            text.clear();
            // Writing to a string cannot fail.
            _ = write!(text, "{value}");
            rows.push(name.as_ref(), &text);
        }
        rows.end_row(rows.row_count() + 1, None)
    }

    pub fn has(&self, sheet: Sheet) -> bool {
        self.rows[sheet as usize].row_count() > 0
    }

    /// What opens these tables, and names them in messages.
    pub fn path(&self) -> &'static Path {
        Path::new(if self.graph.is_some() { "<graph>" } else { "<tables>" })
    }

    /// The same options, with which `path` can be opened.
    pub fn within(self: &Arc<Self>, input: &InputOptions) -> InputOptions {
        InputOptions { memory: Held(Some(Arc::clone(self))), ..input.clone() }
    }

    pub(super) fn table(&self, kind: &'static Kind) -> Option<Table> {
        let rows = self.rows.iter().find(|rows| rows.kind() == kind && rows.row_count() > 0)?;
        let mut table = Table::from(rows.clone());
        (table.place, table.unit, table.style.keeps_rows) = (kind.name.to_owned(), "row", true);
        Some(table)
    }

    pub(super) fn tables(&self) -> Tables {
        let Some(style) = &self.graph else {
            return Tables {
                sites: self.table(SITES),
                links: self.table(LINKS),
                offers_pairs: true,
                ..Tables::default()
            };
        };
        let [nodes, edges] = [Sheet::Sites, Sheet::Links].map(|sheet| self.rows[sheet as usize].clone());
        let mut tables = Tables::of_graph(nodes, edges, &Style { keeps_rows: true, ..style.clone() });
        tables.sites = tables.sites.filter(|_| self.has(Sheet::Sites));
        tables.sites.iter_mut().for_each(|sites| sites.unit = "node");
        tables.links.iter_mut().for_each(|links| links.unit = "edge");
        tables
    }

    /// Whether the rows of `Sheet::Sites` are what a file with them would be taken for, and not links.
    pub fn sites_are_sites(&self, input: &InputOptions) -> Result<bool> {
        let choices = Choices::new(input)?;
        Ok(self.table(SITES).is_none_or(|table| holds_sites(&table, &choices)))
    }

    /// The columns whose cells name nodes.
    pub fn node_columns(&self, sheet: Sheet, input: &InputOptions) -> Result<Vec<String>> {
        let Some(table) = self.table(sheet.kind()) else { return Ok(Vec::new()) };
        let rows = table.glance(sheet.kind(), &Choices::new(input)?);
        let roles: &[&Role] = match sheet {
            Sheet::Sites if rows.has(ID) => &[ID],
            Sheet::Sites => &[NAME],
            _ => &[FROM, TO, MEMBER_SITE],
        };
        Ok(roles.iter().filter_map(|role| rows.first_header(role)).map(str::to_owned).collect())
    }
}
