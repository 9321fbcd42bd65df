//! Rank 0's view of all ranks, itself included. Its thread never waits for a rank or a disk, so it always answers.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use super::{Pace, World};
use crate::console::say;
use crate::error::{Error, Result};
use crate::runner::clock::{AwakeClock, Backoff};
use crate::runner::compute::Engine;
use crate::runner::frame::encode;
use crate::runner::protocol::{Assignment, Order, Report};
use crate::runner::stop::stopped;
use crate::verify::listing;

/// How long a rank has to answer after a stop request.
const LAST_CHANCE: Duration = Duration::from_secs(4);
const MOST_REPORTS_IN_A_POLL: usize = 16;

pub enum News {
    Report(Report),
    FellSilent,
    CameBack,
}

#[derive(Clone, Default)]
struct Member {
    heard_at: Duration,
    is_silent: bool,
    has_work: bool,
    unanswered_stops: usize,
}

/// Work on a thread of its own, because it computes for long or touches the disk.
pub struct Errand<T>(Receiver<Result<T>>);

impl<T: Send + 'static> Errand<T> {
    pub fn start(work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<Self> {
        let (sender, receiver) = channel();
        let spawned = std::thread::Builder::new().stack_size(16 << 20).spawn(move || drop(sender.send(work())));
        spawned.map(|_| Self(receiver)).map_err(|cause| Error::Failed(format!("a thread cannot be started: {cause}")))
    }
}

pub struct Crew<'a> {
    pub world: &'a mut World,
    pace: Pace,
    engine: Engine,
    members: Vec<Member>,
    /// The message that gives a rank the plan.
    begin: Arc<[u8]>,
    news: VecDeque<(usize, News)>,
    clock: AwakeClock,
    checked_at: Duration,
    backoff: Backoff,
    is_active: bool,
    cancelled_at: Duration,
}

impl<'a> Crew<'a> {
    pub fn new(world: &'a mut World, pace: Pace) -> Self {
        Self {
            pace,
            engine: Engine::new(0, world.threads[0], pace.long_silence()),
            members: vec![Member::default(); world.size],
            begin: Arc::default(),
            news: VecDeque::new(),
            clock: AwakeClock::start(),
            checked_at: Duration::ZERO,
            backoff: Backoff::default(),
            is_active: true,
            cancelled_at: Duration::ZERO,
            world,
        }
    }

    /// `work` is the encoded plan. A rank gets it with its first task.
    pub fn load(&mut self, work: Vec<u8>) {
        if self.world.size > 1 {
            self.begin = [&encode(&Order::Begin)[..], &work].concat().into();
        }
        self.engine.load(work.into());
    }

    pub fn assign(&mut self, rank: usize, assignment: Assignment) {
        if rank == 0 {
            return self.engine.start(assignment);
        }
        if !std::mem::replace(&mut self.members[rank].has_work, true) {
            self.world.send(rank, Arc::clone(&self.begin));
        }
        self.world.send(rank, encode(&Order::Run(assignment)));
    }

    /// What has happened on the ranks. It waits briefly if nothing has.
    pub fn news(&mut self) -> VecDeque<(usize, News)> {
        let longest = Duration::from_millis(if self.world.size > 1 { 1 } else { 20 });
        self.poll(longest);
        std::mem::take(&mut self.news)
    }

    fn poll(&mut self, longest_pause: Duration) {
        let own = self.engine.next(self.backoff.next(self.is_active, longest_pause));
        self.is_active = own.is_some();
        self.news.extend(own.map(|report| (0, News::Report(report))));
        let now = self.clock.now();
        for _ in 0..MOST_REPORTS_IN_A_POLL {
            let Some((rank, message)) = self.world.poll() else { break };
            self.hear(rank, Report::parse(&message), now);
        }
        if now - self.checked_at > self.pace.heartbeat {
            self.checked_at = now;
            self.find_silent(now);
        }
    }

    fn hear(&mut self, rank: usize, report: Report, now: Duration) {
        self.members[rank].heard_at = now;
        if std::mem::take(&mut self.members[rank].is_silent) {
            say(format_args!("note: {} answers again", self.world.name(rank)));
            self.news.push_back((rank, News::CameBack));
        }
        match report {
            Report::Alive => self.world.send(rank, encode(&Order::Alive)),
            Report::WantsToStop => self.world.stop.request(),
            Report::Stopped => self.members[rank].unanswered_stops -= 1,
            report => {
                self.is_active = true;
                self.news.push_back((rank, News::Report(report)));
            }
        }
    }

    fn find_silent(&mut self, now: Duration) {
        for (rank, member) in self.members.iter_mut().enumerate().skip(1) {
            if !member.is_silent && now - member.heard_at > self.pace.silence {
                member.is_silent = true;
                let (name, seconds) = (self.world.name(rank), (now - member.heard_at).as_secs());
                say(format_args!("warning: {name} has been silent for {seconds} s; its tasks go to the others"));
                self.news.push_back((rank, News::FellSilent));
            }
        }
    }

    /// Answers the ranks until the errand is done. It is given up if a stop request grows older than `grace` first,
    /// and `when` then says what was under way.
    pub fn attend<T>(&mut self, errand: Errand<T>, grace: Duration, when: &str) -> Result<T> {
        let pause = Duration::from_millis(if self.world.size > 1 { 2 } else { 50 });
        loop {
            match errand.0.recv_timeout(pause) {
                Ok(result) => return result,
                Err(RecvTimeoutError::Disconnected) => return Err(Error::Failed("a bug in survnet".to_owned())),
                Err(RecvTimeoutError::Timeout) if self.world.stop.is_older_than(grace) => return Err(stopped(when)),
                Err(RecvTimeoutError::Timeout) => self.poll(Duration::ZERO),
            }
        }
    }

    /// Cancels all tasks. The results of those that finished still come as news, while `is_stopping`.
    pub fn cancel_tasks(&mut self) {
        self.engine.cancel();
        self.cancelled_at = self.clock.now();
        for rank in 1..self.world.size {
            self.members[rank].unanswered_stops += 1;
            self.world.send(rank, encode(&Order::Stop));
        }
    }

    /// Whether an answer to `cancel_tasks` is still worth waiting for.
    pub fn is_stopping(&mut self) -> bool {
        let waited = self.clock.now() - self.cancelled_at;
        let is_urgent = self.world.stop.is_requested();
        let is_awaited = |member: &Member| {
            // One that was silent before it was asked has little chance.
            let patience = if member.is_silent { LAST_CHANCE / 4 } else { LAST_CHANCE };
            member.unanswered_stops > 0 && (waited < patience || !is_urgent && !member.is_silent)
        };
        !self.engine.has_ended() || self.members.iter().any(is_awaited)
    }

    /// Lets the ranks go. Returns false if one does not answer, so that only an abort can end the job.
    pub fn dismiss(mut self) -> bool {
        // A rank that has not answered the last call is not given new time by another.
        if self.members.iter().all(|member| member.unanswered_stops == 0) {
            self.cancel_tasks();
        }
        while self.is_stopping() {
            self.news();
        }
        let missing = (0..self.world.size).filter(|&rank| self.members[rank].unanswered_stops > 0);
        let names: Vec<String> = missing.map(|rank| self.world.name(rank)).collect();
        if names.is_empty() {
            (1..self.world.size).for_each(|rank| self.world.send(rank, encode(&Order::Leave)));
            return true;
        }
        say(format_args!(
            "warning: no answer from {}, so the job is ended by force, and its launcher may report an error",
            listing(names)
        ));
        false
    }
}
