//! Gives batches to ranks, and gives them out again when a rank falls silent or its computing process dies.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use rustc_hash::FxHashMap;

use super::Scheduler;
use super::seats::{Running, Seat, Seats};
use super::suspects::Suspects;
use crate::runner::protocol::{Assignment, Batch};

pub struct Dispatcher {
    scheduler: Scheduler,
    seats: Seats,
    suspects: Suspects,
    /// The batches that nobody has answered yet, by id.
    unanswered: FxHashMap<u64, Batch>,
    /// Those that need a rank.
    waiting: VecDeque<u64>,
    last_id: u64,
    /// Cases that killed a process twice, with the cause of the second death.
    pub set_aside: BTreeMap<usize, String>,
}

impl Dispatcher {
    pub fn new(threads: &[usize], hosts: &[String]) -> Self {
        Self {
            scheduler: Scheduler::default(),
            seats: Seats::new(threads, hosts),
            suspects: Suspects::default(),
            unanswered: FxHashMap::default(),
            waiting: VecDeque::new(),
            last_id: 0,
            set_aside: BTreeMap::new(),
        }
    }

    /// At the start, or once `is_done`.
    pub fn take_on(&mut self, scheduler: Scheduler) {
        self.scheduler = scheduler;
    }

    /// The id and the case of the batch that goes out next.
    fn head(&mut self) -> Option<(u64, usize)> {
        loop {
            let Some(&id) = self.waiting.front() else {
                let batch = self.scheduler.next()?;
                self.last_id += 1;
                self.unanswered.insert(self.last_id, batch);
                self.waiting.push_back(self.last_id);
                continue;
            };
            match self.unanswered.get(&id).map(Batch::case) {
                Some(case) if !self.set_aside.contains_key(&case) => return Some((id, case)),
                _ => drop((self.waiting.pop_front(), self.unanswered.remove(&id))),
            }
        }
    }

    pub fn is_done(&mut self) -> bool {
        (self.unanswered.is_empty() || !self.set_aside.is_empty())
            && self.head().is_none()
            && self.unanswered.is_empty()
    }

    /// A rank and its next batch, if there are both.
    pub fn next(&mut self) -> Option<(usize, Assignment)> {
        self.seats.open().next()?;
        let (id, case) = self.head()?;
        let has_room = |seat: &Seat| {
            let is_wide_enough = |case| self.suspects.width(case, seat.threads) > seat.running.len();
            self.suspects.is_empty()
                || is_wide_enough(case) && seat.running.iter().all(|own| !own.is_trial && is_wide_enough(own.case))
        };
        let (rank, _) = self.seats.open().find(|(_, seat)| has_room(seat))?;
        let is_trial = self.suspects.is_on_trial(case);
        self.waiting.pop_front();
        self.seats.change(rank, |seat| seat.running.push(Running { id, case, is_trial }));
        Some((rank, Assignment { id, batch: self.unanswered[&id].clone(), is_trial }))
    }

    /// Returns the batch's case if this is its first answer, and so is to be kept.
    pub fn answered(&mut self, rank: usize, id: u64, frames: &[u8]) -> Option<usize> {
        if let Some(trial) = self.seats.release(rank, id).filter(|running| running.is_trial) {
            self.suspects.acquit(trial.case);
        }
        let case = self.unanswered.remove(&id)?.case();
        self.scheduler.note(frames);
        Some(case)
    }

    /// Returns the cases that were under way. Each is now on trial or set aside.
    pub fn died(&mut self, rank: usize, lost: &[u64], cause: &str) -> BTreeSet<usize> {
        let mut lost: Vec<Running> = lost.iter().filter_map(|&id| self.seats.release(rank, id)).collect();
        lost.sort_by_key(|running| std::cmp::Reverse(running.id));
        let mut cases = BTreeSet::new();
        for Running { id, case, is_trial } in lost {
            self.waiting.push_front(id);
            if self.set_aside.contains_key(&case) {
                continue;
            }
            cases.insert(case);
            if is_trial {
                self.set_aside.insert(case, cause.to_owned());
                self.scheduler.remove(case);
            } else {
                self.suspects.accuse(case);
            }
        }
        cases
    }

    /// The rank keeps its batches, since it may only be slow.
    pub fn set_silent(&mut self, rank: usize, is_silent: bool) {
        let ids: Vec<u64> = self.seats.change(rank, |seat| {
            seat.is_silent = is_silent;
            seat.running.iter().map(|running| running.id).collect()
        });
        self.waiting.retain(|id| !ids.contains(id));
        self.waiting.extend(ids.into_iter().filter(|_| is_silent));
    }

    pub fn cases_under_way(&self) -> BTreeSet<usize> {
        self.seats.running().filter(|own| self.unanswered.contains_key(&own.id)).map(|own| own.case).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each letter of `hosts` is a rank's host.
    fn dispatcher(iterations: &[u32], threads: usize, hosts: &str) -> Dispatcher {
        let hosts: Vec<String> = hosts.chars().map(String::from).collect();
        let mut dispatcher = Dispatcher::new(&vec![threads; hosts.len()], &hosts);
        dispatcher.take_on(Scheduler::of(iterations));
        dispatcher
    }

    /// The rank and the id of all that can go out.
    fn hand_out(dispatcher: &mut Dispatcher) -> Vec<(usize, u64)> {
        std::iter::from_fn(|| dispatcher.next()).map(|(rank, assignment)| (rank, assignment.id)).collect()
    }

    #[test]
    fn few_tasks_are_spread_over_hosts_and_then_over_ranks() {
        let ranks: Vec<usize> = hand_out(&mut dispatcher(&[5], 8, "aabb")).into_iter().map(|given| given.0).collect();
        assert_eq!(ranks, [0, 2, 1, 3, 0]);
    }

    #[test]
    fn a_silent_ranks_batch_goes_to_another_and_only_the_first_answer_counts() {
        let mut dispatcher = dispatcher(&[3], 1, "ab");
        assert_eq!(hand_out(&mut dispatcher), [(0, 1), (1, 2)]);
        dispatcher.set_silent(1, true);
        assert!(dispatcher.answered(0, 1, &[]).is_some());
        assert_eq!(hand_out(&mut dispatcher), [(0, 2)]);
        dispatcher.set_silent(1, false);
        assert_eq!((dispatcher.answered(1, 2, &[]), dispatcher.answered(0, 2, &[])), (Some(0), None));
        assert_eq!(hand_out(&mut dispatcher), [(0, 3)]);
        assert!(!dispatcher.is_done() && dispatcher.answered(0, 3, &[]).is_some() && dispatcher.is_done());
    }

    /// Runs the plan on one rank, whose process dies whenever `is_deadly` holds for the cases and iterations under
    /// way. Returns the finished tasks of each case, the cases set aside, and the deaths.
    fn simulate(iterations: &[u32], is_deadly: impl Fn(&[(usize, usize)]) -> bool) -> (Vec<u32>, Vec<usize>, usize) {
        let (mut dispatcher, mut running) = (dispatcher(iterations, 8, "a"), VecDeque::new());
        let (mut finished, mut deaths) = (vec![0; iterations.len()], 0);
        while !dispatcher.is_done() {
            while let Some((_, Assignment { id, batch: Batch::Search { case, iterations, .. }, .. })) =
                dispatcher.next()
            {
                running.push_back((id, (case, iterations[0])));
            }
            let (ids, tasks): (Vec<u64>, Vec<_>) = running.iter().copied().unzip();
            if is_deadly(&tasks) {
                dispatcher.died(0, &ids, "died");
                (deaths, running) = (deaths + 1, VecDeque::new());
            } else {
                finished[dispatcher.answered(0, running.pop_front().unwrap().0, &[]).unwrap()] += 1;
            }
        }
        (finished, dispatcher.set_aside.into_keys().collect(), deaths)
    }

    #[test]
    fn only_the_deadly_case_is_set_aside() {
        assert_eq!(simulate(&[3, 40, 20], |tasks| tasks.iter().any(|task| task.0 == 1)), (vec![3, 0, 20], vec![1], 2));
        let (finished, set_aside, _) = simulate(&[3, 40, 20], |tasks| tasks.contains(&(1, 17)));
        assert_eq!((finished, set_aside), (vec![3, 17, 20], vec![1]));
    }

    #[test]
    fn tasks_that_are_only_too_large_together_get_fewer_threads() {
        let too_many = |tasks: &[(usize, usize)]| tasks.iter().filter(|task| task.0 == 0).count() > 2;
        assert_eq!(simulate(&[50, 50], too_many), (vec![50, 50], vec![], 3));
    }
}
