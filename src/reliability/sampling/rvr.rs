//! Recursive variance reduction (Cancela and El Khadiri), with failing Steiner nodes.
//!
//! The cut D lies around one terminal and all that has been contracted into it. The chance Q that all
//! of D fails is counted exactly, and only the rest is sampled: U = Q + (1 - Q) U'. The first working
//! member is drawn, those before it are deleted, and it is contracted. A working link to a Steiner node
//! puts that node into the cut in its place. No connectivity test is needed: a network that has fallen
//! apart ends with an empty cut, whose Q is 1.

use crate::reliability::kernel::Kernel;
use crate::seed::{Draw, Rng};

#[derive(Debug, Clone, Copy, Default)]
struct Member {
    failure: f64,
    /// The node that it leads to, or is.
    node: u32,
}

/// The paper's draw: member i with probability r_i Π_{j<i} (1 - r_j) / (1 - Q).
#[inline]
fn first_working(cut: &[Member], all_fail: f64, rng: &mut Rng) -> usize {
    let level = all_fail + rng.unit() * (1.0 - all_fail);
    let mut prefix_fails = 1.0;
    let works = |member: &Member| {
        prefix_fails *= member.failure;
        prefix_fails <= level
    };
    cut.iter().position(works).unwrap_or(cut.len() - 1)
}

pub struct Rvr {
    /// For each node, the members that it adds to the cut when contracted.
    around: Vec<Vec<Member>>,
    /// Each Steiner node that can fail, as a member.
    itself: Vec<Option<Member>>,
    terminal: Vec<bool>,
    terminal_count: usize,
    root: usize,
    /// Whether a working link has reached the node.
    touched: Vec<bool>,
    cut: Vec<Member>,
}

impl Rvr {
    pub fn new(kernel: &Kernel, failure: &[f64]) -> Self {
        let member = |value: usize, node: usize| Member { failure: failure[value], node: node as u32 };
        let around: Vec<Vec<Member>> =
            kernel.arcs.iter().map(|arcs| arcs.iter().map(|arc| member(arc.value, arc.to)).collect()).collect();
        // A node as a member points past the real nodes, to a flag that is never set.
        let own =
            kernel.steiner.iter().enumerate().map(|(v, place)| {
                place.filter(|&place| failure[place] > 0.0).map(|place| member(place, kernel.len() + v))
            });
        Self {
            cut: vec![Member::default(); around.iter().map(Vec::len).sum::<usize>() + kernel.len() + 1],
            around,
            itself: own.collect(),
            terminal: (0..kernel.len()).map(|v| kernel.is_terminal(v)).collect(),
            terminal_count: kernel.terminal_count(),
            root: kernel.root(),
            touched: vec![false; 2 * kernel.len()],
        }
    }

    /// One unbiased sample of the unreliability.
    pub fn replicate(&mut self, rng: &mut Rng) -> f64 {
        let count = self.around.len();
        self.touched[..count].fill(false);
        let (mut total, mut weight, mut terminals_left) = (0.0, 1.0, self.terminal_count);
        let (mut reached, mut undecided) = (self.root, 0..0);
        loop {
            let node = if reached < count { reached } else { reached - count };
            self.touched[node] = true;
            terminals_left -= usize::from(self.terminal[node]);
            if terminals_left == 0 {
                return total;
            }
            let joining = match &self.itself[node] {
                Some(member) if reached < count => std::slice::from_ref(member),
                _ => &self.around[node],
            };
            // Without branches: whether a member stays is a coin toss to the processor.
            let (mut size, mut all_fail) = (0, 1.0);
            let mut keep = |cut: &mut [Member], member: Member| {
                let stays = !self.touched[member.node as usize];
                cut[size] = member;
                size += usize::from(stays);
                all_fail *= [1.0, member.failure][usize::from(stays)];
            };
            for place in undecided {
                let member = self.cut[place];
                keep(&mut self.cut, member);
            }
            joining.iter().for_each(|&member| keep(&mut self.cut, member));

            total += weight * all_fail;
            if all_fail >= 1.0 {
                return total;
            }
            weight *= 1.0 - all_fail;
            let place = first_working(&self.cut[..size], all_fail, rng);
            (reached, undecided) = (self.cut[place].node as usize, place + 1..size);
        }
    }
}
