//! The features of a map, sorted into sites and links.

use super::geometry::Shape;
use super::options::Crs;
use super::table::roles::{FROM, LINKS, NETWORK, SITES, TO};
use super::table::{Role, Stored, Style, Table, Tables, normalise};
use crate::console::counted;
use crate::error::{Result, refuse};

/// The column that holds the id of a feature's network.
pub const NETWORK_ID: &str = "network/id";

pub type Properties = Vec<(String, String)>;

#[derive(Debug)]
pub struct Features {
    pub sites: Stored,
    pub links: Stored,
    /// Polygons, tracks and the like.
    pub others: usize,
}

pub fn store(rows: &mut Stored, number: usize, properties: &Properties, shape: Option<Shape>) -> Result<()> {
    properties.iter().for_each(|(name, value)| rows.push(name, value));
    rows.end_row(number, shape)
}

impl Features {
    pub fn new() -> Self {
        Self { sites: Stored::new(SITES), links: Stored::new(LINKS), others: 0 }
    }

    /// A feature without geometry is a link if it names two ends.
    pub fn add(&mut self, number: usize, properties: &Properties, shape: Option<Shape>) -> Result<()> {
        let has = |role: &Role| {
            properties
                .iter()
                .any(|(name, value)| !value.is_empty() && role.headings.contains(&normalise(name).as_str()))
        };
        let is_link = shape.as_ref().map_or_else(|| has(FROM) && has(TO), |shape| matches!(shape, Shape::Lines(_)));
        store(if is_link { &mut self.links } else { &mut self.sites }, number, properties, shape)
    }

    /// Without a `crs` the features are no map's, but the rows of a table.
    pub fn finish(self, crs: Option<Crs>, unit: &'static str) -> Result<Tables> {
        let table = |rows: Stored| {
            let mut table = (rows.row_count() > 0).then(|| Table::from(rows))?;
            let fixed = vec![(NETWORK, NETWORK_ID)];
            (table.unit, table.style) = (unit, Style { is_graph: crs.is_some(), crs, fixed, ..Style::default() });
            Some(table)
        };
        let (sites, links) = (table(self.sites), table(self.links));
        if sites.is_none() && links.is_none() {
            refuse!("the file has neither points nor lines");
        }
        let others = format!("left out: {} with neither one point nor a line", counted(self.others, "feature"));
        let notes = (self.others > 0).then_some(others).into_iter().collect();
        Ok(Tables { sites, links, notes, offers_pairs: true, ..Tables::default() })
    }
}
