//! Says where the costs and reliabilities came from, and which of them were filled in.

use super::frame::Frame;
use super::links::Links;
use crate::console::{counted, excerpt};
use crate::formats::table::roles::{LENGTH, LINK_COST, MTBF, MTTR, RELIABILITY};
use crate::formats::table::{Columns, Role};
use crate::model::Origins;

/// How many links have their values from where. Existing links cost nothing, so their costs are not counted.
#[derive(Debug, Default)]
pub struct Tally {
    priced: usize,
    by_length: usize,
    by_route: usize,
    straight: usize,
    rated: usize,
    unrated: usize,
    has_equal_costs: bool,
}

impl Tally {
    pub fn of(links: &Links) -> Self {
        let has_equal_costs =
            links.listed.len() > 1 && links.listed.iter().all(|link| link.cost == links.listed[0].cost);
        let mut tally = Self { has_equal_costs, ..Self::default() };
        for (link, detail) in links.listed.iter().zip(&links.details) {
            tally.rated += usize::from(detail.given.reliability);
            tally.unrated += usize::from(!detail.given.reliability && !link.reliable && detail.times() == [None; 2]);
            *match detail.length {
                _ if detail.given.cost => &mut tally.priced,
                _ if link.existing => continue,
                _ if detail.given.length => &mut tally.by_length,
                Some(_) if detail.route().is_empty() => &mut tally.straight,
                Some(_) => &mut tally.by_route,
                None => continue,
            } += 1;
        }
        tally
    }

    /// The links whose costs come from coordinates.
    pub fn measured(&self) -> usize {
        self.by_route + self.straight
    }

    fn cost_sources(&self, rows: Option<&Columns>, frame: &Frame) -> [(usize, String); 4] {
        let column = |role| rows.and_then(|rows| source(rows, role)).unwrap_or_default();
        let unit = if frame.is_geographic { "km" } else { "planar lengths" };
        let straight = match (frame.is_geographic, frame.is_drawing) {
            (true, _) => "great-circle km",
            (_, true) => "distances in the drawing",
            _ => "planar distances",
        };
        [
            (self.priced, column(LINK_COST)),
            (self.by_length, column(LENGTH)),
            (self.by_route, format!("{unit} along the routes")),
            (self.straight, straight.to_owned()),
        ]
    }
}

fn source(rows: &Columns, role: &Role) -> Option<String> {
    rows.source(role).map(|header| format!("`{}`", excerpt(header)))
}

fn reliabilities(rows: &Columns) -> Option<String> {
    let sources = [RELIABILITY, MTBF, MTTR].into_iter().filter_map(|role| source(rows, role));
    sources.reduce(|first, second| format!("{first} and {second}"))
}

pub fn describe(
    tally: &Tally,
    links: Option<&Columns>,
    sites: Option<&Columns>,
    frame: &Frame,
    all_pairs: bool,
) -> Origins {
    let mut costs = tally.cost_sources(links, frame);
    costs[3].0 += usize::from(all_pairs);
    let costs: Vec<String> = costs.into_iter().filter(|source| source.0 > 0).map(|source| source.1).collect();
    Origins {
        costs: (!costs.is_empty()).then(|| costs.join(" and ")),
        link_reliabilities: links.and_then(reliabilities),
        node_reliabilities: sites.and_then(reliabilities),
    }
}

pub fn notes(tally: &Tally, rows: &Columns, frame: &Frame) -> Vec<String> {
    let (mut notes, sources) = (Vec::new(), tally.cost_sources(Some(rows), frame));
    // Routes and straight lines are measured in one unit.
    if let Some(first) = sources[..2].iter().position(|source| source.0 > 0) {
        for (count, other) in sources[first + 1..].iter().filter(|source| source.0 > 0) {
            let (main, links) = (&sources[first].1, counted(*count, "link"));
            notes.push(format!(
                "{main} is blank for {links}, whose cost is taken from {other}; check that the units agree"
            ));
        }
    }
    if let Some(length) = rows.source(LENGTH).map(excerpt).filter(|_| tally.priced > 0 && tally.by_length == 0) {
        let is_doubtful = tally.has_equal_costs || !sources[0].1.to_lowercase().contains("cost");
        if is_doubtful && rows.source(LENGTH) != rows.source(LINK_COST) {
            notes.push(format!(
                "the costs are {}, not `{length}`; --column 'cost={length}' would change that",
                sources[0].1
            ));
        }
    }
    if frame.is_drawing && tally.measured() > 0 {
        notes.push(format!("the cost of {} is a distance in the drawing", counted(tally.measured(), "link")));
    }
    if tally.rated > 0 && tally.unrated > 0 {
        notes.push(format!(
            "the reliability is blank for {}, and taken as 1 unless a flag fills it in",
            counted(tally.unrated, "link")
        ));
    }
    notes.iter().map(|note| rows.table.note(note)).collect()
}
