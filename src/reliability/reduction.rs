//! Reliability-preserving reductions: block decomposition, and series, parallel and degree-2 steps
//! (Satyanarayana and Wood, 1985). They depend on structure alone, and are recorded as a program
//! that any scenario can run.

use super::System;
use super::chance::Chance;
use super::kernel::{Arc, Kernel};
use crate::graph::{Adjacency, Blocks};
use crate::model::Link;

/// Appends one value to the table, which starts with the system's components.
#[derive(Debug, Clone, Copy)]
enum Step {
    Both(usize, usize),
    Either(usize, usize),
    BothGivenEither(usize, usize),
}

/// The system works when every required value does, and every kernel is connected.
#[derive(Debug, Clone, Default)]
pub struct Reduction {
    components: usize,
    steps: Vec<Step>,
    required: Vec<usize>,
    disconnected: bool,
    pub kernels: Vec<Kernel>,
}

impl Reduction {
    pub fn new(system: &System) -> Self {
        let mut reduction = Self { components: system.component_count(), ..Self::default() };
        for block in reduction.split(system) {
            reduction.shrink(block);
        }
        reduction
    }

    /// Completes a table that holds the components' values. Returns the chance of the required part.
    #[inline(always)]
    pub fn run<const N: usize>(&self, table: &mut Vec<Chance<N>>) -> Chance<N> {
        for &step in &self.steps {
            table.push(match step {
                Step::Both(a, b) => table[a].both(&table[b]),
                Step::Either(a, b) => table[a].either(&table[b]),
                Step::BothGivenEither(a, b) => table[a].both_given_either(&table[b]),
            });
        }
        let mut all = if self.disconnected { Chance::IMPOSSIBLE } else { Chance::CERTAIN };
        for &value in &self.required {
            all = all.both(&table[value]);
        }
        all
    }

    fn record(&mut self, step: Step) -> usize {
        self.steps.push(step);
        self.components + self.steps.len() - 1
    }

    /// The blocks that lie between terminals. The cut nodes between them count as terminals.
    fn split(&mut self, system: &System) -> Vec<Kernel> {
        let count = system.node_count();
        let Some(root) = system.terminal.iter().position(|&terminal| terminal) else { return Vec::new() };
        let mut tree = Blocks::new(count);
        tree.explore(&Adjacency::from_links(count, system.links.iter().map(Link::ends)), root);
        self.disconnected = (0..count).any(|v| system.terminal[v] && !tree.reached(v));
        if self.disconnected {
            return Vec::new();
        }
        let (mut terminal_below, mut needed) = (system.terminal.clone(), system.terminal.clone());
        for &v in tree.order[1..].iter().rev() {
            terminal_below[tree.parent[v]] |= terminal_below[v];
            needed[tree.parent[v]] |= terminal_below[v] && tree.starts_block(v);
        }
        self.required.extend((0..count).filter(|&v| needed[v]));

        // A block's top node is its number 0. Any other node has one block, and a number in it.
        let mut blocks: Vec<Kernel> = Vec::new();
        let mut home: Vec<Option<(usize, usize)>> = vec![None; count];
        for &v in &tree.order[1..] {
            let block = if !tree.starts_block(v) {
                home[tree.parent[v]].map(|(block, _)| block)
            } else if terminal_below[v] {
                blocks.push(Kernel { steiner: vec![None], arcs: vec![Vec::new()] });
                Some(blocks.len() - 1)
            } else {
                None
            };
            home[v] = block.map(|block| (block, blocks[block].add_node((!needed[v]).then_some(v))));
        }
        for (index, link) in system.links.iter().enumerate().filter(|(_, link)| tree.reached(link.u)) {
            if let Some((block, _)) = home[tree.lower_end(link.u, link.v)] {
                let number = |v: usize| home[v].filter(|&(own, _)| own == block).map_or(0, |(_, number)| number);
                blocks[block].add_link(number(link.u), number(link.v), count + index);
            }
        }
        blocks
    }

    fn shrink(&mut self, mut block: Kernel) {
        let mut waiting: Vec<usize> = (0..block.len()).collect();
        while let Some(v) = waiting.pop() {
            let [a, b] = block.arcs[v][..] else { continue };
            let joined = match block.steiner[v] {
                Some(node) => {
                    let links = self.record(Step::Both(a.value, b.value));
                    self.record(Step::Both(links, node))
                }
                None if block.is_terminal(a.to) && block.is_terminal(b.to) => {
                    let attached = self.record(Step::Either(a.value, b.value));
                    self.required.push(attached);
                    self.record(Step::BothGivenEither(a.value, b.value))
                }
                None => continue,
            };
            block.arcs[v].clear();
            let parallel = block.arcs[a.to].iter().find(|arc| arc.to == b.to).map(|arc| arc.value);
            let value = parallel.map_or(joined, |other| self.record(Step::Either(joined, other)));
            for (end, other) in [(a.to, b.to), (b.to, a.to)] {
                block.arcs[end].retain(|arc| arc.to != v && arc.to != other);
                block.arcs[end].push(Arc { to: other, value });
                waiting.push(end);
            }
        }
        let mut kernel = Kernel::default();
        let number: Vec<usize> = (0..block.len())
            .map(|v| if block.arcs[v].is_empty() { 0 } else { kernel.add_node(block.steiner[v]) })
            .collect();
        block.links().for_each(|(u, v, value)| kernel.add_link(number[u], number[v], value));
        if kernel.len() == 2 {
            self.required.push(kernel.arcs[0][0].value);
        } else {
            self.kernels.push(kernel);
        }
    }
}
