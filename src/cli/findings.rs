//! What `solve`, `check` and `reliability` say of a design beyond its cost and reliability.

use serde_json::{Value, json};

use crate::console::say;
use crate::error::Result;
use crate::formats::{id_json, link_json};
use crate::model::{Design, Link, Network, Pair, Problem, Target, whole_link};
use crate::verify::{self, Paths};

pub fn warn_of(problem: &Problem, design: &Design) {
    warn(&verify::cautions(problem, design));
}

pub fn warn(cautions: &[String]) {
    cautions.iter().for_each(|caution| say(format_args!("warning: {caution}")));
}

/// What the reliability is of, where it is not that all terminals are connected: a line, and a word for JSON.
fn target(problem: &Problem) -> Option<(&'static str, &'static str)> {
    match problem.service.target {
        Target::All if problem.service.sources.is_empty() => None,
        Target::All => Some(("all sites together: each works, and reaches a source that works", "all-sites")),
        Target::EachSite => Some(("each site: the reliability is that of the weakest", "each-site")),
        Target::EachPair(_) => Some(("each pair: the reliability is that of the weakest", "each-pair")),
    }
}

pub fn target_text(problem: &Problem) -> String {
    target(problem).map(|(line, _)| format!("judged by      {line}\n")).unwrap_or_default()
}

pub fn target_json(problem: &Problem) -> Value {
    target(problem).map_or(json!({}), |(_, word)| json!({ "target": word }))
}

/// A pair, or a site as a pair with itself.
pub fn pair_json(network: &Network, (u, v): Pair) -> Value {
    let [from, to] = [u, v].map(|end| id_json(network.id(end)));
    if u == v { json!({ "id": from }) } else { json!({ "from": from, "to": to }) }
}

pub fn pair_name(network: &Network, (u, v): Pair) -> String {
    if u == v { network.label(u) } else { format!("{} and {}", network.label(u), network.label(v)) }
}

/// The sites on a path, and those of its links that have parallel ones.
fn stops(network: &Network, path: &[usize]) -> (Vec<usize>, Vec<Link>) {
    let links = path.windows(2).filter_map(|step| whole_link(&network.nodes, network.link(step[0], step[1])?));
    let sites = path.iter().copied().filter(|&node| node < network.site_count());
    (sites.collect(), links.filter(|link| link.parallel > 0).collect())
}

/// The disjoint paths of each pair or site, if they were asked for.
pub struct PathList<'a>(&'a Network, Option<Vec<Paths>>);

impl<'a> PathList<'a> {
    pub fn new(problem: &'a Problem, design: &Design, is_wanted: bool) -> Result<Self> {
        Ok(Self(&problem.network, is_wanted.then(|| verify::disjoint_paths(problem, design)).transpose()?))
    }

    pub fn to_json(&self) -> Value {
        let Self(network, Some(list)) = self else { return json!({}) };
        let entry = |own: &Paths| {
            let (sites, parallel): (Vec<_>, Vec<_>) = own.paths.iter().map(|path| stops(network, path)).unzip();
            let mut object = pair_json(network, own.ends);
            object["required"] = json!(own.required);
            let ids = |path: &Vec<usize>| path.iter().map(|&site| id_json(network.id(site))).collect::<Value>();
            object["paths"] = sites.iter().map(ids).collect();
            if parallel.iter().any(|links| !links.is_empty()) {
                let link = |link: &Link| link_json(&network.nodes, &network.details, link);
                object["parallel_links"] =
                    parallel.iter().map(|links| links.iter().map(link).collect::<Value>()).collect();
            }
            object
        };
        json!({ "paths": list.iter().map(entry).collect::<Value>() })
    }

    pub fn to_text(&self) -> String {
        let Self(network, Some(list)) = self else { return String::new() };
        let mut text = "\n".to_owned();
        for own in list {
            text += &format!("{}: {} of {} paths\n", pair_name(network, own.ends), own.paths.len(), own.required);
            for (sites, parallel) in own.paths.iter().map(|path| stops(network, path)) {
                let sites: Vec<String> = sites.into_iter().map(|site| network.label(site)).collect();
                let by: String =
                    parallel.iter().map(|link| format!(", by {}", network.whole_link_name(link))).collect();
                text += &format!("  {}{by}\n", sites.join(" - "));
            }
        }
        text
    }
}
