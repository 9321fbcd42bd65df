//! The risk between one vertex and each of the others, in one walk around the spanning tree.
//!
//! A cut parts two vertices exactly when the tree's path between them holds an odd number of its stretches. So the
//! walk keeps, for each class, the hazard that is on that path and the hazard that is off it.

use super::Cuts;
use super::classes::BRIDGES;

#[derive(Debug, Clone, Default)]
struct Class {
    on: f64,
    off: f64,
    /// Its chance of failing over its hazard.
    scale: f64,
    /// The other two classes of each of its triples.
    triples: Vec<[usize; 2]>,
}

#[derive(Debug, Default)]
pub struct Sweep {
    classes: Vec<Class>,
    /// For each stretch, the threats that take it, each with the stretch's bit.
    threats_of: Vec<Vec<(usize, u64)>>,
    /// For each threat, its stretches that are on the path, and whether they make one of its cuts odd.
    crossed: Vec<(u64, bool)>,
    /// Each step as the vertex below the stretch that it crosses, and whether it goes down.
    tour: Vec<(usize, bool)>,
    /// For each vertex, the place in the tour after its first visit, and the steps below it.
    spans: Vec<(usize, usize)>,
    is_on_path: Vec<bool>,
    stars: Vec<(usize, f64)>,
    total: f64,
    /// For each vertex, the result of the last walk.
    pub risks: Vec<f64>,
}

/// About -log of the chance of working. Hazards in series add up.
#[inline]
fn hazard(odds: f64) -> f64 {
    odds / (1.0 + 0.5 * odds)
}

/// About 1 - exp(-hazard).
#[inline]
fn chance(hazard: f64) -> f64 {
    hazard / (1.0 + hazard * (0.5 + hazard / 12.0)).max(hazard)
}

impl Sweep {
    pub fn prepare(&mut self, cuts: &Cuts) {
        let Cuts { skeleton, classes, threats } = cuts;
        let count = classes.labels.len();
        self.classes.resize(count.max(self.classes.len()), Class::default());
        for class in &mut self.classes[..count] {
            (class.on, class.off) = (0.0, 0.0);
            class.triples.clear();
        }
        self.threats_of.resize(skeleton.stretches.len().max(self.threats_of.len()), Vec::new());
        for (stretch, own) in skeleton.stretches.iter().enumerate() {
            self.classes[classes.of_stretch[stretch]].off += hazard(own.odds);
            self.threats_of[stretch].clear();
        }
        for (number, threat) in threats.all.iter().enumerate() {
            threats.parts[threat.parts.clone()].iter().for_each(|part| self.classes[part.0].off += hazard(threat.odds));
            for (bit, &stretch) in threats.stretches[threat.stretches.clone()].iter().enumerate() {
                self.threats_of[stretch].push((number, 1 << bit));
            }
        }
        self.classes[BRIDGES].off = 0.0;
        for class in &mut self.classes[..count] {
            class.scale = if class.off > 0.0 { chance(class.off) / class.off } else { 1.0 };
        }
        for &[a, b, c] in &classes.triples {
            [(a, [b, c]), (b, [a, c]), (c, [a, b])]
                .into_iter()
                .for_each(|(own, rest)| self.classes[own].triples.push(rest));
        }
        classes.stars(skeleton, |class| chance(self.classes[class].off), &mut self.stars);
        self.crossed.clear();
        self.crossed.resize(threats.all.len(), (0, false));
        self.plan_tour(cuts);
    }

    fn plan_tour(&mut self, Cuts { skeleton, .. }: &Cuts) {
        let count = skeleton.vertices.len();
        self.spans.clear();
        self.spans.resize(count, (0, 0));
        // Each vertex first gets its place among its parent's steps.
        for child in (1..count).rev() {
            let parent = skeleton.vertices[child].parent;
            self.spans[child].0 = self.spans[parent].1 + 1;
            self.spans[parent].1 += self.spans[child].1 + 2;
        }
        self.tour.resize(2 * count - 2, (0, false));
        for child in 1..count {
            self.spans[child].0 += self.spans[skeleton.vertices[child].parent].0;
            let (start, below) = self.spans[child];
            (self.tour[start - 1], self.tour[start + below]) = ((child, true), (child, false));
        }
        self.is_on_path.resize(count.max(self.is_on_path.len()), false);
        self.risks.resize(count, 0.0);
    }

    /// The walk ends where it began, so the next can follow without `prepare`.
    pub fn walk_from(&mut self, cuts: &Cuts, root: usize) {
        self.total = 0.0;
        let start = self.spans[root].0;
        for place in (start..self.tour.len()).chain(0..start) {
            let (lower, goes_down) = self.tour[place];
            self.cross(cuts, lower);
            let here = if goes_down { lower } else { cuts.skeleton.vertices[lower].parent };
            self.risks[here] = self.total.max(0.0) + self.stars[root].1 + self.stars[here].1;
        }
        self.risks[root] = 0.0;
    }

    #[inline]
    fn cross(&mut self, Cuts { skeleton, classes, threats }: &Cuts, lower: usize) {
        let stretch = skeleton.vertices[lower].stretch;
        self.is_on_path[lower] ^= true;
        let moved = hazard(skeleton.stretches[stretch].odds) * if self.is_on_path[lower] { 1.0 } else { -1.0 };
        self.shift(classes.of_stretch[stretch], moved, -moved);
        for place in 0..self.threats_of[stretch].len() {
            let (number, bit) = self.threats_of[stretch][place];
            let (threat, before) = (&threats.all[number], self.crossed[number]);
            let is_odd = |members: u64| members.count_ones() % 2 == 1;
            let crossed = before.0 ^ bit;
            let after = (crossed, threats.cuts[threat.cuts.clone()].iter().any(|cut| is_odd(cut.members & crossed)));
            self.crossed[number] = after;
            let own = hazard(threat.odds);
            self.total += own * f64::from(i8::from(after.1) - i8::from(before.1));
            for &(class, part) in &threats.parts[threat.parts.clone()] {
                // A threat that parts the two by itself adds nothing with other failures.
                let sides = |(crossed, cuts): (u64, bool)| {
                    [true, false].map(|side| i8::from(!cuts && is_odd(part.members & crossed) == side))
                };
                let (old, new) = (sides(before), sides(after));
                if old != new {
                    self.shift(class, own * f64::from(new[0] - old[0]), own * f64::from(new[1] - old[1]));
                }
            }
        }
    }

    /// Adds to a class's hazards on and off the path.
    #[inline]
    fn shift(&mut self, class: usize, on: f64, off: f64) {
        if class == BRIDGES {
            self.total += on;
            return;
        }
        let mut in_triples = 0.0;
        for [a, b] in self.classes[class].triples.iter().map(|others| others.map(|other| &self.classes[other])) {
            let (even, odd) = (a.on * b.on + a.off * b.off, a.on * b.off + a.off * b.on);
            in_triples += a.scale * b.scale * (on * even + off * odd);
        }
        let own = &mut self.classes[class];
        let before = chance(own.on) * chance(own.off);
        (own.on, own.off) = (own.on + on, own.off + off);
        self.total += chance(own.on) * chance(own.off) - before + own.scale * in_triples;
    }
}
