//! A graph whose nodes and links point into a table of probabilities.

use super::System;
use crate::seed::scramble;

#[derive(Debug, Clone, Copy)]
pub struct Arc {
    pub to: usize,
    /// The link's place in the table.
    pub value: usize,
}

#[derive(Debug, Clone, Default)]
pub struct Kernel {
    /// Each Steiner node's place in the table. Terminals are taken to work, and have none.
    pub steiner: Vec<Option<usize>>,
    pub arcs: Vec<Vec<Arc>>,
}

impl Kernel {
    /// The system as it is, with its component numbers as places.
    pub fn whole(system: &System) -> Self {
        let mut kernel = Self::default();
        for v in 0..system.node_count() {
            kernel.add_node((!system.terminal[v]).then_some(v));
        }
        for (index, link) in system.links.iter().enumerate() {
            kernel.add_link(link.u, link.v, system.node_count() + index);
        }
        kernel
    }

    /// Joins kernels at one terminal each, so that the whole is connected when every part is.
    pub fn glued(parts: &[Self]) -> Self {
        let mut kernel = Self::default();
        let shared = kernel.add_node(None);
        for part in parts {
            let root = part.root();
            let number: Vec<usize> =
                (0..part.len()).map(|v| if v == root { shared } else { kernel.add_node(part.steiner[v]) }).collect();
            part.links().for_each(|(u, v, value)| kernel.add_link(number[u], number[v], value));
        }
        kernel
    }

    pub fn len(&self) -> usize {
        self.arcs.len()
    }

    pub fn add_node(&mut self, steiner: Option<usize>) -> usize {
        self.steiner.push(steiner);
        self.arcs.push(Vec::new());
        self.len() - 1
    }

    pub fn add_link(&mut self, u: usize, v: usize, value: usize) {
        self.arcs[u].push(Arc { to: v, value });
        self.arcs[v].push(Arc { to: u, value });
    }

    pub fn links(&self) -> impl Iterator<Item = (usize, usize, usize)> + '_ {
        (0..self.len())
            .flat_map(move |u| self.arcs[u].iter().filter(move |arc| u < arc.to).map(move |arc| (u, arc.to, arc.value)))
    }

    pub fn is_terminal(&self, node: usize) -> bool {
        self.steiner[node].is_none()
    }

    pub fn terminal_count(&self) -> usize {
        self.steiner.iter().filter(|place| place.is_none()).count()
    }

    pub fn root(&self) -> usize {
        self.steiner.iter().position(Option::is_none).unwrap_or(0)
    }

    /// The nodes that the root reaches without the failed places, nearest first.
    pub fn reached(&self, is_failed: impl Fn(usize) -> bool) -> Vec<usize> {
        self.reached_from(self.root(), is_failed)
    }

    pub fn reached_from(&self, start: usize, is_failed: impl Fn(usize) -> bool) -> Vec<usize> {
        let mut seen = vec![false; self.len()];
        let mut order = vec![start];
        seen[start] = true;
        let mut next = 0;
        while let Some(&u) = order.get(next) {
            next += 1;
            for arc in &self.arcs[u] {
                if !seen[arc.to] && !is_failed(arc.value) && !self.steiner[arc.to].is_some_and(&is_failed) {
                    seen[arc.to] = true;
                    order.push(arc.to);
                }
            }
        }
        order
    }

    /// The root, and then the other terminals in a fixed shuffled order, in which most lie near an earlier one.
    pub fn scattered_terminals(&self) -> Vec<usize> {
        let mut terminals: Vec<usize> = (0..self.len()).filter(|&v| self.is_terminal(v)).collect();
        terminals[1..].sort_by_key(|&v| scramble(v as u64));
        terminals
    }

    pub fn survives(&self, is_failed: impl Fn(usize) -> bool) -> bool {
        self.reached(is_failed).into_iter().filter(|&v| self.is_terminal(v)).count() == self.terminal_count()
    }

    /// Its nodes and links together.
    pub fn size(&self) -> usize {
        self.len() + self.arcs.iter().map(Vec::len).sum::<usize>() / 2
    }
}
