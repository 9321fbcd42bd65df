//! Reads a results file back as a stream of entries.

use std::iter::Peekable;
use std::path::Path;

use clap::ValueEnum;

use super::schema::{self, FORMAT_VERSION};
use super::store::{Store, TableReader};
use super::{DesignRecord, Entry, Failure, Outcome, RunInfo, Summary};
use crate::error::{Result, refuse};
use crate::experiment::Manifest;
use crate::model::Link;
use crate::reliability::{Estimate, Method};
use crate::search::{Move, MoveRecord};

pub struct ResultsFile {
    pub(super) store: Store,
    pub manifest: Manifest,
}

impl ResultsFile {
    pub fn open(path: &Path) -> Result<Self> {
        let store = Store::open(path)?;
        let version = store.version()?;
        if version > FORMAT_VERSION {
            refuse!(
                "{}: its format is version {version}, and this survnet reads up to {FORMAT_VERSION}; install a newer one",
                path.display()
            );
        }
        let manifest: Manifest =
            serde_json::from_str(&store.text("manifest")?).map_err(|cause| store.damaged(cause))?;
        if !manifest.is_sound() {
            return Err(store.damaged("its manifest contradicts itself"));
        }
        Ok(Self { store, manifest })
    }

    pub fn runs(&self) -> Result<Vec<RunInfo>> {
        let mut numbers = self.store.rows(&schema::STARTS)?;
        let [started, command, hosts] =
            ["started", "command", "hosts"].map(|name| self.store.texts(schema::STARTS.group, name));
        let run = |((started, command), hosts)| {
            numbers.next_row().map(|[seconds, ranks, threads]| RunInfo {
                started,
                seconds,
                command,
                hosts,
                ranks: ranks as usize,
                threads: threads as usize,
            })
        };
        started?.into_iter().zip(command?).zip(hosts?).map(run).collect()
    }

    /// Designs and failures together, ordered by case and iteration.
    pub fn entries(&self) -> Result<impl Iterator<Item = Result<Entry>> + '_> {
        let store = &self.store;
        let mut designs = Designs {
            file: self,
            designs: store.rows(&schema::DESIGNS)?,
            times: store.rows(&schema::TIMES)?,
            links: store.rows(&schema::LINKS)?,
            evaluations: store.rows(&schema::EVALUATIONS)?,
            moves: store.rows(&schema::MOVES)?,
        };
        let mut designs = (0..designs.designs.len()).map(move |_| designs.next_entry()).peekable();
        let mut failures = self.failures()?.into_iter().peekable();
        Ok(std::iter::from_fn(move || earlier_of(&mut designs, &mut failures)))
    }

    pub fn summary(&self) -> Result<Summary> {
        Summary::of(&self.manifest, self.entries()?)
    }

    pub fn design_count(&self) -> Result<usize> {
        Ok(self.store.read_column("designs", "case")?.len)
    }

    fn failures(&self) -> Result<Vec<Entry>> {
        let mut places = self.store.rows(&schema::FAILURES)?;
        let failure = |(name, message): (String, String)| {
            let outcome = Outcome::ALL.into_iter().find(|outcome| outcome.name() == name).unwrap_or(Outcome::Error);
            self.entry(places.next_row()?, Err(Failure { outcome, message }))
        };
        self.store
            .texts("failures", "outcome")?
            .into_iter()
            .zip(self.store.texts("failures", "message")?)
            .map(failure)
            .collect()
    }

    fn entry(&self, [case, iteration]: [f64; 2], result: std::result::Result<DesignRecord, Failure>) -> Result<Entry> {
        let (case, iteration) = (case as usize, iteration as usize);
        let fits = |info: &crate::experiment::CaseInfo| {
            let nodes = self.manifest.node_tables[info.node_table].len();
            iteration < info.iterations
                && result.iter().flat_map(|record| &record.links).all(|link| link.u < link.v && link.v < nodes)
        };
        if !self.manifest.cases.get(case).is_some_and(fits) {
            return Err(self
                .store
                .damaged(format_args!("case {case}, iteration {iteration} does not fit its manifest")));
        }
        Ok(Entry { case, iteration, result })
    }
}

fn earlier_of(
    designs: &mut Peekable<impl Iterator<Item = Result<Entry>>>,
    failures: &mut Peekable<impl Iterator<Item = Entry>>,
) -> Option<Result<Entry>> {
    let precedes = |failure: &Entry| {
        !designs.peek().is_some_and(|design| {
            design.as_ref().is_ok_and(|design| (design.case, design.iteration) < (failure.case, failure.iteration))
        })
    };
    failures.next_if(precedes).map(Ok).or_else(|| designs.next())
}

struct Designs<'a> {
    file: &'a ResultsFile,
    designs: TableReader<'a, 16>,
    times: TableReader<'a, 2>,
    links: TableReader<'a, 8>,
    evaluations: TableReader<'a, 8>,
    moves: TableReader<'a, 5>,
}

fn estimate([reliability, unreliability, variance, replications, method]: [f64; 5]) -> Estimate {
    let method = Method::ALL.get(method as usize).copied().unwrap_or_default();
    Estimate { reliability, unreliability, variance, replications: replications as u64, method, confidence: None }
}

impl Designs<'_> {
    fn next_entry(&mut self) -> Result<Entry> {
        let [
            case,
            iteration,
            construction_cost,
            cost,
            own @ ..,
            _accepted,
            _link_offset,
            link_count,
            move_count,
            lower_bound,
            optimal,
            stopped_by_clock,
        ] = self.designs.next_row()?;
        let [seconds, sampling_ranks] = self.times.next_row()?;
        let mut record = DesignRecord {
            construction_cost,
            cost,
            links: Vec::new(),
            upgraded: Vec::new(),
            moves: Vec::new(),
            lower_bound: Some(lower_bound).filter(|bound| !bound.is_nan()),
            optimal: optimal > 0.0,
            stopped_by_clock: stopped_by_clock > 0.0,
            estimates: vec![estimate(own)],
            seconds,
            sampling_ranks: sampling_ranks as u32,
        };
        for _ in 0..link_count as usize {
            let [u, v, cost, reliability, strands, reliable, existing, upgraded] = self.links.next_row()?;
            let link = Link {
                u: u as usize,
                v: v as usize,
                cost,
                reliability,
                strands: strands as u32,
                reliable: reliable > 0.0,
                existing: existing > 0.0,
                former_cost: 0.0,
            };
            record.upgraded.extend((upgraded > 0.0).then_some(link.ends()));
            record.links.push(link);
        }
        for _ in &self.file.manifest.scenarios {
            let [_design, _node, _link, value @ ..] = self.evaluations.next_row()?;
            record.estimates.push(estimate(value));
        }
        for _ in 0..move_count as usize {
            let [_design, kind, tries, improvements, gain] = self.moves.next_row()?;
            let kind = *Move::value_variants()
                .get(kind as usize)
                .ok_or_else(|| self.file.store.damaged("it names an unknown move"))?;
            record.moves.push(MoveRecord { kind, tries: tries as u64, improvements: improvements as u64, gain });
        }
        self.file.entry([case, iteration], Ok(record))
    }
}
