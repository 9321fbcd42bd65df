//! The one place that says what a second link between two nodes is: the same link again, or a parallel one.

use super::links::Links;
use crate::console::counted;
use crate::error::{Result, refuse};
use crate::formats::table::Table;
use crate::model::Link;

/// Where and how the file lists a link.
#[derive(Debug, Clone, Copy)]
pub struct Listing {
    pub line: u32,
    pub is_arc: bool,
    /// From its second end to its first.
    pub is_backward: bool,
}

struct Repeats<'a> {
    links: &'a mut Links,
    is_kept: Vec<bool>,
    same: usize,
    /// Mirrored pairs whose two ways differ.
    uneven: usize,
}

/// Drops the links that only repeat another, and returns notes. `Network::new` takes the rest as parallel.
pub fn settle(links: &mut Links, table: &Table, undirected: bool) -> Result<Vec<String>> {
    let mut order: Vec<u32> = (0..links.listed.len() as u32).collect();
    order.sort_by_key(|&link| links.listed[link as usize].ends());
    let groups = order.chunk_by(|&a, &b| links.listed[a as usize].ends() == links.listed[b as usize].ends());
    let groups: Vec<&[u32]> = groups.filter(|group| group.len() > 1).collect();
    let mut repeats = Repeats { is_kept: vec![true; order.len()], links, same: 0, uneven: 0 };
    let mut parallel = 0;
    for group in groups {
        let group: Vec<usize> = group.iter().map(|&link| link as usize).collect();
        if table.style.is_graph {
            let arcs: Vec<usize> = group.iter().copied().filter(|&link| repeats.links.listings[link].is_arc).collect();
            repeats.pair_arcs(&arcs);
        } else {
            repeats.drop_repeated_rows(&group, table.unit, undirected)?;
        }
        parallel += group.iter().filter(|&&link| repeats.is_kept[link]).count() - 1;
    }
    let Repeats { links, is_kept, same, uneven } = repeats;
    retain(&mut links.listed, &is_kept);
    retain(&mut links.details, &is_kept);
    links.listings = Vec::new();
    let notes = [
        (
            parallel,
            format!(
                "{} merged: each adds to the cost and reliability of its pair, but is no further path",
                counted(parallel, "parallel link")
            ),
        ),
        (same, format!("counted once: {} listed again, or in both directions", counted(same, "link"))),
        (
            uneven,
            format!(
                "the two ways of {} differ; the higher cost and the lower reliability count",
                counted(uneven, "link")
            ),
        ),
    ];
    Ok(notes.into_iter().filter(|note| note.0 > 0).map(|note| note.1).collect())
}

fn retain<T>(items: &mut Vec<T>, is_kept: &[bool]) {
    let mut flags = is_kept.iter();
    items.retain(|_| flags.next() == Some(&true));
}

/// A length that is summed from the other end may differ in its last digits.
fn agree(a: &Link, b: &Link) -> bool {
    (a.cost.to_bits() == b.cost.to_bits() || (a.cost - b.cost).abs() <= 1e-9 * a.cost)
        && (a.failure(), a.existing) == (b.failure(), b.existing)
}

impl Repeats<'_> {
    /// In a table, rows are one link unless their routes differ.
    fn drop_repeated_rows(&mut self, group: &[usize], unit: &str, undirected: bool) -> Result<()> {
        let details = &self.links.details;
        let bits = |link: usize| details[link].route().iter().flatten().map(|value| value.to_bits());
        let mut rows = group.to_vec();
        rows.sort_by(|&a, &b| bits(a).cmp(bits(b)));
        let alike = rows.chunk_by(|&a, &b| bits(a).eq(bits(b)));
        let repeated: Vec<(usize, usize)> =
            alike.flat_map(|own| own[1..].iter().map(|&again| (own[0], again))).collect();
        for (first, again) in repeated {
            let [earlier, later] = [first, again].map(|link| self.links.listings[link]);
            let is_mirrored = earlier.is_backward != later.is_backward;
            if !(agree(&self.links.listed[first], &self.links.listed[again]) || undirected && is_mirrored) {
                refuse!(
                    "{unit} {}: this link is also on {unit} {}, with other values; {}",
                    later.line,
                    earlier.line,
                    if is_mirrored {
                        "--undirected takes the worse of the two"
                    } else {
                        "for parallel links, give one row its `strands`"
                    }
                );
            }
            self.join(first, again);
        }
        Ok(())
    }

    /// Each arc takes one that runs the other way, and one with the same values if there is any.
    fn pair_arcs(&mut self, arcs: &[usize]) {
        let listed = &self.links.listed;
        let order = |a: usize, b: usize| {
            listed[a].cost.total_cmp(&listed[b].cost).then(listed[a].failure().total_cmp(&listed[b].failure()))
        };
        let mut arcs = arcs.to_vec();
        arcs.sort_by(|&a, &b| order(a, b));
        let (mut back, mut forth): (Vec<usize>, Vec<usize>) =
            arcs.into_iter().partition(|&arc| self.links.listings[arc].is_backward);
        let (mut pairs, mut odd_forth, mut odd_back) = (Vec::new(), Vec::new(), Vec::new());
        while let (Some(&a), Some(&b)) = (forth.last(), back.last()) {
            if agree(&listed[a], &listed[b]) {
                pairs.extend(forth.pop().zip(back.pop()));
            } else if order(a, b).is_gt() {
                odd_forth.extend(forth.pop());
            } else {
                odd_back.extend(back.pop());
            }
        }
        pairs.extend(odd_forth.into_iter().chain(forth).zip(odd_back.into_iter().chain(back)));
        pairs.into_iter().for_each(|(a, b)| self.join(a.min(b), a.max(b)));
    }

    fn join(&mut self, first: usize, again: usize) {
        self.is_kept[again] = false;
        let other = self.links.listed[again];
        let kept = &mut self.links.listed[first];
        if agree(kept, &other) {
            self.same += 1;
            return;
        }
        self.uneven += 1;
        let (reliability, reliable) = (kept.reliability.min(other.reliability), kept.reliable && other.reliable);
        if other.cost > kept.cost || kept.cost.is_nan() {
            *kept = other;
            self.links.details.swap(first, again);
        }
        (kept.reliability, kept.reliable) = (reliability, reliable);
    }
}
