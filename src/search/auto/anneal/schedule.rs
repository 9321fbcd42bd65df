//! How long an annealing runs, and how it cools.

use std::time::Instant;

use crate::control::Control;
use crate::search::auto::allowance::Allowance;

/// Work is counted in about the time of one change that is turned away on its cost.
const WORK_PER_TERMINAL: f64 = 25_000.0;
/// The share of the time in which a large design must reach its threshold by steps.
const APPROACH_SHARE: f64 = 0.5;

#[derive(Debug, Clone)]
pub struct Schedule<'a> {
    pub work: u64,
    /// The first and last temperature, as shares of a mean key-path's cost.
    heat: (f64, f64),
    /// The share of the work that cools the whole design. The rest goes to windows.
    pub cooling_share: f64,
    /// Whether a small design is then searched for one that is just cheaper.
    pub squeezes: bool,
    pub control: &'a Control,
    /// When this ends, links are added wholesale until a design is confirmed.
    pub approach: Option<Control>,
    started: Instant,
}

impl<'a> Schedule<'a> {
    pub fn cooling(terminals: usize, allowance: Allowance<'a>) -> Self {
        let work = allowance.rounds(WORK_PER_TERMINAL * size(terminals));
        Self {
            work,
            heat: (0.45, 0.04),
            cooling_share: 0.3,
            squeezes: true,
            control: allowance.control,
            approach: None,
            started: Instant::now(),
        }
    }

    /// For a start that is good already, and too large to be melted and cooled again.
    pub fn refining(terminals: usize, allowance: Allowance<'a>) -> Self {
        let approach = Some(allowance.control.share(APPROACH_SHARE));
        Self { heat: (0.0, 0.0), approach, ..Self::cooling(terminals, allowance) }
    }

    /// Accepts only improvements.
    pub fn descent(terminals: usize, Allowance { effort, control }: Allowance<'a>) -> Self {
        let work = (0.25 * WORK_PER_TERMINAL * effort * size(terminals)) as u64;
        Self {
            work,
            heat: (0.0, 0.0),
            cooling_share: 1.0,
            squeezes: false,
            control,
            approach: None,
            started: Instant::now(),
        }
    }

    pub fn restarted(self) -> Self {
        Self { started: Instant::now(), ..self }
    }

    /// From 0 to 1. The cooling hurries, where needed, to end by the deadline. `reserve` is the seconds to leave for what follows.
    pub fn progress(&self, work: u64, reserve: f64) -> f64 {
        self.control.progress(work as f64 / self.work as f64, self.started, reserve)
    }

    /// The last stretch is a plain descent. `sweeps` is how often each node can be judged in all. With few, a hot
    /// design would never be untangled again, so it starts cooler.
    pub fn heat(&self, progress: f64, sweeps: f64) -> f64 {
        const COOLING: f64 = 0.96;
        const AMPLE_SWEEPS: f64 = 1200.0;
        let (hottest, last) = self.heat;
        let first = (hottest * (sweeps / AMPLE_SWEEPS).min(1.0)).max(last);
        if first == 0.0 || progress > COOLING { 0.0 } else { first * libm::pow(last / first, progress / COOLING) }
    }
}

/// Large designs take longer to judge, so they get up to half more than their share.
fn size(terminals: usize) -> f64 {
    let terminals = terminals.max(6) as f64;
    terminals * (1.0 + terminals.min(400.0) / 800.0)
}
