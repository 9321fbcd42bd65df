//! The exact evaluation of one design, for all its terminals together or for each of its pairs.

use super::chance::Chance;
use super::exact::Limit;
use super::pairs::Pairs;
use super::{Exact, Scenario, System};

pub enum Circuit {
    Whole(Exact),
    Each(Pairs),
}

impl Circuit {
    /// `None` if that does not fit the limit. It is valid for the given scenarios.
    pub fn build(system: &System, scenarios: &[Scenario], limit: Limit) -> Option<Self> {
        match &system.each {
            None => Exact::within(system, scenarios, limit).map(Self::Whole),
            Some(pairs) => Pairs::build(system, pairs, scenarios, limit).map(Self::Each),
        }
    }

    pub fn value_count(&self) -> usize {
        match self {
            Self::Whole(_) => 1,
            Self::Each(pairs) => pairs.wanted().len(),
        }
    }

    /// For each value, the nodes that must be connected.
    pub fn groups(&self, system: &System) -> Vec<Vec<usize>> {
        match self {
            Self::Whole(_) => vec![system.terminals()],
            Self::Each(pairs) => pairs.wanted().iter().map(|&(u, v)| vec![u, v]).collect(),
        }
    }

    /// The work of one evaluation, which unlike the clock is the same in every run.
    pub fn steps(&self) -> usize {
        match self {
            Self::Whole(exact) => exact.transitions() + 8 * exact.component_count(),
            Self::Each(pairs) => pairs.steps(),
        }
    }

    /// How many evaluations are best made in one call.
    pub fn batch_size(&self) -> usize {
        match self {
            Self::Whole(_) => 64,
            Self::Each(_) => 1,
        }
    }

    /// For each list of components that are down, each value's chances of working and failing.
    pub fn evaluate(&self, table: &[Chance<1>], down: &[Vec<usize>]) -> Vec<(f64, f64)> {
        let with_down = |down: &Vec<usize>| {
            let mut own = table.to_vec();
            down.iter().for_each(|&member| own[member] = Chance::IMPOSSIBLE);
            own
        };
        match self {
            Self::Whole(exact) => {
                let in_batch = |down: &[Vec<usize>]| {
                    let tables: Vec<Vec<Chance<1>>> = down.iter().map(with_down).collect();
                    exact.evaluate(down.len(), |component, index| tables[index][component].single())
                };
                down.chunks(self.batch_size()).flat_map(in_batch).collect()
            }
            Self::Each(pairs) => {
                down.iter().flat_map(|down| pairs.evaluate(&with_down(down))).map(|own| own.single()).collect()
            }
        }
    }
}
