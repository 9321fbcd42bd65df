//! The classes of stretches that cut in pairs, and the triples of classes that cut together.

use rustc_hash::FxHashMap;

use super::skeleton::Skeleton;

/// The class of the stretches that cut by themselves.
pub const BRIDGES: usize = 0;

#[derive(Debug, Default)]
pub struct Classes {
    by_label: FxHashMap<u64, usize>,
    /// Each class's label on the cycles.
    pub labels: Vec<u64>,
    pub of_stretch: Vec<usize>,
    pub triples: Vec<[usize; 3]>,
    /// Where the classes of each ear end.
    ears: Vec<usize>,
    /// For each vertex, an ancestor up to which all stretches have their class.
    skip: Vec<usize>,
}

impl Classes {
    /// A label that no stretch has gets a class of its own, which is in no triple.
    #[inline]
    pub fn with_label(&mut self, label: u64) -> usize {
        *self.by_label.entry(label).or_insert_with(|| {
            self.labels.push(label);
            self.labels.len() - 1
        })
    }

    pub fn build(&mut self, skeleton: &Skeleton) {
        self.by_label.clear();
        self.labels.clear();
        self.with_label(0);
        self.of_stretch.clear();
        self.of_stretch.resize(skeleton.stretches.len(), BRIDGES);
        self.skip.clear();
        self.skip.extend(0..skeleton.vertices.len());
        self.ears.clear();
        self.ears.push(1);
        skeleton.chords.iter().for_each(|&chord| self.add_ear(skeleton, chord));
        self.triples.clear();
        for ear in self.ears.windows(2) {
            for (a, b) in (ear[0]..ear[1]).flat_map(|b| (ear[0]..b).map(move |a| (a, b))) {
                self.triples.extend(self.by_label.get(&(self.labels[a] ^ self.labels[b])).map(|&c| [a, b, c]));
            }
        }
    }

    /// The stretches on a chord's cycle that no earlier cycle holds.
    fn add_ear(&mut self, skeleton: &Skeleton, chord: usize) {
        let (mut stretch, mut ends) = (chord, skeleton.stretches[chord].vertices);
        loop {
            self.of_stretch[stretch] = self.with_label(skeleton.stretches[stretch].labels.cycles);
            for end in &mut ends {
                while self.skip[*end] != *end {
                    self.skip[*end] = self.skip[self.skip[*end]];
                    *end = self.skip[*end];
                }
            }
            if ends[0] == ends[1] {
                return self.ears.push(self.labels.len());
            }
            let lower = ends[0].max(ends[1]);
            (stretch, self.skip[lower]) = (skeleton.vertices[lower].stretch, skeleton.vertices[lower].parent);
        }
    }

    /// For each vertex with four stretches or more, the chance that their classes all fail. 0 for the others.
    pub fn stars(&self, skeleton: &Skeleton, failure: impl Fn(usize) -> f64, stars: &mut Vec<(usize, f64)>) {
        products_at_vertices(skeleton, |stretch| failure(self.of_stretch[stretch]), stars);
        stars.iter_mut().filter(|star| star.0 < 4).for_each(|star| star.1 = 0.0);
    }
}

/// For each vertex, how many stretches leave it, and the product of their values.
pub fn products_at_vertices(skeleton: &Skeleton, value: impl Fn(usize) -> f64, products: &mut Vec<(usize, f64)>) {
    products.clear();
    products.resize(skeleton.vertices.len(), (0, 1.0));
    for (stretch, own) in skeleton.stretches.iter().enumerate().filter(|(_, own)| own.vertices[0] != own.vertices[1]) {
        let value = value(stretch);
        own.vertices.into_iter().for_each(|end| products[end] = (products[end].0 + 1, products[end].1 * value));
    }
}
