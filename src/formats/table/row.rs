//! One row's values, by role.

use std::borrow::Cow;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::roles::{ARC, CRS, FROM, FROM_NAME, GEOMETRY, LENGTH, MTBF, MTTR, PATHS, RELIABILITY, TO, TO_NAME};
use super::{Cells, Columns, Role};
use crate::error::{Error, Result, refuse};
use crate::formats::Crs;
use crate::formats::geometry::{Shape, check_point};
use crate::formats::number::{flag, is_missing};
use crate::model::{Point, availability, check_amount, check_cost, check_probability};

#[derive(Debug)]
pub struct Row<'a> {
    pub(super) columns: &'a Columns<'a>,
    pub(super) cells: Cells<'a>,
    /// Its place among the table's rows, from 0.
    pub number: usize,
}

impl<'a> Row<'a> {
    pub fn line(&self) -> usize {
        self.cells.line
    }

    #[inline]
    fn find(&self, role: &Role, is_absent: impl Fn(&str) -> bool) -> Option<(usize, &'a str)> {
        let mut cells = self.columns.matching.of(role).iter().map(|&column| (column, self.cells.texts[column]));
        let (column, text) = cells.find(|(_, text)| !text.is_empty() && !is_absent(text))?;
        self.columns.taken[column].update(|count| count + 1);
        Some((column, text))
    }

    pub fn text(&self, role: &Role) -> Option<&'a str> {
        self.find(role, |_| false).map(|found| found.1)
    }

    /// Text that may be left out, which pandas then writes as NaN.
    pub fn name(&self, role: &Role) -> Option<&'a str> {
        self.find(role, |text| text == "nan" || text == "NaN").map(|found| found.1)
    }

    pub fn required(&self, role: &Role) -> Result<&'a str> {
        match self.text(role) {
            Some(value) => Ok(value),
            None => refuse!("`{}` is missing", role.name),
        }
    }

    /// Adds to a fault in a role's value that its column may mean something else.
    pub fn doubt(&self, role: &Role, fault: Error) -> Error {
        match self.find(role, is_missing).filter(|_| ![ARC, PATHS].contains(&role)) {
            Some((column, _)) => self.columns.with_way_out(fault, role, column),
            None => fault,
        }
    }

    /// As `doubt`, unless the column has the role's own name.
    pub fn doubt_alias(&self, role: &Role, fault: Error) -> Error {
        let is_alias = |(column, _): (usize, _)| !self.columns.matching.headings[column].name.starts_with(role.name);
        if self.find(role, is_missing).is_some_and(is_alias) { self.doubt(role, fault) } else { fault }
    }

    pub fn number(&self, role: &Role) -> Result<Option<f64>> {
        let number = self.find(role, is_missing).map(|(_, cell)| self.columns.notation.number(cell, role.name));
        number.transpose().map_err(|fault| self.doubt_alias(role, fault))
    }

    pub fn count(&self, role: &Role) -> Result<Option<usize>> {
        let count = self.find(role, is_missing).map(|(_, cell)| self.columns.notation.count(cell, role.name));
        count.transpose().map_err(|fault| self.doubt(role, fault))
    }

    pub fn flag(&self, role: &Role) -> Result<Option<bool>> {
        let flag = self.find(role, is_missing).map(|(_, cell)| flag(cell, role.name));
        flag.transpose().map_err(|fault| self.doubt(role, fault))
    }

    pub fn cost(&self, role: &Role) -> Result<Option<f64>> {
        self.number(role)?.map(|cost| check_cost(cost, role.name)).transpose()
    }

    /// As written, and the kilometres in its unit.
    pub fn length(&self) -> Result<Option<(f64, f64)>> {
        let Some((column, cell)) = self.find(LENGTH, is_missing) else { return Ok(None) };
        match self.columns.notation.number(cell, LENGTH.name)? {
            length if (0.0..=crate::limits::COST).contains(&length) => {
                Ok(Some((length + 0.0, self.columns.unit_of(column))))
            }
            length => refuse!("length is {length}, but must be from 0 to {:e}", crate::limits::COST),
        }
    }

    pub fn probability(&self, role: &Role) -> Result<Option<f64>> {
        self.fraction(role).map_err(|fault| self.doubt_alias(role, fault))
    }

    fn fraction(&self, role: &Role) -> Result<Option<f64>> {
        let Some((column, cell)) = self.find(role, is_missing) else { return Ok(None) };
        let mut value = self.columns.notation.number(cell, role.name)?;
        if self.columns.in_percent[column] && !cell.ends_with('%') {
            // Through the exponent, 99.9 gives the very same number as 0.999.
            value = format!("{value}e-2").parse().unwrap_or(value);
        } else if role == RELIABILITY && value > 1.0 && value <= 100.0 && !cell.ends_with('%') {
            refuse!("reliability is {value}, but a probability must be from 0 to 1; for percent, put % in the header");
        }
        check_probability(value, role.name).map(Some)
    }

    /// The mean hours between failures, and to repair.
    pub fn times(&self) -> Result<[Option<f64>; 2]> {
        let hours = |role: &Role| -> Result<Option<f64>> {
            let Some((column, cell)) = self.find(role, is_missing) else { return Ok(None) };
            let time = self.columns.notation.number(cell, role.name)?;
            check_amount(time * self.columns.matching.headings[column].hours(), role.name).map(Some)
        };
        let mtbf = hours(MTBF)?;
        if mtbf == Some(0.0) {
            refuse!("mtbf is 0, but must be above it; leave it blank for what never fails");
        }
        Ok([mtbf, hours(MTTR)?])
    }

    /// From both times, or neither.
    pub fn availability(&self) -> Result<Option<f64>> {
        match self.times()? {
            [Some(mtbf), Some(mttr)] => Ok(Some(availability(mtbf, mttr))),
            [None, None] => Ok(None),
            _ => refuse!("only one of `mtbf` and `mttr` is given"),
        }
    }

    /// Equal for rows of links that agree in every cell but their ends.
    pub fn digest(&self) -> u32 {
        let mut hasher = DefaultHasher::new();
        let ends = [FROM, TO, FROM_NAME, TO_NAME].map(|role| self.columns.matching.of(role));
        for (column, text) in self.cells.texts.iter().enumerate() {
            if !ends.iter().any(|own| own.contains(&column)) {
                text.hash(&mut hasher);
            }
        }
        hasher.finish() as u32
    }

    /// Both coordinates, or neither.
    pub fn point(&self, first: &Role, second: &Role) -> Result<Option<Point>> {
        match (self.number(first)?, self.number(second)?) {
            (Some(a), Some(b)) => check_point([a, b]).map(Some),
            (None, None) => Ok(None),
            _ => refuse!("only one of `{}` and `{}` is given", first.name, second.name),
        }
    }

    /// What a `crs` cell, or PostGIS's prefix to the WKT, says that the coordinates are.
    pub fn crs(&self) -> Option<Crs> {
        let prefix = || self.wkt()?.strip_prefix("SRID=")?.split_once(';');
        self.text(CRS).and_then(Crs::named).or_else(|| Crs::named(&format!("epsg:{}", prefix()?.0)))
    }

    pub fn own_shape(&self) -> Option<&'a Shape> {
        self.cells.shape
    }

    /// The feature's own geometry, or that of a WKT cell.
    pub fn shape(&self) -> Result<Option<Cow<'a, Shape>>> {
        if let Some(shape) = self.cells.shape {
            return Ok(Some(Cow::Borrowed(shape)));
        }
        Ok(self.wkt().map(Shape::from_wkt).transpose()?.flatten().map(Cow::Owned))
    }

    /// A column such as `route` or `location` may hold other text.
    pub fn wkt(&self) -> Option<&'a str> {
        self.find(GEOMETRY, |cell| !Shape::is_wkt(cell)).map(|found| found.1)
    }
}
