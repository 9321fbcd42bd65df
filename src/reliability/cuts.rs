//! The most likely minimal cuts, in order, by Lawler's partition of minimum-cut problems.
//!
//! With a weight of -log(failure probability) on each node and link, the lightest cut is the likeliest.

use super::kernel::Kernel;
use crate::graph::{MaxFlow, Queue};

/// No cut this heavy has a probability above zero in floating point.
const UNBREAKABLE: f64 = 750.0;
/// Arc visits after which the list ends early. It is still a correct beginning.
const WORK: usize = 600_000_000;

/// The cuts that part `terminal` from all terminals nearer to the root, with some places decided.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Branch {
    terminal: usize,
    failed: Vec<usize>,
    working: Vec<usize>,
    /// What the lightest cut adds to `failed`.
    rest: Vec<usize>,
}

struct Search<'a> {
    kernel: &'a Kernel,
    weight: Vec<f64>,
    flow: MaxFlow,
    /// The flow arcs of each place.
    arcs: Vec<Vec<usize>>,
    terminal_rank: Vec<usize>,
    queue: Queue<Branch>,
    work: usize,
}

/// Up to `wanted` cuts, each a sorted list of places in `failure`. None if the graph is already split.
pub fn likeliest_cuts(kernel: &Kernel, failure: &[f64], wanted: usize) -> Vec<Vec<usize>> {
    let mut found: Vec<Vec<usize>> = Vec::new();
    if !kernel.survives(&[]) {
        return found;
    }
    let terminals: Vec<usize> = kernel.reached(&[]).into_iter().filter(|&v| kernel.is_terminal(v)).collect();
    let mut search = Search::new(kernel, failure, &terminals);
    for &terminal in &terminals[1..] {
        search.offer(terminal, Vec::new(), Vec::new());
    }
    let mut patience = 100 * wanted + terminals.len();
    while found.len() < wanted
        && search.work < WORK
        && patience > 0
        && let Some((_, branch)) = search.queue.pop()
    {
        patience -= 1;
        let mut cut = [&branch.failed[..], &branch.rest].concat();
        cut.sort_unstable();
        let is_needed = |skipped: usize| kernel.survives(&[&cut[..skipped], &cut[skipped + 1..]].concat());
        if !found.contains(&cut) && (0..cut.len()).all(is_needed) {
            found.push(cut);
        }
        for (place, &member) in branch.rest.iter().enumerate() {
            let failed = [&branch.failed[..], &branch.rest[..place]].concat();
            if !found.iter().any(|cut| cut.iter().all(|member| failed.contains(member))) {
                search.offer(branch.terminal, failed, [&branch.working[..], &[member]].concat());
            }
        }
    }
    found
}

pub fn cut_probability(cut: &[usize], failure: &[f64]) -> f64 {
    cut.iter().map(|&place| failure[place]).product()
}

impl<'a> Search<'a> {
    /// Node `v` is entered at `2v` and left from `2v + 1`.
    fn new(kernel: &'a Kernel, failure: &[f64], terminals: &[usize]) -> Self {
        let weight: Vec<f64> = failure.iter().map(|&q| (-q.ln()).clamp(1e-6, UNBREAKABLE)).collect();
        let mut flow = MaxFlow::new(2 * kernel.len());
        let mut arcs = vec![Vec::new(); failure.len()];
        for (v, place) in kernel.steiner.iter().enumerate() {
            let arc = flow.add(2 * v, 2 * v + 1, place.map_or(UNBREAKABLE, |place| weight[place]), 0.0);
            place.iter().for_each(|&place| arcs[place].push(arc));
        }
        for (u, v, place) in kernel.links() {
            arcs[place] =
                [(u, v), (v, u)].map(|(from, to)| flow.add(2 * from + 1, 2 * to, weight[place], 0.0)).to_vec();
        }
        let mut terminal_rank = vec![usize::MAX; kernel.len()];
        terminals.iter().enumerate().for_each(|(rank, &v)| terminal_rank[v] = rank);
        Self { kernel, weight, flow, arcs, terminal_rank, queue: Queue::default(), work: 0 }
    }

    fn set(&mut self, places: &[usize], capacity: Option<f64>) {
        for &place in places {
            self.arcs[place].iter().for_each(|&arc| self.flow.capacity[arc] = capacity.unwrap_or(self.weight[place]));
        }
    }

    fn offer(&mut self, terminal: usize, failed: Vec<usize>, working: Vec<usize>) {
        if self.work >= WORK {
            return;
        }
        self.set(&failed, Some(0.0));
        self.set(&working, Some(UNBREAKABLE));
        let rank = &self.terminal_rank;
        let total = self.flow.run(2 * terminal + 1, |state| rank[state / 2] < rank[terminal], UNBREAKABLE - 1.0);
        self.set(&failed, None);
        self.set(&working, None);
        self.work += self.flow.capacity.len() * (1 + self.kernel.arcs[terminal].len());
        if total >= UNBREAKABLE - 1.0 {
            return;
        }
        let inside = |state: usize| self.flow.on_source_side(state);
        let nodes = (0..self.kernel.len())
            .filter(|&v| inside(2 * v) && !inside(2 * v + 1))
            .filter_map(|v| self.kernel.steiner[v]);
        let crosses = |u: usize, v: usize| inside(2 * u + 1) && !inside(2 * v) && v != terminal;
        let links = self.kernel.links().filter(|&(u, v, _)| crosses(u, v) || crosses(v, u)).map(|link| link.2);
        let rest: Vec<usize> = nodes.chain(links).filter(|place| !failed.contains(place)).collect();
        let weight = failed.iter().chain(&rest).map(|&place| self.weight[place]).sum();
        self.queue.push(weight, Branch { terminal, failed, working, rest });
    }
}
