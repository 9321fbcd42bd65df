//! A node, link or requirement as named fields. CSV, GML and the XML formats share these names.

use super::number::{Notation, flag};
use crate::error::{Result, refuse};
use crate::model::{check_cost, check_probability};

/// The names of one field, normalised, the preferred one first.
pub type Field = &'static [&'static str];

pub const ID: Field = &["id", "nodeid", "siteid", "node", "code"];
pub const NAME: Field = &["name", "label", "site", "sitename", "city"];
pub const X: Field = &["x", "easting"];
pub const Y: Field = &["y", "northing"];
pub const LONGITUDE: Field = &["longitude", "lon", "lng", "long"];
pub const LATITUDE: Field = &["latitude", "lat"];
pub const TERMINAL: Field = &["terminal", "isterminal"];
pub const LEVEL: Field = &["level"];
pub const NODE_COST: Field = &["cost", "nodecost", "sitecost"];
pub const RELIABILITY: Field = &["reliability", "r", "availability"];
pub const ENABLED: Field = &["enabled"];
pub const FROM: Field = &["from", "source", "node1id", "node1", "site1", "u"];
pub const TO: Field = &["to", "target", "node2id", "node2", "site2", "v"];
pub const LINK_COST: Field = &["cost", "linkcost", "weight", "length", "distance"];
pub const EXISTING: Field = &["existing", "exists", "built"];
pub const RELIABLE: Field = &["reliable"];
pub const UPGRADED: Field = &["upgraded"];
pub const STRANDS: Field = &["strands"];
pub const PATHS: Field = &["paths", "requirement", "value", "connectivity", "r"];

pub const NODE_FIELDS: &[Field] = &[ID, NAME, X, Y, LONGITUDE, LATITUDE, TERMINAL, LEVEL, NODE_COST, RELIABILITY];
pub const LINK_FIELDS: &[Field] = &[FROM, TO, LINK_COST, RELIABILITY, EXISTING, RELIABLE, UPGRADED, STRANDS, ENABLED];
pub const DEMAND_FIELDS: &[Field] = &[FROM, TO, PATHS];

/// `Cost (EUR)`, `COST` and `cost` are one name.
pub fn normalise(name: &str) -> String {
    name.chars()
        .take_while(|&c| c != '(' && c != '[')
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

#[derive(Debug, Clone, Default)]
pub struct Record {
    fields: Vec<(String, String)>,
    pub notation: Notation,
    pub line: usize,
}

impl Record {
    pub fn at_line(line: usize) -> Self {
        Self { line, ..Self::default() }
    }

    /// Where a name repeats, the first value counts.
    pub fn push(&mut self, name: &str, value: &str) {
        self.fields.push((normalise(name), value.trim().to_owned()));
    }

    pub fn has(&self, field: Field) -> bool {
        self.fields.iter().any(|(name, _)| field.contains(&name.as_str()))
    }

    /// An empty value counts as absent.
    pub fn text(&self, field: Field) -> Option<&str> {
        field
            .iter()
            .find_map(|wanted| self.fields.iter().find(|(name, value)| name == wanted && !value.is_empty()))
            .map(|(_, value)| value.as_str())
    }

    pub fn required(&self, field: Field) -> Result<&str> {
        match self.text(field) {
            Some(value) => Ok(value),
            None => refuse!("`{}` is missing", field[0]),
        }
    }

    pub fn number(&self, field: Field) -> Result<Option<f64>> {
        self.text(field).map(|cell| self.notation.number(cell, field[0])).transpose()
    }

    pub fn count(&self, field: Field) -> Result<Option<usize>> {
        self.text(field).map(|cell| self.notation.count(cell, field[0])).transpose()
    }

    pub fn cost(&self, field: Field) -> Result<Option<f64>> {
        self.number(field)?.map(|cost| check_cost(cost, field[0])).transpose()
    }

    pub fn reliability(&self) -> Result<f64> {
        check_probability(self.number(RELIABILITY)?.unwrap_or(1.0), "reliability")
    }

    pub fn flag(&self, field: Field) -> Result<Option<bool>> {
        self.text(field).map(|cell| flag(cell, field[0])).transpose()
    }

    /// Both coordinates, or neither.
    pub fn point(&self, first: Field, second: Field) -> Result<Option<[f64; 2]>> {
        match (self.number(first)?, self.number(second)?) {
            (Some(a), Some(b)) if a.abs().max(b.abs()) > 1e14 => refuse!("the coordinates {a}, {b} are out of range"),
            (Some(a), Some(b)) => Ok(Some([a, b])),
            (None, None) => Ok(None),
            _ => refuse!("only one of `{}` and `{}` is given", first[0], second[0]),
        }
    }
}
