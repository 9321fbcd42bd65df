//! What an instance's coordinates are: degrees, places on a plane, or of no use.

use crate::error::{Error, Result, refuse};
use crate::formats::geometry::{Shape, is_on_earth};
use crate::formats::table::roles::{LATITUDE, LONGITUDE, X, Y};
use crate::formats::table::{Columns, Row};
use crate::formats::{Crs, InputOptions};
use crate::model::{Point, distance_between};

const MOST_SNAP_KM: f64 = 0.1;

#[derive(Debug, Default)]
pub struct Frame {
    pub is_geographic: bool,
    pub is_drawing: bool,
    /// How near a line must end to a site to join it.
    pub snap: f64,
    /// Why degrees are of no use.
    off_earth: Option<String>,
    /// Where nothing says what x and y are: a note on the choice, if it is in doubt.
    doubt: Option<String>,
}

#[derive(Debug, Default)]
struct Survey {
    declared: Option<Crs>,
    /// Whether the sites give latitude and longitude by those names.
    by_name: Option<bool>,
    corners: Option<[Point; 2]>,
    has_fractions: bool,
    off_earth: Option<String>,
}

/// A site's position, and whether its columns call it latitude and longitude.
pub fn position(row: &Row) -> Result<Option<(Point, bool)>> {
    // A feature's geometry outranks its attributes, which may be stale. In a table, the columns of numbers come first.
    if let Some(Shape::Point(point)) = row.own_shape() {
        return Ok(Some((*point, false)));
    }
    if let Some(point) = row.point(LONGITUDE, LATITUDE)? {
        return Ok(Some((point, true)));
    }
    if let Some(point) = row.point(X, Y)? {
        return Ok(Some((point, false)));
    }
    match row.shape()?.as_deref() {
        Some(Shape::Point(point)) => Ok(Some((*point, false))),
        Some(Shape::Lines(_)) => refuse!("this is a line, but a site needs a point"),
        None => Ok(None),
    }
}

impl Survey {
    fn see(&mut self, point: Point, rows: &Columns, row: &Row) {
        let [low, high] = self.corners.get_or_insert([point; 2]);
        for axis in 0..2 {
            (low[axis], high[axis]) = (low[axis].min(point[axis]), high[axis].max(point[axis]));
        }
        self.has_fractions |= point.iter().any(|value| value.fract() != 0.0);
        if !is_on_earth(point) && self.off_earth.is_none() {
            let ([longitude, latitude], unit, line) = (point, rows.table.unit, row.line());
            let what = format!("{unit} {line}: latitude {latitude}, longitude {longitude} is not on Earth");
            self.off_earth = Some(rows.table.note(what));
        }
    }

    fn declare(&mut self, crs: Option<Crs>) -> Result<()> {
        if crs.is_some_and(|crs| *self.declared.get_or_insert(crs) != crs) {
            refuse!("some coordinates are degrees and others planar; save all in one system, or set --crs");
        }
        Ok(())
    }

    fn table(&mut self, rows: &Columns, of_sites: bool, is_told: bool) -> Result<()> {
        self.declare(rows.table.style.crs.filter(|_| !is_told)).map_err(|error| rows.table.at(error))?;
        if !of_sites && !rows.has_geometry() {
            return Ok(());
        }
        rows.for_each(|row| {
            if of_sites && let Some((point, by_name)) = position(row)? {
                if *self.by_name.get_or_insert(by_name) != by_name && self.declared != Some(Crs::Degrees) && !is_told {
                    refuse!("some nodes have x and y, and others latitude and longitude");
                }
                self.see(point, rows, row);
            } else if !of_sites && let Some(Shape::Lines(lines)) = row.shape()?.as_deref() {
                lines.iter().flatten().for_each(|&point| self.see(point, rows, row));
            }
            self.declare(row.crs().filter(|_| !is_told))
        })?;
        rows.forget();
        Ok(())
    }
}

impl Frame {
    pub fn survey(sites: Option<&Columns>, links: Option<&Columns>, input: &InputOptions) -> Result<Self> {
        if let Some(snap) = input.snap.filter(|snap| !(0.0..=1e14).contains(snap)) {
            refuse!("snap is {snap}, but must be a distance of 0 or more");
        }
        let mut survey = Survey::default();
        for (rows, of_sites) in [(sites, true), (links, false)] {
            rows.map(|rows| survey.table(rows, of_sites, input.crs.is_some())).transpose()?;
        }
        let (Some([low, high]), Some(first)) = (survey.corners, sites.or(links)) else { return Ok(Self::default()) };
        let by_name = (survey.by_name == Some(true)).then_some(Crs::Degrees);
        let crs = input.crs.or(by_name).or(survey.declared);
        let off_earth = survey.off_earth.clone().filter(|_| crs == Some(Crs::Degrees));
        if let Some(reason) = off_earth.as_ref().filter(|_| input.crs.is_some()) {
            return Err(Error::Input(reason.clone()));
        }
        let is_geographic = crs == Some(Crs::Degrees) && off_earth.is_none();
        let is_drawing = crs.is_none() && first.table.style.is_drawing;
        let reach = low.iter().chain(&high).fold(0.0, |reach: f64, value| reach.max(value.abs()));
        let like_degrees = survey.off_earth.is_none() && survey.has_fractions && reach > 1.0 && reach <= 180.0;
        let doubt = (crs.is_none() && like_degrees && !is_drawing).then(|| {
            first.table.note("the coordinates look like degrees, but are read as planar; set --crs degrees or planar")
        });
        let share = if is_geographic {
            (0.01 * distance_between([0.0, low[1]], [(high[0] - low[0]).min(180.0), high[1]], true)).min(MOST_SNAP_KM)
        } else {
            0.001 * distance_between(low, high, false)
        };
        Ok(Self { is_geographic, is_drawing, snap: input.snap.unwrap_or(share), off_earth, doubt })
    }

    pub fn is_usable(&self) -> bool {
        self.off_earth.is_none()
    }

    /// Fails if coordinates are needed, and of no use.
    pub fn require(&self) -> Result<()> {
        match &self.off_earth {
            Some(reason) => {
                refuse!("{reason}; if the two are swapped, use --column, and if they are planar, --crs planar")
            }
            None => Ok(()),
        }
    }

    pub fn note(&self, are_needed: bool, are_measured: bool) -> Result<Option<String>> {
        are_needed.then(|| self.require()).transpose()?;
        let unused = |reason| format!("{reason}, so no coordinates are used; --crs planar takes them as x and y");
        Ok(self.off_earth.as_ref().map(unused).or(self.doubt.clone().filter(|_| are_measured)))
    }
}
