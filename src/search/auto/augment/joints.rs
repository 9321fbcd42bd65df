//! The covering problem of a cut tree: rows that say that each joint's ports are connected.
//!
//! A joint with few ports has a row for each way to split them. A hub has too many splits. Its ports are ranked
//! along a tree that is known to connect them, and each needs a link to one of lower rank. That rules out some
//! designs, but never the known one, and the next ranking rules out others.

use std::hash::BuildHasher;

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::cover::{Cover, OpenRows, Span};
use super::cut_tree::{CutTree, Pass, Place};
use super::offers::Offer;
use crate::graph::Adjacency;
use crate::seed::{Draw, Rng};

const FEW_PORTS: u32 = 5;

pub fn is_hub(place: &Place) -> bool {
    place.ports > FEW_PORTS
}

/// Offers that connect the ports of every joint.
pub struct Witness {
    pub offers: Vec<usize>,
    /// For each place, the number of its port 0 among all ports.
    first_port: Vec<usize>,
    /// A spanning tree on the ports of each hub.
    ports: Adjacency,
}

impl Witness {
    /// Kruskal's algorithm at all joints at once. `None` if the offers do not suffice.
    pub fn new(tree: &CutTree, offers: &[Offer], order: impl Iterator<Item = usize>) -> Option<Self> {
        let mut first_port = vec![0];
        tree.places.iter().for_each(|place| first_port.push(first_port[first_port.len() - 1] + place.ports as usize));
        let count = first_port[tree.places.len()];
        let (mut groups, mut ports, mut taken) = (UnionFind::new(count), Adjacency::new(count), Vec::new());
        let mut unpassed = OpenRows::new(tree.places.iter().map(|place| place.ports.min(1)).collect());
        let mut missing: u32 = tree.places.iter().map(|place| place.ports.saturating_sub(1)).sum();
        for offer in order {
            let before = missing;
            if before == 0 {
                break;
            }
            let mut connect = |joint: usize, a: u32, b: u32| {
                let (a, b) = (first_port[joint] + a as usize, first_port[joint] + b as usize);
                if groups.union(a, b) {
                    missing -= 1;
                    if is_hub(&tree.places[joint]) {
                        ports.push(a, b);
                    }
                }
            };
            tree.walk(offers[offer].places.0, offers[offer].places.1, |pass| match pass {
                Pass::Along(span) => _ = unpassed.serve(span, |joint| connect(joint, 0, tree.places[joint].heavy_port)),
                Pass::Turn(joint, a, b) => connect(joint, a, b),
            });
            taken.extend((missing < before).then_some(offer));
        }
        (missing == 0).then_some(Self { offers: taken, first_port, ports })
    }

    /// For each port of a hub. Each port but the first has a neighbour of lower rank.
    fn random_ranks(&self, tree: &CutTree, rng: &mut Rng) -> Vec<u32> {
        let mut ranks = vec![u32::MAX; self.ports.node_count()];
        for (place, &first) in tree.places.iter().zip(&self.first_port).filter(|(place, _)| is_hub(place)) {
            let mut open = vec![first + if rng.chance(0.5) { 0 } else { rng.below(place.ports as usize) }];
            for rank in 0..place.ports {
                let port = open.swap_remove(rng.below(open.len()));
                ranks[port] = rank;
                open.extend(self.ports.neighbours(port).iter().filter(|&&next| ranks[next] == u32::MAX));
            }
        }
        ranks
    }
}

/// The rows that a pass along a heavy path covers come first, in the order of their places, so that they are a span.
pub struct Rows<'a> {
    tree: &'a CutTree,
    witness: &'a Witness,
    ranks: Vec<u32>,
    /// For each place, how many such rows come before it.
    along: Vec<u32>,
    /// For each place, where its rows' numbers begin in `numbers`.
    first: Vec<usize>,
    numbers: Vec<u32>,
}

impl<'a> Rows<'a> {
    pub fn new(tree: &'a CutTree, witness: &'a Witness, rng: &mut Rng) -> Self {
        let (ranks, mut first) = (witness.random_ranks(tree, rng), vec![0]);
        for place in &tree.places {
            let rows = if is_hub(place) { place.ports - 1 } else { (1 << place.ports.saturating_sub(1)) - 1 };
            first.push(first[first.len() - 1] + rows as usize);
        }
        let (mut numbers, mut along) = (vec![u32::MAX; first[tree.places.len()]], vec![0]);
        let mut rows = Self { tree, witness, ranks, along: Vec::new(), first, numbers: Vec::new() };
        let mut count = 0;
        let mut number = |own: &mut u32| {
            *own = count;
            count += 1;
            count
        };
        for (joint, place) in tree.places.iter().enumerate() {
            along.push(along[joint]);
            if joint > 0 && place.ports > 0 {
                rows.covered(joint, 0, place.heavy_port, |row| along[joint + 1] = number(&mut numbers[row]));
            }
        }
        numbers.iter_mut().filter(|own| **own == u32::MAX).for_each(|own| _ = number(own));
        (rows.along, rows.numbers) = (along, numbers);
        rows
    }

    /// The rows, by their places in `numbers`, that a pass between two ports of a joint covers.
    #[inline]
    fn covered(&self, joint: usize, a: u32, b: u32, mut visit: impl FnMut(usize)) {
        let (place, first) = (&self.tree.places[joint], self.first[joint]);
        if is_hub(place) {
            let ranks = &self.ranks[self.witness.first_port[joint]..];
            visit(first + ranks[a as usize].max(ranks[b as usize]) as usize - 1);
        } else {
            // A split is the set of the ports that are not on the last one's side.
            let splits = (1..1usize << (place.ports - 1)).filter(|split| (split >> a ^ split >> b) & 1 == 1);
            splits.for_each(|split| visit(first + split - 1));
        }
    }

    fn spans(&self, offer: &Offer, spans: &mut Vec<Span>) {
        spans.clear();
        self.tree.walk(offer.places.0, offer.places.1, |pass| match pass {
            Pass::Along((first, end)) => spans.push((self.along[first as usize], self.along[end as usize])),
            Pass::Turn(joint, a, b) => {
                self.covered(joint, a, b, |row| spans.push((self.numbers[row], self.numbers[row] + 1)))
            }
        });
        spans.retain(|span| span.0 < span.1);
        spans.sort_unstable();
        spans.dedup_by(|next, last| {
            let touches = last.1 == next.0;
            last.1 = if touches { next.1 } else { last.1 };
            touches
        });
    }

    /// Of the offers that cover the same rows, only the first is a column. Returns the problem, each column's offer,
    /// and the columns that stand for the witness.
    pub fn cover(&self, offers: &[Offer]) -> (Cover, Vec<usize>, Vec<u32>) {
        let mut cover = Cover { demand: vec![1; self.numbers.len()], ..Cover::default() };
        let (mut known, mut offer_of, mut spans) = (FxHashMap::<u64, u32>::default(), Vec::new(), Vec::new());
        let mut column_of = |offer: usize| {
            self.spans(&offers[offer], &mut spans);
            let next = offer_of.len() as u32;
            let same = *known.entry(FxBuildHasher.hash_one(&spans)).or_insert(next);
            if same < next && cover.spans[same as usize] == spans {
                return same;
            }
            cover.spans.push(spans.iter().copied());
            cover.cost.push(offers[offer].cost);
            offer_of.push(offer);
            next
        };
        let columns: Vec<u32> = (0..offers.len()).map(&mut column_of).collect();
        let mut start: Vec<u32> = self.witness.offers.iter().map(|&offer| columns[offer]).collect();
        start.sort_unstable();
        start.dedup();
        (cover, offer_of, start)
    }
}
