//! A case's risks, sources and target, and the scenarios, as a manifest holds them. Nodes go by their rows.

use serde::{Deserialize, Serialize};

use crate::model::{self, Disc, Target, Waypoint};
use crate::reliability;
use crate::results::stored::v1;

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Rates {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    failures_per_1000km: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    repair_hours: Option<f64>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Scenario {
    #[serde(flatten)]
    pub first: v1::Scenario,
    #[serde(flatten)]
    pub rates: Rates,
}

impl Scenario {
    pub fn of(live: &reliability::Scenario) -> Self {
        let &reliability::Scenario { node, link, failures_per_1000km, repair_hours } = live;
        Self { first: v1::Scenario { node, link }, rates: Rates { failures_per_1000km, repair_hours } }
    }

    pub fn into_live(self) -> reliability::Scenario {
        let Self { first: v1::Scenario { node, link }, rates: Rates { failures_per_1000km, repair_hours } } = self;
        reliability::Scenario { node, link, failures_per_1000km, repair_hours }
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Service {
    risks: Vec<Risk>,
    sources: Vec<usize>,
    each_site: bool,
    each_pair: Option<Vec<(usize, usize)>>,
}

#[derive(Debug, Serialize, Deserialize)]
struct Risk {
    name: String,
    unavailability: f64,
    nodes: Vec<usize>,
    links: Vec<(usize, usize)>,
    /// The ends, and the number among their links.
    parallel: Vec<((usize, usize), u16)>,
    /// The centre, the radius, and whether the centre is in degrees.
    discs: Vec<([f64; 2], f64, bool)>,
    spared: Vec<(usize, usize)>,
}

impl Service {
    pub fn of(live: &model::Service) -> Self {
        let risk = |risk: &model::Risk| Risk {
            name: risk.name.clone(),
            unavailability: risk.failure,
            nodes: risk.nodes.clone(),
            links: risk.links.clone(),
            parallel: risk.parallel.iter().map(|own| (own.ends, own.number)).collect(),
            discs: risk.discs.iter().map(|disc| (disc.centre, disc.radius, disc.geographic)).collect(),
            spared: risk.spared.clone(),
        };
        Self {
            risks: live.risks.iter().map(risk).collect(),
            sources: live.sources.clone(),
            each_site: live.target == Target::EachSite,
            each_pair: if let Target::EachPair(pairs) = &live.target { Some(pairs.clone()) } else { None },
        }
    }

    pub fn into_live(self) -> model::Service {
        let risk = |Risk { name, unavailability, nodes, links, parallel, discs, spared }| model::Risk {
            name,
            failure: unavailability,
            nodes,
            links,
            parallel: parallel.into_iter().map(|(ends, number)| Waypoint { ends, number }).collect(),
            discs: discs.into_iter().map(|(centre, radius, geographic)| Disc { centre, radius, geographic }).collect(),
            spared,
        };
        let target = self.each_pair.map(Target::EachPair).or(self.each_site.then_some(Target::EachSite));
        model::Service {
            risks: self.risks.into_iter().map(risk).collect(),
            sources: self.sources,
            target: target.unwrap_or_default(),
        }
    }
}
