//! Columns whose meaning only their values show: the ends of lines, the unit of lengths, and which coordinates count.

use rustc_hash::{FxHashMap, FxHashSet};

use super::links::{named_ends, parts};
use super::sites::Sites;
use super::snap::chain;
use crate::console::excerpt;
use crate::error::{Result, refuse};
use crate::formats::geometry::{Shape, is_on_earth};
use crate::formats::table::roles::*;
use crate::formats::table::{Choices, Columns, normalise};
use crate::formats::text::quoted_list;
use crate::formats::{Crs, InputOptions};
use crate::model::{Point, distance_between, route_length};

/// The rows whose lengths are compared with the map.
const SAMPLE_ROWS: usize = 1000;

/// Sites with both kinds of coordinates take the kind that the routes have.
pub fn settle_coordinates(
    sites: &mut Columns,
    links: &Columns,
    choices: &Choices,
    input: &InputOptions,
) -> Result<Option<String>> {
    let has_both = [X, Y, LONGITUDE, LATITUDE].iter().all(|role| sites.has(role));
    if !has_both || !links.has_geometry() || choices.names(LONGITUDE) || input.crs == Some(Crs::Degrees) {
        return Ok(None);
    }
    let mut is_projected = false;
    links.for_each(|row| {
        if !is_projected && let Some(Shape::Lines(lines)) = row.shape()?.as_deref() {
            is_projected = !lines.iter().flatten().copied().all(is_on_earth);
        }
        Ok(())
    })?;
    links.forget();
    if is_projected {
        sites.release(LONGITUDE);
        sites.release(LATITUDE);
    }
    Ok(is_projected.then(|| sites.table.note("the routes are projected, so the sites lie at their x and y")))
}

/// A line's `source` may be a survey, and its `start` a year. Such columns lose their roles where the map belies them.
pub fn settle_ends(rows: &mut Columns, sites: &Sites, choices: &Choices) -> Result<Option<String>> {
    let is_open = |role: &&Role| {
        let is_told = choices.names(role) || rows.table.style.fixed.iter().any(|fixed| fixed.0 == *role);
        !is_told && rows.first_header(role).is_some_and(|header| normalise(header) != role.name)
    };
    let mut doubted: Vec<&Role> = [FROM, TO].into_iter().filter(is_open).collect();
    let has_sites = !sites.nodes.is_empty();
    if doubted.is_empty() || !rows.has_geometry() || (choices.is_design && !has_sites) {
        return Ok(None);
    }
    let (mut places, mut are_drawn) = (Places::default(), true);
    rows.for_each(|row| {
        if !are_drawn || doubted.is_empty() {
            return Ok(());
        }
        let line = chain(parts(row, sites)?, sites.frame.is_geographic).0;
        are_drawn = !line.is_empty();
        if has_sites {
            let is_own_file = rows.table.style.is_graph;
            doubted.retain(|role| row.text(role).is_none_or(|id| sites.find(row, id, is_own_file).is_err()));
        } else if are_drawn {
            places.see([FROM, TO].map(|role| row.text(role)), &line, sites);
        }
        Ok(())
    })?;
    rows.forget();
    if !are_drawn || doubted.is_empty() || (!has_sites && rows.has(FROM) && rows.has(TO) && places.fit_names()) {
        return Ok(None);
    }
    let headers: Vec<&str> = doubted.iter().filter_map(|role| rows.first_header(role)).collect();
    let note = rows.table.note(format_args!(
        "the lines end where they are drawn, since the map has no such sites as in {}; --column from=HEADER and \
         to=HEADER name the ends",
        quoted_list(&headers)
    ));
    doubted.iter().for_each(|role| rows.release(role));
    Ok(Some(note))
}

/// Whether lines that share a name also share an end.
#[derive(Default)]
struct Places {
    /// Where each name could lie.
    by_name: FxHashMap<String, Vec<Point>>,
    repeats: usize,
    conflicts: usize,
    ends: FxHashSet<[u64; 2]>,
    do_lines_meet: bool,
}

impl Places {
    fn see(&mut self, names: [Option<&str>; 2], line: &[Point], sites: &Sites) {
        let (ends, is_geographic) = ([line[0], line[line.len() - 1]], sites.frame.is_geographic);
        let reach = sites.frame.snap.max(0.1 * route_length(line, is_geographic));
        let is_near = |place: &Point| ends.iter().any(|&end| distance_between(*place, end, is_geographic) <= reach);
        for name in names.into_iter().flatten() {
            let Some(places) = self.by_name.get_mut(name) else {
                self.by_name.insert(name.to_owned(), ends.to_vec());
                continue;
            };
            self.repeats += 1;
            if places.iter().any(is_near) {
                places.retain(is_near);
            } else {
                self.conflicts += 1;
            }
        }
        for end in ends {
            self.do_lines_meet |= !self.ends.insert(end.map(f64::to_bits));
        }
    }

    /// A few routes may be drawn badly.
    fn fit_names(&self) -> bool {
        if self.repeats == 0 { !self.do_lines_meet } else { 4 * self.conflicts <= self.repeats }
    }
}

/// Lengths without a unit are in metres if they are about a thousand times the kilometres on the map.
pub fn settle_length_unit(rows: &mut Columns, sites: &Sites) -> Option<String> {
    let header = excerpt(rows.first_header(LENGTH).filter(|_| sites.frame.is_geographic && rows.lacks_length_unit())?)
        .to_string();
    let (mut ratios, mut seen) = (Vec::new(), 0);
    // A fault is left for the real reading to report.
    drop(rows.for_each(|row| {
        seen += 1;
        if seen > SAMPLE_ROWS {
            refuse!("the sample is complete");
        }
        let Ok(Some((length, unit))) = row.length() else { return Ok(()) };
        let mut line = chain(parts(row, sites)?, true).0;
        if line.is_empty() {
            line.extend(named_ends(row, rows, sites)?.into_iter().filter_map(|end| sites.nodes[end?].position));
        }
        let measured = if line.len() > 1 { route_length(&line, true) } else { 0.0 };
        ratios.extend((length > 0.0 && measured > 0.0).then(|| length * unit / measured));
        Ok(())
    }));
    rows.forget();
    ratios.sort_by(f64::total_cmp);
    let ratio = *ratios.get(ratios.len() / 2)?;
    let verdict = if (500.0..2500.0).contains(&ratio) {
        rows.assume_length_unit(0.001);
        "so it is read as metres"
    } else if !(0.1..10.0).contains(&ratio) {
        "so check its unit"
    } else {
        return None;
    };
    let ratio = format!("{ratio:.1e}").parse().unwrap_or(ratio);
    Some(rows.table.note(format_args!(
        "in km, `{header}` would be about {ratio} times the length on the map, {verdict}; its header can name km, m, \
         mi or ft"
    )))
}
