//! A few links to add to a patch and to drop from it, and the shortlist of the most promising ones.

use crate::search::moves::Move;
use crate::seed::scramble;

pub const MOST_LINKS: usize = 5;
const REMEMBERED: usize = 1024;
const LENGTH: usize = 4;
/// A smaller gain, in mean links, could be rounding.
pub const LEAST_GAIN: f64 = 1e-6;

#[derive(Debug, Clone, Copy)]
pub struct Change {
    pub kind: Move,
    added: [[u8; 2]; MOST_LINKS],
    dropped: [u8; MOST_LINKS],
    counts: [u8; 2],
    /// A hash of its links.
    pub key: u64,
}

#[inline]
fn link_key(u: usize, v: usize) -> u64 {
    scramble(1 << u | 1 << v)
}

impl Change {
    #[inline]
    pub fn new(kind: Move) -> Self {
        Self { kind, added: [[0; 2]; MOST_LINKS], dropped: [0; MOST_LINKS], counts: [0; 2], key: 0 }
    }

    #[inline]
    pub fn add(&mut self, u: usize, v: usize) {
        self.added[usize::from(self.counts[0])] = [u as u8, v as u8];
        self.counts[0] += 1;
        self.key ^= link_key(u, v);
    }

    /// `edge` joins `u` and `v`.
    #[inline]
    pub fn drop(&mut self, edge: u8, u: usize, v: usize) {
        self.dropped[usize::from(self.counts[1])] = edge;
        self.counts[1] += 1;
        self.key ^= link_key(u, v);
    }

    pub fn added(&self) -> impl Iterator<Item = (usize, usize)> + Clone {
        self.added[..usize::from(self.counts[0])].iter().map(|&[u, v]| (usize::from(u), usize::from(v)))
    }

    /// The highest first, so that removing one does not move the next.
    pub fn dropped(&self) -> impl Iterator<Item = usize> + use<> {
        let mut left = self.dropped[..usize::from(self.counts[1])].iter().fold(0u128, |all, &edge| all | 1 << edge);
        std::iter::from_fn(move || {
            let highest = left.checked_ilog2()?;
            left ^= 1 << highest;
            Some(highest as usize)
        })
    }
}

/// The changes that are expected to gain most. It remembers by how much each has disappointed.
pub struct Shortlist {
    /// With what each is expected to add to the objective, the least first.
    pub changes: Vec<(f32, Change)>,
    /// Only a change that is expected to add less is wanted.
    pub bound: f32,
    errors: Vec<(u32, f32)>,
}

impl Shortlist {
    pub fn new() -> Self {
        Self { changes: Vec::new(), bound: 0.0, errors: vec![(0, 0.0); REMEMBERED] }
    }

    pub fn clear(&mut self) {
        self.changes.clear();
        self.bound = -LEAST_GAIN as f32;
    }

    pub fn forget(&mut self) {
        self.errors.fill((0, 0.0));
    }

    pub fn offer(&mut self, expected: f32, change: Change) {
        let (tag, error) = self.errors[change.key as usize % REMEMBERED];
        let is_known_to_fail = tag == (change.key >> 32) as u32 && expected + error >= -LEAST_GAIN as f32;
        if is_known_to_fail || self.changes.iter().any(|other| other.1.key == change.key) {
            return;
        }
        let place = self.changes.partition_point(|other| other.0 <= expected);
        self.changes.insert(place, (expected, change));
        self.changes.truncate(LENGTH);
        self.bound = self.changes.get(LENGTH - 1).map_or(self.bound, |last| last.0);
    }

    pub fn remember(&mut self, change: &Change, error: f32) {
        self.errors[change.key as usize % REMEMBERED] = ((change.key >> 32) as u32, error);
    }
}
