//! Exact reliability: built once for a design, then evaluated for any number of scenarios.

use multiversion::multiversion;

use super::chance::Chance;
use super::diagram::Diagram;
use super::reduction::Reduction;
use super::{Estimate, Scenario, System};

/// Scenarios that are evaluated together: one 512-bit register.
const LANES: usize = 8;

#[derive(Debug)]
pub struct Exact {
    components: usize,
    reduction: Reduction,
    diagrams: Vec<Diagram>,
}

impl Exact {
    /// `None` if that takes more than `budget` bytes. It is valid for the given scenarios, and for
    /// any other if a Steiner node can fail in one of them.
    pub fn build(system: &System, scenarios: &[Scenario], mut budget: usize) -> Option<Self> {
        let reduction = Reduction::new(system);
        let nodes_fail = system.steiner_nodes_fail(scenarios);
        let mut diagrams = Vec::new();
        for kernel in &reduction.kernels {
            let diagram = Diagram::build(kernel, nodes_fail, budget)?;
            budget -= diagram.bytes();
            diagrams.push(diagram);
        }
        Some(Self { components: system.component_count(), reduction, diagrams })
    }

    /// A measure of the work done, which unlike the clock is the same in every run.
    pub fn transitions(&self) -> usize {
        self.diagrams.iter().map(Diagram::transitions).sum()
    }

    pub fn estimates(&self, system: &System, scenarios: &[Scenario]) -> Vec<Estimate> {
        let values = self.evaluate(scenarios.len(), |component, index| system.chance(component, scenarios[index]));
        values.into_iter().map(|(works, fails)| Estimate::exact(works, fails)).collect()
    }

    /// The chances of working and failing in each of `count` settings of the components' chances.
    pub(super) fn evaluate(&self, count: usize, chance: impl Fn(usize, usize) -> (f64, f64)) -> Vec<(f64, f64)> {
        if count == 1 { self.in_lanes::<1>(count, chance) } else { in_vector_lanes(self, count, chance) }
    }

    #[inline(always)]
    pub(super) fn in_lanes<const N: usize>(
        &self,
        count: usize,
        chance: impl Fn(usize, usize) -> (f64, f64),
    ) -> Vec<(f64, f64)> {
        let (mut table, mut mass, mut values) = (Vec::new(), [Vec::new(), Vec::new()], Vec::with_capacity(count));
        for first in (0..count).step_by(N) {
            table.clear();
            for component in 0..self.components {
                let lanes: [(f64, f64); N] =
                    std::array::from_fn(|lane| chance(component, (first + lane).min(count - 1)));
                table.push(Chance { works: lanes.map(|lane| lane.0), fails: lanes.map(|lane| lane.1) });
            }
            let mut all = self.reduction.run(&mut table);
            for diagram in &self.diagrams {
                all = all.both(&diagram.evaluate(&table, &mut mass));
            }
            values.extend(all.works.into_iter().zip(all.fails).take(count - first));
        }
        values
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn in_vector_lanes<F: Fn(usize, usize) -> (f64, f64)>(exact: &Exact, count: usize, chance: F) -> Vec<(f64, f64)> {
    exact.in_lanes::<LANES>(count, chance)
}
