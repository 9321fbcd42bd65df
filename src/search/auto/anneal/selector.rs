//! The choice of the next move: in turn, or at random by what each has lately achieved for its work.

use crate::search::moves::{Move, MoveRecord, Transitions};
use crate::seed::{Draw, Rng};

const TICKETS: usize = 512;

#[derive(Debug, Clone, Copy)]
struct Recent {
    /// The share of the work that the move starts with.
    prior: f64,
    tries: f64,
    work: f64,
    accepted: f64,
}

#[derive(Debug)]
pub struct Selector {
    pub records: Vec<MoveRecord>,
    recent: Vec<Recent>,
    transitions: Transitions,
    tickets: Vec<usize>,
    turn: usize,
}

impl Selector {
    /// Each move comes with its usual share of the work.
    pub fn new(moves: &[(Move, f64)], transitions: Transitions) -> Self {
        let recent = moves.iter().map(|&(_, prior)| Recent { prior, tries: 1.0, work: 1.0, accepted: 0.0 }).collect();
        Self {
            records: moves.iter().map(|&(kind, _)| MoveRecord::new(kind)).collect(),
            recent,
            transitions,
            tickets: (0..moves.len()).collect(),
            turn: 0,
        }
    }

    #[inline]
    pub fn next(&mut self, rng: &mut Rng) -> usize {
        self.turn += 1;
        self.tickets[match self.transitions {
            Transitions::Fixed => self.turn % self.tickets.len(),
            Transitions::Probabilistic => rng.below(self.tickets.len()),
        }]
    }

    /// Each move with the same chance.
    pub fn any(&self, rng: &mut Rng) -> Move {
        self.records[rng.below(self.records.len())].kind
    }

    /// `change` is what an accepted move did to the objective.
    #[inline]
    pub fn report(&mut self, place: usize, work: u64, change: Option<f64>) {
        let (record, recent) = (&mut self.records[place], &mut self.recent[place]);
        record.tries += 1;
        recent.tries += 1.0;
        recent.work += work as f64;
        if let Some(change) = change.filter(|&change| change < 0.0) {
            record.improvements += 1;
            record.gain -= change;
            recent.accepted += 1.0;
        }
    }

    pub fn rebalance(&mut self) {
        if self.transitions == Transitions::Fixed {
            return;
        }
        let overall = (self.recent.iter().map(|recent| recent.accepted).sum::<f64>() + 1.0)
            / self.recent.iter().map(|recent| recent.work).sum::<f64>();

        let weight = |recent: &Recent| {
            let merit = ((recent.accepted + 1.0) / (recent.work * overall + 1.0)).clamp(0.1, 4.0);
            recent.prior * merit.sqrt() * recent.tries / recent.work
        };
        let total: f64 = self.recent.iter().map(weight).sum();
        let counts = self.recent.iter().map(|recent| (TICKETS as f64 * weight(recent) / total).ceil() as usize);
        self.tickets = counts.enumerate().flat_map(|(place, count)| std::iter::repeat_n(place, count)).collect();
        for recent in &mut self.recent {
            (recent.tries, recent.work, recent.accepted) =
                (0.8 * recent.tries + 1.0, 0.8 * recent.work + 1.0, 0.8 * recent.accepted);
        }
    }
}
