//! What the root reaches in a large network, in many replications at once.
//!
//! The changed node nearest the root goes first, so that a way round a failure is found before the front moves on.
//! Each node is then visited a few times, where sweeps over all links would take dozens.

use super::bits::Bits;

/// On a cache line of its own.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Aligned(pub Bits);

pub struct Front {
    /// The nodes from the root outwards, and each one's place in that order.
    order: Vec<usize>,
    rank: Vec<usize>,
    /// By places: each node's neighbours with the links to them, and where it is reached.
    arcs: Vec<Vec<(u32, u32)>>,
    reached: Vec<Aligned>,
    /// Where each link works, with both its ends.
    pub open: Vec<Aligned>,
}

impl Front {
    pub fn new(order: Vec<usize>, rank: Vec<usize>, links: impl Iterator<Item = (usize, usize)>) -> Self {
        let (mut arcs, mut open, nowhere) = (vec![Vec::new(); order.len()], Vec::new(), Aligned(Bits::default()));
        for (link, (u, v)) in links.enumerate() {
            arcs[rank[u]].push((rank[v] as u32, link as u32));
            arcs[rank[v]].push((rank[u] as u32, link as u32));
            open.push(nowhere);
        }
        Self { reached: vec![nowhere; order.len()], order, rank, arcs, open }
    }

    /// `by_node` holds where the root is reached, and gets the same for all nodes.
    #[inline(always)]
    pub fn spread(&mut self, root: usize, by_node: &mut [Bits]) {
        let (reached, open, start) = (&mut self.reached[..], &self.open[..], self.rank[root]);
        reached.fill(Aligned(Bits::default()));
        reached[start].0 = by_node[root];
        let (mut changed, mut word) = (vec![0u64; reached.len().div_ceil(64)], start / 64);
        changed[word] = 1 << (start % 64);
        while let Some(&waiting) = changed.get(word) {
            if waiting == 0 {
                word += 1;
                continue;
            }
            changed[word] &= waiting - 1;
            let place = 64 * word + waiting.trailing_zeros() as usize;
            let here = reached[place].0;
            for (next, link) in self.arcs[place].iter().map(|arc| (arc.0 as usize, arc.1 as usize)) {
                let is_news = pass_on(&here, &open[link].0, &mut reached[next].0);
                changed[next / 64] |= u64::from(is_news) << (next % 64);
                word = word.min(next / 64);
            }
        }
        self.order.iter().zip(reached).for_each(|(&node, own)| by_node[node] = own.0);
    }
}

#[inline(always)]
fn pass_on(from: &Bits, open: &Bits, to: &mut Bits) -> bool {
    // In this form the compiler uses one vector for it.
    let before = *to;
    *to = std::array::from_fn(|i| before[i] | from[i] & open[i]);
    *to != before
}
