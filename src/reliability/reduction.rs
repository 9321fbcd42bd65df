//! Reliability-preserving reductions: contraction of what never fails, block decomposition, and series,
//! parallel and degree-2 steps (Satyanarayana and Wood, 1985). They take linear time, and are recorded
//! as a program that any scenario can run.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::System;
use super::chance::Chance;
use super::kernel::Kernel;
use crate::graph::{Adjacency, Blocks};
use crate::model::{Pair, pair};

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

/// Two nodes, and a place in the table.
type Link = (usize, usize, usize);

impl Reduction {
    /// It holds for any probabilities under which the components that are `sure` never fail.
    pub fn new(system: &System, sure: impl Fn(usize) -> bool) -> Self {
        let mut reduction = Self { components: system.component_count(), ..Self::default() };
        let (terminal, links) = reduction.contract(system, sure);
        let mut is_gone = vec![false; reduction.components + reduction.steps.len()];
        for block in reduction.split(system, &terminal, &links) {
            reduction.shrink(block, &mut is_gone);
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

    /// Turns the slopes of the unreliability in all values of a completed table into those in the components.
    pub fn pass_back(&self, table: &[Chance<1>], slopes: &mut Vec<f64>) {
        let works = |value: usize| table[value].works[0];
        for (index, &step) in self.steps.iter().enumerate().rev() {
            let (a, b, [by_a, by_b]) = match step {
                Step::Both(a, b) => (a, b, [works(b), works(a)]),
                Step::Either(a, b) => (a, b, [table[b].fails[0], table[a].fails[0]]),
                Step::BothGivenEither(a, b) => {
                    let either = table[a].either(&table[b]).works[0].max(f64::MIN_POSITIVE);
                    (a, b, [b, a].map(|other| (works(other) / either).powi(2)))
                }
            };
            let slope = slopes[self.components + index];
            slopes[a] += slope * by_a;
            slopes[b] += slope * by_b;
        }
        slopes.truncate(self.components);
    }

    /// The values that must all work. `None` if the terminals are not connected at all.
    pub fn required(&self) -> Option<&[usize]> {
        (!self.disconnected).then_some(&self.required)
    }

    fn record(&mut self, step: Step) -> usize {
        self.steps.push(step);
        self.components + self.steps.len() - 1
    }

    /// Joins the ends of each sure link, where they are sure too. A terminal counts as sure, since it is required.
    fn contract(&mut self, system: &System, sure: impl Fn(usize) -> bool) -> (Vec<bool>, Vec<Link>) {
        let count = system.node_count();
        let all = || system.links.iter().enumerate().map(|(index, link)| (link.u, link.v, count + index));
        let holds = |node: usize| system.terminal[node] || sure(node);
        let mut sure_links = all().filter(|&(u, v, value)| sure(value) && holds(u) && holds(v)).peekable();
        if sure_links.peek().is_none() {
            return (system.terminal.clone(), all().collect());
        }
        let mut groups = UnionFind::new(count);
        sure_links.for_each(|(u, v, _)| _ = groups.union(u, v));
        let (leader, mut terminal) = (groups.into_labeling(), vec![false; count]);
        (0..count).for_each(|v| terminal[leader[v]] |= system.terminal[v]);
        let (mut links, mut places) = (Vec::<Link>::new(), FxHashMap::default());
        for (u, v, value) in all().filter(|&(u, v, _)| leader[u] != leader[v]) {
            let place = *places.entry(pair(leader[u], leader[v])).or_insert(links.len());
            match links.get_mut(place) {
                Some(parallel) => parallel.2 = self.record(Step::Either(parallel.2, value)),
                None => links.push((leader[u], leader[v], value)),
            }
        }
        (terminal, links)
    }

    /// The blocks that lie between terminals. The cut nodes between them count as terminals.
    fn split(&mut self, system: &System, terminal: &[bool], links: &[Link]) -> Vec<Kernel> {
        let count = terminal.len();
        let Some(root) = terminal.iter().position(|&terminal| terminal) else { return Vec::new() };
        let mut tree = Blocks::new(count);
        tree.explore(&Adjacency::from_links(count, links.iter().map(|&(u, v, _)| pair(u, v))), root);
        self.disconnected = (0..count).any(|v| terminal[v] && !tree.reached(v));
        if self.disconnected {
            return Vec::new();
        }
        let (mut terminal_below, mut needed) = (terminal.to_vec(), terminal.to_vec());
        for &v in tree.order[1..].iter().rev() {
            terminal_below[tree.parent[v]] |= terminal_below[v];
            needed[tree.parent[v]] |= terminal_below[v] && tree.starts_block(v);
        }
        self.required.extend((0..count).filter(|&v| needed[v] || system.terminal[v]));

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
        for &(u, v, value) in links.iter().filter(|link| tree.reached(link.0)) {
            if let Some((block, _)) = home[tree.lower_end(u, v)] {
                let number = |v: usize| home[v].filter(|&(own, _)| own == block).map_or(0, |(_, number)| number);
                blocks[block].add_link(number(u), number(v), value);
            }
        }
        blocks
    }

    /// `is_gone` says for each value whether its link has been replaced.
    fn shrink(&mut self, mut block: Kernel, is_gone: &mut Vec<bool>) {
        let mut links = Lookup::new(&block);
        let mut degree: Vec<usize> = block.arcs.iter().map(Vec::len).collect();
        let mut waiting: Vec<usize> = (0..block.len()).collect();
        while let Some(v) = waiting.pop() {
            if degree[v] != 2 {
                continue;
            }
            block.arcs[v].retain(|arc| !is_gone[arc.value]);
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
            degree[v] = 0;
            (is_gone[a.value], is_gone[b.value]) = (true, true);
            let parallel = links.between(&block, (a.to, b.to), is_gone);
            let value = parallel.map_or(joined, |other| self.record(Step::Either(joined, other)));
            parallel.into_iter().for_each(|other| is_gone[other] = true);
            is_gone.resize(value + 1, false);
            links.add(&mut block, (a.to, b.to), value, is_gone);
            for end in [a.to, b.to] {
                degree[end] -= usize::from(parallel.is_some());
                waiting.push(end);
            }
        }
        let mut kernel = Kernel::default();
        let number: Vec<usize> =
            (0..block.len()).map(|v| if degree[v] == 0 { 0 } else { kernel.add_node(block.steiner[v]) }).collect();
        for (u, v, value) in block.links().filter(|link| !is_gone[link.2]) {
            kernel.add_link(number[u], number[v], value);
        }
        if kernel.len() == 2 {
            self.required.push(kernel.arcs[0][0].value);
        } else {
            self.kernels.push(kernel);
        }
    }
}

/// Finds the link between two nodes of a block that shrinks. Arcs that are gone stay in a hub's list, which is long.
struct Lookup {
    is_hub: Vec<bool>,
    between_hubs: FxHashMap<Pair, usize>,
}

impl Lookup {
    /// The most arcs of a node whose list is scanned. No step raises a degree.
    const SHORT_LIST: usize = 8;

    fn new(block: &Kernel) -> Self {
        let is_hub: Vec<bool> = block.arcs.iter().map(|arcs| arcs.len() > Self::SHORT_LIST).collect();
        let hubs = (0..block.len()).filter(|&u| is_hub[u]);
        let arcs = hubs.flat_map(|u| block.arcs[u].iter().map(move |arc| ((u, arc.to), arc.value)));
        Self { between_hubs: arcs.filter(|&((u, v), _)| u < v && is_hub[v]).collect(), is_hub }
    }

    fn between(&self, block: &Kernel, (u, v): Pair, is_gone: &[bool]) -> Option<usize> {
        let (from, to) = if self.is_hub[u] { (v, u) } else { (u, v) };
        if self.is_hub[from] {
            return self.between_hubs.get(&pair(u, v)).copied();
        }
        block.arcs[from].iter().find(|arc| arc.to == to && !is_gone[arc.value]).map(|arc| arc.value)
    }

    fn add(&mut self, block: &mut Kernel, (u, v): Pair, value: usize, is_gone: &[bool]) {
        for end in [u, v].into_iter().filter(|&end| !self.is_hub[end]) {
            block.arcs[end].retain(|arc| !is_gone[arc.value]);
        }
        if self.is_hub[u] && self.is_hub[v] {
            self.between_hubs.insert(pair(u, v), value);
        }
        block.add_link(u, v, value);
    }
}
