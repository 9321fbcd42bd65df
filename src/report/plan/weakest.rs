//! The sites, or pairs of sites, that are cut off most often.

use std::cmp::Reverse;

use super::wording::{availability_and_minutes, certainty};
use super::{Plan, SHOWN};
use crate::console::counted;
use crate::control::Control;
use crate::error::Result;
use crate::formats::Built;
use crate::model::{Design, Pair, Service, Target};
use crate::reliability::{Estimate, Method, ReliabilityOptions, System, evaluate_each, judge_exactly};
use crate::report::Table;
use crate::report::text::enumeration;

/// In a network too wide for one exact computation, more sites than this share one sample, and get no run each.
const JUDGED_APART: usize = 40;
/// That sample draws about this many states of nodes and links in all.
const SAMPLED_COMPONENTS: u64 = 1_000_000_000;

struct Row {
    /// A site comes as a pair with itself.
    ends: Pair,
    before: Option<Estimate>,
    after: Estimate,
}

pub struct Weakest {
    /// The weakest first.
    rows: Vec<Row>,
    count: usize,
    /// The site that stands in for the sources where there are none.
    hub: Option<usize>,
}

/// The first of the sites with the most links.
fn hub(built: &Built) -> Option<usize> {
    let mut degrees = vec![0; built.nodes.len()];
    built.links.iter().flat_map(|link| [link.u, link.v]).for_each(|end| degrees[end] += 1);
    (0..degrees.len()).filter(|&v| built.nodes[v].terminal).min_by_key(|&v| Reverse(degrees[v]))
}

fn each(plan: &Plan, service: &Service, design: &Design) -> Result<Vec<(Pair, Estimate)>> {
    let (network, (mut options, seed)) = (&plan.problem.network, plan.engine());
    let system = System::serving(&network.nodes, &plan.problem.built_links(design), service);
    let count = if let Target::EachPair(pairs) = &service.target { pairs.len() } else { network.terminals().len() };
    let rough = ReliabilityOptions { target_error: Some(0.9), ..options };
    if count > JUDGED_APART && judge_exactly(&system, &rough, None, &Control::default()).is_none() {
        let replications = Some((SAMPLED_COMPONENTS / system.component_count() as u64).clamp(50_000, 1_000_000));
        options = ReliabilityOptions { method: Method::Crude, replications, ..ReliabilityOptions::default() };
    }
    evaluate_each(&system, &options, seed, &Default::default())
}

impl Weakest {
    pub fn new(plan: &Plan, built: &Built, before: Option<&Design>) -> Result<Self> {
        let mut service = plan.problem.service.clone();
        let hub = hub(built).filter(|_| service.target == Target::All && service.sources.is_empty());
        service.sources.extend(hub);
        if service.target == Target::All {
            service.target = Target::EachSite;
        }
        let before = before.map(|design| each(plan, &service, design)).transpose()?;
        let row = |(place, (ends, after)): (usize, (Pair, Estimate))| Row {
            ends,
            before: before.as_ref().map(|all| all[place].1),
            after,
        };
        let mut rows: Vec<Row> = each(plan, &service, plan.design())?.into_iter().enumerate().map(row).collect();
        let count = rows.len();
        rows.retain(|row| row.after.unreliability > 0.0);
        rows.sort_by(|a, b| b.after.unreliability.total_cmp(&a.after.unreliability));
        rows.truncate(SHOWN);
        Ok(Self { rows, count, hub })
    }

    pub fn first(&self) -> Option<Pair> {
        self.rows.first().map(|row| row.ends)
    }

    pub fn sites(&self) -> Vec<usize> {
        self.rows.iter().flat_map(|row| [row.ends.0, row.ends.1]).collect()
    }

    pub fn table(&self, plan: &Plan) -> Table {
        let (network, service) = (&plan.problem.network, &plan.problem.service);
        let are_pairs = matches!(service.target, Target::EachPair(_));
        let (noun, heading) = if are_pairs { ("pair", "Pair") } else { ("site", "Site") };
        let header = [heading, "Minutes down a year, before", "Minutes down a year", "Availability", "Certainty"];
        let mut table = Table::new(&format!("Weakest {noun}s"), header, 1);
        for Row { ends: (u, v), before, after } in &self.rows {
            let name = enumeration([*u, *v][..1 + usize::from(u != v)].iter().map(|&end| network.label(end)));
            let before = before.as_ref().map_or(String::new(), |before| match before.method {
                _ if before.unreliability == 1.0 => "not connected".to_owned(),
                Method::Exact => availability_and_minutes(before)[1].clone(),
                Method::Bounds => format!("{} (bounded)", availability_and_minutes(before)[1]),
                _ => format!("{} (sampled)", availability_and_minutes(before)[1]),
            });
            let [availability, minutes] = availability_and_minutes(after);
            table.rows.push(vec![name, before, minutes, availability, certainty(after)]);
        }
        let measure = match self.hub {
            Some(hub) => format!(
                "How long each site is cut off from {}. No source was named, and no site has more links than this one.",
                network.label(hub)
            ),
            None if are_pairs => "How long the two sites are cut off from each other.".to_owned(),
            None => "How long each site reaches no working source.".to_owned(),
        };
        table.note = match self.rows.len() {
            0 if plan.best.estimate.unreliability_interval()[1] == 0.0 => format!("No {noun} is ever cut off."),
            0 => format!("Outages are too rare for the sample to rank the {noun}s."),
            shown if shown < self.count => format!("{measure} The weakest {shown} of {}.", counted(self.count, noun)),
            _ => measure,
        };
        if self.rows.iter().any(|row| row.after.replications > 0) {
            table.note += " Where the ranges overlap, the order may be chance.";
        }
        table.without_empty(&header[1..2], str::is_empty)
    }
}
