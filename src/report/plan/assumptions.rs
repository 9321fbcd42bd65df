//! What was asked of the design, and what its figures take for granted.

use super::Plan;
use super::wording::{availability, chosen, grouped, minutes};
use crate::console::counted;
use crate::formats::Built;
use crate::model::{Disjoint, Link, Node, Problem, Shape, Target};
use crate::report::text::enumeration;

/// A subject, and what is said of it.
type Fact = (&'static str, String);

fn stated<const N: usize>(facts: [(&'static str, Option<String>); N]) -> Vec<Fact> {
    facts.into_iter().filter_map(|(subject, text)| Some((subject, text?))).collect()
}

pub fn asked(plan: &Plan) -> Vec<Fact> {
    let (problem, service) = (plan.problem, &plan.problem.service);
    let sources = enumeration(service.sources.iter().map(|&source| problem.network.label(source)));
    let whom = match service.target {
        Target::All => "all sites together",
        Target::EachSite => "each site by itself",
        Target::EachPair(_) => "each pair by itself",
    };
    let target = problem.p_min.map_or("None was set.".to_owned(), |least| {
        format!("At least {} for {whom}, which allows {} minutes down a year.", chosen(least), minutes(1.0 - least))
    });
    let lowered = "Where the possible links allow fewer paths than were asked for, as many as they allow.";
    stated([
        ("Sources", (!sources.is_empty()).then(|| format!("{sources}. One that works is enough to serve a site."))),
        ("Paths", Some(paths(problem))),
        ("Exceptions", plan.options.best_effort.then(|| lowered.to_owned())),
        ("Shape", (problem.shape == Shape::Ring).then(|| "One ring through all sites.".to_owned())),
        (
            "Path length",
            problem.max_hops.map(|most| format!("At most {} in each required path.", counted(most, "link"))),
        ),
        ("Availability target", Some(target)),
    ])
}

fn paths(problem: &Problem) -> String {
    let (counts, noun, goal) = if problem.service.sources.is_empty() {
        (problem.requirements.pairs_by_paths(), "pair", "of sites")
    } else {
        let levels = problem.levels();
        let with = |paths: usize| levels.iter().filter(|&&level| level == paths).count();
        ((1..=levels.iter().copied().max().unwrap_or(0)).map(with).collect(), "site", "to the sources")
    };
    let group = |(fewer, &count): (usize, &usize)| {
        let (paths, whom) = (counted(fewer + 1, "path"), grouped(&counted(count, noun)));
        let whom = if count > 1 { format!("each of {whom}") } else { whom };
        if noun == "pair" { format!("{paths} for {whom} {goal}") } else { format!("{paths} {goal} for {whom}") }
    };
    let groups = enumeration(counts.iter().enumerate().filter(|own| *own.1 > 0).map(group));
    let sharing = match problem.disjoint {
        _ if counts.len() < 2 => "",
        Disjoint::Edge if problem.shares_reliable_links() => " They share no link, unless it is protected.",
        Disjoint::Edge => " They share no link, but may pass through the same place.",
        Disjoint::Node => " They share no link, and no place on the way.",
    };
    if groups.is_empty() { "None is required.".to_owned() } else { format!("{groups}.{sharing}") }
}

/// Of the things in the design, from the share of time for which each is down. `None` if there are none.
fn uptime(failures: impl Iterator<Item = f64>) -> Option<String> {
    let (least, most) = failures.map(|own| (own, own)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
    Some(match [most, least].map(availability) {
        _ if most == 0.0 => "Taken never to fail by themselves.".to_owned(),
        [low, high] if low == high => format!("Each works {low} of the time."),
        [low, high] => format!("Each works between {low} and {high} of the time."),
    })
}

pub fn assumed(plan: &Plan, built: &Built) -> Vec<Fact> {
    let (options, risks, used) = (plan.options, &built.service.risks, plan.design().nodes());
    let is_site = |v: usize| built.nodes[v].terminal || built.service.is_source(v);
    let places = |wanted: &dyn Fn(usize) -> bool| {
        uptime(
            built
                .nodes
                .iter()
                .enumerate()
                .filter(|own| wanted(own.0))
                .map(|(_, Node { reliability, .. })| 1.0 - reliability),
        )
    };
    let by_length = built.links.iter().filter(|link| link.km > 0.0).count();
    let cuts = options.failures_per_1000km.zip(options.repair_hours).filter(|_| by_length > 0).map(|(rate, hours)| {
        format!(
            "{rate} a year in 1,000 km, each repaired in {hours} hours, on {}.",
            if by_length == built.links.len() { "every link".to_owned() } else { format!("{by_length} of the links") }
        )
    });
    let shared = match risks.len() {
        0 => "None was given, so all failures are taken as independent. Links that share a duct or a disaster would \
              make the real downtime longer."
            .to_owned(),
        count => {
            format!("{count} given. Each takes all its links and sites down at once. All else fails independently.")
        }
    };
    let price = match options.cost_per_km {
        Some(price) => format!(" A link with no price of its own costs {} a km.", grouped(&price.to_string())),
        None if built.map_unit().is_some() => " A link with no price of its own costs its length.".to_owned(),
        None => String::new(),
    };
    let sunk = if built.links.iter().any(|link| link.existing) { " Existing links cost nothing." } else { "" };
    stated([
        ("Links", uptime(built.links.iter().map(Link::failure))),
        ("Cable cuts", cuts),
        ("Sites", places(&is_site)),
        ("Relay points", places(&|v| !is_site(v) && used.binary_search(&v).is_ok())),
        ("Shared risks", Some(shared)),
        ("Costs", Some(format!("In the units of the input.{price}{sunk}"))),
        (
            "Detours",
            options.detour.map(|times| format!("A link with no length or route is {times} times the straight line.")),
        ),
        (
            "Upgrades",
            plan.problem.upgrade_factor.map(|times| format!("A protected link costs {times} times a plain one.")),
        ),
        (
            "Downtime",
            Some("An average over many years of 8,760 hours. A single year may be better or worse.".to_owned()),
        ),
    ])
}
