//! The main loop of rank 0: tasks go out, and results go to the journal.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use super::clerk::Clerk;
use super::deaths::Deaths;
use super::dispatch::Dispatcher;
use super::protocol::Report;
use super::ranks::{Crew, News};
use crate::console::say;
use crate::error::Error;
use crate::experiment::Manifest;
use crate::verify::listing;

const NOTE_EVERY: Duration = Duration::from_millis(200);

pub struct Session {
    pub dispatcher: Dispatcher,
    pub deaths: Deaths,
    /// Of each case.
    labels: Vec<String>,
    /// Why a rank cannot go on.
    pub error: Option<Error>,
    /// The cases that were under way when the run was stopped.
    interrupted: BTreeSet<usize>,
}

impl Session {
    pub fn new(crew: &Crew, manifest: &Manifest, deaths: Deaths) -> Self {
        let labels = manifest.cases.iter().map(|case| case.label.clone()).collect();
        let dispatcher = Dispatcher::new(&crew.world.threads, &crew.world.hosts);
        Self { dispatcher, deaths, labels, error: None, interrupted: BTreeSet::new() }
    }

    /// Returns true once the dispatcher's tasks are done, or false after a stop request or a failure.
    pub fn run(&mut self, crew: &mut Crew, clerk: &Clerk) -> bool {
        let mut next_note = Instant::now();
        while !self.dispatcher.is_done() {
            if crew.world.stop.is_requested() || clerk.has_failed() || self.error.is_some() {
                self.interrupted = self.dispatcher.cases_under_way();
                crew.cancel_tasks();
                while crew.is_stopping() {
                    self.listen(crew, clerk);
                }
                return false;
            }
            while !clerk.is_overloaded()
                && let Some((rank, assignment)) = self.dispatcher.next()
            {
                crew.assign(rank, assignment);
            }
            if Instant::now() >= next_note {
                clerk.note(self.deaths.note(self.dispatcher.cases_under_way()));
                next_note = Instant::now() + NOTE_EVERY;
            }
            self.listen(crew, clerk);
        }
        true
    }

    fn listen(&mut self, crew: &mut Crew, clerk: &Clerk) {
        for (rank, news) in crew.news() {
            match news {
                News::FellSilent => self.dispatcher.set_silent(rank, true),
                News::CameBack => self.dispatcher.set_silent(rank, false),
                News::Report(Report::Done { id, frames }) => {
                    if let Some(case) = self.dispatcher.answered(rank, id, &frames).filter(|_| !frames.is_empty()) {
                        self.deaths.clear(case);
                        clerk.record(frames);
                    }
                }
                News::Report(Report::Died { lost, cause }) => self.mourn(&crew.world.name(rank), rank, &lost, &cause),
                News::Report(Report::Broken(cause)) => {
                    self.error.get_or_insert(Error::Failed(cause).at(crew.world.name(rank)));
                }
                News::Report(Report::Alive | Report::WantsToStop | Report::Stopped) => {}
            }
        }
    }

    fn mourn(&mut self, name: &str, rank: usize, lost: &[u64], cause: &str) {
        let cases = self.dispatcher.died(rank, lost, cause);
        let verdict = match cases.first() {
            None => return,
            Some(case) if self.dispatcher.set_aside.contains_key(case) => "set aside after this second try",
            Some(_) => "to be tried again with a rank to itself",
        };
        say(format_args!(
            "warning: the computing process of {name} {cause}. Under way, and {verdict}: {}",
            self.names(&cases)
        ));
    }

    pub fn names<'a>(&self, cases: impl IntoIterator<Item = &'a usize>) -> String {
        listing(cases.into_iter().map(|&case| self.labels[case].clone()).collect())
    }

    /// The cases that a stop interrupted, if any.
    pub fn interrupted(&self) -> Option<String> {
        (!self.interrupted.is_empty()).then(|| self.names(&self.interrupted))
    }
}
