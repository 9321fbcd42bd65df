//! Rank 0, from start to end: it opens the journal, has the tasks computed, and writes the results file.

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::clerk::Clerk;
use super::closing::{WRITING, close, write_final, write_interim};
use super::deaths::Deaths;
use super::dispatch::Scheduler;
use super::frame::encode;
use super::ledger::Ledger;
use super::ranks::{Crew, Errand};
use super::resume::{Resumed, resume};
use super::session::Session;
use super::stop::{LONG_GRACE, SHORT_GRACE, stopped};
use crate::console::say;
use crate::error::{Error, Result};
use crate::experiment::{Manifest, Plan};
use crate::results::{RunInfo, Summary};

const JOURNALING: &str = "before the disk had taken the last results";

#[derive(Debug, Clone)]
pub struct RunSettings {
    pub output: PathBuf,
    pub fresh: bool,
    pub needs_lock: bool,
    pub info: RunInfo,
}

#[derive(Debug)]
pub struct Finished {
    pub manifest: Manifest,
    pub summary: Summary,
}

enum Opened {
    UpToDate(Box<Finished>),
    /// With the encoded work.
    Open(Box<Ledger>, Deaths, Vec<u8>),
}

/// `has_advanced` is set if the run finished a task that a later start need not repeat.
pub fn coordinate(crew: &mut Crew, plan: Plan, settings: RunSettings, has_advanced: &mut bool) -> Result<Finished> {
    let (started, own_settings) = (Instant::now(), settings.clone());
    let opening = Errand::start(move || open(plan, &own_settings))?;
    let (ledger, deaths, work) = match crew.attend(opening, SHORT_GRACE, "while the earlier results were being read")? {
        Opened::Open(ledger, deaths, work) => (*ledger, deaths, work),
        Opened::UpToDate(finished) => return Ok(*finished),
    };
    let (journal, before) = (ledger.journal.path.clone(), advance(&ledger));
    let kept = |error: Error| match error {
        Error::Stopped(_) => error,
        _ => Error::Failed(format!(
            "{error}. The finished work is in {}; remove the cause and repeat the command",
            journal.display()
        )),
    };
    crew.load(work);
    let mut session = Session::new(crew, &ledger.manifest, deaths);
    // Should the disk be too slow to tell, the job is better requeued than not.
    *has_advanced = true;
    let mut ledger = compute(crew, &mut session, ledger, &settings).map_err(kept)?;
    *has_advanced = advance(&ledger) > before;

    let info = RunInfo { seconds: started.elapsed().as_secs_f64(), ..settings.info };
    let set_aside = std::mem::take(&mut session.dispatcher.set_aside);
    let closing = Errand::start(move || close(&mut ledger, &set_aside, &info).map(|()| ledger))?;
    let ledger = crew.attend(closing, LONG_GRACE, JOURNALING).map_err(kept)?;
    if let Some(error) = session.error {
        return Err(kept(error));
    }
    if ledger.remaining() > 0 {
        if let Some(cases) = session.interrupted().filter(|_| !*has_advanced) {
            say(format_args!("warning: no task finished in this start; under way: {cases}"));
        }
        return Err(stopped(&format!("with {} iterations done and {} left", ledger.done, ledger.remaining())));
    }
    let stop = crew.world.stop.clone();
    let writing = Errand::start(move || write_final(ledger, &settings.output, &stop))?;
    crew.attend(writing, 2 * SHORT_GRACE, WRITING).map_err(kept)
}

fn open(mut plan: Plan, settings: &RunSettings) -> Result<Opened> {
    let mut ledger = match resume(plan.manifest, plan.surplus, &settings.output, settings.fresh, settings.needs_lock)? {
        Resumed::Open(ledger) => ledger,
        Resumed::UpToDate(file) => {
            say(format_args!("{} is up to date", settings.output.display()));
            return Ok(Opened::UpToDate(Box::new(Finished { summary: file.summary()?, manifest: file.manifest })));
        }
    };
    plan.work.follow(&ledger.manifest).iter().for_each(|note| say(format_args!("note: {note}")));
    ledger.record_start(&settings.info, false)?;
    if ledger.done > 0 {
        say(format_args!("resuming: {} iterations are done, and {} are left", ledger.done, ledger.remaining()));
    }
    let deaths = Deaths::read(&settings.output, &ledger, settings.fresh);
    Ok(Opened::Open(Box::new(ledger), deaths, encode(&plan.work)))
}

/// Runs the cases together, and then one by one those that may have killed earlier jobs.
fn compute(crew: &mut Crew, session: &mut Session, mut ledger: Ledger, settings: &RunSettings) -> Result<Ledger> {
    let (usual, postponed) = session.deaths.order();
    if !postponed.is_empty() {
        let names = session.names(&postponed);
        say(format_args!(
            "warning: set aside until the rest is done, since the job died twice or more during: {names}"
        ));
    }
    // So that there are results even if the job dies for good, in the first case that is likely to be the cause.
    let likely = postponed.iter().find(|&&case| session.deaths.is_convicted(case)).or(postponed.last()).copied();
    let (threads, last_round) = (settings.info.threads, postponed.len());
    for (round, cases) in [usual].into_iter().chain(postponed.into_iter().map(|case| vec![case])).enumerate() {
        if round > 0 && cases.first() == likely.as_ref() && ledger.done > 0 {
            ledger = save_the_rest(crew, ledger, &settings.output)?;
        }
        let scheduling = Errand::start(move || Ok((Scheduler::new(&ledger, cases, threads)?, ledger)))?;
        let (scheduler, own) = crew.attend(scheduling, LONG_GRACE, JOURNALING)?;
        session.dispatcher.take_on(scheduler);
        let clerk = Clerk::start(own, threads)?;
        let is_done = session.run(crew, &clerk);
        if is_done && round == last_round {
            crew.cancel_tasks();
        }
        clerk.note(session.deaths.note_at_rest(is_done && round == last_round));
        ledger = crew.attend(clerk.finish(), LONG_GRACE, JOURNALING)?;
        if !is_done {
            break;
        }
    }
    Ok(ledger)
}

fn save_the_rest(crew: &mut Crew, ledger: Ledger, output: &Path) -> Result<Ledger> {
    let (stop, output) = (crew.world.stop.clone(), output.to_owned());
    let writing = Errand::start(move || write_interim(&ledger, &output, &stop).map(|()| ledger))?;
    crew.attend(writing, 2 * SHORT_GRACE, WRITING)
}

/// Grows with every task that a later start need not repeat.
fn advance(ledger: &Ledger) -> (usize, usize) {
    let steps = ledger.sampling.values().map(|design| 1 + design.blocks.iter().filter(|&&block| block != 0).count());
    (ledger.done, steps.sum())
}
