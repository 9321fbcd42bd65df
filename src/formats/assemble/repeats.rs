//! The one place that says what a second link between two nodes is: the same link again, or a parallel one.

use rustc_hash::FxHashMap;

use super::links::Links;
use crate::console::counted;
use crate::error::{Result, refuse};
use crate::formats::table::Table;
use crate::limits;

/// Where and how the file lists a link.
#[derive(Debug, Clone, Copy)]
pub struct Listing {
    pub line: u32,
    /// Of its cells.
    pub digest: u32,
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

/// Drops the links that only repeat another, numbers the parallel ones, and returns notes.
pub fn settle(links: &mut Links, table: &Table, undirected: bool) -> Result<Vec<String>> {
    let mut order: Vec<(u64, usize)> =
        links.listed.iter().map(|link| (link.u as u64) << 32 | link.v as u64).zip(0..).collect();
    order.sort_unstable();
    let groups = order.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1);
    let mut repeats = Repeats { is_kept: vec![true; order.len()], links, same: 0, uneven: 0 };
    let mut parallel = 0;
    for group in groups {
        let group: Vec<usize> = group.iter().map(|row| row.1).collect();
        if table.style.is_graph {
            let arcs: Vec<usize> = group.iter().copied().filter(|&link| repeats.links.listings[link].is_arc).collect();
            repeats.mirrored(&arcs).into_iter().for_each(|(first, again)| repeats.join(first, again));
        } else {
            repeats.drop_repeated_rows(&group, table.unit, undirected)?;
        }
        let kept: Vec<usize> = group.into_iter().filter(|&link| repeats.is_kept[link]).collect();
        limits::at_most(kept.len(), usize::from(u16::MAX), "links between two sites")?;
        for (place, &link) in kept.iter().enumerate().filter(|_| kept.len() > 1) {
            repeats.links.listed[link].parallel = place as u16 + 1;
        }
        parallel += kept.len() - 1;
    }
    let Repeats { links, is_kept, same, uneven } = repeats;
    retain(&mut links.listed, &is_kept);
    retain(&mut links.details, &is_kept);
    links.listings = Vec::new();
    let notes = [
        (
            parallel,
            format!("{}: each is bought, fails and counts as a path by itself", counted(parallel, "parallel link")),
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

impl Repeats<'_> {
    /// In a table, a row that repeats another in every cell is the same link, and so is one that mirrors another
    /// with the same values. Rows whose routes differ never are.
    fn drop_repeated_rows(&mut self, group: &[usize], unit: &str, undirected: bool) -> Result<()> {
        let details = &self.links.details;
        let bits = |link: usize| details[link].route().iter().flatten().map(|value| value.to_bits());
        let mut rows = group.to_vec();
        rows.sort_by(|&a, &b| bits(a).cmp(bits(b)));
        let alike: Vec<Vec<usize>> = rows.chunk_by(|&a, &b| bits(a).eq(bits(b))).map(<[usize]>::to_vec).collect();
        for mut rows in alike {
            let mut firsts = FxHashMap::default();
            for &row in &rows {
                let Listing { digest, is_backward, .. } = self.links.listings[row];
                let first = *firsts.entry((is_backward, digest)).or_insert(row);
                if first != row && self.links.listed[first].agrees_with(&self.links.listed[row]) {
                    self.join(first, row);
                }
            }
            rows.retain(|&row| self.is_kept[row]);
            for (first, again) in self.mirrored(&rows) {
                let [a, b] = [first, again].map(|row| &self.links.details[row]);
                let has_other_id = a.id().zip(b.id()).is_some_and(|(a, b)| a != b);
                // Lengths and times become reliabilities only later.
                let is_alike = a.given_length() == b.given_length() && a.times() == b.times();
                if undirected || is_alike && self.links.listed[first].agrees_with(&self.links.listed[again]) {
                    self.join(first, again);
                } else if !has_other_id {
                    let [earlier, later] = [first, again].map(|row| self.links.listings[row].line);
                    refuse!(
                        "{unit} {later}: this link is also on {unit} {earlier}, with other values; --undirected takes \
                         the worse of the two, and parallel links need the same direction or an `id` each"
                    );
                }
            }
        }
        Ok(())
    }

    /// Each arc takes one that runs the other way, and one with the same values if there is any.
    fn mirrored(&self, arcs: &[usize]) -> Vec<(usize, usize)> {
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
            if listed[a].agrees_with(&listed[b]) {
                pairs.extend(forth.pop().zip(back.pop()));
            } else if order(a, b).is_gt() {
                odd_forth.extend(forth.pop());
            } else {
                odd_back.extend(back.pop());
            }
        }
        pairs.extend(odd_forth.into_iter().chain(forth).zip(odd_back.into_iter().chain(back)));
        pairs.into_iter().map(|(a, b)| (a.min(b), a.max(b))).collect()
    }

    fn join(&mut self, first: usize, again: usize) {
        self.is_kept[again] = false;
        let other = self.links.listed[again];
        let kept = &mut self.links.listed[first];
        if kept.agrees_with(&other) {
            self.same += 1;
            if self.links.details[again].given_length() > self.links.details[first].given_length() {
                self.links.details.swap(first, again);
            }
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
