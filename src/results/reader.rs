//! Reads a results file back as a stream of entries.

use std::iter::Peekable;
use std::path::Path;

use super::design_reader::DesignReader;
use super::store::Store;
use super::stored::{FORMAT_VERSION, read_manifest};
use super::{DesignRecord, Entry, Failure, Outcome, RunInfo, Summary, schema};
use crate::error::{Result, refuse};
use crate::experiment::{Input, Manifest};
use crate::formats::check_replaces;

pub struct ResultsFile {
    pub(super) store: Store,
    pub(super) version: u32,
    pub manifest: Manifest,
}

impl ResultsFile {
    pub fn open(path: &Path) -> Result<Self> {
        Self::open_with(path, false)
    }

    /// Only a run may take a damaged file, since it has the config to check the manifest against.
    pub fn open_with(path: &Path, even_if_damaged: bool) -> Result<Self> {
        let store = Store::open(path, even_if_damaged)?;
        let version = store.version()?;
        if version > FORMAT_VERSION {
            refuse!(
                "{}: its format is version {version}, and this survnet reads up to {FORMAT_VERSION}; install a newer one",
                path.display()
            );
        }
        let manifest = read_manifest(version, store.text("manifest")?.as_bytes())
            .ok_or_else(|| store.damaged("its manifest cannot be read, unless a newer survnet wrote it"))?;
        Ok(Self { store, version, manifest })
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
        let (mut places, mut records) = (self.store.rows(&schema::PLACES)?, DesignReader::new(self)?);
        let next = move |_| {
            let (place, record) = (places.next_row(), records.next_design());
            self.entry(place?, Ok(record?))
        };
        let mut designs = (0..self.design_count()?).map(next).peekable();
        let mut failures = self.failures()?.into_iter().peekable();
        Ok(std::iter::from_fn(move || earlier_of(&mut designs, &mut failures)))
    }

    /// Whether it is read in spite of damage. An error among its entries then costs only that entry.
    pub fn is_damaged(&self) -> bool {
        self.store.is_damaged
    }

    pub fn summary(&self) -> Result<Summary> {
        Summary::of(&self.manifest, self.entries()?)
    }

    pub fn design_count(&self) -> Result<usize> {
        Ok(self.store.read_column("designs", "case")?.len)
    }

    /// Without those that are only kept.
    pub fn asked_design_count(&self) -> Result<usize> {
        let is_asked = |(case, iteration): (usize, usize)| {
            self.manifest.cases.get(case).is_some_and(|case| !case.is_surplus(iteration))
        };
        self.places()?.map(|place| Ok(usize::from(is_asked(place?)))).sum()
    }

    /// The manifest, with each case cut down to the designs that the file has of it.
    pub fn holdings(&self) -> Result<Manifest> {
        let mut manifest = self.manifest.clone();
        manifest.cases.iter_mut().for_each(|case| (case.iterations, case.kept_iterations) = (0, 0));
        for place in self.places()? {
            let (case, iteration) = place?;
            manifest.cases.get_mut(case).into_iter().for_each(|case| case.kept_iterations = iteration + 1);
        }
        Ok(manifest)
    }

    /// The case and the iteration of each design.
    pub fn places(&self) -> Result<impl Iterator<Item = Result<(usize, usize)>> + '_> {
        let mut places = self.store.rows(&schema::PLACES)?;
        Ok((0..self.design_count()?).map(move |_| places.next_row().map(|[case, own]| (case as usize, own as usize))))
    }

    /// Refuses an output that would replace a file which the run read, under whatever name.
    pub fn check_spares_inputs(&self, output: &Path) -> Result<()> {
        check_replaces(output, |_| {
            let hash = Input::hash_of(output).ok()?;
            self.manifest.inputs.iter().any(|input| input.hash == hash).then(|| "an input of the run".to_owned())
        })
    }

    fn failures(&self) -> Result<Vec<Entry>> {
        let mut places = self.store.rows(&schema::FAILURES)?;
        let failure = |(name, message): (String, String)| {
            self.entry(places.next_row()?, Err(Failure { outcome: Outcome::named(&name), message }))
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
            iteration < info.span()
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
