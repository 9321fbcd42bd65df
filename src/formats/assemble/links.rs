//! The links: their ends, their routes, and their costs where the file gives none.

use super::origins::Tally;
use super::repeats::{self, Listing};
use super::sites::Sites;
use super::snap::{Snapper, chain};
use crate::console::counted;
use crate::error::{Result, refuse};
use crate::formats::InputOptions;
use crate::formats::geometry::{Shape, mend_at_antimeridian, wrapped};
use crate::formats::table::roles::*;
use crate::formats::table::{Columns, Row};
use crate::limits;
use crate::model::{Given, Link, LinkDetail, Pair, Point, availability, distance_between, pair, route_length};

#[derive(Debug, Default)]
pub struct Links {
    /// In the file's order, as are `details` and `listings`.
    pub listed: Vec<Link>,
    pub details: Vec<LinkDetail>,
    pub listings: Vec<Listing>,
    pub upgraded: Vec<Pair>,
    /// Whether any row is a link that does not exist yet, even if it is left out.
    pub has_candidates: bool,
    pub tally: Tally,
    pub notes: Vec<String>,
}

struct Reader<'a, 'b> {
    rows: &'a Columns<'a>,
    sites: &'a mut Sites<'b>,
    undirected: bool,
    /// Without any position, the nodes need not be looked at.
    has_places: bool,
    snapper: Option<Snapper>,
    links: Links,
    self_loops: usize,
    bad_lengths: usize,
    /// The lines of the routes that end far from their sites.
    strays: Vec<usize>,
}

impl Links {
    pub fn read(rows: &Columns, sites: &mut Sites, input: &InputOptions) -> Result<Self> {
        if rows.has(FROM) && rows.has_geometry() && sites.frame.is_usable() {
            rows.for_each(|row| place_ends(row, rows, sites))?;
            rows.forget();
        }
        let (links, undirected) = (Self::default(), input.undirected);
        let has_places = rows.has_geometry() || sites.nodes.iter().any(|node| node.position.is_some());
        let mut reader = Reader {
            rows,
            sites,
            undirected,
            has_places,
            snapper: None,
            links,
            self_loops: 0,
            bad_lengths: 0,
            strays: Vec::new(),
        };
        rows.for_each(|row| reader.add_row(row))?;
        let Reader { mut links, sites, snapper, self_loops, bad_lengths, strays, .. } = reader;
        let mut notes = repeats::settle(&mut links, rows.table, undirected).map_err(|error| rows.table.at(error))?;
        if self_loops > 0 {
            notes.push(format!("left out: {} from a node to itself", counted(self_loops, "link")));
        }
        if bad_lengths > 0 {
            notes.push(format!("left out: the length of {}, which is no number", counted(bad_lengths, "link")));
        }
        if let Some(first) = strays.first() {
            let (links, unit) = (counted(strays.len(), "link"), rows.table.unit);
            notes.push(format!("the route of {links} ends far from its sites, first on {unit} {first}"));
        }
        notes.extend(snapper.into_iter().flat_map(|mut snapper| snapper.notes(&sites.nodes)));
        links.notes = notes.iter().map(|note| rows.table.note(note)).collect();
        links.tally = Tally::of(&links);
        Ok(links)
    }
}

pub fn named_ends(row: &Row, rows: &Columns, sites: &Sites) -> Result<[Option<usize>; 2]> {
    if let Some(ends) = sites.ends.get(row.number) {
        // Their columns count as used.
        let _ = [FROM, TO].map(|role| row.text(role));
        return Ok(ends.map(|end| Some(end? as usize)));
    }
    let find = |role| row.text(role).map(|id| sites.find(row, id, rows.table.style.is_graph)).transpose();
    Ok([find(FROM)?, find(TO)?])
}

pub fn parts(row: &Row, sites: &Sites) -> Result<Vec<Vec<Point>>> {
    Ok(match row.shape()?.as_deref() {
        Some(Shape::Lines(parts)) if sites.frame.is_geographic => mend_at_antimeridian(parts),
        Some(Shape::Lines(parts)) if sites.frame.is_usable() => parts.clone(),
        _ => Vec::new(),
    })
}

/// A site without coordinates lies where its first route ends.
fn place_ends(row: &Row, rows: &Columns, sites: &mut Sites) -> Result<()> {
    let ends = named_ends(row, rows, sites)?;
    if ends.iter().flatten().all(|&end| sites.nodes[end].position.is_some()) {
        return Ok(());
    }
    let mut line = chain(parts(row, sites)?, sites.frame.is_geographic).0;
    orient(&mut line, ends.map(|end| sites.nodes[end?].position), sites.frame.is_geographic);
    for (end, point) in ends.into_iter().zip([line.first(), line.last()]) {
        end.into_iter().for_each(|end| sites.nodes[end].position = sites.nodes[end].position.or(point.copied()));
    }
    Ok(())
}

/// People draw a line in either direction. It is turned if that brings its ends nearer to their sites.
fn orient(line: &mut [Point], sites: [Option<Point>; 2], is_geographic: bool) {
    let (Some(&first), Some(&last)) = (line.first(), line.last()) else { return };
    let gaps = |ends: [Point; 2]| -> f64 {
        sites.iter().zip(ends).filter_map(|(site, end)| Some(distance_between((*site)?, end, is_geographic))).sum()
    };
    if gaps([last, first]) < gaps([first, last]) {
        line.reverse();
    }
}

impl Reader<'_, '_> {
    fn position(&self, node: usize) -> Option<Point> {
        if self.has_places { self.sites.nodes[node].position } else { None }
    }

    fn add_row(&mut self, row: &Row) -> Result<()> {
        let is_arc = row.flag(ARC)?.unwrap_or(self.rows.table.style.is_directed);
        if is_arc && !self.undirected {
            refuse!("the edge is directed, but links work both ways; set --undirected to read arcs as links");
        }
        // These were read with the sites and the coordinates.
        let _ = [FROM_NAME, TO_NAME, CRS, NETWORK].map(|role| row.text(role));
        let (named, parts) = (named_ends(row, self.rows, self.sites)?, parts(row, self.sites)?);
        let frame = self.sites.frame;
        if named.contains(&None) && parts.is_empty() {
            frame.require()?;
            refuse!(
                "`{}` is missing, and there is no line to show the link's ends",
                if named[0].is_none() { "from" } else { "to" }
            );
        }
        let (line, gap) = chain(parts.clone(), frame.is_geographic);
        if named != [None; 2] || gap <= frame.snap {
            return self.add_line(row, named, line, is_arc);
        }
        if row.number(LINK_COST)?.is_some() || row.length()?.is_some() {
            refuse!(
                "the parts of this line do not meet, so one cost or length cannot be theirs; split it, or raise --snap"
            );
        }
        parts.into_iter().try_for_each(|part| self.add_line(row, named, part, is_arc))
    }

    fn add_line(&mut self, row: &Row, named: [Option<usize>; 2], mut line: Vec<Point>, is_arc: bool) -> Result<()> {
        orient(&mut line, named.map(|end| self.position(end?)), self.sites.frame.is_geographic);
        let [from, to] = match named {
            [Some(from), Some(to)] => [from, to],
            _ => {
                let snapper = self.snapper.get_or_insert_with(|| Snapper::new(self.sites));
                let mut end = |side: usize, point| named[side].map_or_else(|| snapper.node_at(point, self.sites), Ok);
                let ends = [end(0, line[0])?, end(1, line[line.len() - 1])?];
                snapper.watch(&line, ends);
                ends
            }
        };
        self.links.has_candidates = self.links.has_candidates || !matches!(row.flag(EXISTING), Ok(Some(true)));
        self.self_loops += usize::from(from == to);
        if from == to
            || row.flag(ENABLED)? == Some(false)
            || [from, to].iter().any(|end| self.sites.disabled.contains(end))
        {
            return Ok(());
        }
        if from > to {
            line.reverse();
        }
        self.add_link(row, pair(from, to), line)?;
        let digest = if self.rows.table.style.is_graph { 0 } else { row.digest() };
        self.links.listings.push(Listing { line: row.line() as u32, digest, is_arc, is_backward: from > to });
        limits::at_most(self.links.listed.len(), limits::LINKS, "links")
    }

    fn add_link(&mut self, row: &Row, (u, v): Pair, mut route: Vec<Point>) -> Result<()> {
        let strands = row.count(STRANDS)?.unwrap_or(1);
        if !(1..=10_000).contains(&strands) {
            refuse!("strands is {strands}, but must be from 1 to 10000");
        }
        let is_geographic = self.sites.frame.is_geographic;
        let straight = self.position(u).zip(self.position(v));
        if straight.is_some_and(|(a, b)| route == [a, b] || is_geographic && route == [a, b].map(wrapped)) {
            route.clear();
        }
        let measured = match route.is_empty() {
            true => straight.map(|(a, b)| distance_between(a, b, is_geographic)),
            false => Some(route_length(&route, is_geographic)),
        };
        if let (Some((a, b)), Some(length), [first, .., last]) = (straight, measured, &route[..]) {
            let gap = distance_between(a, *first, is_geographic).max(distance_between(b, *last, is_geographic));
            self.strays.extend((gap > self.sites.frame.snap.max(0.1 * length)).then(|| row.line()));
        }
        let (cost, mut reliability) = (row.cost(LINK_COST)?, row.probability(RELIABILITY)?);
        let mut times = if reliability.is_none() { row.times()? } else { [None; 2] };
        if let [Some(mtbf), Some(mttr)] = times {
            (reliability, times) = (Some(availability(mtbf, mttr)), [None; 2]);
        }
        let length = match row.length() {
            Err(_) if cost.is_some() => {
                self.bad_lengths += 1;
                None
            }
            length => length?,
        };
        // Where lengths are the costs, a measured one takes their unit.
        let unit = if is_geographic && !self.rows.has(LINK_COST) { self.rows.unit(LENGTH) } else { 1.0 };
        let given_in_unit = |(value, own): (f64, f64)| match self.rows.unit(LENGTH) {
            usual if usual == own => value,
            usual => value * own / usual,
        };
        let filled = length.map(given_in_unit).or(measured.map(|km| km / unit * strands as f64));
        let link = Link {
            reliability: reliability.unwrap_or(1.0),
            strands: strands as u32,
            reliable: row.flag(RELIABLE)?.unwrap_or(false),
            ..Link::new(u, v, cost.or(filled).unwrap_or(f64::NAN))
        };
        self.links.listed.push(if row.flag(EXISTING)? == Some(true) { link.into_existing() } else { link });
        let given = Given { cost: cost.is_some(), reliability: reliability.is_some(), length: length.is_some() };
        let km = length.map(|(value, unit)| value * unit).or(measured);
        let parallel = row.count(PARALLEL)?.and_then(|number| u16::try_from(number).ok());
        let detail = LinkDetail::new((u, v), row.name(LINK_ID), km, route, given).with(times, parallel);
        self.links.details.push(if self.rows.table.style.keeps_rows { detail.in_row(row.line()) } else { detail });
        if row.flag(UPGRADED)? == Some(true) {
            self.links.upgraded.push((u, v));
        }
        Ok(())
    }
}
