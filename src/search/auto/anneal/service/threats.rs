//! What each threat can cut, by Gaussian elimination on the labels of the stretches that it takes.
//!
//! A subset whose labels cancel is a cut by itself. Any other subset acts as one more stretch of the class with its
//! label, so it makes cuts with that class's stretches, with other threats, and in that class's triples.

use std::ops::Range;

use super::classes::Classes;
use super::skeleton::{Labels, Skeleton};

/// More labels than this would cancel by chance, so a larger threat counts as several.
const MOST_STRETCHES: usize = 48;
/// Up to this rank all subsets are listed. Above it, only those in a class of stretches are, and the whole.
const LISTED_RANK: usize = 4;

#[derive(Debug, Clone, Copy, Default)]
pub struct Subset {
    pub labels: Labels,
    /// A bit for each of the threat's stretches.
    pub members: u64,
}

impl Subset {
    #[inline]
    fn toggled(mut self, other: &Self) -> Self {
        self.labels ^= other.labels;
        Self { members: self.members ^ other.members, ..self }
    }

    #[inline]
    fn reduced(self, basis: &[Self]) -> Self {
        let lowers = |own: &Self, other: &Self| own.labels.cycles ^ other.labels.cycles < own.labels.cycles;
        basis.iter().fold(self, |own, other| if lowers(&own, other) { own.toggled(other) } else { own })
    }
}

/// The ranges are places in the lists of [`Threats`].
#[derive(Debug, Clone)]
pub struct Threat {
    pub odds: f64,
    pub stretches: Range<usize>,
    /// A basis of its cuts that have a terminal beyond them.
    pub cuts: Range<usize>,
    pub parts: Range<usize>,
}

#[derive(Debug, Default)]
pub struct Threats {
    pub all: Vec<Threat>,
    pub stretches: Vec<usize>,
    pub cuts: Vec<Subset>,
    /// Each with its class.
    pub parts: Vec<(usize, Subset)>,
    basis: Vec<Subset>,
}

impl Threats {
    /// With `any_cut_is_final`, a threat that cuts by itself gets no parts.
    pub fn build(&mut self, skeleton: &Skeleton, classes: &mut Classes, any_cut_is_final: bool) {
        self.all.clear();
        self.stretches.clear();
        self.cuts.clear();
        self.parts.clear();
        let own_classes = classes.labels.len();
        for &threat in &skeleton.threats {
            for taken in skeleton.taken[threat].chunks(MOST_STRETCHES) {
                let (stretches, cuts, parts) = (self.stretches.len(), self.cuts.len(), self.parts.len());
                let whole = self.eliminate(skeleton, taken);
                if self.cuts.len() == cuts || !any_cut_is_final {
                    self.add_parts(classes, own_classes, whole);
                }
                self.stretches.extend_from_slice(taken);
                self.all.push(Threat {
                    odds: skeleton.threat_odds[threat],
                    stretches: stretches..self.stretches.len(),
                    cuts: cuts..self.cuts.len(),
                    parts: parts..self.parts.len(),
                });
            }
        }
    }

    /// Finds the basis and the cuts. Returns the set of all.
    #[inline]
    fn eliminate(&mut self, skeleton: &Skeleton, taken: &[usize]) -> Subset {
        let mut whole = Subset::default();
        self.basis.clear();
        for (bit, &stretch) in taken.iter().enumerate() {
            let single = Subset { labels: skeleton.stretches[stretch].labels, members: 1 << bit };
            whole = whole.toggled(&single);
            match single.reduced(&self.basis) {
                rest if rest.labels.cycles != 0 => self.basis.push(rest),
                cut if cut.labels.side != 0 => self.cuts.push(cut),
                _ => {}
            }
        }
        whole
    }

    #[inline]
    fn add_parts(&mut self, classes: &mut Classes, own_classes: usize, whole: Subset) {
        if self.basis.len() <= LISTED_RANK {
            // A Gray code reaches each subset by one change.
            let mut subset = Subset::default();
            for step in 1..1_usize << self.basis.len() {
                subset = subset.toggled(&self.basis[step.trailing_zeros() as usize]);
                self.parts.push((classes.with_label(subset.labels.cycles), subset));
            }
            return;
        }
        for (class, &cycles) in classes.labels.iter().enumerate().take(own_classes).skip(1) {
            let wanted = Subset { labels: Labels { cycles, side: 0 }, members: 0 };
            let rest = wanted.reduced(&self.basis);
            self.parts.extend((rest.labels.cycles == 0).then(|| (class, rest.toggled(&wanted))));
        }
        let class = classes.with_label(whole.labels.cycles);
        self.parts.extend((class >= own_classes).then_some((class, whole)));
    }
}
