//! From version 1 onwards. A version 1 results file needs only its manifest migrated, as its columns are read by name.

use super::v2::Number;
use super::{v1, v2};
use crate::experiment::CaseInfo;
use crate::model::Link;
use crate::reliability::{Estimate, Method};
use crate::results::{DesignRecord, Failure, Outcome};
use crate::search::{Move, MoveRecord};

impl From<v1::Manifest> for v2::Manifest {
    fn from(old: v1::Manifest) -> Self {
        let nodes = |table: Vec<v1::Node>| table.into_iter().map(|first| v2::Node { first }).collect();
        Self {
            name: old.name,
            config: old.config,
            program: old.program,
            scheme: old.scheme,
            seeds: match old.seeds {
                v1::Seeds::Master(seed) => v2::Seeds::Master(seed),
                v1::Seeds::PerRank(seeds) => v2::Seeds::PerRank(seeds),
            },
            kept_scenarios: 0,
            reliability: old.reliability,
            scenarios: old
                .scenarios
                .into_iter()
                .map(|first| v2::Scenario { first, rates: Default::default() })
                .collect(),
            shard: old.shard,
            inputs: old.inputs,
            cases: old
                .cases
                .into_iter()
                .map(|first| v2::Case {
                    first,
                    shared: None,
                    identity: None,
                    uses_later_fields: false,
                    link_table: None,
                    service: None,
                    master_seed: None,
                    kept_iterations: 0,
                    time_budget: None,
                    rates: Default::default(),
                })
                .collect(),
            node_tables: old.node_tables.into_iter().map(nodes).collect(),
            link_tables: Default::default(),
            services: Vec::new(),
        }
    }
}

fn by_name<T: Number>(old_names: &[&str], position: usize) -> Option<T> {
    let name = old_names.get(position)?;
    T::names().iter().position(|known| known == name).map(|code| T::from_number(code as f64))
}

/// A sampling plan that follows the design is left behind, and the design is sampled anew.
pub fn design_from_v1(payload: &[u8], case: &CaseInfo) -> Option<DesignRecord> {
    let old: v1::Design = postcard::from_bytes(payload).ok()?;
    let estimate = |old: &v1::Estimate| {
        Some(Estimate {
            reliability: old.reliability,
            unreliability: old.unreliability,
            variance: old.variance,
            replications: old.replications,
            method: by_name::<Method>(&v1::METHODS, old.method)?,
            ..Estimate::exact(1.0, 0.0)
        })
    };
    let links = old.links.iter().map(|old| Link {
        reliability: old.reliability,
        strands: old.strands,
        reliable: old.reliable,
        existing: old.existing,
        ..Link::new(old.u, old.v, old.cost)
    });
    let moves = old.moves.iter().map(|old| {
        let mut record = MoveRecord::new(by_name::<Move>(&v1::MOVES, old.kind)?);
        (record.tries, record.improvements, record.gain) = (old.tries, old.improvements, old.gain);
        Some(record)
    });
    Some(DesignRecord {
        construction_cost: old.construction_cost,
        cost: old.cost,
        links: links.collect(),
        moves: moves.collect::<Option<_>>()?,
        lower_bound: old.lower_bound,
        optimal: old.optimal,
        stopped_by_clock: old.stopped_by_clock,
        estimates: old.estimates.iter().map(estimate).collect::<Option<_>>()?,
        accepted: old.estimates.first().is_some_and(|own| own.is_accepted(case.p_min, &case.algorithm.name())),
        seconds: old.seconds,
        sampling_ranks: old.sampling_ranks,
        upgraded: old.upgraded,
        build: v1::BUILD.to_owned(),
        ..DesignRecord::default()
    })
}

pub fn failure_from_v1(payload: &[u8]) -> Option<Failure> {
    let old: v1::Failure = postcard::from_bytes(payload).ok()?;
    Some(Failure { outcome: Outcome::named(v1::OUTCOMES.get(old.outcome)?), message: old.message })
}
