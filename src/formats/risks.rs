//! The table of shared risks: one member, or one disc, to a row.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::InputOptions;
use super::geometry::is_on_earth;
use super::source::Source;
use super::table::roles::*;
use super::table::{Choices, Columns, Row};
use crate::console::{counted, excerpt};
use crate::error::{Result, refuse};
use crate::model::{Disc, Instance, Link, Names, Network, Pair, Risk, pair, spelling};

struct Reader<'a> {
    network: &'a Network,
    names: Names,
    /// Ordered by their ends.
    links: Vec<Link>,
    by_id: FxHashMap<String, Vec<Link>>,
    numbers: FxHashMap<String, usize>,
    /// A chance of failing is NaN until a row gives it.
    risks: Vec<Risk>,
}

pub fn add_risks(instance: &mut Instance, path: &Path, input: &InputOptions) -> Result<()> {
    let choices = Choices::new(input)?;
    let (table, notes) = Source::open(path, input)?.table(RISKS, &choices)?;
    let (rows, network) = (table.columns(RISKS, &choices)?, &instance.network);
    let (links, mut by_id) = (instance.all_links(), FxHashMap::<String, Vec<Link>>::default());
    for link in links.iter().filter(|_| rows.has(MEMBER_LINK)) {
        if let Some(id) = network.details.of(link).and_then(|detail| detail.id()) {
            by_id.entry(spelling(id)).or_default().push(*link);
        }
    }
    let mut reader =
        Reader { network, names: network.names(), links, by_id, numbers: FxHashMap::default(), risks: Vec::new() };
    rows.for_each(|row| reader.add_row(row, &rows))?;
    let risks = reader.finish().map_err(|error| table.at(error))?;
    let unplaced = network.nodes.iter().filter(|node| node.position.is_none()).count();
    if unplaced > 0 && risks.iter().any(|risk| !risk.discs.is_empty()) {
        let sites = counted(unplaced, "site");
        instance.notes.push(table.note(format_args!("no disc takes the {sites} without coordinates, or their links")));
    }
    instance.notes.extend(notes.into_iter().chain(rows.notes()));
    instance.risks = risks;
    Ok(())
}

fn failure(row: &Row) -> Result<Option<f64>> {
    let by_times = row.availability()?;
    match (row.probability(RELIABILITY)?, row.probability(UNAVAILABILITY)?) {
        (Some(works), Some(fails)) if (works + fails - 1.0).abs() > 1e-6 => {
            refuse!("the reliability {works} and the unavailability {fails} do not add up to 1")
        }
        (works, fails) => Ok(fails.or(works.or(by_times).map(|works| 1.0 - works))),
    }
}

impl Reader<'_> {
    fn add_row(&mut self, row: &Row, rows: &Columns) -> Result<()> {
        let name = row.required(RISK)?;
        let (links, disc) = (self.named_links(row)?, self.disc(row, rows)?);
        let site = row.name(MEMBER_SITE).map(|site| self.names.require(site, "site")).transpose()?;
        let number = *self.numbers.entry(spelling(name)).or_insert(self.risks.len());
        if number == self.risks.len() {
            self.risks.push(Risk { name: name.to_owned(), failure: f64::NAN, ..Risk::default() });
        }
        let risk = &mut self.risks[number];
        match failure(row)? {
            Some(own) if (own - risk.failure).abs() > 1e-9 * own + 2e-16 => {
                refuse!("risk `{}` has another chance of failing on an earlier row", excerpt(name))
            }
            Some(own) => risk.failure = own,
            None if links.is_empty() && site.is_none() && disc.is_none() => refuse!("{NO_MEMBER}"),
            None => {}
        }
        links.iter().for_each(|link| risk.add_link(link));
        risk.nodes.extend(site);
        risk.discs.extend(disc);
        Ok(())
    }

    fn between(&self, ends: Pair) -> &[Link] {
        let rest = &self.links[self.links.partition_point(|link| link.ends() < ends)..];
        &rest[..rest.partition_point(|link| link.ends() == ends)]
    }

    /// All that have the row's id, or its ends, or both.
    fn named_links(&self, row: &Row) -> Result<Vec<Link>> {
        let end = |role| row.name(role).map(|id| self.names.require(id, "site")).transpose();
        let ends = match (end(FROM)?, end(TO)?) {
            (Some(u), Some(v)) => Some(pair(u, v)),
            (None, None) => None,
            _ => refuse!("only one of `from` and `to` is given"),
        };
        let Some(id) = row.name(MEMBER_LINK) else {
            let Some(ends) = ends else { return Ok(Vec::new()) };
            return match (self.between(ends), self.network.link(ends.0, ends.1)) {
                (_, None) => refuse!("there is no link {}", self.network.link_name(ends)),
                ([], Some(offered)) => Ok(vec![offered]),
                (listed, _) => Ok(listed.to_vec()),
            };
        };
        let with_id = self.by_id.get(&spelling(id)).into_iter().flatten().copied();
        let links: Vec<Link> = with_id.filter(|link| ends.is_none_or(|ends| ends == link.ends())).collect();
        if links.is_empty() {
            let place = if ends.is_some() { " between these sites" } else { "" };
            refuse!("no link{place} has the id `{}`", excerpt(id));
        }
        Ok(links)
    }

    fn disc(&self, row: &Row, rows: &Columns) -> Result<Option<Disc>> {
        let (in_degrees, geographic) = (row.point(LONGITUDE, LATITUDE)?, self.network.geographic);
        let (centre, radius) = match (in_degrees.or(row.point(X, Y)?), row.number(RADIUS)?) {
            (Some(centre), Some(radius)) => (centre, radius * rows.unit(RADIUS)),
            (None, None) => return Ok(None),
            _ => refuse!("a disc needs both a centre and a `radius`"),
        };
        if !(0.0..=crate::limits::COST).contains(&radius) {
            refuse!("radius is {radius}, but must be a distance of 0 or more");
        }
        if self.network.nodes.iter().all(|node| node.position.is_none()) {
            refuse!("this risk is a disc, but the sites have no coordinates");
        }
        if in_degrees.is_some() && !geographic {
            refuse!("the disc is in degrees, but the sites are planar; give it `x` and `y`, or set --crs degrees");
        }
        if geographic && !is_on_earth(centre) {
            refuse!("the sites are in degrees, but latitude {}, longitude {} is not on Earth", centre[1], centre[0]);
        }
        Ok(Some(Disc { centre, radius, geographic }))
    }

    fn finish(mut self) -> Result<Vec<Risk>> {
        if self.risks.is_empty() {
            refuse!("the table has no rows");
        }
        for risk in &mut self.risks {
            if risk.failure.is_nan() {
                refuse!("risk `{}` has neither a `reliability` nor an `unavailability`", excerpt(&risk.name));
            }
            if risk.is_empty() {
                refuse!("risk `{}`: {NO_MEMBER}", excerpt(&risk.name));
            }
            risk.settle(self.network, &self.links);
        }
        Ok(self.risks)
    }
}

const NO_MEMBER: &str = "no member is named; give a `link`, `from` and `to`, a `site`, or a disc's centre and `radius`";
