//! Reliabilities from failure rates and repair times, and costs from lengths.

use serde::{Deserialize, Serialize};

use super::{Instance, Link, Metric, ProblemOptions, distance_between};
use crate::error::{Result, refuse};

pub const HOURS_A_YEAR: f64 = 8760.0;
pub const MINUTES_A_YEAR: f64 = 60.0 * HOURS_A_YEAR;
/// A rate is given for a year and 1,000 km.
const HOUR_KILOMETRES: f64 = 1000.0 * HOURS_A_YEAR;

/// The share of time that something works, from its mean hours between failures and to repair.
pub fn availability(mtbf: f64, mttr: f64) -> f64 {
    if mtbf.is_infinite() { 1.0 } else { mtbf / (mtbf + mttr) }
}

fn mtbf_of(failures_per_1000km: f64, km: f64) -> f64 {
    HOUR_KILOMETRES / (failures_per_1000km * km + 0.0)
}

/// How often cable is cut, and how long it then stays down.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct CutRate {
    pub failures_per_1000km: f64,
    pub repair_hours: f64,
}

impl CutRate {
    pub fn of(failures_per_1000km: Option<f64>, repair_hours: Option<f64>) -> Option<Self> {
        Some(Self { failures_per_1000km: failures_per_1000km?, repair_hours: repair_hours? })
    }

    #[inline]
    pub fn reliability(self, km: f64) -> f64 {
        availability(mtbf_of(self.failures_per_1000km, km), self.repair_hours)
    }
}

/// From a metric's distances to the values of the links that no file lists.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct MetricRates {
    /// For each unit of distance.
    pub cost: f64,
    /// Where links fail by length: the km in a unit of distance, and the rate.
    pub cuts: Option<(f64, CutRate)>,
}

impl Default for MetricRates {
    fn default() -> Self {
        Self { cost: 1.0, cuts: None }
    }
}

/// What a file says of one link.
pub(super) struct Stated {
    /// With the detour.
    pub km: Option<f64>,
    pub is_straight: bool,
    pub has_cost: bool,
    has_reliability: bool,
    times: [Option<f64>; 2],
}

/// Where a link's reliability comes from, in the order of precedence.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Basis {
    Row,
    /// One of its times is its own, and the flags give the other.
    Times(f64),
    Length(f64, CutRate),
    Default,
}

impl ProblemOptions {
    pub(super) fn cut_rate(&self) -> Option<CutRate> {
        CutRate::of(self.failures_per_1000km, self.repair_hours)
    }
}

impl Instance {
    pub(super) fn stated(&self, link: &Link, options: &ProblemOptions) -> Stated {
        let network = &self.network;
        let mut stated = match network.details.of(link) {
            Some(detail) => Stated {
                km: detail.length,
                is_straight: detail.length.is_some() && !detail.given.length && detail.route().is_empty(),
                has_cost: detail.given.cost,
                has_reliability: detail.given.reliability,
                times: detail.times(),
            },
            None => {
                let ends = network.nodes[link.u].position.zip(network.nodes[link.v].position);
                let km = ends.map(|(a, b)| distance_between(a, b, network.geographic));
                let has_reliability = link.reliability < 1.0;
                Stated { km, is_straight: km.is_some(), has_cost: true, has_reliability, times: [None; 2] }
            }
        };
        if stated.is_straight {
            stated.km = stated.km.map(|km| km * options.detour.unwrap_or(1.0));
        }
        stated
    }

    pub(super) fn basis(&self, link: &Link, stated: &Stated, options: &ProblemOptions) -> Result<Basis> {
        let (rate, [mtbf, mttr]) = (options.failures_per_1000km.zip(stated.km), stated.times);
        if stated.has_reliability || link.reliable || options.link_reliability.is_some() {
            return Ok(Basis::Row);
        }
        if let (Some(km), Some(rate), [None, None]) = (stated.km, options.cut_rate(), stated.times) {
            return Ok(Basis::Length(km, rate));
        }
        let name = || self.network.link_name(link.ends());
        match (mtbf.or(rate.map(|(rate, km)| mtbf_of(rate, km))), mttr.or(options.repair_hours)) {
            (Some(mtbf), Some(mttr)) => Ok(Basis::Times(availability(mtbf, mttr))),
            (Some(_), None) => refuse!("link {} has no repair time; give it an `mttr`, or set repair_hours", name()),
            (None, _) if mttr.is_some() => refuse!(
                "link {} has an `mttr`, but no `mtbf`; give it one, or a length and failures_per_1000km",
                name()
            ),
            (None, _) => Ok(Basis::Default),
        }
    }

    /// Whether the flags complete any link, which most problems can skip.
    pub(super) fn takes_rates(&self, options: &ProblemOptions) -> bool {
        let flags =
            [options.failures_per_1000km, options.default_link_reliability, options.cost_per_km, options.detour];
        flags.iter().any(Option::is_some) || self.network.details.all().iter().any(|own| own.times() != [None; 2])
    }

    pub(super) fn rated(&self, mut link: Link, options: &ProblemOptions) -> Result<Link> {
        let stated = self.stated(&link, options);
        match self.basis(&link, &stated, options)? {
            Basis::Row => {}
            Basis::Times(reliability) => link.reliability = reliability,
            Basis::Length(km, rate) => (link.km, link.reliability) = (km, rate.reliability(km)),
            Basis::Default => link.reliability = options.default_link_reliability.unwrap_or(link.reliability),
        }
        let strands = f64::from(link.strands);
        let cost = if link.existing { &mut link.former_cost } else { &mut link.cost };
        match (options.cost_per_km, stated.km) {
            _ if stated.has_cost => {}
            (Some(price), Some(km)) => *cost = price * km * strands,
            _ if stated.is_straight => *cost *= options.detour.unwrap_or(1.0),
            _ => {}
        }
        Ok(link)
    }

    /// A matrix gives lengths, which no detour scales.
    pub(super) fn metric_rates(&self, options: &ProblemOptions) -> Result<MetricRates> {
        let km = match &self.network.metric {
            None => return Ok(MetricRates::default()),
            Some(Metric::Points(..)) => options.detour.unwrap_or(1.0),
            Some(Metric::Matrix(_)) => 1.0,
        };
        if options.failures_per_1000km.is_some() && options.repair_hours.is_none() {
            refuse!("failures_per_1000km needs repair_hours, the time for which a cut link stays down");
        }
        Ok(MetricRates { cost: km * options.cost_per_km.unwrap_or(1.0), cuts: options.cut_rate().map(|own| (km, own)) })
    }
}
