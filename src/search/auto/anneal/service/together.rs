//! The risk that any terminal is cut off.

use rustc_hash::FxHashMap;

use super::Cuts;
use super::classes::{BRIDGES, products_at_vertices};
use super::skeleton::Labels;
use crate::search::auto::draft::Draft;
use crate::search::auto::odds::{Series, in_series, probability};

#[derive(Debug, Default)]
pub struct Together {
    /// Stretches and parts of threats with the same labels have no terminal between them, and so are one element.
    by_labels: FxHashMap<u64, usize>,
    /// Each with its class and its odds.
    elements: Vec<(usize, f64)>,
    element_of: Vec<usize>,
    series: Vec<Series>,
    /// For each class, the chance that the other two of one of its triples fail.
    bypassed: Vec<f64>,
    products: Vec<(usize, f64)>,
}

impl Together {
    /// A threat that cuts by itself is blamed on the ends of its stretches.
    pub fn estimate(&mut self, draft: &Draft, cuts: &Cuts, blame: &mut Vec<(usize, f64)>) -> f64 {
        let Cuts { skeleton, classes, threats } = cuts;
        self.by_labels.clear();
        self.elements.clear();
        self.element_of.clear();
        for (stretch, &class) in skeleton.stretches.iter().zip(&classes.of_stretch) {
            let element = self.add(class, stretch.labels, stretch.odds);
            self.element_of.push(element);
        }
        let mut odds = 0.0;
        for threat in &threats.all {
            threats.parts[threat.parts.clone()]
                .iter()
                .for_each(|(class, part)| _ = self.add(*class, part.labels, threat.odds));
            if !threat.cuts.is_empty() {
                odds = in_series(odds, threat.odds);
                let ends =
                    threats.stretches[threat.stretches.clone()].iter().flat_map(|&own| skeleton.stretches[own].nodes);
                blame.extend(ends.map(|node| (node, threat.odds)));
            }
        }
        self.series.clear();
        self.series.resize(classes.labels.len(), Series::default());
        self.elements.iter().for_each(|&(class, own)| self.series[class].add_stretch(own));
        let bridges = std::mem::take(&mut self.series[BRIDGES]);
        odds = in_series(odds, bridges.single + bridges.multiple);
        for series in &mut self.series {
            odds = in_series(odds, series.stranding());
            series.single = probability(series.single);
        }
        libm::log1p(odds.min(f64::MAX)) + self.larger_cuts(draft, cuts).max(0.0)
    }

    #[inline]
    fn add(&mut self, class: usize, labels: Labels, odds: f64) -> usize {
        let element = *self.by_labels.entry(labels.cycles ^ labels.side).or_insert_with(|| {
            self.elements.push((class, 0.0));
            self.elements.len() - 1
        });
        let is_harmless = class == BRIDGES && labels.side == 0;
        self.elements[element].1 = if is_harmless { 0.0 } else { in_series(self.elements[element].1, odds) };
        element
    }

    /// The cuts of three classes, those that two of them make by leaving out a class that they share, and the stars.
    fn larger_cuts(&mut self, draft: &Draft, Cuts { skeleton, classes, .. }: &Cuts) -> f64 {
        let (failure, mut total) = (|class: usize| self.series[class].single, 0.0);
        self.bypassed.clear();
        self.bypassed.resize(classes.labels.len(), 0.0);
        for &[a, b, c] in &classes.triples {
            total += failure(a) * failure(b) * failure(c);
            for (class, others) in
                [(a, failure(b) * failure(c)), (b, failure(a) * failure(c)), (c, failure(a) * failure(b))]
            {
                total += self.bypassed[class] * others * (1.0 - failure(class));
                self.bypassed[class] += others;
            }
        }
        classes.stars(skeleton, failure, &mut self.products);
        total += self.products.iter().map(|star| star.1).sum::<f64>();
        // The stretches next to a Steiner node part no terminals.
        let next_to_it = |stretch: usize| match self.elements[self.element_of[stretch]] {
            (BRIDGES, _) => 0.0,
            (_, odds) => probability(odds),
        };
        products_at_vertices(skeleton, next_to_it, &mut self.products);
        let vertices = skeleton.vertices.iter().zip(&self.products);
        let steiner = vertices.filter(|(vertex, star)| star.0 > 2 && !draft.graph.terminal[vertex.node]);
        total - steiner.map(|(_, star)| star.1).sum::<f64>()
    }
}
