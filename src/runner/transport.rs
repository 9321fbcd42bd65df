//! Messages between ranks. MPI appears in this module alone.

use super::launcher::{allowed_cpus, host_name, launched_size};
use crate::error::{Result, refuse};

/// The most text that a rank shares with all others.
const SHARED_BYTES: usize = 256;

pub struct World {
    pub rank: usize,
    pub size: usize,
    /// Absent where this is the only process.
    link: Option<link::Link>,
}

/// Where the ranks run.
pub struct Placement {
    pub hosts: Vec<String>,
    /// How many ranks, this one included, run on the same CPUs.
    pub sharing: usize,
}

impl World {
    pub fn join() -> Result<Self> {
        let link = link::Link::open()?;
        let (rank, size) = link.as_ref().map_or((0, 1), link::Link::place);
        if let Some((variable, count)) = launched_size().filter(|&(_, count)| count > 1 && size == 1) {
            let remedy = if cfg!(feature = "mpi") {
                "use `srun --mpi=pmix`, or the mpirun of the MPI that survnet was built with"
            } else {
                "this build has no MPI; build with the default features, or use --shard"
            };
            refuse!(
                "{variable} says that {count} processes were started, but each is alone, so all would do the same work; {remedy}"
            );
        }
        Ok(Self { rank, size, link })
    }

    /// Every rank must call this.
    pub fn placement(&self) -> Placement {
        let own = format!("{} {}", host_name(), allowed_cpus());
        let all = self.link.as_ref().map_or_else(|| vec![own.clone()], |link| link.share(&own));
        let mut hosts: Vec<String> =
            all.iter().filter_map(|place| place.split(' ').next()).map(str::to_owned).collect();
        hosts.sort();
        hosts.dedup();
        Placement {
            hosts,
            sharing: all
                .iter()
                .filter(|place| place.len() >= own.len().min(SHARED_BYTES) && own.starts_with(*place))
                .count()
                .max(1),
        }
    }

    /// Every rank must call this.
    pub fn sum(&self, own: usize) -> usize {
        self.link
            .as_ref()
            .map_or(own, |link| link.share(&own.to_string()).iter().filter_map(|text| text.parse::<usize>().ok()).sum())
    }

    /// Every rank must call this. Afterwards all have rank 0's bytes.
    pub fn broadcast(&self, bytes: &mut Vec<u8>) {
        self.link.iter().for_each(|link| link.broadcast(bytes));
    }

    /// The receiver must be polling, or this may wait for ever.
    pub fn send(&self, to: usize, bytes: &[u8]) {
        self.link.iter().for_each(|link| link.send(to, bytes));
    }

    /// A blocking receive would spin a core, so callers poll and sleep.
    pub fn poll(&self) -> Option<(usize, Vec<u8>)> {
        self.link.as_ref()?.poll()
    }

    /// Every rank must call this. It waits for the others.
    pub fn leave(self) {}

    /// Ends every rank. Leaving quietly would hang the others.
    pub fn abort(&self, status: u8) {
        self.link.iter().for_each(|link| link.abort(status));
    }
}

#[cfg(feature = "mpi")]
mod link {
    use mpi::environment::Universe;
    use mpi::topology::SimpleCommunicator;
    use mpi::traits::*;

    use super::SHARED_BYTES;
    use crate::error::{Error, Result};

    /// MPI counts are 32-bit.
    const PIECE_BYTES: usize = 1 << 30;

    pub struct Link {
        world: SimpleCommunicator,
        /// Finalises MPI when dropped, which waits for the other ranks.
        _universe: Universe,
    }

    impl Link {
        pub fn open() -> Result<Option<Self>> {
            if !super::super::launcher::needs_mpi() {
                return Ok(None);
            }
            let (universe, _) = mpi::initialize_with_threading(mpi::Threading::Funneled)
                .ok_or_else(|| Error::Failed("MPI could not be initialised".to_owned()))?;
            Ok(Some(Self { world: universe.world(), _universe: universe }))
        }

        pub fn place(&self) -> (usize, usize) {
            (self.world.rank() as usize, self.world.size() as usize)
        }

        /// Each rank's text, cut to `SHARED_BYTES`.
        pub fn share(&self, text: &str) -> Vec<String> {
            let own: Vec<u8> = text.bytes().chain(std::iter::repeat(0)).take(SHARED_BYTES).collect();
            let mut all = vec![0u8; SHARED_BYTES * self.place().1];
            self.world.all_gather_into(&own[..], &mut all[..]);
            all.chunks(SHARED_BYTES)
                .map(|bytes| String::from_utf8_lossy(bytes).trim_end_matches('\0').to_owned())
                .collect()
        }

        pub fn broadcast(&self, bytes: &mut Vec<u8>) {
            let (root, mut length) = (self.world.process_at_rank(0), bytes.len() as u64);
            root.broadcast_into(&mut length);
            bytes.resize(length as usize, 0);
            bytes.chunks_mut(PIECE_BYTES).for_each(|piece| root.broadcast_into(piece));
        }

        pub fn send(&self, to: usize, bytes: &[u8]) {
            self.world.process_at_rank(to as i32).send(bytes);
        }

        pub fn poll(&self) -> Option<(usize, Vec<u8>)> {
            // Open MPI fetches a message in one probe, and reports it only in the next.
            let probe = || self.world.any_process().immediate_matched_probe();
            let (bytes, status) = probe().or_else(probe)?.matched_receive_vec::<u8>();
            Some((status.source_rank() as usize, bytes))
        }

        pub fn abort(&self, status: u8) {
            self.world.abort(i32::from(status));
        }
    }
}

#[cfg(not(feature = "mpi"))]
mod link {
    /// Without MPI there is never a link.
    pub enum Link {}

    impl Link {
        pub fn open() -> crate::error::Result<Option<Self>> {
            Ok(None)
        }

        pub fn place(&self) -> (usize, usize) {
            match *self {}
        }

        pub fn share(&self, _: &str) -> Vec<String> {
            match *self {}
        }

        pub fn broadcast(&self, _: &mut Vec<u8>) {
            match *self {}
        }

        pub fn send(&self, _: usize, _: &[u8]) {
            match *self {}
        }

        pub fn poll(&self) -> Option<(usize, Vec<u8>)> {
            match *self {}
        }

        pub fn abort(&self, _: u8) {
            match *self {}
        }
    }
}
