//! A rank other than 0. It passes orders to its computing process and reports back, and it watches rank 0.

use std::time::Duration;

use super::{Pace, World};
use crate::error::{Error, Result};
use crate::runner::clock::{AwakeClock, Backoff};
use crate::runner::compute::Engine;
use crate::runner::frame::encode;
use crate::runner::protocol::{Order, Report};

/// How long rank 0 may be silent once this rank is asked to stop.
const SILENCE_WHEN_STOPPING: Duration = Duration::from_secs(10);

struct Worker<'a> {
    world: &'a mut World,
    pace: Pace,
    engine: Engine,
    clock: AwakeClock,
    heard_at: Duration,
    spoke_at: Duration,
    beat_at: Duration,
    /// When another host last said that it does not hear rank 0.
    doubted_at: Option<Duration>,
    stops_to_answer: usize,
}

/// Returns when rank 0 says so. After an error the job must be aborted.
pub fn work(world: &mut World, pace: Pace) -> Result<()> {
    let (engine, never) = (Engine::new(world.rank, world.threads[world.rank], pace.long_silence()), Duration::ZERO);
    Worker {
        world,
        pace,
        engine,
        clock: AwakeClock::start(),
        heard_at: never,
        spoke_at: never,
        beat_at: never,
        doubted_at: None,
        stops_to_answer: 0,
    }
    .run()
}

impl Worker<'_> {
    fn run(mut self) -> Result<()> {
        let (mut backoff, mut is_active, mut has_asked_to_stop) = (Backoff::default(), true, false);
        loop {
            // Before any result is passed on, so that rank 0 knows why a process died of the same signal.
            if self.world.stop.is_requested() && !std::mem::replace(&mut has_asked_to_stop, true) {
                self.tell(&Report::WantsToStop);
            }
            let may_get_work = self.engine.has_free_thread() || self.world.is_transferring();
            let pause = backoff.next(is_active, Duration::from_millis(if may_get_work { 2 } else { 50 }));
            is_active = self.engine.next(pause).map(|report| self.tell(&report)).is_some();
            while let Some((sender, message)) = self.world.poll() {
                is_active = true;
                if sender == 0 {
                    self.heard_at = self.clock.now();
                }
                match Order::parse(&message)? {
                    (Order::Begin, work) => self.engine.load(work.into()),
                    (Order::Run(assignment), _) => self.engine.start(assignment),
                    (Order::Alive, _) => {}
                    (Order::Stop, _) => {
                        self.engine.cancel();
                        self.stops_to_answer += 1;
                    }
                    (Order::Leave, _) => return Ok(()),
                    (Order::Doubt, _) => self.doubted_at = Some(self.clock.now()),
                }
            }
            if self.stops_to_answer > 0 && self.engine.has_ended() {
                self.stops_to_answer -= 1;
                self.tell(&Report::Stopped);
            }
            self.beat()?;
        }
    }

    fn tell(&mut self, report: &Report) {
        self.world.send(0, report.to_bytes());
        self.spoke_at = self.clock.now();
    }

    /// Results and orders serve as heartbeats, so a busy pair exchanges none.
    fn beat(&mut self) -> Result<()> {
        let now = self.clock.now();
        if now - self.beat_at < self.pace.heartbeat {
            return Ok(());
        }
        if self.spoke_at.min(self.heard_at) <= self.beat_at || now - self.heard_at >= self.pace.heartbeat {
            self.tell(&Report::Alive);
        }
        self.beat_at = self.clock.now();
        let silence = now - self.heard_at;
        let is_overdue = silence > SILENCE_WHEN_STOPPING.max(3 * self.pace.heartbeat) && self.world.stop.is_requested();
        if is_overdue || silence > self.pace.long_silence() && self.is_doubt_shared(now) {
            return Err(Error::Stopped(format!(
                "{} has been silent for {} s, so rank {} ends the job; repeat the command to resume",
                self.world.name(0),
                silence.as_secs(),
                self.world.rank
            )));
        }
        Ok(())
    }

    /// A host that is itself cut off must not end a job that goes on without it, so it asks two others.
    fn is_doubt_shared(&mut self, now: Duration) -> bool {
        let (hosts, rank) = (&self.world.hosts, self.world.rank);
        let mut witnesses: Vec<usize> = Vec::new();
        for other in (rank..hosts.len()).chain(0..rank) {
            if witnesses.len() < 2 && [0, rank].iter().chain(&witnesses).all(|&known| hosts[known] != hosts[other]) {
                witnesses.push(other);
            }
        }
        if hosts[rank] == hosts[0] || witnesses.is_empty() {
            return true;
        }
        witnesses.into_iter().for_each(|witness| self.world.send(witness, encode(&Order::Doubt)));
        self.doubted_at.is_some_and(|at| now - at < 2 * self.pace.heartbeat)
    }
}
