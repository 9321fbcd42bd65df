//! A tree decomposition, as an order in which to eliminate the nodes: always one that adds the fewest links
//! between its neighbours (min-fill). One terminal, the root, is never eliminated.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::groups::predicted_states;
use crate::control::Control;
use crate::reliability::kernel::Kernel;

/// The most neighbours that a node may have when it is eliminated.
const WIDEST: usize = 12;
/// So many eliminations take some milliseconds.
const BETWEEN_LOOKS: usize = 2048;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum NodeKind {
    Terminal,
    Sure,
    Fallible,
}

/// Makes one table, which has the step's number. A table is over some nodes, in their order of elimination.
#[derive(Debug, Clone, Copy)]
pub enum Step {
    Link {
        value: usize,
        ends: [NodeKind; 2],
    },
    /// Each mask says which nodes of the new table the old one has.
    Join {
        tables: [usize; 2],
        masks: [u16; 2],
    },
    /// Sums the table's first node out. `value` is its place, if it can fail.
    Forget {
        table: usize,
        value: Option<usize>,
    },
}

#[derive(Debug, Default)]
pub struct Elimination {
    /// The last table is over the root alone.
    pub steps: Vec<Step>,
    pub predicted_terms: f64,
}

/// A table that waits for its first node to be eliminated.
struct Pending {
    step: usize,
    /// By rank, ascending.
    nodes: Vec<usize>,
    states: f64,
}

struct Planner {
    plan: Elimination,
    /// By rank.
    kinds: Vec<NodeKind>,
    buckets: Vec<Vec<Pending>>,
}

impl Elimination {
    /// `None` if the width is too large for any budget, or the control stops a long search.
    pub fn plan(kernel: &Kernel, nodes_fail: bool, control: &Control) -> Option<Self> {
        let order = min_fill_order(kernel, control)?;
        let mut rank = vec![0; kernel.len()];
        order.iter().enumerate().for_each(|(place, &v)| rank[v] = place);
        let steiner = if nodes_fail { NodeKind::Fallible } else { NodeKind::Sure };
        let mut planner = Planner {
            plan: Self::default(),
            kinds: order.iter().map(|&v| if kernel.is_terminal(v) { NodeKind::Terminal } else { steiner }).collect(),
            buckets: order.iter().map(|_| Vec::new()).collect(),
        };
        for (place, &node) in order[..order.len() - 1].iter().enumerate() {
            for arc in kernel.arcs[node].iter().filter(|arc| rank[arc.to] > place) {
                let nodes = [place, rank[arc.to]];
                let step = Step::Link { value: arc.value, ends: nodes.map(|end| planner.kinds[end]) };
                let link = planner.record(step, nodes.to_vec(), 5.0);
                planner.buckets[place].push(link);
            }
            let all = planner.join_bucket(place)?;
            let step = Step::Forget { table: all.step, value: kernel.steiner[node].filter(|_| nodes_fail) };
            let rest = planner.record(step, all.nodes[1..].to_vec(), all.states);
            planner.file(rest)?;
        }
        planner.join_bucket(order.len() - 1)?;
        Some(planner.plan)
    }
}

impl Planner {
    fn record(&mut self, step: Step, nodes: Vec<usize>, terms: f64) -> Pending {
        let count = |kind| nodes.iter().filter(|&&v| self.kinds[v] == kind).count();
        let (fallible, steiner) = (count(NodeKind::Fallible), nodes.len() - count(NodeKind::Terminal));
        let states = (predicted_states(nodes.len(), steiner, fallible > 0) + 1.0).min(terms);
        self.plan.steps.push(step);
        self.plan.predicted_terms += terms;
        Pending { step: self.plan.steps.len() - 1, nodes, states }
    }

    /// Tables over the same nodes are joined at once, so that a hub's spokes do not pile up.
    fn file(&mut self, table: Pending) -> Option<()> {
        let first = *table.nodes.first()?;
        let table = match self.buckets[first].pop_if(|last| last.nodes == table.nodes) {
            Some(last) => self.join(last, &table),
            None => table,
        };
        self.buckets[first].push(table);
        Some(())
    }

    fn join(&mut self, a: Pending, b: &Pending) -> Pending {
        let mut nodes = [&a.nodes[..], &b.nodes].concat();
        nodes.sort_unstable();
        nodes.dedup();
        let mask = |own: &[usize]| nodes.iter().rev().fold(0, |mask, v| mask << 1 | u16::from(own.contains(v)));
        let step = Step::Join { tables: [a.step, b.step], masks: [mask(&a.nodes), mask(&b.nodes)] };
        // Only states that agree on which shared nodes work are combined.
        let shared = a.nodes.iter().filter(|&&v| self.kinds[v] == NodeKind::Fallible && b.nodes.contains(&v));
        let terms = shared.fold(a.states * b.states, |terms, _| terms / 1.5);
        self.record(step, nodes, terms)
    }

    /// A join costs the product of two sizes, so each table first goes into the smallest that has all its nodes.
    fn join_bucket(&mut self, place: usize) -> Option<Pending> {
        let mut tables = std::mem::take(&mut self.buckets[place]);
        tables.sort_by(|a, b| (b.nodes.len(), &b.nodes).cmp(&(a.nodes.len(), &a.nodes)));
        let mut widest = Vec::new();
        while let Some(table) = tables.pop() {
            match tables.iter().rposition(|other| table.nodes.iter().all(|v| other.nodes.contains(v))) {
                Some(host) => tables[host] = self.join(table, &tables[host]),
                None => widest.push(table),
            }
        }
        widest.into_iter().rev().reduce(|all, table| self.join(all, &table))
    }
}

fn min_fill_order(kernel: &Kernel, control: &Control) -> Option<Vec<usize>> {
    if kernel.size() > (WIDEST + 1) * kernel.len() {
        return None;
    }
    let root = (0..kernel.len()).filter(|&v| kernel.is_terminal(v)).max_by_key(|&v| kernel.arcs[v].len())?;
    let mut adjacent: Vec<FxHashSet<usize>> =
        kernel.arcs.iter().map(|arcs| arcs.iter().map(|arc| arc.to).collect()).collect();
    let key = |adjacent: &[FxHashSet<usize>], v: usize| {
        let own = Some(&adjacent[v]).filter(|own| v != root && (1..=WIDEST).contains(&own.len()))?;
        let missing = |&a: &usize| own.iter().filter(|&&b| a < b && !adjacent[a].contains(&b)).count();
        Some(Reverse((own.iter().map(missing).sum::<usize>(), own.len(), v)))
    };
    let mut queue: BinaryHeap<_> = (0..kernel.len()).filter_map(|v| key(&adjacent, v)).collect();
    let mut order = Vec::new();
    while let Some(entry @ Reverse((_, _, node))) = queue.pop() {
        if key(&adjacent, node) != Some(entry) {
            // Its fill has changed since, through links between its neighbours.
            queue.extend(key(&adjacent, node).filter(|&now| now > entry));
            continue;
        }
        order.push(node);
        if order.len() % BETWEEN_LOOKS == 0 && control.should_stop() {
            return None;
        }
        let around: Vec<usize> = adjacent[node].drain().collect();
        for &a in &around {
            adjacent[a].remove(&node);
            adjacent[a].extend(around.iter().filter(|&&b| b != a));
        }
        queue.extend(around.iter().filter_map(|&v| key(&adjacent, v)));
    }
    order.push(root);
    (order.len() == kernel.len()).then_some(order)
}
