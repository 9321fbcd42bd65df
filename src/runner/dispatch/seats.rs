//! What each rank is computing, and which has the most room.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

#[derive(Debug, Clone, Copy)]
pub struct Running {
    pub id: u64,
    pub case: usize,
    pub is_trial: bool,
}

pub struct Seat {
    pub threads: usize,
    pub running: Vec<Running>,
    pub is_silent: bool,
    /// How many lower ranks share its host.
    place_on_host: usize,
}

impl Seat {
    /// Least loaded first, and among equals one of each host in turn. `None` if it can take nothing.
    fn priority(&self, rank: usize) -> Option<(usize, usize, usize)> {
        (!self.is_silent && self.running.len() < self.threads)
            .then(|| ((self.running.len() << 20) / self.threads, self.place_on_host, rank))
    }
}

pub struct Seats {
    seats: Vec<Seat>,
    open: BTreeSet<(usize, usize, usize)>,
}

impl Seats {
    pub fn new(threads: &[usize], hosts: &[String]) -> Self {
        let mut counts = FxHashMap::<&String, usize>::default();
        let seat = |(&threads, host)| {
            let place_on_host = *counts.entry(host).and_modify(|count| *count += 1).or_default();
            Seat { threads, running: Vec::new(), is_silent: false, place_on_host }
        };
        let seats: Vec<Seat> = threads.iter().zip(hosts).map(seat).collect();
        Self { open: seats.iter().enumerate().filter_map(|(rank, seat)| seat.priority(rank)).collect(), seats }
    }

    /// The ranks with a free thread, best first.
    pub fn open(&self) -> impl Iterator<Item = (usize, &Seat)> {
        self.open.iter().map(|&(.., rank)| (rank, &self.seats[rank]))
    }

    pub fn running(&self) -> impl Iterator<Item = &Running> {
        self.seats.iter().flat_map(|seat| &seat.running)
    }

    pub fn change<T>(&mut self, rank: usize, change: impl FnOnce(&mut Seat) -> T) -> T {
        let seat = &mut self.seats[rank];
        seat.priority(rank).map(|priority| self.open.remove(&priority));
        let result = change(seat);
        self.open.extend(seat.priority(rank));
        result
    }

    /// Frees the thread of a batch.
    pub fn release(&mut self, rank: usize, id: u64) -> Option<Running> {
        self.change(rank, |seat| Some(seat.running.swap_remove(seat.running.iter().position(|own| own.id == id)?)))
    }
}
