//! A node order with a narrow frontier, by beam search (after Inoue and Minato, 2016).
//!
//! The frontier is the placed nodes that have an unplaced neighbour. The diagram grows about
//! threefold with each member, so the beam widens for as long as that is cheaper than the diagram.

use rustc_hash::FxHashSet;

use super::groups::{SLOTS, predicted_states};
use crate::control::Control;
use crate::graph::Marks;
use crate::reliability::kernel::Kernel;
use crate::seed::scramble;

const WIDEST_BEAM: usize = 512;
/// A search of this cost takes some milliseconds.
const QUICK_SEARCH: f64 = 1e6;
const PLACED: u8 = 0x80;

#[derive(Debug, Clone, Default)]
struct Partial {
    /// For each node: how many neighbours are unplaced, and the `PLACED` bit.
    waiting: Vec<u8>,
    frontier: Vec<usize>,
    open_links: usize,
    work: f64,
    hash: u64,
}

#[derive(Debug, Clone, Copy)]
struct Extension {
    score: f64,
    parent: usize,
    node: usize,
    work: f64,
}

/// `None` if no order was found that fits the slots. The search ends once it costs more than a diagram of
/// `worth` transitions, or when the control stops a long one.
pub fn narrow_order(kernel: &Kernel, worth: f64, control: &Control) -> Option<Vec<usize>> {
    // A graph has a node whose degree is at most its frontier, so a dense one is hopeless.
    if kernel.arcs.iter().map(Vec::len).sum::<usize>() > 2 * SLOTS * kernel.len() {
        return None;
    }
    let mut best: Option<(f64, Vec<usize>)> = None;
    let mut width = 2;
    while search_cost(kernel, width) < worth && (search_cost(kernel, width) < QUICK_SEARCH || !control.should_stop()) {
        best = best.into_iter().chain(beam_search(kernel, width)).min_by(|a, b| a.0.total_cmp(&b.0));
        width *= 4;
        let worth_it = best.as_ref().map_or(width <= 32, |(work, _)| *work > search_cost(kernel, width));
        if !worth_it || width > WIDEST_BEAM {
            break;
        }
    }
    best.map(|(_, order)| order)
}

fn search_cost(kernel: &Kernel, width: usize) -> f64 {
    (width * kernel.len()) as f64 * (200.0 + kernel.len() as f64 / 4.0)
}

/// About how many transitions the diagram of this order has.
pub fn predicted_transitions(kernel: &Kernel, order: &[usize], nodes_fail: bool) -> f64 {
    predicted_growth(kernel, order, nodes_fail).0.pop().unwrap_or(0.0)
}

/// For each node of the order, about how many transitions the diagram has once it is placed. And the states
/// of its widest layer.
pub fn predicted_growth(kernel: &Kernel, order: &[usize], nodes_fail: bool) -> (Vec<f64>, f64) {
    let (mut growth, mut widest) = (Vec::with_capacity(order.len()), 0.0);
    let mut waiting: Vec<usize> = kernel.arcs.iter().map(Vec::len).collect();
    let (mut placed, mut size, mut steiner, mut total) = (vec![false; kernel.len()], 0, 0, 0.0);
    for &node in order {
        placed[node] = true;
        (size, steiner) = (size + 1, steiner + usize::from(!kernel.is_terminal(node)));
        for arc in kernel.arcs[node].iter().filter(|arc| placed[arc.to]) {
            for end in [node, arc.to] {
                waiting[end] -= 1;
                if waiting[end] == 0 {
                    (size, steiner) = (size - 1, steiner - usize::from(!kernel.is_terminal(end)));
                }
            }
            let states = predicted_states(size, steiner, nodes_fail);
            (total, widest) = (total + states, states.max(widest));
        }
        growth.push(total);
    }
    (growth, widest)
}

fn beam_search(kernel: &Kernel, width: usize) -> Option<(f64, Vec<usize>)> {
    let count = kernel.len();
    let states: [f64; SLOTS + 1] = std::array::from_fn(|size| 3f64.powi(size as i32));
    // A hub's count saturates, which only makes the search misjudge it.
    let waiting = kernel.arcs.iter().map(|arcs| arcs.len().min(usize::from(!PLACED)) as u8).collect();
    let mut beam = vec![Partial { waiting, ..Partial::default() }];
    let mut spare: Vec<Partial> = Vec::new();
    let mut history: Vec<Vec<Extension>> = Vec::with_capacity(count);
    let (mut offered, mut distinct, mut options) = (Marks::new(count), FxHashSet::default(), Vec::new());
    for level in 0..count {
        options.clear();
        for (parent, partial) in beam.iter().enumerate() {
            offered.clear();
            let starts = (0..count).step_by((count / width).max(1)).take(if level == 0 { width } else { 0 });
            let adjacent = partial.frontier.iter().flat_map(|&v| &kernel.arcs[v]).map(|arc| arc.to);
            for node in starts.chain(adjacent).filter(|&v| partial.waiting[v] & PLACED == 0 && offered.insert(v)) {
                let (size, open_links) = partial.after(kernel, node);
                if size < SLOTS {
                    let work = partial.work + states[size];
                    options.push(Extension {
                        score: work + states[size] * (6.0 + open_links as f64),
                        parent,
                        node,
                        work,
                    });
                }
            }
        }
        let by_score = |a: &Extension, b: &Extension| {
            a.score.total_cmp(&b.score).then((a.parent, a.node).cmp(&(b.parent, b.node)))
        };
        if options.len() > 3 * width {
            options.select_nth_unstable_by(3 * width, by_score);
            options.truncate(3 * width);
        }
        options.sort_unstable_by(by_score);
        distinct.clear();
        let is_new = |option: &&Extension| distinct.insert(beam[option.parent].hash ^ scramble(option.node as u64));
        let chosen: Vec<Extension> = options.iter().filter(is_new).take(width).copied().collect();
        if chosen.is_empty() {
            return None;
        }
        spare.resize_with(chosen.len(), Partial::default);
        spare.iter_mut().zip(&chosen).for_each(|(next, option)| next.extend(&beam[option.parent], kernel, option));
        std::mem::swap(&mut beam, &mut spare);
        history.push(chosen);
    }
    let mut place = 0;
    let step_back = |chosen: &Vec<Extension>| {
        let option = chosen[place];
        place = option.parent;
        option.node
    };
    let mut order: Vec<usize> = history.iter().rev().map(step_back).collect();
    order.reverse();
    Some((beam[0].work, order))
}

impl Partial {
    /// The frontier's size and the links leaving it, were `node` placed next.
    #[inline]
    fn after(&self, kernel: &Kernel, node: usize) -> (usize, usize) {
        let arcs = &kernel.arcs[node];
        let closed = arcs.iter().filter(|arc| self.waiting[arc.to] == PLACED | 1).count();
        let ahead = usize::from(self.waiting[node]);
        (
            (self.frontier.len() + usize::from(ahead > 0)).saturating_sub(closed),
            (self.open_links + 2 * ahead).saturating_sub(arcs.len()),
        )
    }

    fn extend(&mut self, parent: &Self, kernel: &Kernel, option: &Extension) {
        self.open_links = parent.after(kernel, option.node).1;
        self.work = option.work;
        self.hash = parent.hash ^ scramble(option.node as u64);
        self.waiting.clone_from(&parent.waiting);
        self.waiting[option.node] |= PLACED;
        for arc in &kernel.arcs[option.node] {
            self.waiting[arc.to] -= u8::from(self.waiting[arc.to] & !PLACED > 0);
        }
        self.frontier.clear();
        self.frontier.extend(parent.frontier.iter().chain([&option.node]).filter(|&&v| self.waiting[v] != PLACED));
    }
}
