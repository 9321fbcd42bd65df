//! Joining the other ranks of a run, and leaving them.

use std::sync::Arc;
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::intent::{Grouping, Intent, digest, group};
use super::launcher::{Launch, allowed_cpus, host_name};
use super::link::Link;
use super::stuck_launcher::end_launcher_if_stuck;
use super::watchdog::{Watch, Watchdog};
use crate::error::{Error, Result};
use crate::runner::clock::Backoff;
use crate::runner::frame::{decode, encode};
use crate::runner::stop::{LONG_GRACE, STOPPED, Stop, exit_now};

/// Room for a host's name and a few hashes.
const SHARED_BYTES: usize = 256;
/// Thousands of ranks can take minutes to start.
const LONGEST_START: Duration = Duration::from_secs(600);
const LONGEST_GOODBYE: Duration = Duration::from_secs(20);

pub struct World {
    /// Within the run. In a task farm each process is rank 0 of 1.
    pub rank: usize,
    pub size: usize,
    /// Of each rank.
    pub hosts: Vec<String>,
    pub threads: Vec<usize>,
    /// How many processes, this one included, run on the same CPUs.
    pub sharing: usize,
    pub stop: Stop,
    /// Absent where this process knows of no other.
    link: Option<Link>,
    watchdog: Watchdog,
    is_farm: bool,
}

impl World {
    /// Every launched process must call this, then `agree`, and in the end `leave` or `abort`.
    pub fn join(launch: &Launch, stop: Stop) -> Result<Self> {
        let others = match launch.size {
            Some((_, 2)) => format!("rank {}", usize::from(launch.rank == 0)),
            _ => "one of the ranks".to_owned(),
        };
        let starting = Watch {
            limit: Some(LONGEST_START),
            // Rank 0 goes first, so that the message comes once.
            after_stop: Duration::from_secs(if launch.rank == 0 { 10 } else { 15 }),
            status: STOPPED,
            last_words: Some(format!("stopped before the run began, since {others} did not finish starting MPI")),
        };
        let watchdog = Watchdog::start(&stop, launch.needs_mpi, starting)
            .map_err(|cause| Error::Failed(format!("a thread cannot be started: {cause}")))?;
        let link = if launch.needs_mpi { Link::open()? } else { None };
        let (rank, size) = link.as_ref().map_or((0, 1), Link::place);
        Ok(Self {
            rank,
            size,
            hosts: Vec::new(),
            threads: Vec::new(),
            sharing: 1,
            stop,
            link,
            watchdog,
            is_farm: false,
        })
    }

    /// Decides who runs with whom. `threads` is given the number of processes that share this one's CPUs. Returns
    /// the first rank whose command line is unusable, if any. All ranks get the same answer.
    pub fn agree(&mut self, intent: Intent, threads: impl FnOnce(usize) -> usize) -> Result<Option<usize>> {
        let own = (host_name(), digest(allowed_cpus()));
        let (places, intents): (Vec<_>, Vec<_>) = self.share((own.clone(), intent))?.into_iter().unzip();
        self.sharing = places.iter().filter(|&place| *place == own).count();
        self.hosts = places.into_iter().map(|(host, _)| host).collect();
        self.threads = self.share(threads(self.sharing))?;
        self.watchdog.watch(Watch {
            limit: None,
            after_stop: Duration::from_secs(60),
            status: STOPPED,
            last_words: Some(format!("rank {} is stuck, and ends the job; repeat the command to resume", self.rank)),
        });
        match group(&intents)? {
            Grouping::OneRun => {}
            Grouping::Farm => {
                (self.hosts, self.threads) = (vec![own.0], vec![self.threads[self.rank]]);
                (self.rank, self.size, self.is_farm) = (0, 1, true);
            }
            Grouping::Unusable(rank) => return Ok(Some(rank)),
        }
        Ok(None)
    }

    fn share<T: Serialize + DeserializeOwned>(&self, own: T) -> Result<Vec<T>> {
        let Some(link) = &self.link else { return Ok(vec![own]) };
        let mut bytes = encode(&own);
        bytes.resize(SHARED_BYTES, 0);
        link.share(&bytes).chunks(SHARED_BYTES).map(decode).collect()
    }

    pub fn name(&self, rank: usize) -> String {
        format!("rank {rank} on {}", self.hosts[rank])
    }

    pub fn send(&mut self, to: usize, message: impl Into<Arc<[u8]>>) {
        if let Some(link) = &mut self.link {
            link.send(to, &message.into());
        }
    }

    /// A blocking receive would spin a core, so callers poll and sleep.
    pub fn poll(&mut self) -> Option<(usize, Vec<u8>)> {
        self.link.as_mut().filter(|_| !self.is_farm)?.poll()
    }

    pub fn is_transferring(&self) -> bool {
        self.link.as_ref().is_some_and(Link::is_transferring)
    }

    /// Waits for all launched processes, since a launcher kills the others when one exits with an error.
    pub fn leave(mut self, status: u8) -> ! {
        if let Some(mut link) = self.link.take() {
            // The other runs of a farm may have hours to go, and are not done if this one has to end them.
            let last_words = Some("another run of this task farm has not stopped, so the job is ended".to_owned());
            let farm = Watch { limit: None, after_stop: LONG_GRACE, status: STOPPED, last_words };
            self.watchdog.watch(if self.is_farm { farm } else { goodbye(status) });
            let mut backoff = Backoff::default();
            while !link.have_all_arrived() {
                std::thread::sleep(backoff.next(link.poll().is_some(), Duration::from_millis(20)));
            }
            self.watchdog.watch(goodbye(status));
            #[cfg_attr(not(feature = "mpi"), expect(clippy::drop_non_drop, reason = "only MPI has anything to end"))]
            drop(link);
            if status != 0 {
                // Otherwise the launcher may kill a rank that is about to exit, and report that.
                std::thread::sleep(Duration::from_millis(200));
            }
        }
        exit_now(status)
    }

    /// Ends every rank, also one that does not answer.
    pub fn abort(self, status: u8) -> ! {
        self.watchdog.watch(goodbye(status));
        if let Some(link) = &self.link {
            if self.hosts.iter().any(|host| *host != self.hosts[0]) {
                end_launcher_if_stuck();
            }
            link.abort(status);
        }
        exit_now(status)
    }
}

fn goodbye(status: u8) -> Watch {
    Watch { limit: Some(LONGEST_GOODBYE), after_stop: LONGEST_GOODBYE, status, last_words: None }
}
