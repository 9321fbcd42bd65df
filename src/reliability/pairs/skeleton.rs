//! A network without its hanging trees, and with each chain of degree-2 nodes as one link.

use crate::reliability::chance::Chance;
use crate::reliability::kernel::{Arc, Kernel};

/// A link of the skeleton.
#[derive(Debug, Clone)]
pub struct Chain {
    pub ends: [usize; 2],
    /// From the first end to the second: links at the even places, and nodes between them.
    pub components: Vec<usize>,
}

#[derive(Debug, Clone, Default)]
pub struct Skeleton {
    /// Its nodes, by their numbers in the whole network. The ends of chains are places in this list.
    pub nodes: Vec<usize>,
    pub chains: Vec<Chain>,
    /// Each node of a hanging tree with its way towards the skeleton, leaves first.
    hanging: Vec<(usize, Arc)>,
}

/// The chances that something is not connected to a root.
#[derive(Debug, Clone, Copy, Default)]
pub struct Apart {
    /// For each end of a link, while the link is down and while it is up.
    pub ends: [[f64; 2]; 2],
    /// For both ends at once, while the link is up.
    pub both: f64,
}

impl Skeleton {
    /// Of the connected part with these nodes. Those that are `kept` stay, and one must be.
    pub fn new(whole: &Kernel, part: &[usize], kept: &[bool]) -> Self {
        let (mut skeleton, mut degree) = (Self::default(), whole.arcs.iter().map(Vec::len).collect::<Vec<_>>());
        let mut leaves: Vec<usize> = part.iter().copied().filter(|&v| degree[v] == 1 && !kept[v]).collect();
        let mut is_done = vec![false; whole.size()];
        while let Some(v) = leaves.pop() {
            let Some(&arc) = whole.arcs[v].iter().find(|arc| !is_done[arc.value]) else { continue };
            (is_done[arc.value], degree[v], degree[arc.to]) = (true, 0, degree[arc.to] - 1);
            skeleton.hanging.push((v, arc));
            leaves.extend((degree[arc.to] == 1 && !kept[arc.to]).then_some(arc.to));
        }
        skeleton.nodes = part.iter().copied().filter(|&v| kept[v] || degree[v] > 2).collect();
        let mut place = vec![None; whole.len()];
        skeleton.nodes.iter().enumerate().for_each(|(own, &v)| place[v] = Some(own));
        for start in 0..skeleton.nodes.len() {
            for &first in &whole.arcs[skeleton.nodes[start]] {
                let (mut next, mut components) = (Some(first).filter(|arc| !is_done[arc.value]), Vec::new());
                while let Some(arc) = next {
                    is_done[arc.value] = true;
                    components.push(arc.value);
                    if let Some(end) = place[arc.to] {
                        skeleton.add_chain([start, end], components);
                        break;
                    }
                    components.push(arc.to);
                    next = whole.arcs[arc.to].iter().copied().find(|arc| !is_done[arc.value]);
                }
            }
        }
        skeleton
    }

    /// A chain that returns to its start is split at its first node.
    fn add_chain(&mut self, [start, end]: [usize; 2], mut components: Vec<usize>) {
        if start == end {
            let (rest, middle) = (components.split_off(2), self.nodes.len());
            self.nodes.extend(components.pop());
            self.chains.push(Chain { ends: [middle, end], components: rest });
            self.chains.push(Chain { ends: [start, middle], components });
        } else {
            self.chains.push(Chain { ends: [start, end], components });
        }
    }

    /// The chances of its nodes, and then of its chains.
    pub fn table(&self, whole: &[Chance<1>]) -> Vec<Chance<1>> {
        let all = |chain: &Chain| chain.components.iter().fold(Chance::CERTAIN, |all, &own| all.both(&whole[own]));
        self.nodes.iter().map(|&v| whole[v]).chain(self.chains.iter().map(all)).collect()
    }

    /// From what is known of each chain, sets each node's chance of not working or not reaching the root.
    pub fn expand(&self, whole: &[Chance<1>], root: usize, chains: &[Apart], apart: &mut [f64]) {
        for (chain, own) in self.chains.iter().zip(chains) {
            let mut onward = vec![Chance::CERTAIN; chain.components.len() + 1];
            for (index, &component) in chain.components.iter().enumerate().rev() {
                onward[index] = whole[component].both(&onward[index + 1]);
            }
            let (up, down) = onward[0].single();
            for (&end, [while_down, while_up]) in chain.ends.iter().zip(own.ends) {
                apart[self.nodes[end]] = down * while_down + up * while_up;
            }
            let mut back = Chance::CERTAIN;
            for (index, &component) in chain.components.iter().enumerate() {
                if index % 2 == 1 {
                    let [(works, fails), left, right] = [whole[component], back, onward[index + 1]].map(Chance::single);
                    let one_way = left.0 * right.1 * own.ends[0][0] + left.1 * right.0 * own.ends[1][0];
                    apart[component] = fails + works * (left.1 * right.1 + one_way + left.0 * right.0 * own.both);
                }
                back = back.both(&whole[component]);
            }
        }
        apart[root] = whole[root].fails[0];
        for &(v, arc) in self.hanging.iter().rev() {
            let (works, fails) = whole[v].both(&whole[arc.value]).single();
            apart[v] = fails + works * apart[arc.to];
        }
    }
}
